/** Messages to a dish's arbiter. Each starts the arbiter if it is not running. */
import {
  defaultPayloadConverter,
  WithStartWorkflowOperation,
  WorkflowExecutionAlreadyStartedError,
  type WorkflowExecutionDescription,
  type WorkflowOptions,
} from '@temporalio/client';
import { wholeMemo, type ArbiterMemo } from '../domain/dish/arbiter-memo.js';
import {
  isUrgent,
  type ClaimAnswer,
  type Release,
  type Report,
  type SessionAnswer,
  type Ticket,
} from '../domain/dish/ticket.js';
import {
  arbiterId,
  PRIORITY,
  WORKFLOW_TASK_TIMEOUT,
  type Interruption,
} from '../domain/contract/names.js';
import type { LineState } from '../domain/dish/line.js';
import type { Finding, KeeperTurn } from '../domain/dish/motion.js';
import { taiNow } from '../domain/common/time.js';
import { scanIdAt, type ScanIds } from '../domain/observation/scan-ids.js';
import { keywords } from './search-attributes.js';
import { describeIfAny, isMissing, queueOf, type Service } from './service.js';

/** What is kept of a dish, as people are shown it. */
export interface Kept extends Pick<ArbiterMemo, 'memory' | 'holds' | 'alarms' | 'motion'> {
  reservedBy: string | null;
}

export const memoIn = (arbiter?: WorkflowExecutionDescription): ArbiterMemo =>
  wholeMemo(arbiter?.memo?.dish as Partial<ArbiterMemo> | undefined);

/** An arbiter that has a worker hands over long before this many events. */
const MOST_UNHEARD = { usual: 2000, urgent: 8000 };

type StartOptions = Omit<WorkflowOptions, 'workflowIdConflictPolicy'>;

export class ArbiterLink {
  constructor(
    private readonly service: Service,
    private readonly dish: string,
  ) {}

  /** Resolves once Temporal has recorded it, so any later message is handled after it. */
  enqueue(ticket: Ticket): Promise<void> {
    return this.signal('enqueue', ticket);
  }

  /** Temporal refuses signals after 10,000, and only a worker can start the count again. */
  async hasRoom(ticket: Ticket): Promise<boolean> {
    const { historyLength = 0, status } = (await this.describe()) ?? {};
    return (
      historyLength < MOST_UNHEARD[isUrgent(ticket) ? 'urgent' : 'usual'] ||
      status?.name !== 'RUNNING'
    );
  }

  claim(ticket: Ticket): Promise<ClaimAnswer> {
    return this.update('claim', ticket);
  }

  session(id: string, replacement?: number, takenAt?: number): Promise<SessionAnswer> {
    return this.update('session', { id, replacement, takenAt });
  }

  report(report: Report): Promise<void> {
    return this.signal('report', report);
  }

  release(release: Release): Promise<void> {
    return this.signal('release', release);
  }

  /** Releases, and waits until the changes are kept; or says why they were not. */
  commit(release: Release): Promise<Interruption | undefined> {
    return this.update('commit', release);
  }

  directStow(at: number, failure?: string): Promise<void> {
    return this.signal('directStow', { at, failure });
  }

  clearLocalHold(): Promise<void> {
    return this.signal('clearLocalHold', null);
  }

  evict(id: string, reason: string, isWithdrawn = false): Promise<void> {
    return this.update('evict', { id, reason, isWithdrawn });
  }

  keeperTurn(generation: number, stows: boolean): Promise<KeeperTurn | undefined> {
    return this.update('keeperTurn', { generation, stows });
  }

  keeperFound(finding: Finding): Promise<void> {
    return this.update('keeperFound', finding);
  }

  describe(): Promise<WorkflowExecutionDescription | undefined> {
    return describeIfAny(this.service, arbiterId(this.dish));
  }

  async memo(): Promise<ArbiterMemo> {
    return memoIn(await this.describe());
  }

  async read(): Promise<Kept> {
    const { reservation, memory, holds, alarms, motion } = await this.memo();
    const name = reservation?.reserves?.holder;
    const holder = name === undefined ? undefined : await describeIfAny(this.service, name);
    const reservedBy = holder?.status.name === 'RUNNING' ? holder.workflowId : null;
    const scanId = reservedBy && scanIdAt(holder?.memo?.scanIds as ScanIds | undefined, taiNow());
    const isHolders = motion && motion.turn === reservation?.id && name !== undefined;
    return {
      memory: scanId ? { ...memory, scanId } : memory,
      holds,
      alarms,
      motion: isHolders ? { ...motion, turn: reservedBy ?? undefined } : motion,
      reservedBy,
    };
  }

  /** Whoever reads a dish's status also passes on that a person is at it, which begins the local hold. */
  async readForStatus(): Promise<Kept & { sawPerson: (person: string) => Promise<void> }> {
    const kept = await this.read();
    // Until a worker has taken it in, every reader finds the same news.
    const key = `person-after-${kept.holds.local?.since ?? 0}`;
    const sawPerson = (person: string): Promise<void> =>
      this.signalOnce('report', { sighting: { at: Date.now(), person } }, key).catch(
        () => undefined,
      );
    return { ...kept, sawPerson };
  }

  /** The ids in its line, and of the latest to have left it. Only a worker can tell. */
  async line(): Promise<Partial<LineState>> {
    return (
      (await this.service.client.workflow
        .getHandle(arbiterId(this.dish))
        .query<LineState | null>('state')) ?? {}
    );
  }

  /**
   * An arbiter ends only if a person or an upgrade terminates it. The next one is then told which run that was, so
   * that it need not search Temporal's lists, which are rationed.
   */
  private async starting<Result>(
    send: (options: StartOptions) => Promise<Result>,
  ): Promise<Result> {
    const options = {
      workflowId: arbiterId(this.dish),
      taskQueue: queueOf(this.service, this.dish),
      workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
      priority: PRIORITY.guard,
      typedSearchAttributes: keywords({ Dish: this.dish }),
      staticSummary: `Queue, authority and settings of ${this.dish}`,
    } as const;
    try {
      return await send({
        ...options,
        workflowIdReusePolicy: 'REJECT_DUPLICATE',
        // Temporal drops a null from a memo.
        memo: { predecessor: '' },
      });
    } catch (error) {
      if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
      const { memo = {}, runId } = (await describeIfAny(this.service, options.workflowId)) ?? {};
      return send({
        ...options,
        memo: { predecessor: runId, ...(!!memo.dish && { dish: memo.dish }) },
      });
    }
  }

  private async signal(signal: string, message: unknown): Promise<void> {
    const { workflow } = this.service.client;
    await this.starting((options) =>
      workflow.signalWithStart('Dish', { ...options, signal, signalArgs: [message] }),
    );
  }

  /** Temporal drops a signal whose request id the run has had already, whoever sent it. */
  private async signalOnce(signalName: string, message: unknown, requestId: string): Promise<void> {
    const { workflowService, options } = this.service.client;
    await workflowService
      .signalWorkflowExecution({
        namespace: options.namespace,
        identity: options.identity,
        workflowExecution: { workflowId: arbiterId(this.dish) },
        signalName,
        input: { payloads: [defaultPayloadConverter.toPayload(message)] },
        requestId,
      })
      .catch((error: unknown) => {
        if (!isMissing(error)) throw error;
        return this.signal(signalName, message);
      });
  }

  private update<Answer>(name: string, message: unknown): Promise<Answer> {
    return this.starting((options) =>
      this.service.client.workflow.executeUpdateWithStart<() => Promise<void>, Answer, [unknown]>(
        name,
        {
          args: [message],
          startWorkflowOperation: new WithStartWorkflowOperation('Dish', {
            ...options,
            workflowIdConflictPolicy: 'USE_EXISTING',
          }),
        },
      ),
    );
  }
}

/** Messages to a dish's arbiter. Each starts the arbiter if it is not running. */
import { WithStartWorkflowOperation } from '@temporalio/client';
import type { ClaimAnswer, Release, SessionAnswer, Ticket } from '../domain/dish/arbiter.js';
import { arbiterId, WORKFLOW_TASK_TIMEOUT, type Interruption } from '../domain/contract/names.js';
import {
  amended,
  FRESH_MEMORY,
  type DishMemory,
  type MemoryChanges,
} from '../domain/dish/memory.js';
import { keywords } from './search-attributes.js';
import { describeIfAny, isRunning, queueOf, type Service } from './service.js';

/** What an arbiter publishes in its memo, where it can be read with no worker and no task. */
export interface ArbiterMemo {
  memory: DishMemory;
  reservation: Ticket | null;
}

/** A reservation ends with its workflow, and with the observation that it is for. */
export async function stillStands(service: Service, id: string, holder = id): Promise<boolean> {
  return (await isRunning(service, id)) && (holder === id || isRunning(service, holder));
}

export class ArbiterLink {
  constructor(
    private readonly service: Service,
    private readonly dish: string,
  ) {}

  /** Resolves once Temporal has recorded it, so any later message is handled after it. */
  enqueue(ticket: Ticket): Promise<void> {
    return this.signal('enqueue', ticket);
  }

  claim(ticket: Ticket): Promise<ClaimAnswer> {
    return this.update('claim', ticket);
  }

  session(id: string, replacement?: number, takenAt?: number): Promise<SessionAnswer> {
    return this.update('session', { id, replacement, takenAt });
  }

  foundStowed(at: number): Promise<void> {
    return this.signal('foundStowed', at);
  }

  release(release: Release): Promise<void> {
    return this.signal('release', release);
  }

  /** Releases, and waits until the changes are kept; or says why they were not. */
  commit(release: Release): Promise<Interruption | undefined> {
    return this.update('commit', release);
  }

  amend(id: string, changes: MemoryChanges): Promise<void> {
    return this.signal('amend', { id, changes });
  }

  abandon(id: string): Promise<void> {
    return this.signal('abandon', id);
  }

  async read(): Promise<{ memory: DishMemory; reservedBy: string | null }> {
    const description = await describeIfAny(this.service, arbiterId(this.dish));
    const { memory, reservation } = (description?.memo?.dish ?? {}) as Partial<ArbiterMemo>;
    const reserved =
      reservation &&
      (await stillStands(this.service, reservation.id, reservation.reserves?.holder));
    return {
      memory: amended(FRESH_MEMORY, memory ?? {}),
      reservedBy: reserved ? (reservation.reserves?.holder ?? null) : null,
    };
  }

  private get startOptions() {
    return {
      workflowId: arbiterId(this.dish),
      taskQueue: queueOf(this.service, this.dish),
      workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
      typedSearchAttributes: keywords({ Dish: this.dish }),
      staticSummary: `Queue, authority and settings of ${this.dish}`,
    } as const;
  }

  private async signal(signal: string, message: unknown): Promise<void> {
    await this.service.client.workflow.signalWithStart('Dish', {
      ...this.startOptions,
      signal,
      signalArgs: [message],
    });
  }

  private update<Answer>(name: string, message: unknown): Promise<Answer> {
    const startWorkflowOperation = new WithStartWorkflowOperation('Dish', {
      ...this.startOptions,
      workflowIdConflictPolicy: 'USE_EXISTING',
    });
    return this.service.client.workflow.executeUpdateWithStart<
      () => Promise<void>,
      Answer,
      [unknown]
    >(name, {
      args: [message],
      startWorkflowOperation,
    });
  }
}

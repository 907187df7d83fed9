import { setTimeout as sleep } from 'node:timers/promises';
import {
  WorkflowFailedError,
  WorkflowNotFoundError,
  type WorkflowExecutionDescription,
  type WorkflowHandle,
} from '@temporalio/client';
import { DishflowError, InputError, NotFound } from '../domain/errors.js';
import type { Control } from '../domain/observing/orders.js';
import type { CampaignEntryPlan } from '../domain/observing/plan.js';
import type { CampaignReport, ObservationReport } from '../domain/observing/report.js';
import { describeIfAny } from '../temporal/service.js';
import { applicationFailureIn, asUserError } from './ask-worker.js';
import { explained, GRPC, grpcErrorIn, NoWorkerError, type ClientService } from './errors.js';
import { isUnattended, untilEnded } from './waiting.js';

export type Report = ObservationReport | CampaignReport;

export interface FollowOptions<Kept> {
  /** Given a fresh copy of the report about once a second. */
  onReport?: (report: Kept) => void;
  waitForWorker?: boolean;
}

const ANSWER_MS = 15_000;
const FOLLOW_MS = 1000;

/** An observation or a campaign that has been submitted, by this process or any other. */
abstract class RunHandle<Kept extends Report> {
  private readonly workflow: WorkflowHandle;
  protected abstract readonly blank: Partial<Kept> & Pick<Kept, 'kind'>;

  constructor(
    private readonly service: ClientService,
    readonly id: string,
  ) {
    this.workflow = service.client.workflow.getHandle(id);
  }

  /** As it is now. One that has ended needs no worker for this. */
  async report(): Promise<Kept> {
    const description = await this.describe();
    if (description.status.name !== 'RUNNING') return explained(this.service, this.finalReport());
    if (description.historyLength <= 2 && (await isUnattended(this.service, this.id)))
      return this.outline(description);
    return this.ask(() => this.workflow.query<Kept>('report'));
  }

  /** The final report, however it ended. */
  async ended({ onReport, waitForWorker }: FollowOptions<Kept> = {}): Promise<Kept> {
    const done = new AbortController();
    const follow = async (): Promise<void> => {
      for (;;) {
        await sleep(FOLLOW_MS, undefined, { signal: done.signal });
        const report = await this.report().catch(() => undefined);
        if (report && !done.signal.aborted) onReport?.(report);
      }
    };
    if (onReport) follow().catch(() => undefined);
    const meanwhile = waitForWorker
      ? undefined
      : ` (${this.id} will start when one does, unless you cancel it)`;
    const report = await untilEnded(
      this.service,
      this.id,
      () => this.finalReport(),
      meanwhile,
    ).finally(() => done.abort());
    onReport?.(report);
    return report;
  }

  /** Its dishes go to the end mode. Cancelling one that has ended changes nothing. */
  async cancel(): Promise<void> {
    if ((await this.describe()).status.name !== 'RUNNING') return;
    await explained(this.service, this.workflow.cancel()).catch((error: unknown) => {
      if (!(error instanceof WorkflowNotFoundError)) throw error;
    });
  }

  /** Resolves with what was done. */
  protected async update(name: string, message: unknown): Promise<string> {
    const ended = new DishflowError(`The ${this.blank.kind} ${this.id} has ended`);
    if ((await this.describe()).status.name !== 'RUNNING') throw ended;
    return this.ask(() =>
      this.workflow.executeUpdate<string, [unknown]>(name, { args: [message] }),
    ).catch((error: unknown) => {
      throw error instanceof WorkflowNotFoundError ? ended : asUserError(error);
    });
  }

  private ask<Answer>(question: () => Promise<Answer>): Promise<Answer> {
    const asked = this.service.client
      .withDeadline(Date.now() + ANSWER_MS, question)
      .catch((error: unknown) => {
        const { code, details = '' } = grpcErrorIn(error) ?? {};
        if (
          code === GRPC.DEADLINE_EXCEEDED ||
          code === GRPC.CANCELLED ||
          details.includes('no poller')
        )
          throw new NoWorkerError(this.service.taskQueue);
        throw error;
      });
    return explained(this.service, asked);
  }

  private async describe(): Promise<WorkflowExecutionDescription> {
    const description = await explained(this.service, describeIfAny(this.service, this.id));
    if (description?.type.toLowerCase() === this.blank.kind) return description;
    throw new NotFound(
      `There is no ${this.blank.kind} with the id "${this.id}"; "dishflow observations" lists them`,
    );
  }

  private async finalReport(): Promise<Kept> {
    try {
      return (await this.workflow.result()) as Kept;
    } catch (error) {
      if (!(error instanceof WorkflowFailedError) && !(error instanceof WorkflowNotFoundError))
        throw error;
      const description = await this.describe();
      const carried = (applicationFailureIn(error)?.details?.[0] ?? description.memo?.report) as
        Kept | undefined;
      if (carried) return carried;
      const last = await this.ask(() => this.workflow.query<Kept>('report')).catch(() =>
        this.outline(description),
      );
      const reason = `its workflow was ${description.status.name.toLowerCase().replace('_', ' ')}`;
      return { ...last, status: 'ABORTED', reason, endedAt: description.closeTime?.toISOString() };
    }
  }

  private outline({ startTime }: WorkflowExecutionDescription): Kept {
    const { id } = this;
    const report = {
      id,
      name: id,
      status: 'WAITING',
      reason: 'no worker has taken it up yet',
      submittedAt: startTime.toISOString(),
      progress: [],
      dishes: [],
    };
    return { ...report, ...this.blank } as unknown as Kept;
  }
}

export class ObservationHandle extends RunHandle<ObservationReport> {
  protected readonly blank = { kind: 'observation' as const, minDishes: 0, scans: [] };

  /** Stops the present scan. The dishes stay reserved, and `resume` makes what is left of it. */
  pause(): Promise<string> {
    return this.control({ action: 'pause' });
  }

  resume(): Promise<string> {
    return this.control({ action: 'resume' });
  }

  /** The present scan, or one by its number. */
  skip(scan?: number): Promise<string> {
    if (scan !== undefined && !Number.isInteger(scan))
      throw new InputError('A scan is named by its number, from 1');
    return this.control({ action: 'skip', scan });
  }

  /** It joins at the next scan, even if a person had stowed it. */
  addDish(dish: string): Promise<string> {
    return this.control({ action: 'add', dish });
  }

  removeDish(dish: string): Promise<string> {
    return this.control({ action: 'remove', dish });
  }

  control(control: Control): Promise<string> {
    return this.update('control', control);
  }
}

export class CampaignHandle extends RunHandle<CampaignReport> {
  protected readonly blank = { kind: 'campaign' as const, observations: [] };

  add(observation: CampaignEntryPlan): Promise<string> {
    return this.update('add', observation);
  }

  withdraw(name: string): Promise<string> {
    return this.update('withdraw', name);
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import { WorkflowNotFoundError, type WorkflowExecutionDescription } from '@temporalio/client';
import { CampaignLedger } from '../domain/campaign/ledger.js';
import type { CampaignState, ObservationState } from '../domain/checkpoint/states.js';
import { DishflowError, InputError, messageOf, NotFound } from '../domain/common/errors.js';
import { validate } from '../domain/common/validate.js';
import type { Origin } from '../domain/log/origin.js';
import type { Control } from '../domain/observation/orders.js';
import type { CampaignEntryPlan } from '../domain/observation/plan.js';
import type { CampaignReport, ObservationReport } from '../domain/observation/report.js';
import { solutionSchema, type PointingSolution } from '../domain/observation/solution.js';
import { madeUpTo } from '../domain/time/spans.js';
import { describeIfAny, grpcErrorIn } from '../temporal/service.js';
import { asUserError } from './ask-worker.js';
import { explained, GRPC, NoWorkerError } from './errors.js';
import { Handle } from './handle.js';
import { isUnattended } from './waiting.js';

export type Report = ObservationReport | CampaignReport;

export interface FollowOptions<Kept> {
  /** Given a fresh copy of the report about once a second. */
  onReport?: (report: Kept) => void;
  waitForWorker?: boolean;
}

const ANSWER_MS = 15_000;
/** What is done must be done this long before its caller gives up, so that the caller hears of it. */
const REPLY_MS = 3000;
/** How a run answers that is still finding its checkpoint, or that waits for the upgrade. */
const NOT_READY =
  /No registered handler|did not register a handler|Task in failed state|waits for the upgrade/i;
const RETRY_MS = 200;
/** Its start, its first task, and perhaps a request to cancel. */
const UNTOUCHED_EVENTS = 3;
const FOLLOW_MS = { first: 1000, most: 1000 };

/** An observation or a campaign. When one is cancelled, its dishes go to the end mode. */
abstract class RunHandle<Kept extends Report> extends Handle<
  Kept,
  ObservationState | CampaignState
> {
  protected readonly memoKey = 'report';
  protected abstract readonly blank: Partial<Kept> & Pick<Kept, 'kind'>;

  /** As it is now. One that has ended needs no worker for this. */
  async report(): Promise<Kept> {
    const description = await this.describe();
    if (description.status.name !== 'RUNNING') return explained(this.service, this.finalAccount());
    if (
      description.historyLength <= UNTOUCHED_EVENTS &&
      (await isUnattended(this.service, this.id))
    )
      return (await this.lastReport()).report ?? this.outline(description);
    return this.query().catch(async (error: unknown) => {
      const { report, isOutdated } = await this.lastReport();
      if (isOutdated) return report ?? this.outline(description);
      throw error;
    });
  }

  /** The final report, however it ended. */
  ended({ onReport, waitForWorker }: FollowOptions<Kept> = {}): Promise<Kept> {
    const meanwhile = waitForWorker
      ? undefined
      : ` (${this.id} will start when one does, unless you cancel it)`;
    return this.waitForEnd(
      meanwhile,
      onReport && { read: () => this.report(), tell: onReport, pauseMs: FOLLOW_MS },
    );
  }

  /** Resolves with what was done. */
  protected async update(name: string, message: unknown): Promise<string> {
    const ended = new DishflowError(`The ${this.blank.kind} ${this.id} has ended`);
    if ((await this.describe()).status.name !== 'RUNNING') throw ended;
    const latestStart = Date.now() + ANSWER_MS - REPLY_MS;
    return this.ask(() =>
      this.workflow.executeUpdate<string, [unknown, number, Origin]>(name, {
        args: [message, latestStart, this.service.origin],
      }),
    ).catch(async (error: unknown) => {
      if (!(error instanceof WorkflowNotFoundError)) throw asUserError(error);
      if ((await this.describe()).status.name !== 'RUNNING') throw ended;
      throw new DishflowError(
        `The ${this.blank.kind} ${this.id} went back to its checkpoint before it answered; look at its report, and send this again if need be`,
      );
    });
  }

  private query(): Promise<Kept> {
    return this.ask(() => this.workflow.query<Kept>('report'));
  }

  private async lastReport(): Promise<{ report?: Kept; isOutdated: boolean }> {
    const { state, isOutdated } = await explained(this.service, this.lastState());
    const report =
      state &&
      ('report' in state ? state.report : new CampaignLedger(state.totals, state.entries).report);
    return { report: report as Kept | undefined, isOutdated };
  }

  private ask<Answer>(question: () => Promise<Answer>): Promise<Answer> {
    const giveUpAt = Date.now() + ANSWER_MS;
    const insist = (): Promise<Answer> =>
      question().catch(async (error: unknown) => {
        const reason = `${messageOf(error)} ${messageOf((error as Error).cause ?? '')}`;
        if (!NOT_READY.test(reason) || Date.now() + 2 * RETRY_MS > giveUpAt) throw error;
        return sleep(RETRY_MS).then(insist);
      });
    const asked = this.service.client.withDeadline(giveUpAt, insist).catch((error: unknown) => {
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

  protected async describe(): Promise<WorkflowExecutionDescription> {
    const description = await explained(this.service, describeIfAny(this.service, this.id));
    if (description?.type.toLowerCase() === this.blank.kind) return description;
    throw new NotFound(
      `There is no ${this.blank.kind} with the id "${this.id}"; "dishflow observations" lists them`,
    );
  }

  protected async cutShort(
    description: WorkflowExecutionDescription,
    reason: string,
  ): Promise<Kept> {
    const { report = this.outline(description), isOutdated } = await this.lastReport();
    const last = isOutdated ? report : await this.query().catch(() => report);
    const endedAt = description.closeTime?.toISOString();
    // The time that it had yet to enter is lost with it.
    const seconds = (Date.parse(endedAt ?? '') - Date.parse(last.submittedAt)) / 1000;
    for (const part of [last, ...last.dishes]) part.time &&= madeUpTo(part.time, seconds, 'fault');
    return { ...last, status: 'ABORTED', reason, endedAt };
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

  /** For the next scan that has `pointingCorrection: update`. */
  async offsets(solution: PointingSolution): Promise<string> {
    return this.update('offsets', validate(solutionSchema, solution, 'The solution'));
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

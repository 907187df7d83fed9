import { setTimeout as sleep } from 'node:timers/promises';
import {
  ActivityNotFoundError,
  WorkflowFailedError,
  WorkflowNotFoundError,
} from '@temporalio/client';
import {
  WATCHDOG_ACTIVITY_ID,
  watchdogId,
  PRIORITY,
  WORKFLOW_TASK_TIMEOUT,
} from '../domain/contract/names.js';
import { DishflowError } from '../domain/common/errors.js';
import { between, validate } from '../domain/common/validate.js';
import { keywords } from '../temporal/search-attributes.js';
import { describeIfAny, firstArgument, isRunning, unlessEnded } from '../temporal/service.js';
import { asUserError } from './ask-worker.js';
import { explained, NoWorkerError, type ClientService } from './errors.js';
import { noteOrder } from './log.js';
import { withSearchAttributes } from './submit.js';

const ARMING_MS = 10_000;

export interface WatchdogRun {
  runId: string;
  /** Seconds. */
  timeout: number;
  hasFired: boolean;
  /** The way by which it was armed. */
  via?: string;
}

/** Stows a dish when its client goes quiet. It fires once, and must then be armed again. */
export class Watchdog {
  private readonly id: string;

  constructor(
    private readonly service: ClientService,
    private readonly dish: string,
  ) {
    this.id = watchdogId(dish);
  }

  /** Resolves once the watchdog is timing. It replaces one that is armed already. */
  async arm(timeoutSeconds: number): Promise<void> {
    const { service, dish } = this;
    const timeout = validate(
      between(1, 86_400, 'seconds'),
      timeoutSeconds,
      "The watchdog's timeout",
    );
    const handle = await withSearchAttributes(service, () =>
      service.client.workflow.start('Watchdog', {
        workflowId: this.id,
        taskQueue: service.taskQueue,
        args: [{ dish, timeout }],
        memo: { origin: service.origin },
        workflowIdConflictPolicy: 'TERMINATE_EXISTING',
        workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
        priority: PRIORITY.guard,
        typedSearchAttributes: keywords({ Dish: dish }),
        staticSummary: `Stows ${dish} after ${timeout} s without a heartbeat`,
      }),
    );
    for (const giveUpAt = Date.now() + ARMING_MS; !(await this.tryHeartbeat()); await sleep(50)) {
      if ((await handle.describe()).status.name === 'FAILED')
        throw asUserError(await handle.result().catch((error: unknown) => error));
      if (Date.now() < giveUpAt) continue;
      // Left waiting, it would start timing when nobody expects it to.
      await this.disarm();
      throw new NoWorkerError(service.taskQueue, ' (the watchdog is not armed)');
    }
  }

  async heartbeat(): Promise<void> {
    if (await this.tryHeartbeat()) return;
    const status = (await explained(this.service, describeIfAny(this.service, this.id)))?.status
      .name;
    const fired = status === 'COMPLETED' || status === 'RUNNING';
    throw new DishflowError(
      `The watchdog of ${this.dish} ${fired ? 'has fired, to stow the dish' : 'is not armed'}; arm it first`,
    );
  }

  /** In seconds. Undefined unless it is armed. */
  async timeout(): Promise<number | undefined> {
    if (!(await explained(this.service, isRunning(this.service, this.id)))) return undefined;
    return ((await firstArgument(this.service, this.id)) as { timeout: number }).timeout;
  }

  async disarm(): Promise<void> {
    const { service, dish } = this;
    const ending = service.client.workflow.getHandle(this.id).terminate('disarmed');
    await explained(service, ending).then(
      () => noteOrder(service, 'Disarm the watchdog', { dish }),
      unlessEnded,
    );
  }

  /** The same, and one that has fired is no longer the `latest`. */
  async switchOff(): Promise<void> {
    const { service, dish, id: workflowId } = this;
    // A run that has ended cannot be changed, so one that never begins takes its place.
    if ((await this.latest())?.hasFired)
      await explained(
        service,
        service.client.workflow.start('Watchdog', {
          workflowId,
          taskQueue: service.taskQueue,
          args: [{ dish, timeout: 0 }],
          startDelay: '1d',
        }),
      );
    await this.disarm();
  }

  /** The one that is timing, or that fired last. Undefined after a disarm. */
  async latest(): Promise<WatchdogRun | undefined> {
    const { service, id } = this;
    const found = await explained(service, describeIfAny(service, id));
    if (!found || !['RUNNING', 'COMPLETED'].includes(found.status.name)) return undefined;
    const { timeout } = (await firstArgument(service, id)) as { timeout: number };
    const { via } = Object(found.memo?.origin) as { via?: string };
    return timeout > 0
      ? { runId: found.runId, timeout, via, hasFired: found.status.name === 'COMPLETED' }
      : undefined;
  }

  /** Waits for the end of a run, and gives the Stow that it ordered, if it fired. */
  async ended(runId: string): Promise<{ id: string; at: number } | undefined> {
    const handle = this.service.client.workflow.getHandle(this.id, runId);
    try {
      const id = String(await handle.result());
      return { id, at: (await handle.describe()).closeTime?.getTime() ?? Date.now() };
    } catch (error) {
      if (error instanceof WorkflowFailedError || error instanceof WorkflowNotFoundError)
        return undefined;
      throw error;
    }
  }

  private async tryHeartbeat(): Promise<boolean> {
    try {
      await explained(
        this.service,
        this.service.client.activity.heartbeat({
          workflowId: this.id,
          activityId: WATCHDOG_ACTIVITY_ID,
        }),
      );
      return true;
    } catch (error) {
      if (error instanceof ActivityNotFoundError) return false;
      throw error;
    }
  }
}

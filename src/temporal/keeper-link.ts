/** Waking a task queue's keeper, which starts it if it is not running. */
import { setTimeout as sleep } from 'node:timers/promises';
import { keeperId, PRIORITY, WORKFLOW_TASK_TIMEOUT } from '../domain/contract/names.js';
import { describeIfAny, type Service } from './service.js';

/** Calls are merged, as an array's dishes all call at once, and a workflow takes only so many signals. */
const APART_MS = { least: 20, most: 300 };

export class KeeperLink {
  private next?: { dishes: Set<string>; sent: Promise<void> };
  private last: Promise<unknown> = Promise.resolve();
  /** Those whose call did not get through. */
  private unsent: string[] = [];

  constructor(private readonly service: Service) {}

  /** Resolves once Temporal has recorded it. With no dish, the keeper only looks at them all. */
  wake(...dishes: string[]): Promise<void> {
    this.next ??= this.gather();
    for (const dish of dishes) this.next.dishes.add(dish);
    return this.next.sent;
  }

  /** The same, for a caller that must not wait. `keepRunning` makes up for a failure. */
  wakeSoon(...dishes: string[]): void {
    this.wake(...dishes).catch(() => undefined);
  }

  /** Starts a keeper that has been terminated. */
  async keepRunning(): Promise<void> {
    const { status } = (await describeIfAny(this.service, keeperId(this.service.taskQueue))) ?? {};
    if (this.unsent.length > 0 || (status && status.name !== 'RUNNING')) await this.wake();
  }

  private gather(): NonNullable<KeeperLink['next']> {
    const dishes = new Set(this.unsent.splice(0));
    const sent = this.last.then(async () => {
      this.next = undefined;
      await this.signal([...dishes]).catch((error: unknown) => {
        this.unsent.push(...dishes);
        throw error;
      });
    });
    const { least, most } = APART_MS;
    const rest = (): Promise<void> => sleep(Math.min(most, least * (1 + dishes.size ** 2)));
    this.last = sent.then(rest, rest);
    return { dishes, sent };
  }

  private async signal(dishes: string[]): Promise<void> {
    const { client, taskQueue } = this.service;
    await client.workflow.signalWithStart('Keeper', {
      workflowId: keeperId(taskQueue),
      taskQueue,
      workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
      priority: PRIORITY.guard,
      staticSummary: 'Stops any dish that may be moving and has no owner',
      signal: 'wake',
      signalArgs: [dishes],
    });
  }
}

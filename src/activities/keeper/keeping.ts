/** The keeper's one activity. It compares what is with what may be, for each dish, until they agree. */
import { Context } from '@temporalio/activity';
import { messageOf } from '../../domain/common/errors.js';
import { clamp } from '../../domain/common/numbers.js';
import { arbiterId, keeperId } from '../../domain/contract/names.js';
import { isKeepers, type ArbiterMemo } from '../../domain/dish/arbiter-memo.js';
import { ArbiterLink, memoIn } from '../../temporal/arbiter-link.js';
import { describeIfAny, unlessEnded } from '../../temporal/service.js';
import { attempt, type Attempt } from '../common/attempt.js';
import { keptDishes, type Dependencies } from '../common/dependencies.js';
import { noteAct } from './acts.js';
import { OwnerlessDish } from './ownerless.js';
import { Owners } from './owners.js';

const TICK_MS = 400;
/** It then ends, so that its workflow can hand over, and reads every arbiter again. */
const SLICE_MS = 30_000;
/** A longer wait is left to a timer, so that a worker can sleep. */
const LONGEST_WAIT_MS = 10_000;
const SUBARRAY_MS = 1000;
const OWNED_MS = { least: 2000, perDish: 40, most: 8000 };
/** A dish that has long been silent is probably switched off. */
const OWNERLESS_MS = { least: 700, most: 60_000, share: 0.01 };

class Round {
  /** When each dish is next to be looked at. One that is left out needs nothing. */
  private readonly due = new Map<string, number>();
  private readonly inHand = new Set<string>();
  /** The dishes of each observation that was live when it was last checked. */
  private readonly subarrays = new Map<string, Set<string>>();
  private subarraysCheckedAt = 0;
  private readonly owners: Owners;
  private calls: Record<string, number> = {};
  private turns = 0;
  private isOver = false;

  constructor(
    private readonly dependencies: Dependencies,
    private readonly current: Attempt,
  ) {
    this.owners = new Owners(dependencies);
  }

  /** Returns how long there is nothing to do for; null if nothing may be moving. */
  async run(): Promise<number | null> {
    const dishes = await keptDishes(this.dependencies);
    try {
      await this.hearCalls(dishes);
      for (const dish of dishes) this.due.set(dish, 0);
      for (;;) {
        const tick = Context.current().sleep(TICK_MS);
        const due = [...this.due].filter(
          ([dish, time]) => time <= Date.now() && !this.inHand.has(dish),
        );
        await Promise.race([tick, Promise.all(due.map(([dish]) => this.visit(dish)))]);
        const idleMs = Math.ceil(Math.min(...this.due.values()) - Date.now());
        if (this.inHand.size === 0 && idleMs > LONGEST_WAIT_MS)
          return idleMs === Infinity ? null : idleMs;
        if (this.turns === 0 && Date.now() - this.current.startedAt > SLICE_MS) return 0;
        await tick;
        await Promise.all([this.hearCalls(dishes), this.checkSubarrays()]);
      }
    } finally {
      this.isOver = true;
    }
  }

  private async hearCalls(dishes: string[]): Promise<void> {
    const { service, keeper } = this.dependencies;
    const own = await describeIfAny(service, keeperId(service.taskQueue));
    if (own?.status.name !== 'RUNNING') await keeper.wake();
    const calls = (own?.memo?.calls ?? {}) as Record<string, number>;
    for (const dish of dishes) if (calls[dish] !== this.calls[dish]) this.due.set(dish, 0);
    this.calls = calls;
  }

  /** One question answers for a whole subarray, so it is asked more often than those for each dish. */
  private async checkSubarrays(): Promise<void> {
    if (Date.now() - this.subarraysCheckedAt < SUBARRAY_MS) return;
    this.subarraysCheckedAt = Date.now();
    for (const [observation, dishes] of this.subarrays) {
      if (!(await this.owners.whyNotHeld(observation))) continue;
      for (const dish of dishes) this.due.set(dish, 0);
      this.subarrays.delete(observation);
    }
  }

  /** Nothing waits for it for longer than a tick, so that no dish delays another. */
  private async visit(dish: string): Promise<void> {
    this.inHand.add(dish);
    this.due.set(dish, Infinity);
    const waitMs = await this.look(dish).catch((error: unknown) => {
      if (!this.isOver) Context.current().log.warn(`${dish} was not checked: ${messageOf(error)}`);
      return OWNED_MS.least;
    });
    this.inHand.delete(dish);
    if (this.due.get(dish) === 0) return;
    if (waitMs === Infinity) this.due.delete(dish);
    else this.due.set(dish, Date.now() + waitMs);
  }

  /** Returns the time until it next needs a look. */
  private async look(dish: string): Promise<number> {
    const { dependencies, current, owners } = this;
    const link = new ArbiterLink(dependencies.service, dish);
    const arbiter = await link.describe();
    const memo = memoIn(arbiter);
    const reason = arbiter?.status.name === 'RUNNING' && (await owners.whyReplace(arbiter));
    if (reason) {
      const { workflow } = dependencies.service.client;
      await workflow.getHandle(arbiterId(dish), arbiter.runId).terminate(reason).catch(unlessEnded);
      await link.report({});
      await noteAct(dependencies, arbiter.runId, `Started the dish's arbiter afresh: ${reason}`, {
        dish,
      });
      return 0;
    }
    if (await owners.check(dish, memo.watched)) return 0;
    const { kind, holder = '' } = memo.reservation?.reserves ?? {};
    if (kind === 'observation' && !(await owners.whyNotHeld(holder)))
      this.subarrays.set(holder, (this.subarrays.get(holder) ?? new Set<string>()).add(dish));
    const ownerless = new OwnerlessDish(dependencies, current, dish, memo, (work) =>
      this.inTurn(work),
    );
    if (isKeepers(memo)) await ownerless.tend();
    // An arbiter with a task to do may be about to say something else.
    const isUnsettled = !!arbiter?.raw.pendingWorkflowTask;
    return Math.min(this.intervalFor(memo), isUnsettled ? this.ownedMs : Infinity);
  }

  private get ownedMs(): number {
    return clamp(OWNED_MS.perDish * this.due.size, OWNED_MS.least, OWNED_MS.most);
  }

  private intervalFor(memo: ArbiterMemo): number {
    const { watched, motion, stowDue } = memo;
    const waits = watched.map(({ reserves }) => Math.max(this.ownedMs, reserves?.quietMs ?? 0));
    const since = motion?.since ?? stowDue?.since;
    if (since === undefined || !isKeepers(memo)) return Math.min(...waits);
    const { least, most, share } = OWNERLESS_MS;
    const backedOff = clamp(share * (Date.now() - since), least, most);
    return Math.min(...waits, motion?.table ? this.ownedMs : backedOff);
  }

  private async inTurn(work: () => Promise<void>): Promise<void> {
    if (this.isOver) return;
    this.turns++;
    await work().finally(() => this.turns--);
  }
}

export const keeperActivities = (dependencies: Dependencies) => ({
  keepDishes: (): Promise<number | null> =>
    attempt(dependencies.service, null, (current) => new Round(dependencies, current).run()),
});

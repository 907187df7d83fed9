/** Stows a task queue's dishes as one act: every controller first, and then each dish's record. */
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { stowAtOnce } from '../../devices/ds/stow-at-once.js';
import { TurnLost } from '../../domain/common/errors.js';
import { PRIORITY } from '../../domain/contract/names.js';
import {
  FRESH_ORDER_MS,
  isFor,
  stowIdOf,
  type Spared,
  type StowOrder,
} from '../../domain/guards/array-stow.js';
import { ArbiterLink } from '../../temporal/arbiter-link.js';
import { describeIfAny } from '../../temporal/service.js';
import { submitStowFor } from '../../temporal/submission.js';
import { attempt } from '../common/attempt.js';
import { ownDishes, type Dependencies } from '../common/dependencies.js';
import { checkLeave } from '../dish/leave.js';

/** Records are far more work than calls, so they wait this long for the calls, and no longer. */
const HEAD_START_MS = 1500;
/** Between tries during a horn. Each reads the dish's holds. */
const AGAIN_MS = { least: 500, perDish: 5 };
/** After gathered commands more may come, and they too go ahead of the records. */
const BURST_MS = { quiet: 2500, most: 10_000 };
const RECORDED_AT_ONCE = 50;

export function arrayStowActivities(dependencies: Dependencies) {
  const { service, devices } = dependencies;
  let gatheredAt = 0;
  async function untilBurstEnds(): Promise<void> {
    const latest = (gatheredAt = Date.now()) + BURST_MS.most;
    const leftMs = (): number => Math.min(gatheredAt + BURST_MS.quiet, latest) - Date.now();
    while (leftMs() > 0) await sleep(leftMs());
  }

  /** A call can be held up for so long that the wind has dropped, or the dish's own record has done the work. */
  async function checkStillWanted(order: StowOrder, dish: string): Promise<void> {
    const isFresh = Date.now() < order.at + FRESH_ORDER_MS;
    const kind = order.by === 'wind' && !isFresh ? 'wind stow' : 'automatic stow';
    const id = order.commands?.[dish]?.id ?? stowIdOf(order, dish);
    const [record] = await Promise.all([
      isFresh ? undefined : describeIfAny(service, id),
      checkLeave(dependencies, dish, { kind, moves: false, submittedAt: order.at }, 'stow'),
    ]);
    if (record && record.status.name !== 'RUNNING') throw new TurnLost('its record has ended');
  }

  return {
    findInMaintenance: (): Promise<Spared> =>
      attempt(service, null, async () => {
        const entryFor = async (dish: string): Promise<[string, number][]> => {
          const { memory, holds } = await new ArbiterLink(service, dish).memo();
          return memory.maintenance ? [[dish, holds.maintenance?.since ?? 0]] : [];
        };
        return Object.fromEntries(
          (await Promise.all(ownDishes(dependencies).map(entryFor))).flat(),
        );
      }),

    /** Returns the dishes whose records were made. */
    stowArray: (order: StowOrder, spared: string[]): Promise<string[]> =>
      attempt(service, null, async ({ isRetry }) => {
        const dishes = ownDishes(dependencies).filter((dish) => isFor(order, dish));
        const until = order.at + FRESH_ORDER_MS;
        const againMs = Math.max(AGAIN_MS.least, AGAIN_MS.perDish * dishes.length);
        const call = async (dish: string) =>
          isRetry || spared.includes(dish) || Date.now() > until
            ? undefined
            : stowAtOnce(
                devices.of(dish).DS,
                until,
                () => checkStillWanted(order, dish),
                againMs,
              ).catch(() => undefined);
        const calls = dishes.map((dish) => ({ dish, calling: call(dish) }));
        const answered = Promise.all(calls.map(({ calling }) => calling));
        await (order.commands ? untilBurstEnds() : Promise.race([sleep(HEAD_START_MS), answered]));

        const some = pLimit(RECORDED_AT_ONCE);
        await Promise.all(
          calls.map(async ({ dish, calling }) => {
            const called = await calling;
            // The dishes that have yet to stow go ahead of those that need only a record.
            const priority = called?.isUnderWay ? PRIORITY.usual : PRIORITY.urgent;
            await some(() =>
              submitStowFor(service, order, dish, { session: called?.session, priority }),
            );
            await called?.sent;
          }),
        );
        return dishes;
      }),
  };
}

/** Does the same work for many dishes at once, and lets none that is slow hold up the rest. */
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';

/** A few at a time, so that no reading is stale by the time of its call. One that waits makes room. */
const BUSY = { atOnce: 16, forMs: 200 };
/** Time is counted in these, so that a worker that was paused does not blame the dishes. */
const TICK_MS = 100;
/** For one that has been told to stop, to get to a point between two calls. */
const STOPPING_TICKS = 10;

interface Run {
  stop: AbortController;
  beganAt?: number;
  stoppedAt?: number;
  ticks?: number;
  /** The tick until which it may go on, once it has taken longer than most. */
  excusedTo?: number;
}

interface Limits<Item> {
  graceMs: number;
  signal: AbortSignal;
  /** How much more one is known to need. It is asked once, when it has taken longer than most. */
  moreMs?: (item: Item) => number;
}

/**
 * Work that takes `graceMs` longer than most is told to stop, and so is all of it by `signal`.
 * Undefined is the result of work that had not stopped soon after. `work` must not throw.
 */
export async function together<Item, Result>(
  items: Item[],
  { graceMs, signal, moreMs }: Limits<Item>,
  work: (item: Item, stop: AbortSignal) => Promise<Result>,
): Promise<(Result | undefined)[]> {
  const some = pLimit(BUSY.atOnce);
  const results: (Result | undefined)[] = [];
  let tick = 0;
  const runs = items.map((): Run => ({ stop: new AbortController() }));

  async function run(item: Item, index: number): Promise<void> {
    const own = runs[index] as Run;
    const { working } = await some(async () => {
      own.beganAt = tick;
      const begun = work(item, own.stop.signal);
      await Promise.race([begun, sleep(BUSY.forMs)]);
      return { working: begun };
    });
    results[index] = await working;
    own.ticks = tick - (own.beganAt ?? 0);
  }

  const all = Promise.all(items.map(run)).then(() => true);
  while (!(await Promise.race([all, sleep(TICK_MS)]))) {
    tick++;
    const usual = runs.map(({ ticks = Infinity }) => ticks).sort((a, b) => a - b || 0);
    const allowed = (usual[(runs.length - 1) >> 1] ?? 0) + graceMs / TICK_MS;
    const left = runs.filter(({ ticks }) => ticks === undefined);
    for (const each of left) {
      if (!signal.aborted && tick - (each.beganAt ?? tick) <= allowed) continue;
      each.excusedTo ??= tick + (moreMs?.(items[runs.indexOf(each)] as Item) ?? 0) / TICK_MS;
      if (!signal.aborted && tick < each.excusedTo) continue;
      each.stop.abort();
      each.stoppedAt ??= tick;
    }
    if (left.every(({ stoppedAt = tick }) => tick - stoppedAt > STOPPING_TICKS)) break;
  }
  return items.map((_item, index) => results[index]);
}

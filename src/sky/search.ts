/** Finds the first whole second at which nothing is in the way. */

/** Undefined if a time is clear. Otherwise, seconds for which it is sure to stay blocked, which may be 0. */
export type Blocking = (tai: number) => Promise<number | undefined>;

/** Where little is known, the steps grow, so that a search with no answer still ends soon. */
const CREEP = { below: 30, growth: 1.15, most: 300 };

export async function firstClear(
  from: number,
  until: number,
  blockedAt: Blocking,
): Promise<number | undefined> {
  let [time, blocked, creep] = [Math.ceil(from), Infinity, 1];
  for (;;) {
    if (time > until) return undefined;
    const seconds = await blockedAt(time);
    if (seconds === undefined) break;
    creep = seconds > CREEP.below ? 1 : Math.min(CREEP.most, creep * CREEP.growth);
    blocked = time + Math.max(0, Math.ceil(seconds) - 1);
    time = Math.max(blocked + 1, Math.min(time + Math.floor(creep), Math.floor(until)));
    // A long search must not keep a worker from its other dishes.
    await new Promise(setImmediate);
  }
  while (time - blocked > 1) {
    const middle = Math.floor((blocked + time) / 2);
    if ((await blockedAt(middle)) === undefined) time = middle;
    else blocked = middle;
  }
  return time;
}

/** Roughly when a campaign's remaining observations will run. It takes their targets to be up. */
import type { EntryReport } from '../observation/report.js';

/** By name, from and to a time in Unix milliseconds. For one that is running, what is left of it. */
export function expectedRuns(
  entries: readonly EntryReport[],
  now: number,
): Map<string, [number, number]> {
  const expected = new Map<string, [number, number]>();
  const busy = new Map<string, [number, number][]>();
  const rank = ({ status, urgent }: EntryReport): number =>
    status === 'RUNNING' ? 2 : Number(urgent);
  const ordered = [...entries].sort((a, b) => rank(b) - rank(a) || b.priority - a.priority);
  for (const { name, status, runs, toCome } of ordered) {
    if (!toCome) continue;
    const dishes = toCome.dishes === 'all' ? ['all', ...busy.keys()] : toCome.dishes;
    const taken = [...new Set(['all', ...dishes].flatMap((dish) => busy.get(dish) ?? []))];
    let from =
      status === 'RUNNING'
        ? Date.parse(runs.at(-1)?.start ?? '')
        : Math.max(now, Date.parse(toCome.from));
    const length = 1000 * toCome.seconds;
    if (status !== 'RUNNING')
      for (const [first, last] of taken.sort(([a], [b]) => a - b))
        if (first < from + length && last > from) from = last;
    const run: [number, number] = [Math.max(now, from), Math.max(now, from + length)];
    expected.set(name, run);
    for (const dish of toCome.dishes === 'all' ? ['all'] : dishes)
      (busy.get(dish) ?? busy.set(dish, []).get(dish))?.push(run);
  }
  return expected;
}

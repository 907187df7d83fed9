/** Every second of a dish's time has one cause. Times are Unix milliseconds. */
import { rounded } from '../common/numbers.js';

export const CAUSES = [
  'onSource',
  'setUp',
  'slew',
  'waiting',
  'pause',
  'wind',
  'person',
  'maintenance',
  'fault',
] as const;
export type Cause = (typeof CAUSES)[number];

export const CAUSE_NAMES: Record<Cause, string> = {
  onSource: 'on source',
  setUp: 'set-up',
  slew: 'slew',
  waiting: 'waiting',
  pause: 'pause',
  wind: 'wind',
  person: 'person',
  maintenance: 'maintenance',
  fault: 'fault',
};

/** Seconds. */
export type TimeByCause = Record<Cause, number>;
export type Span = [from: number, until: number, cause: Cause];

/** The end of what has not ended. JSON has no Infinity. */
export const FOR_EVER = 1e14;
export const HOUR_MS = 3_600_000;

const byCause = (secondsOf: (cause: Cause) => number): TimeByCause =>
  Object.fromEntries(CAUSES.map((cause) => [cause, rounded(secondsOf(cause))])) as TimeByCause;

export const noTime = (): TimeByCause => byCause(() => 0);

export const sumOf = (times: TimeByCause[]): TimeByCause =>
  byCause((cause) => times.reduce((sum, time) => sum + time[cause], 0));

export const wholeOf = (time: TimeByCause): number =>
  rounded(CAUSES.reduce((sum, cause) => sum + time[cause], 0));

export function timeIn(spans: Span[]): TimeByCause {
  const milliseconds = noTime();
  for (const [from, until, cause] of spans) milliseconds[cause] += until - from;
  return byCause((cause) => milliseconds[cause] / 1000);
}

/** Whatever is short of `seconds` is given to `cause`. */
export const madeUpTo = (time: TimeByCause, seconds: number, cause: Cause): TimeByCause => ({
  ...time,
  [cause]: Math.max(0, rounded(time[cause] + seconds - wholeOf(time))),
});

/** Rounding is made up for in the largest part, so that it still adds up. */
export function meanOf(times: TimeByCause[]): TimeByCause {
  const [sum, count] = [sumOf(times), Math.max(1, times.length)];
  const largest = CAUSES.reduce((most, cause) => (sum[cause] > sum[most] ? cause : most));
  const mean = byCause((cause) => sum[cause] / count);
  return madeUpTo(mean, wholeOf(sum) / count, largest);
}

export const clipped = (spans: Span[], start: number, end: number): Span[] =>
  spans.flatMap(([from, until, cause]): Span[] =>
    Math.max(from, start) < Math.min(until, end)
      ? [[Math.max(from, start), Math.min(until, end), cause]]
      : [],
  );

/**
 * Lays one list of spans over another, which must be in order and not overlap. The result covers what
 * `below` does. Only what `covers` allows is hidden.
 */
export function painted(
  below: Span[],
  above: Span[],
  covers: (cause: Cause) => boolean = () => true,
): Span[] {
  const result: Span[] = [];
  const add = (from: number, until: number, cause: Cause): void => {
    const last = result.at(-1);
    if (from >= until) return;
    if (last?.[1] === from && last[2] === cause) last[1] = until;
    else result.push([from, until, cause]);
  };
  const layer = [...above].sort((a, b) => a[0] - b[0]);
  let next = 0;
  for (const [start, end, cause] of below) {
    let time = start;
    for (let top = layer[next]; top && top[0] < end && covers(cause); top = layer[++next]) {
      const [from, until] = [Math.max(top[0], time), Math.min(top[1], end)];
      add(time, from, cause);
      add(from, until, top[2]);
      time = Math.max(from, until);
      if (top[1] > end) break;
    }
    add(time, end, cause);
  }
  return result;
}

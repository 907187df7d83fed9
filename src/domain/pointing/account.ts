/**
 * Accounts for every second of a dish's time, from what was seen of it and from its intervals. Reports
 * and flags both come from here, so they agree. Times are TAI.
 */
import { rounded } from '../common/numbers.js';
import { isoFromTai, nearestMillisecond } from '../common/time.js';
import type { Cause, Span } from '../time/spans.js';
import type { Gap } from '../track/track-record.js';
import type { Flag, Window } from './record.js';
import { LONGEST_STEP_SECONDS, FLAG_REASONS, type Run, type SampleKind } from './sample-runs.js';
import type { TrackInterval } from './intervals.js';

export interface Account {
  /** The last run that is accounted for. */
  last: Run;
  /** Those that have been seen since. */
  runs: Run[];
  intervals: TrackInterval[];
}

/** A stretch of time. With no reason, the dish was seen on source throughout. */
export interface Stretch {
  from: number;
  until: number;
  reason?: string;
  /** It began on source, and only the sample at its end was off. */
  isLeaving?: true;
}

export const UNWATCHED = 'nobody watched; the dish was on source before and after';
export const NOT_YET = 'the dish was not yet on source';
export const UNTUNED = 'its band was not yet confirmed';
const POINTS_MISSING = "the controller's table came up short, and may have dropped these points";
/** Times are kept to the millisecond, so anything shorter than this is only rounding. */
const SLIVER = 0.005;
/** A flag that drops out for no longer than this says nothing of the time beside it. */
const FLICKER_SECONDS = 0.25;

/** Word of why a dish stopped can come this long after the sample that showed it. */
export const NEWS_MS = 15_000;

const CAUSES_BY_REASON: Partial<Record<string, Cause>> = {
  [NOT_YET]: 'slew',
  [FLAG_REASONS.slewing]: 'slew',
  [UNTUNED]: 'setUp',
  [FLAG_REASONS.stowed]: 'person',
  [FLAG_REASONS.locked]: 'person',
  [FLAG_REASONS.person]: 'person',
};

/** As far as the samples alone can tell. */
export const causeByReason = (reason = UNWATCHED): Cause =>
  reason === UNWATCHED ? 'onSource' : (CAUSES_BY_REASON[reason] ?? 'fault');

export const openAccount = (from: number): Account => ({
  last: [from, from, 'unseen'],
  runs: [],
  intervals: [],
});

const isFlicker = ([from, until, kind]: Run): boolean =>
  kind === 'off' && until - from <= FLICKER_SECONDS;

/** Takes the runs out of the account, and returns the time that they cover. */
export function settle(account: Account): Stretch[] {
  const stretches: Stretch[] = [];
  const runs = account.runs.splice(0).filter(([, until]) => until > account.last[1]);
  for (const [index, [first, until, kind]] of runs.entries()) {
    const before = account.last;
    const run: Run = [Math.max(first, before[1]), until, kind];
    const between = stepBetween(before, run, runs[index + 1]);
    const step = byInterval(account.intervals, before[1], run[0], between);
    const [only] = step;
    if (step.length === 1 && only?.reason === FLAG_REASONS.off && before[2] === 'on')
      only.isLeaving = true;
    stretches.push(
      ...step,
      ...byInterval(account.intervals, run[0], until, () => FLAG_REASONS[kind] || undefined),
    );
    account.last = run;
  }
  // The last that is over is kept for its reason.
  const over = account.intervals.findLastIndex(({ until }) => until < account.last[1]);
  account.intervals.splice(0, Math.max(0, over));
  return stretches;
}

/** For a dish of which no more will be seen before `until`. */
export function settleUpTo(account: Account, until: number): Stretch[] {
  account.runs.push([until, until, 'unseen']);
  return settle(account);
}

/** A dish is at rest just outside an interval, and rounding can put a sample of that on the interval's edge. */
const leeway = (kind: SampleKind): number => (['stopped', 'table-end'].includes(kind) ? SLIVER : 0);

type Verdict = (interval: TrackInterval, from: number) => string | undefined;

/** The time between two samples is on source only if the dish was on source at both ends of it. */
function stepBetween(before: Run, after: Run, next?: Run): Verdict {
  const isShort = after[0] - before[1] <= LONGEST_STEP_SECONDS && after[2] !== 'unseen';
  // A lone sample off source stands for the step before it, unless that is long.
  const wasLone = before[2] === 'off' && before[0] === before[1];
  const first: SampleKind = wasLone && isShort ? 'on' : before[2];
  const last: SampleKind = !isShort && isFlicker(after) && next?.[2] === 'on' ? 'on' : after[2];
  return (interval, from) => {
    const endsWithin = interval.until < after[0] + leeway(last);
    const endsWell = interval.ending?.intact ?? (isShort || last === 'table-end');
    if (endsWithin && !endsWell)
      return interval.ending?.reason ?? (FLAG_REASONS[last] || FLAG_REASONS.stopped);
    if (!endsWithin && last !== 'on') return FLAG_REASONS[last];
    const beganWithin = interval.from > before[1] - leeway(first);
    const isInPlace = (interval.onSourceAt ?? Infinity) <= from;
    const isNews = beganWithin || (interval.onSourceAt ?? 0) > before[1];
    if (!(isNews && isInPlace) && (beganWithin || first !== 'on'))
      return beganWithin ? NOT_YET : FLAG_REASONS[first];
    return after[0] - Math.max(before[1], interval.from) <= LONGEST_STEP_SECONDS
      ? undefined
      : UNWATCHED;
  };
}

function byInterval(
  intervals: TrackInterval[],
  start: number,
  end: number,
  verdict: Verdict,
): Stretch[] {
  const edges = intervals
    .flatMap(({ from, until, onSourceAt = from, missing = [] }) => [
      from,
      until,
      onSourceAt,
      ...missing.flat(),
    ])
    .filter((time) => time > start && time < end)
    .sort((a, b) => a - b);
  const times = end > start ? [...new Set([start, ...edges, end])] : [];
  return times.slice(1).map((until, index) => {
    const from = times[index] ?? start;
    const middle = (from + until) / 2;
    const holds = ([a, b]: [number, number]): boolean =>
      a - SLIVER <= middle && middle <= b + SLIVER;
    const interval = intervals.findLast(
      (each) => each.from < each.until && holds([each.from, each.until]),
    );
    if (!interval) return { from, until, reason: whyNotFollowing(intervals, middle) };
    const reason = interval.missing?.some(holds)
      ? POINTS_MISSING
      : verdict(interval, from + SLIVER);
    return { from, until, reason };
  });
}

/** A dish that failed before it could follow anything has an interval of no length, for the reason. */
function whyNotFollowing(intervals: TrackInterval[], time: number): string {
  const last = intervals.findLast(({ until }) => until <= time);
  if (last) return last.ending?.reason ?? FLAG_REASONS['table-end'];
  const [first] = intervals;
  return (first?.from === first?.until ? first?.ending?.reason : undefined) ?? NOT_YET;
}

/** Whatever was on source within these spells is given this reason instead. */
export const flagged = (
  stretches: Stretch[],
  spells: [from: number, until: number][] = [],
  why: string,
): Stretch[] =>
  stretches.flatMap((stretch): Stretch | Stretch[] => {
    if (stretch.reason && stretch.reason !== UNWATCHED) return stretch;
    const edges = spells.flat().filter((time) => time > stretch.from && time < stretch.until);
    return [stretch.from, ...edges].map((from, index) => {
      const isWithin = spells.some(([start, end]) => start <= from && from < end);
      return {
        from,
        until: edges[index] ?? stretch.until,
        reason: isWithin ? why : stretch.reason,
      };
    });
  });

export interface Totals {
  onSourceSeconds: number;
  unwatchedSeconds: number;
  gaps: Gap[];
  flags: Flag[];
  spans: Span[];
}

/** Between scans a dish is meant to be off source, so that says nothing against a scan beside it. */
function reasonWithin(
  window: Window,
  { from, until, reason, isLeaving }: Stretch,
): string | undefined {
  if (isLeaving && until > window.until && window.until - from <= FLICKER_SECONDS) return undefined;
  const isArriving = from < window.from && until - window.from <= LONGEST_STEP_SECONDS;
  return isArriving && reason === FLAG_REASONS.off ? NOT_YET : reason;
}

/** What some stretches add to a dish's scan. Undefined if none of them is within it. */
export function totalsIn(
  dish: string,
  window: Window,
  stretches: Stretch[],
  causeOfLoss: (from: number, until: number) => Cause | undefined = () => undefined,
): Totals | undefined {
  const within: Stretch[] = [];
  for (const stretch of stretches) {
    const reason = reasonWithin(window, stretch);
    const from = Math.max(stretch.from, window.from);
    const until = Math.min(stretch.until, window.until);
    const last = within.at(-1);
    const onlyTouches = stretch.from < window.from || stretch.until > window.until;
    if (until - from <= (reason && onlyTouches ? SLIVER : 0)) continue;
    if (last?.until === from && last.reason === reason) last.until = until;
    else within.push({ from, until, reason });
  }
  if (within.length === 0) return undefined;

  const secondsOf = (wanted?: string): number =>
    within.reduce(
      (sum, { from, until, reason }) => sum + (reason === wanted ? until - from : 0),
      0,
    );
  const spanOf = ({ reason, ...stretch }: Stretch): Span => {
    const [from, until] = [nearestMillisecond(stretch.from), nearestMillisecond(stretch.until)];
    const seen = causeByReason(reason);
    return [from, until, seen === 'onSource' ? seen : (causeOfLoss(from, until) ?? seen)];
  };
  const flags = within.flatMap((stretch) => {
    const [{ from, until, reason }, [, , cause]] = [stretch, spanOf(stretch)];
    return reason ? { from: isoFromTai(from), until: isoFromTai(until), reason, cause } : [];
  });
  return {
    onSourceSeconds: rounded(secondsOf() + secondsOf(UNWATCHED)),
    unwatchedSeconds: rounded(secondsOf(UNWATCHED)),
    gaps: flags
      .filter(({ reason }) => reason !== UNWATCHED)
      .map(({ from, until: to, reason }) => ({
        from,
        to,
        seconds: secondsApart(from, to),
        reason,
      })),
    flags: flags.map((flag) => ({
      dish,
      scan: window.scan,
      ...flag,
      ...(flag.reason === UNWATCHED && { unwatched: true }),
    })),
    spans: within.map(spanOf),
  };
}

const secondsApart = (from: string, to: string): number =>
  (Date.parse(to) - Date.parse(from)) / 1000;

/** Gaps that touch are one, under the reason for which it began. */
export function joinGaps(gaps: readonly Gap[]): Gap[] {
  const joined: Gap[] = [];
  for (const gap of gaps) {
    const last = joined.at(-1);
    if (last?.to !== gap.from) joined.push({ ...gap });
    else Object.assign(last, { to: gap.to, seconds: secondsApart(last.from, gap.to) });
  }
  return joined;
}

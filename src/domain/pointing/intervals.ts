/**
 * A track interval is a time for which a controller had our points, and had been told to follow them. Outside
 * one, a dish that reads as on source is following something else. Times are TAI.
 */
import { rounded } from '../common/numbers.js';
import { hasRestarted, hasRunOut, isEmpty, type FedPoints, type Look } from '../track/feeding.js';
import { FLAG_REASONS } from './sample-runs.js';

export interface TrackInterval {
  from: number;
  /** Until it has an ending, this is the time of the last point that is loaded. */
  until: number;
  /** When the dish was first seen in place. */
  onSourceAt?: number;
  /** Stretches whose points the controller may have dropped. */
  missing?: [from: number, to: number][];
  /** `intact`: it was still following its points, or had reached the last. */
  ending?: { reason: string; intact: boolean };
}

const MOST_KEPT = 20;

/** At the first load of a table. The dish waits at the first point that is still to come. */
export const begin = (
  intervals: readonly TrackInterval[],
  { upcomingAt }: Pick<Look, 'upcomingAt'>,
): TrackInterval[] => [
  ...intervals.slice(1 - MOST_KEPT),
  { from: rounded(upcomingAt), until: rounded(upcomingAt) },
];

export function end(
  intervals: readonly TrackInterval[],
  at: number,
  reason: string,
  intact = false,
): TrackInterval[] {
  return intervals.map((interval) => {
    if (interval.ending) return interval;
    const until = Math.min(interval.until, rounded(at));
    return { ...interval, from: Math.min(interval.from, until), until, ending: { reason, intact } };
  });
}

/** An interval of no length gives the reason for the time after it. */
export function leave(
  intervals: readonly TrackInterval[],
  time: number,
  reason: string,
): TrackInterval[] {
  const ended = end(intervals, time, reason);
  const at = Math.max(rounded(time), ended.at(-1)?.until ?? 0);
  return [...ended, { from: at, until: at, ending: { reason, intact: false } }];
}

export function afterLooking(
  intervals: readonly TrackInterval[],
  feed: FedPoints,
  look: Look,
): TrackInterval[] {
  if (isEmpty(feed)) return [...intervals];
  const seen = intervals.map((interval) => (interval.ending ? interval : withLook(interval, look)));
  if (hasRunOut(feed, look)) return end(seen, look.reached, FLAG_REASONS['table-end'], true);
  if (hasRestarted(look)) return end(seen, look.clock, FLAG_REASONS.restarted);
  return look.tracking ? seen : end(seen, look.clock, FLAG_REASONS.stopped);
}

function withLook(
  interval: TrackInterval,
  { loadedUntil, onSource, clock, ...look }: Look,
): TrackInterval {
  // An end index that has caught up was only late, and nothing is missing after all.
  const known = look.short === 0 ? [] : (interval.missing ?? []);
  const missing = [...known, ...(look.missing ?? [])].slice(-10 * MOST_KEPT);
  return {
    from: interval.from,
    until: rounded(loadedUntil),
    onSourceAt: interval.onSourceAt ?? (onSource ? rounded(clock) : undefined),
    missing: missing.length > 0 ? missing : undefined,
  };
}

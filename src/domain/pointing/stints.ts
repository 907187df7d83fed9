/**
 * A stint is a time for which a controller had our points, and had been told to follow them. Outside
 * one, a dish that reads as on source is following something else. Times are TAI.
 */
import { rounded } from '../common/numbers.js';
import { hasRestarted, hasRunOut, isEmpty, type FedPoints, type Look } from '../track/feeding.js';
import { FLAG_REASONS } from './sample-runs.js';

export interface Stint {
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
  stints: readonly Stint[],
  { upcomingAt }: Pick<Look, 'upcomingAt'>,
): Stint[] => [
  ...stints.slice(1 - MOST_KEPT),
  { from: rounded(upcomingAt), until: rounded(upcomingAt) },
];

export function end(stints: readonly Stint[], at: number, reason: string, intact = false): Stint[] {
  return stints.map((stint) => {
    if (stint.ending) return stint;
    const until = Math.min(stint.until, rounded(at));
    return { ...stint, from: Math.min(stint.from, until), until, ending: { reason, intact } };
  });
}

/** A stint of no length gives the reason for the time after it. */
export function leave(stints: readonly Stint[], time: number, reason: string): Stint[] {
  const ended = end(stints, time, reason);
  const at = Math.max(rounded(time), ended.at(-1)?.until ?? 0);
  return [...ended, { from: at, until: at, ending: { reason, intact: false } }];
}

export function afterLooking(stints: readonly Stint[], feed: FedPoints, look: Look): Stint[] {
  if (isEmpty(feed)) return [...stints];
  const seen = stints.map((stint) => (stint.ending ? stint : withLook(stint, look)));
  if (hasRunOut(feed, look)) return end(seen, look.reached, FLAG_REASONS['table-end'], true);
  if (hasRestarted(look)) return end(seen, look.clock, FLAG_REASONS.restarted);
  return look.tracking ? seen : end(seen, look.clock, FLAG_REASONS.stopped);
}

function withLook(stint: Stint, { loadedUntil, onSource, clock, ...look }: Look): Stint {
  // An end index that has caught up was only late, and nothing is missing after all.
  const known = look.short === 0 ? [] : (stint.missing ?? []);
  const missing = [...known, ...(look.missing ?? [])].slice(-10 * MOST_KEPT);
  return {
    from: stint.from,
    until: rounded(loadedUntil),
    onSourceAt: stint.onSourceAt ?? (onSource ? rounded(clock) : undefined),
    missing: missing.length > 0 ? missing : undefined,
  };
}

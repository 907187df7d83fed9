/** Accounts for every second of a track. What was not seen to be on source counts as a gap. */
import { rounded } from '../common/numbers.js';
import type { TrackResult } from '../track/track-record.js';
import { isoFromTai } from '../common/time.js';
import { hasRestarted, hasRunOut, type Feed, type Look } from '../track/feeding.js';

export interface Tally {
  /** TAI up to which the track is accounted for, and at which it ends. */
  upTo: number;
  end: number;
  /** Why it was off source at the last look; null if it was on. */
  off: string | null;
  /** Only that one look found it off source, in a track that was running well. */
  blip?: boolean;
  /** Stretches still to come, whose points the controller may have dropped. */
  missing?: Look['missing'];
  onSourceSeconds: number;
  gapSeconds: number;
  gaps: { from: number; to: number; reason: string }[];
  error: { samples: number; sumOfSquares: number; max: number };
}

const MOST_GAPS = 100;
const POINTS_MISSING = "the controller's table came up short, and may have dropped these points";

export function freshTally(start: number, end: number): Tally {
  const error = { samples: 0, sumOfSquares: 0, max: 0 };
  return {
    upTo: start,
    end,
    off: 'the dish was not yet on source',
    onSourceSeconds: 0,
    gapSeconds: 0,
    gaps: [],
    error,
  };
}

/** Accounts for the time up to `time`, as a gap if there is a reason. */
export function spend(tally: Tally, time: number, reason: string | null): Tally {
  const [from, to] = [tally.upTo, Math.min(time, tally.end)];
  if (to <= from) return tally;
  const [doubt, ...later] = tally.missing ?? [];
  if (reason === null && doubt && doubt[0] < to) {
    const before = spend({ ...tally, missing: [] }, doubt[0], null);
    const during = spend(before, Math.min(doubt[1], to), POINTS_MISSING);
    return spend({ ...during, missing: doubt[1] > to ? tally.missing : later }, to, null);
  }
  if (reason === null)
    return { ...tally, upTo: to, onSourceSeconds: tally.onSourceSeconds + to - from };
  const gaps = [...tally.gaps];
  const last = gaps.at(-1);
  if (last?.to === from) gaps.splice(-1, 1, { ...last, to });
  else if (last && gaps.length === MOST_GAPS)
    gaps.splice(-1, 1, { ...last, to, reason: 'more gaps, too many to list' });
  else gaps.push({ from, to, reason });
  return { ...tally, upTo: to, gaps, gapSeconds: tally.gapSeconds + to - from };
}

/** An end index that has caught up was only late, and nothing is missing after all. */
function withMissing(tally: Tally, { missing = [], short }: Look): Tally {
  const known = short === 0 ? [] : (tally.missing ?? []);
  return { ...tally, missing: [...known, ...missing].sort(([a], [b]) => a - b) };
}

export function withLook(earlier: Tally, feed: Feed, look: Look): Tally {
  const tally = { ...withMissing(earlier, look), blip: false };
  // A look stands for the time before it. A lone one off source is not held against the next too.
  const meanwhile = earlier.blip ? null : tally.off;
  const offFor = (reason: string, sofar: Tally = tally): Tally => ({
    ...spend(sofar, look.clock, reason),
    off: reason,
  });
  if (hasRunOut(feed, look))
    return offFor('the table ran out', spend(tally, look.reached, meanwhile));
  if (hasRestarted(look)) return offFor('the controller restarted');
  if (!look.tracking) return offFor(tally.off ?? 'the dish stopped');
  if (!look.onSource)
    return { ...offFor(tally.off ?? 'the dish was off source'), blip: tally.off === null };

  const isSample = look.clock > tally.upTo && look.errorArcsec !== undefined;
  const error = isSample ? withSample(tally.error, look.errorArcsec ?? 0) : tally.error;
  return { ...spend(tally, look.clock, meanwhile), off: null, error };
}

const withSample = ({ samples, sumOfSquares, max }: Tally['error'], arcsec: number) => ({
  samples: samples + 1,
  sumOfSquares: sumOfSquares + arcsec ** 2,
  max: Math.max(max, arcsec),
});

export function resultOf({ onSourceSeconds, gapSeconds, gaps, error }: Tally): TrackResult {
  const { samples, sumOfSquares, max } = error;
  return {
    onSourceSeconds: rounded(onSourceSeconds),
    gapSeconds: rounded(gapSeconds),
    gaps: gaps.map(({ from, to, reason }) => ({
      from: isoFromTai(from),
      to: isoFromTai(to),
      seconds: rounded(to - from),
      reason,
    })),
    pointingError:
      samples > 0
        ? {
            samples,
            rmsArcsec: rounded(Math.sqrt(sumOfSquares / samples)),
            maxArcsec: rounded(max),
          }
        : null,
  };
}

/** The account of a single track, and the figures for its record. */
import { rounded } from '../common/numbers.js';
import { windowOf } from '../observation/leg.js';
import { usualLookEvery } from '../track/feeding.js';
import type { ScanPath } from '../track/path.js';
import type { TrackResult } from '../track/track-record.js';
import {
  joinGaps,
  openAccount,
  totalsIn,
  type Account,
  type Stretch,
  type Totals,
} from './account.js';
import type { Window } from './record.js';
import { addErrors, extend, NO_ERRORS, type ErrorSum, type WatchResult } from './sample-runs.js';

const MOST_GAPS = 100;

export interface TrackAccount {
  window: Window;
  lookEvery: number;
  account: Account;
  errors: ErrorSum;
  result: TrackResult;
}

export const openTrackAccount = (path: ScanPath, lookEvery?: number): TrackAccount => ({
  window: windowOf(1, path),
  lookEvery: lookEvery ?? usualLookEvery(path.end - path.start),
  account: openAccount(path.start - 2),
  errors: NO_ERRORS,
  result: { onSourceSeconds: 0, unwatchedSeconds: 0, gapSeconds: 0, gaps: [], pointingError: null },
});

export function see(track: TrackAccount, dish: string, { runs, errors }: WatchResult): void {
  for (const run of runs[dish] ?? []) extend(track.account.runs, run);
  track.errors = addErrors(track.errors, errors);
}

/** Adds some stretches to a track's result. */
export function enter(
  { result, window, errors }: TrackAccount,
  dish: string,
  stretches: Stretch[],
  causeOfLoss?: Parameters<typeof totalsIn>[3],
): Pick<Totals, 'flags' | 'spans'> {
  result.pointingError = errorOf(errors);
  const totals = totalsIn(dish, window, stretches, causeOfLoss);
  if (!totals) return { flags: [], spans: [] };
  const gaps = joinGaps([...result.gaps, ...totals.gaps]);
  const [more, last] = [gaps[MOST_GAPS - 1], gaps.at(-1)];
  if (more && last && more !== last) {
    const seconds = rounded(gaps.slice(MOST_GAPS - 1).reduce((sum, gap) => sum + gap.seconds, 0));
    const reason = 'more gaps, too many to list; "dishflow flags" has them all';
    gaps.splice(MOST_GAPS - 1, Infinity, { from: more.from, to: last.to, seconds, reason });
  }
  Object.assign(result, {
    onSourceSeconds: rounded(result.onSourceSeconds + totals.onSourceSeconds),
    unwatchedSeconds: rounded((result.unwatchedSeconds ?? 0) + totals.unwatchedSeconds),
    gapSeconds: rounded(totals.gaps.reduce((sum, gap) => sum + gap.seconds, result.gapSeconds)),
    gaps,
  });
  return totals;
}

const errorOf = ({ samples, sumOfSquares, max }: ErrorSum): TrackResult['pointingError'] =>
  samples > 0
    ? { samples, rmsArcsec: rounded(Math.sqrt(sumOfSquares / samples)), maxArcsec: rounded(max) }
    : null;

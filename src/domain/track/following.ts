/** How far a dish has been taken along a path, and what each step of that changes. */
import { rounded } from '../common/numbers.js';
import { isoFromTai } from '../common/time.js';
import * as interval from '../pointing/intervals.js';
import {
  afterLoad,
  afterLook,
  isEmpty,
  NOTHING_FED,
  reachedIndex,
  type FedPoints,
  type Load,
  type Look,
} from './feeding.js';
import type { Path } from './path.js';
import { NO_OFFSETS, type StaticOffsets, type TrackRecord } from './track-record.js';

export interface Following {
  path: Path;
  feed: FedPoints;
  intervals: interval.TrackInterval[];
  /** As last seen, to be put back after a restart. */
  offsets: StaticOffsets;
  /** Unix milliseconds at which the path should be over. */
  dueAt: number;
  /** Seconds by which the controller's clock was first seen to be ahead of ours. */
  clockOffset?: number;
  /** A load that has begun, with the time of its first point. Some of it may have landed. */
  loading?: Load & Pick<Look, 'upcomingAt'>;
  /** A controller that restarted is being given back what it forgot. */
  isRestoring?: boolean;
}

/** Seconds before its first point at which a path is loaded, at least. */
export const FIRST_LOAD_SECONDS = 20;
export const STOPPED = 'the dish was stopped';

export const freshFollowing = (path: Path, now: number): Following => ({
  path,
  offsets: NO_OFFSETS,
  feed: NOTHING_FED,
  intervals: [],
  dueAt: now,
});

export function noteLook(track: Following, look: Look, now: number): void {
  track.intervals = interval.afterLooking(track.intervals, track.feed, look);
  track.feed = afterLook(track.feed, look);
  track.dueAt = now + (track.path.end - look.clock) * 1000;
  // A table with relative times is tied to no clock but the controller's.
  const isRelative = 'table' in track.path && track.path.timeShift !== 0;
  if (!isRelative) track.clockOffset ??= look.clockOffset;
  if (look.drivesOn) track.offsets = look.offsets;
}

/** `to` is where the load ended, which may be early. */
export function noteLoad(track: Following, { to }: Pick<Load, 'to'>): void {
  const { loading } = track;
  if (!loading) return;
  track.feed = afterLoad(track.feed, { ...loading, to });
  if (loading.start) track.intervals = interval.begin(track.intervals, loading);
  track.loading = undefined;
}

/** `intact`: it was following its points until then. */
export function noteStop(track: Following, time: number, intact: boolean): void {
  track.intervals = interval.end(track.intervals, time, STOPPED, intact);
}

/** Infinity, unless whoever watches the dish asks for one. */
export function secondsToNextLook({ path, intervals }: Following, look: Look): number {
  const { clock, loadedUntil } = look;
  const { from = clock, onSourceAt } = intervals.at(-1) ?? {};
  const toRefill = loadedUntil < path.end - 1e-3 ? (loadedUntil - clock) / 2 + 1 : Infinity;
  // Until it has been seen in place, no time that nobody watches could be counted.
  const toArrive = onSourceAt === undefined ? Math.max(1, Math.abs(clock - from) / 2) : Infinity;
  return Math.min(toRefill, toArrive);
}

export function progressOf({ path, feed }: Following, look: Look) {
  const reached = isEmpty(feed) ? Infinity : reachedIndex(feed, look.table) + 1;
  return {
    start: isoFromTai(path.start),
    end: isoFromTai(path.end),
    sampledAt: isoFromTai(look.clock),
    points: path.count,
    pointsLoaded: feed.next,
    pointsConsumed: Math.min(look.upcoming, reached),
    leadSeconds: rounded(Math.max(0, look.loadedUntil - look.clock)),
    onSource: look.onSource,
  } satisfies Partial<TrackRecord>;
}

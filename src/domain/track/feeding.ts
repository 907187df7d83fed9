/** Keeps a controller's ring filled from a path. Pure: one look at the controller gives one move. */
import { TABLE } from '../limits.js';
import type { StaticOffsets } from './track-record.js';
import { distance, freeSlots, indexAfter, indexBefore, type RingIndices } from './ring.js';

/** The controller has been given the path's points from `first` up to, but not including, `next`. */
export interface FedPoints {
  first: number;
  next: number;
  /** Where the last load began. */
  lastFrom: number;
  /** Points by which the controller's end index trailed the count, when `next` was `checked`. */
  short?: number;
  checked?: number;
}

export const NOTHING_FED: FedPoints = { first: 0, next: 0, lastFrom: 0 };

export interface Look {
  /** The controller's own, in TAI. */
  clock: number;
  /** Seconds by which that is ahead of ours. Left out if the reading was too slow to tell. */
  clockOffset?: number;
  drivesOn: boolean;
  tracking: boolean;
  onSource: boolean;
  errorArcsec?: number;
  /** As an exact ring would show them. The controller's own end index trails by `short`. */
  table: RingIndices;
  short?: number;
  /** Stretches of time, in TAI, whose points the controller may have dropped. */
  missing?: [from: number, to: number][];
  offsets: StaticOffsets;
  /** The path's first point that is still in the future. */
  upcoming: number;
  upcomingAt: number;
  /** How many of the path's points it should have by now, if not all that fit. */
  wanted?: number;
  /** The times of the point that the controller is at, and of the last that it has. */
  reached: number;
  loadedUntil: number;
}

export interface Load {
  from: number;
  to: number;
  /** Where the controller's table reads as ending, before the load. */
  endIndex: number;
  start: boolean;
}

export type Move =
  | { kind: 'wait' | 'finish' | 'restore' | 'reset' }
  | ({ kind: 'load' } & Load)
  | { kind: 'fail'; reason: string };

export const isEmpty = ({ first, next }: FedPoints): boolean => first === next;
export const endIndexOf = ({ first, next }: FedPoints): number => indexAfter(0, next - first);

/** The path's index of the point that the controller is at. */
export function reachedIndex(feed: FedPoints, { currentIndex, endIndex }: RingIndices): number {
  return Math.max(feed.first, feed.next - 1 - distance(Math.max(1, currentIndex), endIndex));
}

/** It stopped at what was then its last point, even if more have landed since. */
export function hasRunOut(feed: FedPoints, { table, tracking, clock, reached }: Look): boolean {
  if (tracking || isEmpty(feed) || table.endIndex !== endIndexOf(feed) || clock < reached)
    return false;
  const held = reachedIndex(feed, table) + 1;
  return (
    held === feed.next || (held >= feed.lastFrom && (held - feed.lastFrom) % TABLE.block === 0)
  );
}

export const hasRestarted = ({ drivesOn, table }: Look): boolean =>
  !drivesOn && table.endIndex === 0;

export function nextMove(count: number, feed: FedPoints, look: Look): Move {
  const { table, tracking, upcoming, wanted = count } = look;
  const load = (from: number, start: boolean): Move => {
    // One slot stays free: a load of the whole ring would leave the end index where it was.
    const room = Math.min(freeSlots(table), TABLE.capacity - 1);
    const to = wanted - from <= room ? Math.max(from, wanted) : from + room - (room % TABLE.block);
    const endIndex = indexBefore(table.endIndex, look.short ?? feed.short ?? 0);
    return to > from || start ? { kind: 'load', from, to, endIndex, start } : { kind: 'wait' };
  };

  if (upcoming >= count) return { kind: 'finish' };
  if (hasRestarted(look)) return { kind: 'restore' };
  if (isEmpty(feed)) return table.endIndex === 0 ? load(upcoming, true) : { kind: 'reset' };
  if (table.endIndex !== endIndexOf(feed))
    return { kind: 'fail', reason: "another client changed the controller's table" };
  if (tracking) return load(feed.next, false);
  // Someone may have had a reason to stop the dish, so only our own failing is made good.
  if (!hasRunOut(feed, look))
    return {
      kind: 'fail',
      reason: 'the dish was stopped from outside dishflow, and was not started again',
    };
  return upcoming < feed.next ? load(feed.next, true) : { kind: 'reset' };
}

export function afterLoad(feed: FedPoints, { from, to }: Load): FedPoints {
  return {
    ...feed,
    first: isEmpty(feed) ? from : feed.first,
    next: to,
    lastFrom: to > from ? from : feed.lastFrom,
  };
}

export function afterLook(feed: FedPoints, { short }: Look): FedPoints {
  return short === undefined ? feed : { ...feed, short, checked: feed.next };
}

/** Seconds between looks at a track that lasts this long. */
export const usualLookEvery = (duration: number): number =>
  Math.min(10, Math.max(1, duration / 20));

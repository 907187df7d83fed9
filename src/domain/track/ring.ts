/** Arithmetic on the controller's track buffer: a ring indexed from 1, where 0 means empty. */
import { TABLE } from '../limits.js';

export interface RingIndices {
  currentIndex: number;
  endIndex: number;
}

/** After a Reset, some controllers show 1. */
export const mayBeEmpty = (endIndex: number): boolean => endIndex <= 1;

/** The end index once `count` more points have been loaded. */
export function indexAfter(endIndex: number, count: number): number {
  return count === 0 ? endIndex : ((endIndex + count - 1) % TABLE.capacity) + 1;
}

/** The end index if `count` of the points loaded had not counted. */
export function indexBefore(endIndex: number, count: number): number {
  return indexAfter(endIndex, (TABLE.capacity - (count % TABLE.capacity)) % TABLE.capacity);
}

/** Steps forward from one index to another. */
export function distance(from: number, to: number): number {
  return (to - from + TABLE.capacity) % TABLE.capacity;
}

/** Slots in use. The current point counts, as the controller interpolates from it. */
export function pointsHeld({ currentIndex, endIndex }: RingIndices): number {
  return endIndex === 0 ? 0 : distance(Math.max(currentIndex, 1), endIndex) + 1;
}

export function freeSlots(indices: RingIndices): number {
  return TABLE.capacity - pointsHeld(indices);
}

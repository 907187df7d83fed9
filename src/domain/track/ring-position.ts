/**
 * Where a controller is in the points that it was fed. Its indices may be late, short or unreadable,
 * so the count of accepted points and the clock come first, and the indices are a check on them.
 */
import { TABLE } from '../limits.js';
import { distance, indexAfter, indexBefore, type RingIndices } from './ring.js';
import { endIndexOf, isEmpty, type FedPoints } from './feeding.js';

export interface RingReading extends Partial<RingIndices> {
  /** The path's first point that is still in the future. */
  upcoming: number;
  /** The controller is in Track, and so uses up points as their times pass. */
  consuming: boolean;
  isAtLastPoint(): boolean;
}

export interface RingPosition {
  /** As an exact ring would show them; or as they read, if someone else has changed the table. */
  table: RingIndices;
  /** Points by which the end index trails the count. Undefined while it cannot be read. */
  short?: number;
  /** The path's index of the point that the controller is at. */
  reached: number;
  /** Stretches of the path, by index, from which the last load may have lost points. */
  missing: [from: number, to: number][];
  /** It has stopped at the end of a table that came up short. */
  endsEarly: boolean;
}

/** An index that is out by no more than this is only inexact. */
const SLACK = 50;

export function ringPosition(feed: FedPoints, ring: RingReading): RingPosition {
  const { first, next, lastFrom, short: known = 0 } = feed;
  const nothingAmiss = { reached: first, missing: [], endsEarly: false };
  if (isEmpty(feed)) return { ...nothingAmiss, table: { currentIndex: 0, endIndex: 0 }, short: 0 };

  const endIndex = endIndexOf(feed);
  const expected = indexBefore(endIndex, known);
  const lost = ring.endIndex === undefined ? 0 : signedDistance(ring.endIndex, expected);
  // A load ends with the first block that comes up short.
  const lastBlock = next - 1 - ((next - 1 - lastFrom) % TABLE.block);
  const isFromLastLoad = feed.checked !== next && lost >= -SLACK && lost <= next - lastBlock;
  const isCatchingUp = lost <= 0 && -lost <= Math.max(0, known);
  if (!isFromLastLoad && !isCatchingUp) {
    // Index 0 is none of ours, whatever the count.
    return { ...nothingAmiss, table: { currentIndex: 0, endIndex: 0 }, short: known };
  }

  const left =
    ring.currentIndex === undefined || ring.endIndex === undefined
      ? undefined
      : distance(Math.max(1, ring.currentIndex), ring.endIndex);
  const reached = Math.min(next - 1, Math.max(first, pointReached(feed, ring, left)));
  return {
    table: { currentIndex: indexAfter(0, reached - first + 1), endIndex },
    short: ring.endIndex === undefined ? undefined : known + lost,
    reached,
    // A block that is cut short loses one end or the other, and nothing shows which.
    missing:
      lost > 0
        ? [
            [Math.max(first, lastBlock - 1), lastBlock + lost],
            [Math.max(first, next - 1 - lost), next],
          ]
        : [],
    endsEarly: left === 0 && ring.upcoming < next && next - ring.upcoming <= known + lost,
  };
}

function pointReached(
  { first, next }: FedPoints,
  ring: RingReading,
  left: number | undefined,
): number {
  if (ring.consuming) return ring.upcoming - 1;
  if (ring.upcoming >= next && (left ?? 0) <= SLACK && ring.isAtLastPoint()) return next - 1;
  return left === undefined ? first : next - 1 - left;
}

/** The shorter way round the ring. */
function signedDistance(from: number, to: number): number {
  const forward = distance(from, to);
  return forward > TABLE.capacity / 2 ? forward - TABLE.capacity : forward;
}

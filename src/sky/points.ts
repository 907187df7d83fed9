/** The points of any path, computed where they are loaded. */
import { stepsIn } from '../domain/observation/leg.js';
import type { Location } from '../domain/site.js';
import { motionAt, moveOver, restAfter, restBefore, type Motion } from '../domain/track/move.js';
import type { LegPath, Path, Points, ScanPath } from '../domain/track/path.js';
import { pointAt } from '../domain/track/points.js';
import type { Tables } from './courses.js';
import { skyPoints, tablePoints } from './paths.js';

/** A path that was fixed for a whole subarray is seen from each dish's own `location`. */
export async function pointsOf(path: Path, tables: Tables, location: Location): Promise<Points> {
  if ('scans' in path) return legPoints(path, await piecesOf(path.scans, tables, location));
  return 'table' in path
    ? tablePoints(await tables.get(path.table), path)
    : skyPoints({ ...path, location });
}

interface Piece {
  count: number;
  points: Points;
  via?: ScanPath['via'];
}

const piecesOf = (scans: ScanPath[], tables: Tables, location: Location): Promise<Piece[]> =>
  Promise.all(
    scans.map(async (scan) => ({
      count: scan.count,
      via: scan.via,
      points: await pointsOf(scan, tables, location),
    })),
  );

export function motionOn({ count, points }: Piece, edge: 'first' | 'last'): Motion {
  const at = (step: number) => {
    const index = edge === 'first' ? step : count - 1 - step;
    return pointAt(points.slice(index, index + 1), 0);
  };
  return motionAt([at(0), at(1), count > 2 ? at(2) : undefined]);
}

function legPoints({ start, end, drives }: LegPath, scans: Piece[]): Points {
  /** A move's ends are the scans' own points, except at the two ends of the leg. */
  function moveBetween(before?: Piece, after?: Piece): Piece {
    const from = before ? before.points.timeAt(before.count - 1) : start;
    const seconds = (after ? after.points.timeAt(0) : end) - from;
    const steps = stepsIn(seconds);
    const timeAt = (index: number): number => from + (seconds * (index + (before ? 1 : 0))) / steps;
    const slice = (first: number, last: number): Float64Array => {
      const [leaving, joining] = [
        before && motionOn(before, 'last'),
        after && motionOn(after, 'first'),
      ];
      const origin = leaving ?? (joining && restBefore(joining, drives, seconds));
      const goal = joining ?? (leaving && restAfter(leaving, drives, seconds));
      if (!origin || !goal) throw new RangeError('A leg has no scans');
      const along = moveOver(origin, goal, drives, seconds, after?.via);
      const table = new Float64Array(3 * (last - first));
      for (let index = first; index < last; index++) {
        const { azimuth, elevation } = along(timeAt(index) - from);
        table.set([timeAt(index), azimuth, elevation], 3 * (index - first));
      }
      return table;
    };
    return { count: before && after ? steps - 1 : steps, points: { timeAt, slice } };
  }

  return joined([
    ...scans.flatMap((scan, index) => [moveBetween(scans[index - 1], scan), scan]),
    moveBetween(scans.at(-1)),
  ]);
}

function joined(pieces: Piece[]): Points {
  let total = 0;
  const placed = pieces.map((piece) => ({
    ...piece,
    offset: (total += piece.count) - piece.count,
  }));
  return {
    timeAt(index) {
      const piece = placed.findLast(({ offset }) => offset <= index);
      return piece ? piece.points.timeAt(index - piece.offset) : NaN;
    },
    slice(from, to) {
      const table = new Float64Array(3 * (to - from));
      for (const { offset, count, points } of placed) {
        const [first, last] = [Math.max(from, offset), Math.min(to, offset + count)];
        if (first < last)
          table.set(points.slice(first - offset, last - offset), 3 * (first - from));
      }
      return table;
    },
  };
}

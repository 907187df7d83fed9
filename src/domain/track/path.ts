import type { Drives, Location } from '../site.js';
import type { AzEl, Pointing } from '../vocabulary.js';
import type { SkyCourse } from './course.js';

/**
 * A course fixed for one dish and one start. It is recorded in the history, and from it any worker
 * computes the same point for the same index.
 */
export type Path = ScanPath | LegPath;
export type ScanPath = TablePath | SkyPath;

interface Extent {
  /** TAI of the first point and the last. */
  start: number;
  end: number;
  count: number;
}

export const AVOIDED = ['Sun', 'Moon', 'Jupiter'] as const;
/** Degrees to keep from each. */
export type Separation = Partial<Record<(typeof AVOIDED)[number], number>>;

/** Of a detour. */
export const describeStops = (stops: AzEl[]): string =>
  stops
    .map(({ azimuth, elevation }) => `az ${azimuth.toFixed(1)}°, el ${elevation.toFixed(1)}°`)
    .join(' and ');

interface ScanExtent extends Extent {
  /** What its plan asks of the way there. */
  separation?: Separation;
  /** The stops of a detour on the move to it, timed from the start of that move. */
  via?: Pointing[];
}

export interface TablePath extends ScanExtent {
  table: string;
  timeShift: number;
  azimuthShift: number;
}

export interface SkyPath extends ScanExtent {
  course: SkyCourse;
  location: Location;
  /** Roughly where the axis is from each time on. It tells which turn a direction is in. */
  guide: [time: number, azimuth: number][];
}

/** Scans that follow each other as one table, with the moves between them, a run-up and a run-out. */
export interface LegPath extends Extent {
  scans: ScanPath[];
  drives: Drives;
}

export interface Points {
  timeAt(index: number): number;
  /** `[t, az, el, …]` */
  slice(from: number, to: number): Float64Array;
}

/** The first point later than `time`; `count` when there is none. */
export function firstAfter(points: Pick<Points, 'timeAt'>, count: number, time: number): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (points.timeAt(middle) > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

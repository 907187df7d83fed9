/** A plan that has been checked against the site. */
import type { Problem } from '../common/validate.js';
import type { Tuning } from '../track/approach.js';
import type { Course, SkyCourse } from '../track/course.js';
import type { EndMode } from '../vocabulary.js';
import type { Constraints } from './plan.js';
import type { Correction } from './solution.js';

export interface Scan {
  name: string;
  scanId?: string;
  course: Course;
  /** Its place among the `tunings`, which are too large to repeat in each scan. */
  tuning: number;
  /** For holography: the dishes that follow `course`, and what the others follow. */
  reference?: { course: SkyCourse; except: string[] };
  correction?: Correction;
  /** For a list that loops; see `unroll`. */
  cadence?: number;
  lst?: Constraints['lst'];
}

/** Times are Unix milliseconds, and durations are seconds. */
export interface Programme {
  name: string;
  dishes: string[];
  minDishes: number;
  /** No minimum was given, so it follows the dishes that are removed. */
  needsAll: boolean;
  scans: Scan[];
  tunings: Tuning[];
  /** What the plan asks for that will not be done. */
  warnings?: Problem[];
  startAt: number;
  endBy: number | null;
  endMode: EndMode;
  patience: number;
  lead?: number;
  waitForDishes: number;
  waitForSolution?: number;
  /** A list that loops has these until it is unrolled. */
  duration?: number;
  skipUnobservable?: boolean;
  /** Each leg takes its weather from the site's sensor. */
  usesSensor?: boolean;
  lookEvery?: number;
  loadAhead?: number;
  staticOffsets?: 'keep' | 'clear';
  constraints?: Constraints;
  campaign?: { id: string; since: number };
  /** For a schedule's run: when the schedule was made. */
  orderedAt?: number;
  caller?: string;
  /** By dish, where the site is split over several. */
  queues?: Record<string, string>;
}

/** Its scans are then a list to choose from, as the sky allows. */
export const isLoop = (plan: {
  duration?: unknown;
  skipUnobservable?: boolean;
  scans: { cadence?: unknown; lst?: unknown }[];
}): boolean =>
  !!(plan.duration ?? plan.skipUnobservable) ||
  plan.scans.some(({ cadence, lst }) => cadence ?? lst);

/** With the scans at these places, each a copy, as one that is cut short is changed. */
export function unrolled(programme: Programme, order?: number[]): Programme {
  if (!order) return programme;
  const scans = order.flatMap((index) => programme.scans[index] ?? []);
  return { ...programme, scans: JSON.parse(JSON.stringify(scans)) as Scan[] };
}

export const SCHEDULE_LATE_SECONDS = 60;
export const overdue = (seconds: number): string =>
  `it reached a worker ${seconds} s after it was due, so no dish was moved`;

const USUAL_LOAD_AHEAD = 3600;

/** A table is topped up when half is used, which by default is no more often than the looks. */
export const loadAheadSeconds = ({ loadAhead, lookEvery = 0 }: Partial<Programme>): number =>
  loadAhead ?? Math.max(USUAL_LOAD_AHEAD, 2 * lookEvery);

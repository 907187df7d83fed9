/** A plan that has been checked against the site. */
import type { Problem } from '../common/validate.js';
import type { Tuning } from '../track/approach.js';
import type { Course, SkyCourse } from '../track/course.js';
import type { EndMode } from '../vocabulary.js';
import type { Constraints } from './plan.js';

export interface Scan {
  name: string;
  scanId?: string;
  course: Course;
  /** Its place among the `tunings`, which are too large to repeat in each scan. */
  tuning: number;
  /** For holography: the dishes that follow `course`, and what the others follow. */
  reference?: { course: SkyCourse; except: string[] };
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

export const SCHEDULE_LATE_SECONDS = 60;

const USUAL_LOAD_AHEAD = 3600;

/** A table is topped up when half is used, which by default is no more often than the looks. */
export const loadAheadSeconds = ({ loadAhead, lookEvery = 0 }: Partial<Programme>): number =>
  loadAhead ?? Math.max(USUAL_LOAD_AHEAD, 2 * lookEvery);

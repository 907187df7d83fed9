/** What an observation and the workflows of its dishes tell each other. */
import type { Tuning } from '../track/approach.js';
import type { Course } from '../track/course.js';
import type { TrackResult } from '../track/tally.js';
import type { EndMode } from '../vocabulary.js';
import type { Constraints } from './plan.js';

export interface Scan {
  name: string;
  scanId?: string;
  course: Course;
  tuning: Tuning;
}

/** A plan that has been checked against the site. Times are Unix milliseconds. */
export interface Programme {
  name: string;
  dishes: string[];
  minDishes: number;
  /** No minimum was given, so it follows the dishes that are removed. */
  needsAll: boolean;
  scans: Scan[];
  startAt: number;
  endBy: number | null;
  endMode: EndMode;
  patience: number;
  lead?: number;
  waitForDishes: number;
  lookEvery?: number;
  constraints?: Constraints;
  campaign?: { id: string; since: number };
  caller?: string;
  /** By dish, where the site is split over several. */
  queues?: Record<string, string>;
}

/** The whole of what a dish should be doing. A later one replaces it. */
export interface Order {
  /** Counts the attempts at scans. A new step ends the work of the last. */
  step: number;
  scan?: Scan;
  /** TAI; left out until it is agreed. */
  start?: number;
  finish?: boolean;
}

export interface DishTerms {
  dish: string;
  observation: string;
  /** A dish that a person has stopped since the first, or stowed since the second, is left alone. */
  since: number;
  stowedSince: number;
  endMode: EndMode;
  patience: number;
  lead?: number;
  lookEvery?: number;
  order: Order;
}

export interface News {
  dish: string;
  from: string;
  step: number;
  /** `left`: its workflow is ending, and has let the dish go. */
  state: 'on-source' | 'scanned' | 'left';
  /** With the seconds of the scan that it accounts for. */
  result?: TrackResult;
  reason?: string;
  cause?: 'wind' | 'person' | 'fault';
}

export type Control =
  | { action: 'pause' | 'resume' }
  /** The current scan, unless one is named; they count from 1. */
  | { action: 'skip'; scan?: number }
  | { action: 'add' | 'remove'; dish: string };

export interface Summary {
  id: string;
  status: 'COMPLETED' | 'DEGRADED' | 'FAILED' | 'ABORTED';
  reason: string | null;
  scansDone: number;
  dishes?: [dish: string, onSourceSeconds: number, trouble: string | null][];
}

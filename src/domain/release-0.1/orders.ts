/** What an observation of release 0.1.0 and the workflows of its dishes tell each other. */
import type * as today from '../observation/programme.js';
import type { Tuning } from '../track/approach.js';
import type { Course } from '../track/course.js';
import type { TrackResult } from '../track/track-record.js';
import type { EndMode } from '../vocabulary.js';

export interface Scan {
  name: string;
  scanId?: string;
  course: Course;
  tuning: Tuning;
}

export type Programme = Omit<today.Programme, 'scans' | 'tunings'> & { scans: Scan[] };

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

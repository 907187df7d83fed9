/** What a dry run gives. Times are ISO 8601. */
import type { AzEl } from '../vocabulary.js';
import type { Correction } from './solution.js';

export interface TimedScan {
  scan: number;
  name: string;
  band: string;
  /** Before it: changing mode or band, and then moving and settling. */
  setUpSeconds: number;
  slewSeconds: number;
  start: string;
  end: string;
  elevation: { least: number; most: number };
  /** At even steps from its start to its end. */
  elevations: number[];
  /** In the cable wrap. `wrap` is how many turns that is from a direction of 0° to 360°. */
  azimuth: { first: number; last: number };
  wrap: number;
  /** Its pattern, in words. */
  pattern?: string;
  scanningDishes?: string[];
  pointingCorrection?: Correction;
  /** Where the move to it stops, to keep its distance from a body. */
  detour?: AzEl[];
}

export interface PlannedRun {
  name: string;
  dishes: string[] | 'all';
  start: string;
  end: string;
  /** Of the time from `start` to `end`, between 0 and 1. */
  onSourceShare: number;
  scans: TimedScan[];
  displacedBy?: string;
}

export interface DryRun {
  kind: 'observation' | 'campaign';
  ok: boolean;
  /** Each with its line in the file. */
  problems: string[];
  warnings: string[];
  leftToOthers: string[];
  couldStartAt?: string;
  observations: PlannedRun[];
}

/** What a dry run gives. Times are ISO 8601. */

export interface TimedScan {
  scan: number;
  name: string;
  band: string;
  slewSeconds: number;
  start: string;
  end: string;
  elevation: { least: number; most: number };
  /** In the cable wrap. `wrap` is how many turns that is from a direction of 0° to 360°. */
  azimuth: { first: number; last: number };
  wrap: number;
}

export interface PlannedRun {
  name: string;
  dishes: string[] | 'all';
  start: string;
  end: string;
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

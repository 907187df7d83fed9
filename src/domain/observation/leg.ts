/** A leg: scans that the dishes follow as one table. They change band on their way from one to the next. */
import { rounded } from '../common/numbers.js';
import { nearestMillisecond } from '../common/time.js';
import type { Window } from '../pointing/record.js';
import type { Drives } from '../site.js';
import type { Span } from '../time/spans.js';
import { MOVE_SPACING } from '../track/move.js';
import type { LegPath, ScanPath, SkyPath } from '../track/path.js';

export interface LegScan {
  /** Its number in the observation. */
  scan: number;
  /** Its place among the observation's `tunings`. The leg of an earlier release had only one. */
  tuning?: number;
  /** Of the time since the last scan, the seconds for moving; and for changing band, meanwhile. */
  slewSeconds?: number;
  setUpSeconds?: number;
  path: ScanPath;
  reference?: { path: SkyPath; except: string[] };
}

export interface Leg {
  /** TAI of the run-up's first point, and of the run-out's last. */
  start: number;
  end: number;
  scans: [LegScan, ...LegScan[]];
  drives: Drives;
}

/** The seconds that batches last took to load a leg's first points, and to change band. */
export interface Measured {
  load?: number;
  change?: number;
}

/** What comes next, of the scans that are left. */
export interface LegPlan {
  /** Those that can no longer be made. */
  skipped: { scan: number; reason: string }[];
  /** The next can be made, but not before this, in Unix milliseconds. */
  wait?: { reason: string; until: number };
  leg?: Leg;
  warning?: string;
  /** How long it took to work that out. */
  planningSeconds: number;
}

/** The equal steps into which a move of this length is cut. */
export const stepsIn = (seconds: number): number => Math.max(1, Math.round(seconds / MOVE_SPACING));

export const scanPathFor = (dish: string, { path, reference }: LegScan): ScanPath =>
  reference && !reference.except.includes(dish) ? reference.path : path;

export function pathFor(dish: string, { start, end, drives, ...leg }: Leg): LegPath {
  const scans = leg.scans.map((scan) => scanPathFor(dish, scan));
  let [count, time] = [1, start];
  for (const scan of scans) {
    count += stepsIn(scan.start - time) + scan.count - 1;
    time = scan.end;
  }
  return { start, end, scans, drives, count: count + stepsIn(end - time) };
}

export function windowOf(scan: number, path: ScanPath, centre: ScanPath = path): Window {
  const from = rounded(path.start);
  const until = rounded(from + rounded(path.end - path.start));
  if (!('course' in centre)) return { scan, from, until };
  const { target, dut1, refraction } = centre.course;
  return { scan, from, until, sky: { target, dut1, refraction } };
}

export const windowsOf = ({ scans }: Leg): Window[] =>
  scans.map(({ scan, path, reference }) => windowOf(scan, path, reference?.path));

/** What the dishes do between its scans. Any time that is left is spent in waiting. */
export const movesOf = ({ scans }: Leg): Span[] =>
  scans.flatMap(({ path, slewSeconds = Infinity, setUpSeconds = 0 }, index) => {
    const from = scans[index - 1]?.path.end ?? path.start;
    const after = (seconds: number): number =>
      nearestMillisecond(Math.min(from + seconds, path.start));
    const [slewed, tuned] = [after(slewSeconds), after(setUpSeconds)];
    const spans: Span[] = [
      [after(0), slewed, 'slew'],
      [slewed, tuned, 'setUp'],
    ];
    return spans.filter(([start, end]) => start < end);
  });

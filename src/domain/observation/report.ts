import type { ProgressEntry } from '../command/record.js';
import type { Weather } from '../site.js';
import type { TimeByCause } from '../time/spans.js';
import type { Gap, StaticOffsets } from '../track/track-record.js';
import type { CorrectionReport } from './solution.js';

export type Ending = 'COMPLETED' | 'DEGRADED' | 'FAILED' | 'ABORTED';

/** How a run ended, if that was not by getting to the end of its work. */
export interface CutShort {
  status: Ending;
  reason: string;
}

export interface ScanReport {
  scan: number;
  name: string;
  scanId: string;
  band: string;
  seconds: number;
  status: 'PENDING' | 'PREPARING' | 'TRACKING' | 'COMPLETED' | 'SKIPPED' | 'INTERRUPTED';
  /** When the dry run at submission expected it to start. */
  plannedStart?: string;
  /** The instant agreed by its dishes; for a scan that was resumed, the latest. */
  start?: string;
  end?: string;
  /** The latest few tries that were cut short. */
  interruptions?: { start: string; end: string }[];
  /** The weather for which refraction is applied, if it is. */
  refraction?: Weather;
  pointingCorrection?: CorrectionReport;
  reason?: string;
}

export interface Cell {
  onSourceSeconds: number;
  gaps?: Gap[];
  reason?: string;
}

/** A time for which the whole subarray stopped observing. */
export interface Stoppage {
  cause: 'pause' | 'wind' | 'fault';
  from: string;
  until?: string;
  reason: string;
}

export interface DishReport {
  dish: string;
  status:
    'WAITING' | 'IDLE' | 'PREPARING' | 'ON_SOURCE' | 'TRACKING' | 'DROPPED' | 'REMOVED' | Ending;
  onSourceSeconds: number;
  /** The part of that which nobody watched. The dish was on source before it and after it. */
  unwatchedSeconds?: number;
  /** From submission to the end, or to the last scan or wait so far. Earlier releases gave none. */
  time?: TimeByCause;
  /** Why it last lost time. */
  reason: string | null;
  /** The latest that were in force, if any were. */
  staticOffsets?: StaticOffsets;
  /** One for each scan; null where it had no part. */
  scans: (Cell | null)[];
}

interface Report<Status> {
  id: string;
  name: string;
  status: Status | Ending;
  reason: string | null;
  submittedAt: string;
  endedAt?: string;
  caller?: string;
  progress: ProgressEntry[];
  /** The mean over its dishes. */
  time?: TimeByCause;
}

export interface ObservationReport extends Report<'WAITING' | 'RUNNING' | 'PAUSED' | 'SUSPENDED'> {
  kind: 'observation';
  campaign?: string;
  minDishes: number;
  warnings?: string[];
  /** The latest 50. */
  stoppages?: Stoppage[];
  scans: ScanReport[];
  dishes: DishReport[];
}

export interface EntryReport {
  name: string;
  status: 'WAITING' | 'RUNNING' | 'WITHDRAWN' | 'EXPIRED' | Ending;
  priority: number;
  urgent: boolean;
  reason: string | null;
  /** The observations that were run for it: more than one after a retry or a displacement. */
  runs: { id: string; start: string; end?: string; status?: Ending }[];
  /** Until it has ended: its dishes, its earliest start, and about how long it will take. */
  toCome?: { dishes: string[] | 'all'; from: string; until: string | null; seconds: number };
}

export interface CampaignReport extends Report<'WAITING' | 'RUNNING'> {
  kind: 'campaign';
  observations: EntryReport[];
  /** Over all its observations. */
  dishes: Pick<DishReport, 'dish' | 'status' | 'onSourceSeconds' | 'reason' | 'time'>[];
}

const MOST_PROGRESS = 100;
const MOST_REASON = 400;

export const brief = (reason: string, most = MOST_REASON): string =>
  reason.length > most ? `${reason.slice(0, most)}…` : reason;

export function addProgress({ progress }: { progress: ProgressEntry[] }, message: string): void {
  if (progress.length === MOST_PROGRESS) progress.splice(MOST_PROGRESS / 4, 1);
  progress.push({ time: new Date().toISOString(), message: brief(message) });
}

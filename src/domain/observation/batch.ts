/**
 * A batch is one activity that takes many dishes through the same step, each with its own SessionID.
 * It never retakes authority or repeats a call. A dish that it cannot finish drops to its own workflow.
 */
import type { Session } from '../dish/ticket.js';
import type { Tuning } from '../track/approach.js';
import type { FedPoints, Load, Look } from '../track/feeding.js';
import type { Following } from '../track/following.js';
import type { StaticOffsets, TrackRecord } from '../track/track-record.js';
import type { DeviceName, DishMode, EndMode } from '../vocabulary.js';
import type { AbridgedLeg } from './abridged-leg.js';
import type { LegScan } from './leg.js';
import type { News } from './orders.js';

/** Its leg is abridged on the way to the activity. */
export type BatchWork<ItsLeg = AbridgedLeg> = { summary: string } & (
  | { kind: 'prepare'; tuning: Tuning; aim: LegScan; patience: number }
  | { kind: 'tune'; tuning: Tuning }
  | { kind: 'look'; leg: ItsLeg; loadAhead: number }
  | { kind: 'load'; leg: ItsLeg }
  | { kind: 'halt'; leg?: ItsLeg }
  | { kind: 'finish'; endMode: EndMode }
);

/** The modes from which a batch makes a dish ready. Its other work needs OPERATE. */
export const PREPARED_FROM: readonly DishMode[] = ['STANDBY_LP', 'STANDBY_FP', 'OPERATE'];

export type BatchSession = Session & { sessionId: number };

/** What became of a dish that a batch was to take. */
export interface Taken extends Pick<News, 'ignored'> {
  /** Its arbiter may have granted it. */
  mayHold?: boolean;
  /** Batches can command it, with this. */
  session?: BatchSession;
}

/** One dish's part in a batch. */
export interface BatchPart extends BatchSession {
  dish: string;
  /** Of the workflow that holds the dish. */
  id: string;
  ignored?: News['ignored'];
  /** Its receivers may have other settings. */
  retune?: boolean;
  offsets?: StaticOffsets;
  feed?: FedPoints;
  load?: Load;
  /** Those that its workflow has yet to hear of. */
  steps?: BatchStep[];
}

/** What a batch did with a dish, for the dish's own record. Times are Unix milliseconds. */
export interface BatchStep {
  at: number;
  lines: string[];
  subCommands: [device: DeviceName, command: string, startedAt: number, endedAt: number][];
}

export interface BatchResult {
  step: BatchStep;
  /** Why it was not finished. */
  trouble?: string;
  /** A call may be on its way, or part of a load may have landed. */
  inDoubt?: boolean;
  look?: Look;
  loadedTo?: number;
}

/** The trouble of a dish whose batch was cancelled. */
export const CUT_SHORT = 'its batch was cut short';

/** What an observation keeps of a dish that batches command. */
export interface BatchedDish extends BatchSession {
  /** A batch took it, and its workflow has yet to be started. */
  awaitsWorkflow?: boolean;
  /** So it is, from when a batch that sends is scheduled until its result is in. */
  inDoubt?: boolean;
  /** Its workflow takes the dish back with the next order. */
  dropsOut?: boolean;
  following?: Omit<Following, 'path'>;
  /** Unix milliseconds; left out, not until the watch asks. */
  lookAt?: number;
  steps: BatchStep[];
  progress?: Partial<TrackRecord>;
}

/** What a dish's workflow is told of batches. */
export type BatchRecord = Pick<BatchedDish, 'steps' | 'progress'>;

/** Goes with an order, and gives the dish back to its workflow. */
export interface Handover extends Partial<BatchRecord>, Pick<BatchedDish, 'inDoubt' | 'following'> {
  /** A batch has taken it to the end mode, and released it. */
  isReleased?: boolean;
}

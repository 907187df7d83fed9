import type { CommandRecord } from '../command/record.js';
import type { TrackResult } from './tally.js';

/** A track as it was at the last look at the controller. */
export interface TrackProgress extends TrackResult {
  start: string;
  end: string;
  sampledAt: string;
  points: number;
  /** How far into the track the controller has been given, and has got. */
  pointsLoaded: number;
  pointsConsumed: number;
  /** How long the dish could go on with no worker. */
  leadSeconds: number;
  onSource: boolean;
}

/** The progress is there from the moment that the track's start is fixed. */
export interface TrackRecord extends CommandRecord, Partial<TrackProgress> {}

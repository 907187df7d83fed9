import type { CommandRecord } from '../command/record.js';
import type { Weather } from '../site.js';

/** Arcseconds on the sky. */
export interface StaticOffsets {
  crossElevation: number;
  elevation: number;
}

export interface Gap {
  from: string;
  to: string;
  seconds: number;
  reason: string;
}

export interface TrackResult {
  onSourceSeconds: number;
  /** The part of that which nobody watched. The dish was on source before it and after it. */
  unwatchedSeconds?: number;
  gapSeconds: number;
  gaps: Gap[];
  /** Achieved against the controller's desired position, on source. Null with no sample. */
  pointingError: { samples: number; rmsArcsec: number; maxArcsec: number } | null;
}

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
export interface TrackRecord extends CommandRecord, Partial<TrackProgress> {
  /** The latest that were in force, if any were. */
  staticOffsets?: StaticOffsets;
  /** The weather for which refraction is applied, if it is. */
  refraction?: Weather;
}

export const NO_OFFSETS: StaticOffsets = { crossElevation: 0, elevation: 0 };

export const areInForce = (offsets?: StaticOffsets): offsets is StaticOffsets =>
  !!offsets && (offsets.crossElevation !== 0 || offsets.elevation !== 0);

export const describeOffsets = ({ crossElevation, elevation }: StaticOffsets): string =>
  `static offsets of ${Number(crossElevation.toFixed(2))}″ in cross-elevation and ${Number(elevation.toFixed(2))}″ in elevation`;

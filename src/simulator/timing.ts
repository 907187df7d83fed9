import { AZIMUTH, ELEVATION } from '../domain/limits.js';

/** Rates in degrees per second; everything else in seconds. */
export interface Timing {
  azimuthRate: number;
  elevationRate: number;
  horn: number;
  boot: number;
  drives: number;
  stopping: number;
  stowPins: number;
  indexer: number;
  /** How long the dish must stay within the threshold to be on source. */
  onSourcePeriod: number;
  /** How long OnSource shows the old position after TrackStart. */
  staleOnSource: number;
  feedMode: number;
  /** How long SPFRx shows its old state after it accepts a configuration. */
  staleDigitiser: number;
  configure: number;
}

/** The rates are the drives' own. The delays are plausible, not measured on a dish. */
export const REAL_TIMING: Timing = {
  azimuthRate: AZIMUTH.rate,
  elevationRate: ELEVATION.rate,
  horn: 2,
  boot: 3,
  drives: 1.5,
  stopping: 0.5,
  stowPins: 2,
  indexer: 4,
  onSourcePeriod: 0.5,
  staleOnSource: 0.1,
  feedMode: 1.5,
  staleDigitiser: 1.5,
  configure: 2,
};

export const FAST_TIMING: Timing = {
  azimuthRate: 7200,
  elevationRate: 7200,
  horn: 0,
  boot: 0.2,
  drives: 0,
  stopping: 0,
  stowPins: 0,
  indexer: 0,
  onSourcePeriod: 0,
  staleOnSource: 0,
  feedMode: 0,
  staleDigitiser: 0,
  configure: 0,
};

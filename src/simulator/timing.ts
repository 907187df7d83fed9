import { rounded } from '../domain/common/numbers.js';
import { AZIMUTH, ELEVATION, TABLE } from '../domain/limits.js';
import type { SiteFile } from '../domain/site.js';
import type { Habit } from './habits.js';

/** Rates in °/s, accelerations in °/s² and noise in arcseconds; everything else in seconds. */
export interface Timing {
  azimuthRate: number;
  elevationRate: number;
  azimuthAcceleration: number;
  elevationAcceleration: number;
  /** The time constant with which the servo closes the last of an error. */
  settling: number;
  /** RMS on each axis, while the drives are on. */
  servoNoise: number;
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
  /** How long the pins take to retract, with the habit `slow-unstow`. */
  slowUnstow: number;
  /** How long a new table takes to be ready, with the habit `long-lead`. */
  longLead: number;
  /** How far a value trails its cause, with the habits that make one. */
  lag: number;
}

/** The rates are the drives' own. The rest is plausible, not measured on a dish. */
export const REAL_TIMING: Timing = {
  azimuthRate: AZIMUTH.rate,
  elevationRate: ELEVATION.rate,
  azimuthAcceleration: 1,
  elevationAcceleration: 0.5,
  settling: 0.25,
  servoNoise: 0.7,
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
  slowUnstow: 60,
  longLead: 10.1,
  lag: 1.5,
};

function quickened(timing: Timing, factor: number): Timing {
  const delays = Object.entries(timing).map(([name, value]) => [name, value / factor]);
  return {
    ...(Object.fromEntries(delays) as Timing),
    azimuthRate: timing.azimuthRate * factor,
    elevationRate: timing.elevationRate * factor,
    azimuthAcceleration: timing.azimuthAcceleration * factor ** 2,
    elevationAcceleration: timing.elevationAcceleration * factor ** 2,
    servoNoise: timing.servoNoise,
  };
}

/** For tests: everything is ten times quicker, and nothing takes no time. */
export const QUICK_TIMING = quickened(REAL_TIMING, 10);

export const FAST_TIMING: Timing = {
  ...quickened(REAL_TIMING, Infinity),
  azimuthRate: 7200,
  elevationRate: 7200,
  servoNoise: 0,
  boot: 0.2,
};

/** The PLC's late horn lasts 10 s, against the 2 s that is assumed of a prompt one. */
const LATE_HORN_FACTOR = 5;

export interface TimingOptions {
  /** Almost instant. */
  fast?: boolean;
  /** Ten times quicker than a real dish. */
  quick?: boolean;
  timing?: Partial<Timing>;
}

export function timingOf(
  { fast, quick, timing }: TimingOptions,
  habits: ReadonlySet<Habit>,
): Timing {
  const usual = fast ? FAST_TIMING : quick ? QUICK_TIMING : REAL_TIMING;
  const horn = usual.horn * (habits.has('late-horn') ? LATE_HORN_FACTOR : 1);
  return { ...usual, horn, ...timing };
}

/** A lead is counted from when the start is fixed, and the table is loaded after that. */
const LOADING_SECONDS = 1;

/** What a site file says of dishes with this timing, so that timelines and dry runs suit them. */
export function siteSettingsFor(
  timing: Timing,
  habits: ReadonlySet<Habit>,
): Pick<SiteFile, 'drives' | 'estimates' | 'lead'> {
  const drive = (axis: 'azimuth' | 'elevation') => ({
    rate: timing[`${axis}Rate`],
    acceleration: Math.min(1e9, timing[`${axis}Acceleration`]),
  });
  const pins = habits.has('slow-unstow') ? timing.slowUnstow : timing.stowPins;
  const unstowing = habits.has('starts-stowed') ? pins : 0;
  const lead = habits.has('long-lead') ? rounded(timing.longLead + LOADING_SECONDS) : 0;
  return {
    ...(lead > TABLE.lead && { lead }),
    drives: { azimuth: drive('azimuth'), elevation: drive('elevation') },
    estimates: {
      parkedAzimuth: AZIMUTH.min,
      startUp: rounded(timing.horn + unstowing + timing.indexer + 2 * timing.drives),
      bandChange: rounded(timing.stopping + timing.indexer),
    },
  };
}

import type { AzEl } from './vocabulary.js';

/** Degrees, and degrees per second. */
export const AZIMUTH = { min: -270, max: 270, rate: 3 } as const;
export const ELEVATION = { min: 15, max: 90, scienceMax: 85, stow: 90.2, rate: 1 } as const;

export const FULL_RATES: AzEl = { azimuth: AZIMUTH.rate, elevation: ELEVATION.rate };

export const TABLE = {
  /** Points in the controller's ring buffer. */
  capacity: 10_000,
  /** Points in one TrackLoadTable call. */
  block: 1000,
  /** Seconds between points, at least. */
  spacing: 0.05,
  /** Seconds by which the first point should be ahead when it is loaded. */
  lead: 5,
} as const;

/** A double holds a timestamp to about 0.2 µs, so 50 ms apart can read as slightly less. */
export const SPACING_SLACK = 1e-5;

export const MOST_COEFFICIENT_ARCSEC = 2000;

export const POWER_LIMIT_KW = { min: 10, max: 20 } as const;

export const ARRAY_CENTRE = { latitude: -30.712925, longitude: 21.443803, height: 1096 } as const;

export const ARCSEC_PER_DEGREE = 3600;
export const RADIANS_PER_DEGREE = Math.PI / 180;

/** Both axes move at once, so the slower one sets the time. */
export function travelSeconds(from: AzEl, to: AzEl, rates = FULL_RATES): number {
  return Math.max(
    Math.abs(to.azimuth - from.azimuth) / rates.azimuth,
    Math.abs(to.elevation - from.elevation) / rates.elevation,
  );
}

export const LONGEST_TRAVEL_SECONDS = (AZIMUTH.max - AZIMUTH.min) / AZIMUTH.rate;

/** The angle on the sky between two nearby directions. */
export function pointingErrorArcsec(achieved: AzEl, desired: AzEl): number {
  const crossElevation =
    (achieved.azimuth - desired.azimuth) * Math.cos(desired.elevation * RADIANS_PER_DEGREE);
  return Math.hypot(crossElevation, achieved.elevation - desired.elevation) * ARCSEC_PER_DEGREE;
}

/** Ways round the Sun. On a detour one axis moves at a time, so its path is known exactly. */
import { clamp } from '../domain/common/numbers.js';
import { ELEVATION, travelSeconds } from '../domain/limits.js';
import type { Location } from '../domain/site.js';
import { AVOIDED, type Separation } from '../domain/track/path.js';
import type { AzEl } from '../domain/vocabulary.js';
import { distanceFrom, intrusionOf, type Intrusion } from './separation.js';

const ELEVATION_STEP = 2.5;
/** Degrees. A slew's acceleration is the controller's own, and the Sun moves on meanwhile. */
const SLEW_MARGIN = 2;
/** Degrees by which a dish that is leaving may get nearer than it began. */
const SLACK = 0.05;

export const routeSeconds = ([from, ...stops]: AzEl[], rates: AzEl): number =>
  from && stops[0] ? travelSeconds(from, stops[0], rates) + routeSeconds(stops, rates) : 0;

/** The stops of each way that crosses at another elevation, the quickest first. */
function detoursBetween(from: AzEl, to: AzEl, rates: AzEl): AzEl[][] {
  const steps = (ELEVATION.max - ELEVATION.min) / ELEVATION_STEP;
  const grid = Array.from({ length: steps + 1 }, (_, n) => ELEVATION.min + n * ELEVATION_STEP);
  return [from.elevation, to.elevation, ...grid]
    .map((height) => clamp(height, ELEVATION.min, ELEVATION.max))
    .map((elevation) =>
      [from, to]
        .filter((end) => end.elevation !== elevation)
        .map(({ azimuth }) => ({ azimuth, elevation })),
    )
    .filter((stops) => stops.length > 0)
    .sort((a, b) => routeSeconds([from, ...a, to], rates) - routeSeconds([from, ...b, to], rates));
}

export interface Surroundings {
  location: Location;
  /** TAI. */
  time: number;
  limits: Separation;
  rates: AzEl;
}

/** Each axis may go at its own rate, or both may arrive together. */
function intrusionOnSlew(
  from: AzEl,
  to: AzEl,
  around: Surroundings,
  stepsAfter?: number,
): Intrusion | undefined {
  const { location, time, limits, rates } = around;
  const seconds = travelSeconds(from, to, rates);
  const [own, together] = [true, false].map((isOwnRate) => {
    const along = (axis: keyof AzEl, share: number): number => {
      const way = to[axis] - from[axis];
      const reach = isOwnRate ? rates[axis] * seconds * share : Math.abs(way) * share;
      return from[axis] + clamp(way, -reach, reach);
    };
    // It is swept in one second, in which the sky stands still.
    const at = (tai: number): AzEl => ({
      azimuth: along('azimuth', tai - time),
      elevation: along('elevation', tai - time),
    });
    const speed = seconds * Math.hypot(rates.azimuth, rates.elevation) + 1;
    return intrusionOf(
      { at, from: time, until: time + 1, speed, drift: 0 },
      location,
      limits,
      stepsAfter,
    );
  });
  return own ?? together;
}

/** A dish that the Sun has come to may leave, as long as it gets no nearer. */
function withMargins(ends: AzEl[], around: Surroundings): Surroundings {
  const { limits, time, location } = around;
  const widened = AVOIDED.filter((body) => limits[body]).map((body): [string, number] => {
    const room = ends.map((end) => distanceFrom(body, end, time, location) - SLACK);
    return [body, Math.min((limits[body] ?? 0) + SLEW_MARGIN, ...room)];
  });
  return { ...around, limits: Object.fromEntries(widened) };
}

/** What is in the way of a slew with no stops. */
export function slewIntrusion(from: AzEl, to: AzEl, around: Surroundings): Intrusion | undefined {
  const met = intrusionOnSlew(from, to, withMargins([from, to], around));
  return met && { ...met, limit: around.limits[met.body] ?? 0 };
}

/** As the sky stands at that time. */
export const clearDetours = (from: AzEl, to: AzEl, around: Surroundings): AzEl[][] =>
  detoursBetween(from, to, around.rates).filter((stops) =>
    [...stops, to].every(
      (stop, index) => !intrusionOnSlew(stops[index - 1] ?? from, stop, around, 1),
    ),
  );

/** The stops on a slew's way, of which there are usually none; or what no detour gets round. */
export function routeOf(from: AzEl, to: AzEl, around: Surroundings): AzEl[] | Intrusion {
  const atGoal = intrusionOnSlew(to, to, around);
  const met = atGoal ?? slewIntrusion(from, to, around);
  if (!met || atGoal) return met ?? [];
  return clearDetours(from, to, withMargins([from, to], around))[0] ?? met;
}

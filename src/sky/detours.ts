/** Ways round the Sun. On a detour one axis moves at a time, so its path is known exactly. */
import { clamp } from '../domain/common/numbers.js';
import { AZIMUTH, ELEVATION, travelSeconds } from '../domain/limits.js';
import type { Location } from '../domain/site.js';
import { AVOIDED, type Separation } from '../domain/track/path.js';
import type { AzEl } from '../domain/vocabulary.js';
import { distanceFrom, intrusionOf, type Intrusion } from './separation.js';

const ELEVATION_STEP = 2.5;
const AZIMUTH_STEP = 10;
/** Degrees. A slew's acceleration is the controller's own, and the Sun moves on meanwhile. */
const SLEW_MARGIN = 2;
/** Degrees by which a dish that is leaving may get nearer than it began. */
const SLACK = 0.05;

export const routeSeconds = ([from, ...stops]: AzEl[], rates: AzEl): number =>
  from && stops[0] ? travelSeconds(from, stops[0], rates) + routeSeconds(stops, rates) : 0;

const gridOf = ({ min, max }: { min: number; max: number }, step: number): number[] =>
  Array.from({ length: (max - min) / step + 1 }, (_, n) => min + n * step);

const inRange = (elevation: number): number => clamp(elevation, ELEVATION.min, ELEVATION.max);

/** The stops of each way that turns at another elevation, and then of each that climbs at another azimuth. */
function detoursBetween(from: AzEl, to: AzEl, rates: AzEl): AzEl[][] {
  const ends = [from, to];
  const turning = [from.elevation, to.elevation, ...gridOf(ELEVATION, ELEVATION_STEP)]
    .map(inRange)
    .map((elevation) =>
      ends
        .filter((end) => end.elevation !== elevation)
        .map(({ azimuth }) => ({ azimuth, elevation })),
    );
  const climbing = gridOf(AZIMUTH, AZIMUTH_STEP).map((azimuth) =>
    ends
      .filter((end) => end.azimuth !== azimuth)
      .map(({ elevation }) => ({ azimuth, elevation: inRange(elevation) })),
  );
  const secondsBy = (stops: AzEl[]): number => routeSeconds([from, ...stops, to], rates);
  return [turning, climbing].flatMap((ways) =>
    ways.filter((stops) => stops.length > 0).sort((a, b) => secondsBy(a) - secondsBy(b)),
  );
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

/** A stowed dish points past the zenith, so its beam swings round as it turns away. */
const swingAt = ({ elevation }: AzEl): number => 2 * Math.max(0, elevation - ELEVATION.max);

/** A dish that the Sun has come to may leave, as long as it gets no nearer. */
function withMargins(ends: AzEl[], around: Surroundings): Surroundings {
  const { limits, time, location } = around;
  const widened = AVOIDED.filter((body) => limits[body]).map((body): [string, number] => {
    const room = ends.map((end) => distanceFrom(body, end, time, location) - SLACK - swingAt(end));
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
export function* clearDetours(from: AzEl, to: AzEl, around: Surroundings): Generator<AzEl[]> {
  for (const stops of detoursBetween(from, to, around.rates)) {
    const isClear = [...stops, to].every(
      (stop, index) => !intrusionOnSlew(stops[index - 1] ?? from, stop, around, 1),
    );
    if (isClear) yield stops;
  }
}

/** The stops on a slew's way, of which there are usually none; or what no detour gets round. */
export function routeOf(from: AzEl, to: AzEl, around: Surroundings): AzEl[] | Intrusion {
  const atGoal = intrusionOnSlew(to, to, around);
  const met = atGoal ?? slewIntrusion(from, to, around);
  if (!met || atGoal) return met ?? [];
  const [first] = clearDetours(from, to, withMargins([from, to], around));
  return first ?? met;
}

/** How near a dish comes to the Sun, the Moon or Jupiter. Every point of its way counts. */
import type { Location, SkySettings } from '../domain/site.js';
import type { SkyCourse } from '../domain/track/course.js';
import { interpolate } from '../domain/track/interpolation.js';
import { AVOIDED, firstAfter, type Separation } from '../domain/track/path.js';
import {
  lastPoint,
  peakRates,
  pointAt,
  pointCount,
  type FlatTable,
} from '../domain/track/points.js';
import type { AzEl } from '../domain/vocabulary.js';
import { aimOf } from './aim.js';
import { demandsOf } from './drive-warnings.js';
import { ephemeris, type Ephemeris } from './horizon.js';
import { FASTEST_RISE, FASTEST_SATELLITE, utc } from './survey.js';
import { degreesBetween, direction } from './vectors.js';

/** Where a dish points over a time, in TAI. Speeds are upper bounds, in °/s from the bodies. */
export interface Sweep {
  at: Ephemeris;
  from: number;
  until: number;
  speed: number;
  /** How fast the whole of it would move, if it were put off. */
  drift: number;
  sky?: SkySettings;
}

export interface Intrusion {
  body: keyof Separation;
  limit: number;
  /** At its nearest. */
  degrees: number;
  time: number;
}

/** Degrees. A dip that is less deep than half of this may go unseen. */
const FINEST = 0.01;
/** Once it is known to be too near, the rest only improves the message. */
const AFTER_THE_FIRST = { degrees: 0.05, steps: 2000 };
const FASTEST_MOON = 0.0003;

export const hasLimits = (limits: Separation): boolean => Object.values(limits).some(Boolean);

/** The site's radius holds for all work, and a plan can only widen it. */
export const withSunRadius = (sunRadius = 0, asked: Separation = {}): Separation => ({
  ...asked,
  Sun: Math.max(sunRadius, asked.Sun ?? 0),
});

const bodyAt = (body: keyof Separation, location: Location, sky?: SkySettings): Ephemeris =>
  ephemeris({ name: body, frame: 'special', body }, location, sky);

const apart = (a: AzEl, b: AzEl): number =>
  degreesBetween(direction(a.azimuth, a.elevation), direction(b.azimuth, b.elevation));

export const distanceFrom = (
  body: keyof Separation,
  position: AzEl,
  time: number,
  location: Location,
): number => apart(position, bodyAt(body, location)(time));

/** Each step is as long as the dish could go without getting too near. */
export function intrusionOf(
  { at, from, until, speed, sky }: Sweep,
  location: Location,
  limits: Separation,
  stepsAfter = AFTER_THE_FIRST.steps,
): Intrusion | undefined {
  for (const body of AVOIDED) {
    const limit = limits[body];
    if (!limit) continue;
    const placeOfBody = bodyAt(body, location, sky);
    let worst: Intrusion | undefined;
    for (let [time, steps] = [from, 0]; steps < stepsAfter; steps += worst ? 1 : 0) {
      const degrees = apart(at(time), placeOfBody(time));
      if (degrees < (worst?.degrees ?? limit)) worst = { body, limit, degrees, time };
      if (time >= until) break;
      const room = degrees - (worst?.degrees ?? limit);
      const step = Math.max(room, worst ? AFTER_THE_FIRST.degrees : FINEST) / speed;
      // A double holds the time to about 0.2 µs.
      time = Math.min(until, time + Math.max(step, 1e-6));
    }
    if (worst) return worst;
  }
  return undefined;
}

export const describeIntrusion = ({ body, limit, degrees, time }: Intrusion): string =>
  `comes within ${(Math.floor(10 * degrees) / 10).toFixed(1)}° of ${body === 'Jupiter' ? '' : 'the '}${body} at ${utc(time)}, and must keep ${limit}° away`;

export function skySweep(course: SkyCourse, location: Location, start: number): Sweep {
  const { target, pattern, duration } = course;
  const drift =
    { azel: FASTEST_RISE, tle: FASTEST_SATELLITE }[target.frame as string] ?? FASTEST_MOON;
  const { rate } = pattern ? demandsOf(pattern, duration, 0) : {};
  // A pattern's axes turn on the sky, and only some of its cycles were sampled.
  const own = rate ? 2 * Math.hypot(rate.azimuth, rate.elevation) + FASTEST_RISE : 0;
  const at = aimOf(course, location, start);
  return { at, from: start, until: start + duration, speed: drift + own, drift, sky: course };
}

/** As a controller's spline goes through the points. `start` is when the first is reached. */
export function tableSweep(
  table: FlatTable,
  start = pointAt(table, 0)[0],
  rates = peakRates(table),
): Sweep {
  const count = pointCount(table);
  const shift = start - pointAt(table, 0)[0];
  const times = { timeAt: (index: number): number => pointAt(table, index)[0] };
  const point = (index: number) =>
    index >= 0 && index < count ? pointAt(table, index) : undefined;
  const at = (time: number): AzEl => {
    const next = Math.min(count - 1, Math.max(1, firstAfter(times, count, time - shift)));
    const [from, to] = [point(next - 1), pointAt(table, next)];
    if (!from) return { azimuth: to[1], elevation: to[2] };
    const segment = { before: point(next - 2), from, to, after: point(next + 1) };
    return interpolate(segment, time - shift, 'Spline');
  };
  const speed = 2 * Math.hypot(rates.azimuth, rates.elevation) + FASTEST_RISE;
  return { at, from: start, until: lastPoint(table)[0] + shift, speed, drift: FASTEST_RISE };
}

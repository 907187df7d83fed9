/** Looks over a whole course before anything moves: its limits, its wrap, and where it starts. */
import { ARCSEC_PER_DEGREE, ELEVATION, RADIANS_PER_DEGREE } from '../domain/limits.js';
import type { Location } from '../domain/site.js';
import { isoFromTai } from '../domain/common/time.js';
import {
  lastPoint,
  peakAccelerations,
  peakRates,
  pointAt,
  pointCount,
  shapeWarnings,
} from '../domain/track/points.js';
import type { Course, SkyCourse, Table } from '../domain/track/course.js';
import type { SkyPath } from '../domain/track/path.js';
import { isLowOrbit } from '../domain/track/elements.js';
import { reachOf, shortfallOf } from '../domain/track/pattern.js';
import { chooseWrap, nearestTurn, NO_WRAP_FITS, type AzimuthSpan } from '../domain/track/wrap.js';
import type { AzEl } from '../domain/vocabulary.js';
import { DAY_SECONDS } from './apparent.js';
import { aimOf } from './aim.js';
import { ephemeris } from './horizon.js';
import { ageWarning, hasOrbit, NO_ORBIT } from './satellite.js';

export interface Survey {
  /** In the chosen wrap. */
  first: AzEl;
  last: AzEl;
  span: AzimuthSpan;
  /** It may be had in either wrap, where both hold it. */
  anyWrap: boolean;
  elevation: { least: number; most: number };
  /** At a few even steps, for a plot. */
  elevations: number[];
  /** At their highest, without any pattern, in °/s and °/s². */
  rates: AzEl;
  accelerations: AzEl;
  /** Why it cannot be followed. */
  problems: string[];
  warnings: string[];
}

export interface SkySurvey extends Survey {
  guide: SkyPath['guide'];
  /** TAI at which it is highest, and so bends most. */
  peak: number;
}

const STEP_SECONDS = 10;
const PLOT = { stepSeconds: 300, mostSteps: 24 };
const GUIDE_DEGREES = 45;
/** Nearer the zenith than this, the azimuth swings too fast to be followed well. */
export const KEYHOLE = 89.5;

export const utc = (tai: number): string => isoFromTai(tai).replace(/\.\d+/, '');

/** Degrees a second. Nothing but a satellite climbs or sinks faster. */
export const FASTEST_RISE = 0.0043;

/** The same across the sky, for one that is 200 km overhead. */
export const FASTEST_SATELLITE = 2.4;

/** How fast a course can climb or sink, while it is below this elevation. */
export function fastestRise(course: Course, elevation: number): number {
  if ('table' in course || course.target.frame === 'azel') return 0;
  if (course.target.frame !== 'tle') return FASTEST_RISE;
  return 0.1 + FASTEST_SATELLITE * Math.sin(Math.min(90, elevation) * RADIANS_PER_DEGREE) ** 2;
}

function stepFor({ target, duration }: SkyCourse): number {
  if (target.frame === 'tle' && isLowOrbit(target.elements)) return Math.max(1, duration / 20_000);
  return duration > DAY_SECONDS ? 6 * STEP_SECONDS : STEP_SECONDS;
}

export function surveySky(
  course: SkyCourse,
  location: Location,
  start: number,
  fromAzimuth: number,
): SkySurvey {
  const { target, duration } = course;
  const centre = ephemeris(target, location, course);
  const reach = reachOf(course.pattern);
  const sideways = Math.max(-reach.least[0], reach.most[0]) / ARCSEC_PER_DEGREE;
  const dip = reach.least[1] / ARCSEC_PER_DEGREE - sideways ** 2 * RADIANS_PER_DEGREE;

  const { azimuth: first } = centre(start);
  const span = { first, least: first, most: first };
  const elevation = { least: Infinity, most: -Infinity };
  const guide: SkyPath['guide'] = [];
  const steps = Math.ceil(duration / stepFor(course));
  const sampled = new Float64Array(3 * (steps + 1));
  let [azimuth, peak] = [first, start];
  let lowFrom: number | undefined;
  for (let step = 0; step <= steps; step++) {
    const time = start + (duration * step) / steps;
    const at = centre(time);
    const highest = at.elevation + reach.most[1] / ARCSEC_PER_DEGREE;
    const margin = sideways / Math.cos(Math.min(highest, KEYHOLE) * RADIANS_PER_DEGREE);
    azimuth = nearestTurn(at.azimuth, azimuth);
    sampled.set([time, azimuth, at.elevation], 3 * step);
    span.least = Math.min(span.least, azimuth - margin);
    span.most = Math.max(span.most, azimuth + margin);
    if (Math.abs(azimuth - (guide.at(-1)?.[1] ?? Infinity)) > GUIDE_DEGREES)
      guide.push([time, azimuth]);
    if (highest > elevation.most) [elevation.most, peak] = [highest, time];
    elevation.least = Math.min(elevation.least, at.elevation + dip);
    if (elevation.least < ELEVATION.min) lowFrom ??= time;
  }

  const still = target.frame === 'azel' && !course.pattern;
  const tooHigh = !still && elevation.most > KEYHOLE;
  const shift = chooseWrap(span, fromAzimuth);
  const climb = `${elevation.most.toFixed(1)}° at ${utc(peak)}`;
  const elements = target.frame === 'tle' && target.elements;
  const isLost = elements && !(hasOrbit(elements, start) && hasOrbit(elements, start + duration));
  const problems = [
    isLost && NO_ORBIT,
    !isLost &&
      lowFrom !== undefined &&
      (lowFrom === start
        ? notUp((tai) => centre(tai).elevation + dip, start, elements ? Infinity : FASTEST_RISE)
        : `sets below the ${ELEVATION.min}° limit at ${utc(lowFrom)}, during the track; shorten it or start sooner`),
    tooHigh &&
      `passes too near the zenith for the azimuth drive (${climb}); track it before or after that`,
    !tooHigh &&
      lowFrom === undefined &&
      shift === undefined &&
      `circles the sky, and ${NO_WRAP_FITS}`,
  ];
  const high = !tooHigh && elevation.most > ELEVATION.scienceMax;
  const aim = aimOf(course, location, start);
  const inWrap = (at: AzEl, near: number): AzEl => ({
    ...at,
    azimuth: nearestTurn(at.azimuth, near + (shift ?? 0)),
  });
  return {
    first: inWrap(aim(start), first),
    last: inWrap(aim(start + duration), azimuth),
    span: shifted(span, shift ?? 0),
    anyWrap: true,
    elevation,
    elevations: sharesOf(duration).map((share) => centre(start + share * duration).elevation),
    peak,
    rates: peakRates(sampled),
    accelerations: peakAccelerations(sampled),
    guide: guide.map(([time, turn]) => [time, turn + (shift ?? 0)]),
    problems: problems.flatMap((problem) => (problem ? `${target.name} ${problem}` : [])),
    warnings: [
      high &&
        `passes near the zenith (${climb}), above the ${ELEVATION.scienceMax}° limit for science`,
      elements && ageWarning(elements, start + duration),
    ]
      .flatMap((warning) => (warning ? `${target.name} ${warning}` : []))
      .concat(shortfallOf(course.pattern, duration) || []),
  };
}

const shifted = ({ first, least, most }: AzimuthSpan, shift: number): AzimuthSpan => ({
  first: first + shift,
  least: least + shift,
  most: most + shift,
});

function sharesOf(duration: number): number[] {
  const steps = Math.min(PLOT.mostSteps, Math.ceil(duration / PLOT.stepSeconds));
  return Array.from({ length: steps + 1 }, (_, step) => step / steps);
}

function notUp(elevationAt: (tai: number) => number, start: number, fastest: number): string {
  const below = `is below the ${ELEVATION.min}° horizon limit (at ${elevationAt(start).toFixed(1)}°)`;
  const shortestStep = fastest === Infinity ? 15 : 120;
  // Two days, as the Moon rises later on each.
  for (let [down, up] = [start, start]; up < start + 2 * DAY_SECONDS;) {
    const short = ELEVATION.min - elevationAt(up);
    if (short > 0) {
      [down, up] = [up, up + Math.max(shortestStep, Math.floor(short / fastest))];
      continue;
    }
    while (up - down > 1.5) {
      const middle = down + Math.floor((up - down) / 2 + 1e-3);
      if (elevationAt(middle) < ELEVATION.min) down = middle;
      else up = middle;
    }
    return `${below}, and rises above it at ${utc(up + 1)}`;
  }
  return `${below}, and ${fastest === Infinity ? 'does not rise above it within two days' : 'never rises above it from here'}`;
}

/** A table is surveyed once, however many dishes follow it. */
const outlines = new WeakMap<Table, ReturnType<typeof outline>>();

function outline({ points }: Table) {
  const azimuth = { first: pointAt(points, 0)[1], least: Infinity, most: -Infinity };
  const elevation = { least: Infinity, most: -Infinity };
  for (let index = 0; index < pointCount(points); index++) {
    const [, az, el] = pointAt(points, index);
    azimuth.least = Math.min(azimuth.least, az);
    azimuth.most = Math.max(azimuth.most, az);
    elevation.least = Math.min(elevation.least, el);
    elevation.most = Math.max(elevation.most, el);
  }
  const elevations = sharesOf(Infinity).map(
    (share) => pointAt(points, Math.round(share * (pointCount(points) - 1)))[2],
  );
  return {
    azimuth,
    elevation,
    elevations,
    rates: peakRates(points),
    accelerations: peakAccelerations(points),
    warnings: shapeWarnings(points),
  };
}

export function surveyTable(table: Table, fromAzimuth: number): Survey {
  const outlined = outlines.get(table) ?? outline(table);
  outlines.set(table, outlined);
  const shift = (table.anyWrap ? chooseWrap(outlined.azimuth, fromAzimuth) : 0) ?? 0;
  const placed = ([, azimuth, elevation]: readonly number[]): AzEl => ({
    azimuth: (azimuth ?? NaN) + shift,
    elevation: elevation ?? NaN,
  });
  const { elevation, elevations, rates, accelerations, warnings } = outlined;
  return {
    first: placed(pointAt(table.points, 0)),
    last: placed(lastPoint(table.points)),
    span: shifted(outlined.azimuth, shift),
    anyWrap: table.anyWrap,
    elevation,
    elevations,
    rates,
    accelerations,
    warnings,
    problems: [],
  };
}

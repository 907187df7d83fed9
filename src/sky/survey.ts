/** Looks over a whole course before anything moves: its limits, its wrap, and where it starts. */
import { ARCSEC_PER_DEGREE, ELEVATION, RADIANS_PER_DEGREE } from '../domain/limits.js';
import type { Location } from '../domain/site.js';
import { isoFromTai } from '../domain/common/time.js';
import { lastPoint, pointAt, pointCount, tableWarnings } from '../domain/track/points.js';
import type { SkyCourse, Table } from '../domain/track/course.js';
import type { SkyPath } from '../domain/track/path.js';
import { offsetAt, reachOf } from '../domain/track/pattern.js';
import { chooseWrap, nearestTurn, NO_WRAP_FITS, type AzimuthSpan } from '../domain/track/wrap.js';
import type { AzEl } from '../domain/vocabulary.js';
import { DAY_SECONDS } from './apparent.js';
import { ephemeris, type Ephemeris } from './horizon.js';
import { displaced } from './vectors.js';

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
const KEYHOLE = 89.5;

export const utc = (tai: number): string => isoFromTai(tai).replace(/\.\d+/, '');

/** Where the dish should point, pattern included. */
export function aimOf(course: SkyCourse, location: Location, start: number): Ephemeris {
  const { target, pattern, duration } = course;
  const centre = ephemeris(target, location, course);
  if (!pattern) return centre;
  return (tai) => {
    const at = centre(tai);
    const [across, up] = offsetAt(pattern, Math.min(1, Math.max(0, (tai - start) / duration)));
    const [azimuth, elevation] = displaced(
      at.azimuth,
      at.elevation,
      across / ARCSEC_PER_DEGREE,
      up / ARCSEC_PER_DEGREE,
    );
    return { azimuth, elevation };
  };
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
  const steps = Math.ceil(duration / STEP_SECONDS);
  let [azimuth, peak] = [first, start];
  let lowFrom: number | undefined;
  for (let step = 0; step <= steps; step++) {
    const time = start + (duration * step) / steps;
    const at = centre(time);
    const highest = at.elevation + reach.most[1] / ARCSEC_PER_DEGREE;
    const margin = sideways / Math.cos(Math.min(highest, KEYHOLE) * RADIANS_PER_DEGREE);
    azimuth = nearestTurn(at.azimuth, azimuth);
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
  const problems = [
    lowFrom !== undefined &&
      (lowFrom === start
        ? notUp((tai) => centre(tai).elevation + dip, start)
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
    guide: guide.map(([time, turn]) => [time, turn + (shift ?? 0)]),
    problems: problems.flatMap((problem) => (problem ? `${target.name} ${problem}` : [])),
    warnings: high
      ? [
          `${target.name} passes near the zenith (${climb}), above the ${ELEVATION.scienceMax}° limit for science`,
        ]
      : [],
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

function notUp(elevationAt: (tai: number) => number, start: number): string {
  const below = `is below the ${ELEVATION.min}° horizon limit (at ${elevationAt(start).toFixed(1)}°)`;
  // Two days, as the Moon rises later on each.
  for (let time = start; time < start + 2 * DAY_SECONDS; time += 120) {
    if (elevationAt(time) < ELEVATION.min) continue;
    while (elevationAt(time - 1) >= ELEVATION.min) time--;
    return `${below}, and rises above it at ${utc(time + 1)}`;
  }
  return `${below}, and never rises above it from here`;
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
  return { azimuth, elevation, elevations, warnings: tableWarnings(points) };
}

export function surveyTable(table: Table, fromAzimuth: number): Survey {
  const outlined = outlines.get(table) ?? outline(table);
  outlines.set(table, outlined);
  const shift = (table.anyWrap ? chooseWrap(outlined.azimuth, fromAzimuth) : 0) ?? 0;
  const placed = ([, azimuth, elevation]: readonly number[]): AzEl => ({
    azimuth: (azimuth ?? NaN) + shift,
    elevation: elevation ?? NaN,
  });
  const { elevation, elevations, warnings } = outlined;
  return {
    first: placed(pointAt(table.points, 0)),
    last: placed(lastPoint(table.points)),
    span: shifted(outlined.azimuth, shift),
    anyWrap: table.anyWrap,
    elevation,
    elevations,
    warnings,
    problems: [],
  };
}

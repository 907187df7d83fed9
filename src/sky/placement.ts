/** One scan at one time: its wrap, how it begins and ends, and what stands in its way. */
import { formatDuration } from '../domain/common/durations.js';
import type { Scan } from '../domain/observation/programme.js';
import type { Location } from '../domain/site.js';
import type { Course, SkyCourse } from '../domain/track/course.js';
import { motionAt, type Motion } from '../domain/track/move.js';
import { BODIES } from '../domain/track/target.js';
import { chooseWrap, nearestTurn, NO_WRAP_FITS, wrapsFor } from '../domain/track/wrap.js';
import type { AzEl, Pointing } from '../domain/vocabulary.js';
import { fixedStartOf, nameOf, survey, type Surveyed } from './courses.js';
import { ephemeris } from './horizon.js';
import type { Intent } from './intent.js';
import { motionOn, pointsOf } from './points.js';
import type { TimelineContext } from './timeline-context.js';
import { aimOf } from './aim.js';
import { driveWarnings } from './drive-warnings.js';
import { utc } from './survey.js';
import { degreesBetween, direction } from './vectors.js';

export interface Placement {
  scan: Pick<Scan, 'course' | 'reference'>;
  /** TAI. */
  start: number;
  end: number;
  found: Surveyed;
  /** For the dishes that stay on the target. */
  reference?: Surveyed;
  /** The whole turns by which it could be shifted instead, in degrees. */
  shifts: number[];
  problems: string[];
  warnings: string[];
}

const SEPARATION_STEP_SECONDS = 300;
const RATE_STEP_SECONDS = 0.02;

/** It starts at `soonest` unless its table has times of its own, in the wrap that is nearest `near`. */
export async function place(
  scan: Placement['scan'],
  soonest: number,
  near: number,
  { constraints, endBy = Infinity }: Pick<Intent, 'constraints' | 'endBy'>,
  { location, outermost, tables, drives }: TimelineContext,
): Promise<Placement> {
  const { course } = scan;
  const start = fixedStartOf(course) ?? soonest;
  const end = start + course.duration;
  const surveyOf = (what: Course, fromAzimuth: number, from = location) =>
    survey(what, tables, { location: from, start, fromAzimuth });

  let found = await surveyOf(course, near);
  const skyCourses = [course, scan.reference?.course].filter(isOnTheSky);
  const others: Surveyed[] = [];
  if (scan.reference) others.push(await surveyOf(scan.reference.course, found.first.azimuth));
  for (const from of outermost)
    for (const each of skyCourses) others.push(await surveyOf(each, found.first.azimuth, from));

  const span = { ...found.span };
  for (const { span: other } of others) {
    const turn = nearestTurn(other.first, span.first) - other.first;
    span.least = Math.min(span.least, other.least + turn);
    span.most = Math.max(span.most, other.most + turn);
  }
  const shift = found.anyWrap ? chooseWrap(span, near) : 0;
  if (shift) found = await surveyOf(course, span.first + shift);
  const reference = scan.reference && (await surveyOf(scan.reference.course, found.first.azimuth));

  const { min = 0, max = 180 } = constraints?.elevation ?? {};
  const { least, most } = found.elevation;
  const impossible = [found, ...others].find(({ problems }) => problems.length > 0)?.problems ?? [];
  const isPossible = impossible.length === 0;
  const problems = [
    ...impossible,
    isPossible && shift === undefined && `for these dishes together, ${NO_WRAP_FITS}`,
    end <= soonest && `its table ended at ${utc(end)}`,
    end > endBy && `it would end at ${utc(end)}, which is ${formatDuration(end - endBy)} too late`,
    isPossible &&
      (least < min || most > max) &&
      `${nameOf(course)} is at ${least.toFixed(1)}° to ${most.toFixed(1)}° elevation, outside the constraint of ${min}° to ${Math.min(90, max)}°`,
    ...skyCourses
      .slice(0, 1)
      .flatMap((each) => tooClose(each, start, location, constraints?.separation)),
  ];
  const late =
    start < soonest && end > soonest
      ? [`the first ${formatDuration(soonest - start)} of its table would be missed`]
      : [];
  const shifts = found.anyWrap ? wrapsFor(span).map((each) => each - (shift ?? 0)) : [];
  return {
    scan,
    start,
    end,
    found,
    reference,
    shifts: shifts.length > 0 ? shifts : [0],
    problems: problems.filter((problem) => problem !== false),
    warnings: [...found.warnings, ...driveWarnings(course, found, drives), ...late],
  };
}

const isOnTheSky = (course?: Course): course is SkyCourse => !!course && 'target' in course;

/** How each kind of dish is moving at one end of a scan, seen from one place, were it to start at `start`. */
export async function motionsAt(
  edge: 'first' | 'last',
  { scan, found, reference }: Placement,
  start: number,
  location: Location,
  { tables }: TimelineContext,
): Promise<Motion[]> {
  const onSky = (course: SkyCourse, near: number): Motion => {
    const aim = aimOf(course, location, start);
    const at = (step: number): Pointing => {
      const seconds = step * RATE_STEP_SECONDS;
      const time = start + (edge === 'first' ? seconds : course.duration - seconds);
      const { azimuth, elevation } = aim(time);
      return [time, nearestTurn(azimuth, near), elevation];
    };
    return motionAt([at(0), at(1), at(2)]);
  };
  const onTable = async (): Promise<Motion> => {
    const { path } = found.fix();
    return motionOn({ count: path.count, points: await pointsOf(path, tables, location) }, edge);
  };
  return [
    isOnTheSky(scan.course) ? onSky(scan.course, found[edge].azimuth) : await onTable(),
    ...(scan.reference && reference ? [onSky(scan.reference.course, reference[edge].azimuth)] : []),
  ];
}

function tooClose(
  course: SkyCourse,
  start: number,
  location: Location,
  limits: Partial<Record<string, number>> = {},
): string[] {
  const steps = Math.ceil(course.duration / SEPARATION_STEP_SECONDS);
  return BODIES.flatMap((body) => {
    const limit = limits[body];
    if (!limit) return [];
    const both = [course.target, { name: body, frame: 'special', body } as const].map((target) =>
      ephemeris(target, location),
    );
    const apart = Array.from({ length: steps + 1 }, (_, step) => {
      const [a, b] = both.map((at) => at(start + (course.duration * step) / steps)) as [AzEl, AzEl];
      return degreesBetween(direction(a.azimuth, a.elevation), direction(b.azimuth, b.elevation));
    });
    const least = Math.min(...apart);
    return least < limit
      ? `${course.target.name} comes within ${least.toFixed(1)}° of ${body === 'Jupiter' ? '' : 'the '}${body}, and must keep ${limit}° away`
      : [];
  });
}

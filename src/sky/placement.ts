/** One scan at one time: its wrap, how it begins and ends, and what stands in its way. */
import { formatDuration } from '../domain/common/durations.js';
import { ELEVATION } from '../domain/limits.js';
import type { Scan } from '../domain/observation/programme.js';
import type { Location } from '../domain/site.js';
import { nameOf, type Course, type SkyCourse } from '../domain/track/course.js';
import { motionAt, type Motion } from '../domain/track/move.js';
import { chooseWrap, nearestTurn, NO_WRAP_FITS, wrapsFor } from '../domain/track/wrap.js';
import type { Pointing } from '../domain/vocabulary.js';
import { fixedStartOf, survey, type Surveyed } from './courses.js';
import { limitsOf, type Intent } from './intent.js';
import { motionOn, pointsOf } from './points.js';
import type { TimelineContext } from './timeline-context.js';
import { aimOf } from './aim.js';
import { driveWarnings } from './drive-warnings.js';
import { describeIntrusion, hasLimits, intrusionOf } from './separation.js';
import { fastestRise, KEYHOLE, utc } from './survey.js';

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
  /** With problems: seconds by which it must be put off, at least. */
  blockedFor?: number;
  warnings: string[];
}

const RATE_STEP_SECONDS = 0.02;

/** It starts at `soonest` unless its table has times of its own, in the wrap that is nearest `near`. */
export async function place(
  scan: Placement['scan'],
  soonest: number,
  near: number,
  { constraints, endBy = Infinity }: Pick<Intent, 'constraints' | 'endBy'>,
  context: TimelineContext,
): Promise<Placement> {
  const { location, outermost, tables, drives } = context;
  const { course } = scan;
  const start = fixedStartOf(course) ?? soonest;
  const end = start + course.duration;
  const surveyOf = (what: Course, fromAzimuth: number, from = location) =>
    survey(what, tables, { location: from, start, fromAzimuth });

  let found = await surveyOf(course, near);
  const views = [{ seen: found, what: course, from: location }];
  for (const from of [location, ...outermost])
    for (const each of [course, scan.reference?.course])
      if (each && (each !== course || from !== location))
        views.push({ seen: await surveyOf(each, found.first.azimuth, from), what: each, from });
  const others = views.slice(1).map(({ seen }) => seen);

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
  const limits = limitsOf({ constraints }, context);
  const [intrusion] = (hasLimits(limits) ? views : []).flatMap(({ seen, from }) => {
    const sweep = seen.sweep();
    const met = intrusionOf(sweep, from, limits);
    return met ? { ...met, seconds: (met.limit - met.degrees) / sweep.drift } : [];
  });
  const problems = [
    ...impossible,
    isPossible && shift === undefined && `for these dishes together, ${NO_WRAP_FITS}`,
    end <= soonest && `its table ended at ${utc(end)}`,
    end > endBy && `it would end at ${utc(end)}, which is ${formatDuration(end - endBy)} too late`,
    isPossible &&
      (least < min || most > max) &&
      `${nameOf(course)} is at ${least.toFixed(1)}° to ${most.toFixed(1)}° elevation, outside the constraint of ${min}° to ${Math.min(90, max)}°`,
    intrusion && `${nameOf(course)} ${describeIntrusion(intrusion)}`,
  ].filter((problem) => typeof problem === 'string');
  const isHopeless = end > endBy || fixedStartOf(course) !== undefined;
  const blockedFor = Math.max(
    isHopeless ? Infinity : (intrusion?.seconds ?? 0),
    secondsOutOfBounds(course, found, min, max),
    ...others.map((other) => secondsOutOfBounds(course, other)),
  );
  const late =
    start < soonest && end > soonest
      ? [`the first ${formatDuration(soonest - start)} of its table would be missed`]
      : [];
  const tooMuch = views.map(({ seen, what }) => driveWarnings(what, seen, drives));
  const shifts = found.anyWrap ? wrapsFor(span).map((each) => each - (shift ?? 0)) : [];
  return {
    scan,
    start,
    end,
    found,
    reference,
    shifts: shifts.length > 0 ? shifts : [0],
    problems,
    blockedFor: problems.length > 0 ? blockedFor : undefined,
    warnings: [...found.warnings, ...(tooMuch.find(({ length }) => length > 0) ?? []), ...late],
  };
}

function secondsOutOfBounds(course: Course, { elevation }: Surveyed, min = 0, max = 180): number {
  const isStill = fastestRise(course, 90) === 0;
  const [low, high] = [Math.max(min, ELEVATION.min), isStill ? max : Math.min(max, KEYHOLE)];
  const seconds = (degrees: number, at: number): number =>
    degrees > 0 ? degrees / fastestRise(course, at) : 0;
  return Math.max(seconds(low - elevation.least, low), seconds(elevation.most - high, 90));
}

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
    'target' in scan.course ? onSky(scan.course, found[edge].azimuth) : await onTable(),
    ...(scan.reference && reference ? [onSky(scan.reference.course, reference[edge].azimuth)] : []),
  ];
}

/** Fixes a course as a path, and computes a path's points. */
import { interpolate } from '../domain/track/interpolation.js';
import { pointingErrorArcsec, TABLE } from '../domain/limits.js';
import type { Location } from '../domain/site.js';
import { lastPoint, pointAt, pointCount } from '../domain/track/points.js';
import type { SkyCourse, Table } from '../domain/track/course.js';
import type { Points, SkyPath, TablePath } from '../domain/track/path.js';
import { cyclesOf } from '../domain/track/pattern.js';
import { nearestTurn } from '../domain/track/wrap.js';
import type { Pointing } from '../domain/vocabulary.js';
import { aimOf } from './aim.js';
import type { SkySurvey, Survey } from './survey.js';

const SPACINGS = [10, 5, 2, 1, 0.5, 0.2, 0.1, TABLE.spacing];
/** Half of the 0.1″ that is promised, as only some of the segments are tried. */
const ALLOWED_ARCSEC = 0.05;
const FEWEST_SEGMENTS = 4;
const TRIED = { throughout: 24, inACycle: 200 };

export function tablePath(id: string, { points }: Table, start: number, survey: Survey): TablePath {
  const [time, azimuth] = pointAt(points, 0);
  const timeShift = start - time;
  const azimuthShift = 360 * Math.round((survey.first.azimuth - azimuth) / 360);
  return {
    table: id,
    timeShift,
    azimuthShift,
    start: time + timeShift,
    end: lastPoint(points)[0] + timeShift,
    count: pointCount(points),
  };
}

export function tablePoints({ points }: Table, { timeShift, azimuthShift }: TablePath): Points {
  const shifts = [timeShift, azimuthShift, 0];
  return {
    timeAt: (index) => pointAt(points, index)[0] + timeShift,
    slice: (from, to) =>
      points.subarray(3 * from, 3 * to).map((value, index) => value + (shifts[index % 3] ?? 0)),
  };
}

/** With the widest spacing at which a controller's interpolation stays true. */
export function skyPath(
  course: SkyCourse,
  location: Location,
  start: number,
  { guide, peak }: SkySurvey,
): { path: SkyPath; warnings: string[] } {
  const { duration } = course;
  const spaced = (spacing: number): SkyPath => {
    const segments = Math.min(
      Math.floor(duration / TABLE.spacing),
      Math.max(FEWEST_SEGMENTS, Math.ceil(duration / spacing)),
    );
    return { course, location, guide, start, end: start + duration, count: segments + 1 };
  };
  const fitting = SPACINGS.map(spaced).find((path) => isFineEnough(path, peak));
  const path = fitting ?? spaced(TABLE.spacing);
  const warnings = fitting
    ? []
    : [
        'it turns so fast that interpolation may err by over 0.1″, even with points 50 ms apart; give it longer',
      ];
  return { path, warnings };
}

/** The point at any index, whole or not. */
function pointsAlong({
  course,
  location,
  guide,
  start,
  end,
  count,
}: SkyPath): (index: number) => Pointing {
  const aim = aimOf(course, location, start);
  return (index) => {
    const time = start + ((end - start) * index) / (count - 1);
    const { azimuth, elevation } = aim(time);
    const [, near = 0] = guide.findLast(([from]) => from <= time) ?? [];
    return [time, nearestTurn(azimuth, near), elevation];
  };
}

export function skyPoints(path: SkyPath): Points {
  const at = pointsAlong(path);
  return {
    timeAt: (index) => path.start + ((path.end - path.start) * index) / (path.count - 1),
    slice(from, to) {
      const table = new Float64Array(3 * (to - from));
      for (let index = from; index < to; index++) table.set(at(index), 3 * (index - from));
      return table;
    },
  };
}

function isFineEnough(path: SkyPath, peak: number): boolean {
  const at = pointsAlong(path);
  const segments = path.count - 1;
  const isTrue = (progress: number): boolean => {
    const index = Math.min(segments - 1, Math.max(0, Math.floor(progress * segments)));
    const segment = {
      before: index > 0 ? at(index - 1) : undefined,
      from: at(index),
      to: at(index + 1),
      after: index + 1 < segments ? at(index + 2) : undefined,
    };
    return [0.25, 0.5, 0.75].every((share) => {
      const [time, azimuth, elevation] = at(index + share);
      return (['Spline', 'Newton'] as const).every(
        (method) =>
          pointingErrorArcsec(interpolate(segment, time, method), { azimuth, elevation }) <
          ALLOWED_ARCSEC,
      );
    });
  };
  const spread = (from: number, to: number, count: number): number[] =>
    Array.from({ length: count + 1 }, (_, n) => from + ((to - from) * n) / count);

  const highest = (peak - path.start) / (path.end - path.start);
  const nearZenith = 240 / (path.end - path.start);
  const cycles = cyclesOf(path.course.pattern, path.course.duration);
  const turns =
    cycles > 0
      ? [0, highest, 1].flatMap((middle) =>
          spread(middle - 1 / cycles, middle + 1 / cycles, TRIED.inACycle),
        )
      : [];
  const tried = [
    ...spread(0, 1, TRIED.throughout),
    ...spread(highest - nearZenith, highest + nearZenith, TRIED.throughout),
    ...turns,
  ];
  return tried.filter((progress) => progress >= 0 && progress <= 1).every(isTrue);
}

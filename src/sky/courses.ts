/** Turns what was asked for into a course, and surveys either kind of course. */
import { InputError } from '../domain/common/errors.js';
import type { Location, SkySettings } from '../domain/site.js';
import { lastPoint, pointAt } from '../domain/track/points.js';
import {
  RELATIVE_BELOW,
  withMotion,
  type GivenMotion,
  type Course,
  type SkyCourse,
  type Table,
} from '../domain/track/course.js';
import type { ScanPath } from '../domain/track/path.js';
import type { Pattern } from '../domain/track/pattern.js';
import { parseTarget } from '../domain/track/target.js';
import { pinned } from './aim.js';
import { skyPath, tablePath } from './paths.js';
import { skySweep, tableSweep, type Sweep } from './separation.js';
import { surveySky, surveyTable, type Survey } from './survey.js';

export interface Tables {
  get(id: string): Promise<Table>;
  put(table: Table): Promise<string>;
}

export interface CourseInput {
  target?: string;
  duration?: number;
  pattern?: Pattern;
  properMotion?: GivenMotion;
  table?: string | number[];
}

/** Each setting is the first that `settings` gives. */
export function skyCourseOf(
  { target = '', duration = 0, pattern, properMotion }: CourseInput,
  ...settings: SkySettings[]
): SkyCourse {
  return {
    target: withMotion(parseTarget(target), properMotion),
    duration,
    pattern,
    dut1: settings.find((each) => each.dut1 !== undefined)?.dut1,
    refraction: settings.find((each) => each.refraction)?.refraction,
  };
}

export async function courseOf(
  input: CourseInput,
  tables: Tables,
  ...settings: SkySettings[]
): Promise<Course> {
  const { table } = input;
  if (table === undefined) return skyCourseOf(input, ...settings);
  const id =
    typeof table === 'string'
      ? table
      : await tables.put({
          points: new Float64Array(table),
          timeBase: (table[0] ?? 0) < RELATIVE_BELOW ? 'relative' : 'absolute',
          anyWrap: false,
        });
  const { points, timeBase } = await tables.get(id);
  const [first] = pointAt(points, 0);
  return {
    table: id,
    duration: lastPoint(points)[0] - first,
    fixedStart: timeBase === 'absolute' ? first : undefined,
  };
}

/** TAI at which it must start, if that is not ours to choose. */
export function fixedStartOf(course: Course, asked?: number): number | undefined {
  if (!('table' in course) || course.fixedStart === undefined) return asked;
  if (asked !== undefined)
    throw new InputError(
      'The table has absolute times, so it cannot be given a start; leave that out, or read it with --time relative',
    );
  return course.fixedStart;
}

interface Viewpoint {
  location: Location;
  /** TAI. */
  start: number;
  fromAzimuth: number;
}

export interface Surveyed extends Survey {
  /** Choosing a point spacing is the costly part, so the path is made only when asked for. */
  fix(): { path: ScanPath; warnings: string[] };
  sweep(): Sweep;
}

export async function survey(
  course: Course,
  tables: Tables,
  { location, start, fromAzimuth }: Viewpoint,
): Promise<Surveyed> {
  if ('target' in course) {
    const own = pinned(course, start);
    const found = surveySky(own, location, start, fromAzimuth);
    return {
      ...found,
      fix: () => skyPath(own, location, start, found),
      sweep: () => skySweep(own, location, start),
    };
  }
  const table = await tables.get(course.table);
  const found = surveyTable(table, fromAzimuth);
  return {
    ...found,
    fix: () => ({ path: tablePath(course.table, table, start, found), warnings: [] }),
    sweep: () => tableSweep(table.points, start, found.rates),
  };
}

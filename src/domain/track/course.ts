/** What a user asks a dish to follow. */
import { z } from 'zod';
import { receiverBand, timeLimit } from '../command/inputs.js';
import { duration, time } from '../common/fields.js';
import { InputError, messageOf } from '../common/errors.js';
import { TABLE } from '../limits.js';
import { dishName, printable } from '../common/names.js';
import { loadAhead, skySettings, type SkySettings, type Weather } from '../site.js';
import { between } from '../common/validate.js';
import { findTableFault } from './points.js';
import { patternSchema, type Pattern } from './pattern.js';
import { asDescription, parseTarget, type Target } from './target.js';

export const tableId = z
  .string()
  .regex(/^sha256:[0-9a-f]{64}$/, 'must be the id of a stored table');

const description = z
  .string()
  .overwrite(asDescription)
  .pipe(printable(2000))
  .superRefine((typed, context) => {
    try {
      parseTarget(typed);
    } catch (error) {
      context.addIssue({ code: 'custom', message: messageOf(error).replace(/^The target /, '') });
    }
  });

const flatTable = z
  .array(z.number())
  .max(3 * TABLE.capacity, `holds more than ${TABLE.capacity} points; store it, and give its id`)
  .superRefine((table, context) => {
    const fault = findTableFault(table);
    const message =
      table.length < 6 || table.length % 3 !== 0
        ? 'must be [t, az, el, …] with two points or more'
        : fault && `point ${fault.index + 1}: ${fault.message}`;
    if (message) context.addIssue({ code: 'custom', message });
  });

const masPerYear = between(-20_000, 20_000, 'mas/yr').default(0);
const astrometry = {
  epoch: between(1900, 2100).default(2000),
  parallax: between(0, 1000, 'mas').default(0),
};

/** On the sky, so that `ra` and `l` have the cosine of the latitude in them, as in Gaia and SIMBAD. */
export const properMotion = z.union(
  [
    z.strictObject({ ra: masPerYear, dec: masPerYear, ...astrometry }),
    z.strictObject({ l: masPerYear, b: masPerYear, ...astrometry }),
  ],
  'must be { ra, dec } or { l, b } in mas/yr, with an epoch in years and a parallax in mas if they are known',
);
export type GivenMotion = z.output<typeof properMotion>;

/** Throws unless the motion is along the target's own axes. */
export function withMotion(target: Target, given?: GivenMotion): Target {
  if (!given) return target;
  const [frame, longitude, latitude] =
    'ra' in given
      ? (['radec', given.ra, given.dec] as const)
      : (['gal', given.l, given.b] as const);
  if (target.frame !== frame)
    throw new InputError(
      `This proper motion is for a ${frame} target, and ${target.name} is ${target.frame}`,
    );
  return {
    ...target,
    motion: { longitude, latitude, epoch: given.epoch, parallax: given.parallax },
  };
}

export const LONGEST_TRACK_SECONDS = 7 * 86_400;

export const courseFields = {
  target: description.optional(),
  duration: duration(1, LONGEST_TRACK_SECONDS).optional(),
  pattern: patternSchema.optional(),
  properMotion: properMotion.optional(),
  table: z
    .union([tableId, flatTable], 'must be the id of a stored table, or the list [t, az, el, …]')
    .optional(),
};

type CourseFields = Partial<Record<keyof typeof courseFields, unknown>>;

export function checkCourse(
  { target, duration, pattern, properMotion: motion, table }: CourseFields,
  context: z.RefinementCtx,
): void {
  const refuse = (message: string, ...path: string[]): void =>
    context.addIssue({ code: 'custom', path, message });
  if ((target === undefined) === (table === undefined))
    refuse('needs a target or a table, and not both');
  else if (target !== undefined && duration === undefined)
    refuse('is needed with a target', 'duration');
  else if (table !== undefined && (duration ?? pattern ?? motion) !== undefined)
    refuse(
      'goes with a target, not a table',
      duration ? 'duration' : pattern ? 'pattern' : 'properMotion',
    );
  if (motion === undefined || table !== undefined) return;
  try {
    withMotion(parseTarget(target as string), motion as GivenMotion);
  } catch (error) {
    refuse(messageOf(error), 'properMotion');
  }
}

/** What a track and an observation both take. */
export const followingFields = {
  /** Between two looks at the controller. Over 10 s, nothing watches the dish in between. */
  lookEvery: duration(0.05, 3600).optional(),
  loadAhead: loadAhead.optional(),
  /** For offsets that an earlier TrackLoadStaticOff left. By default they are kept, with a warning. */
  staticOffsets: z.enum(['keep', 'clear']).optional(),
};

export const trackInput = z
  .strictObject({
    ...courseFields,
    ...skySettings.shape,
    /** By default, as soon as the dish has got to the first point. */
    start: time.optional(),
    /** First bring the dish to OPERATE in this band. */
    band: receiverBand.optional(),
    ...followingFields,
  })
  .superRefine(checkCourse);
export type TrackInput = z.input<typeof trackInput>;

export const trackRequest = z.strictObject({
  dish: dishName,
  input: trackInput,
  timeLimit: timeLimit.optional(),
  caller: printable(200).optional(),
});

export interface SkyCourse extends SkySettings {
  target: Target;
  duration: number;
  pattern?: Pattern;
}

export interface TableCourse {
  table: string;
  duration: number;
  /** TAI of the first point, for a table with absolute times. */
  fixedStart?: number;
}

/** Checked, and small enough for any history: a table is only named. */
export type Course = SkyCourse | TableCourse;

export const nameOf = (course: Course): string =>
  'target' in course ? course.target.name : `table ${course.table.slice(7, 15)}`;

/** Its own target and pattern, with this weather. A table's points are sent as they are. */
export const inWeather = <Any extends Course>(course: Any, refraction?: Weather): Any =>
  'target' in course ? { ...course, refraction } : course;

/** A track table in memory. Relative times count from any zero; absolute ones are TAI. */
export interface Table {
  points: Float64Array;
  timeBase: 'relative' | 'absolute';
  /** Its azimuths are directions, which may be had in either cable wrap. */
  anyWrap: boolean;
}

/** About 116 days. No relative table starts later, and no absolute one earlier. */
export const RELATIVE_BELOW = 1e7;
export const MOST_TABLE_POINTS = 5_000_000;

/** Observations and campaigns, as users write them. */
import { z } from 'zod';
import { bandConfiguration, receiverBand } from '../command/inputs.js';
import { TABLE } from '../limits.js';
import { dishName, printable } from '../common/names.js';
import { dishNumbered, isDishNumber, MOST_DISHES, skySettings, type Site } from '../site.js';
import { durationSeconds } from '../common/durations.js';
import { duration, time } from '../common/fields.js';
import {
  checkCourse,
  courseFields,
  followingFields,
  LONGEST_TRACK_SECONDS,
} from '../track/course.js';
import { between, check, describeProblem } from '../common/validate.js';
import { noiseDiodeSchema } from './noise-diode.js';
import { correction } from './solution.js';
import { END_MODES } from '../vocabulary.js';

export const MOST_SCANS = 500;
/** Dishes times scans: a report has a cell for each, and must stay far below Temporal's 2 MB. */
export const MOST_CELLS = 20_000;
export const MOST_OBSERVATIONS = 2000;
export const MOST_PLAN_BYTES = 750_000;
export const PLAN_TOO_LARGE = `is over the limit of ${MOST_PLAN_BYTES / 1000} kB as JSON; split it, or store its tables`;

const name = z.preprocess(
  (value) => (typeof value === 'number' ? String(value) : value),
  printable(100),
);
const tuning = {
  band: receiverBand.optional(),
  receiver: z.record(z.string(), z.unknown()).optional(),
  noiseDiode: noiseDiodeSchema.optional(),
};

const dishNumber = z.coerce.string<string>().regex(/^\d{1,5}$/);

const dishList = z
  .array(
    z.union(
      [dishName, dishNumber],
      'a dish name is a letter and up to 31 letters, digits, - or _; or give its number',
    ),
  )
  .min(1)
  .max(MOST_DISHES)
  .refine((names) => new Set(names).size === names.length, 'names a dish twice');

const degrees = between(0, 180, 'degrees').optional();
const HOURS = 'must be hours, such as 5.5 or 5:30';
const hours = z
  .union([z.number(), z.string()], HOURS)
  .transform((typed) => {
    if (typeof typed === 'number' || /^[\d.]+$/.test(typed)) return Number(typed);
    return (durationSeconds(typed.trim().replace(/^\d+:\d\d$/, '$&:00')) ?? NaN) / 3600;
  })
  .pipe(z.number(HOURS).pipe(between(0, 24, 'hours')));
const lstRange = z.strictObject({ start: hours, end: hours });
const constraints = z.strictObject({
  elevation: z.strictObject({ min: degrees, max: degrees }).optional(),
  /** Local sidereal time at which the observation may start. */
  lst: lstRange.optional(),
  /** The least distance of every scan and move from each of these. */
  separation: z.strictObject({ Sun: degrees, Moon: degrees, Jupiter: degrees }).optional(),
});
export type Constraints = z.output<typeof constraints>;

const scan = z
  .strictObject({
    name: name.optional(),
    scanId: name.optional(),
    ...courseFields,
    ...tuning,
    /** These follow the pattern or the table, and the rest stay on the target. */
    scanningDishes: dishList.optional(),
    pointingCorrection: correction.optional(),
    /** It is made whenever it last ended this long ago, and at no other time. */
    cadence: duration(1, LONGEST_TRACK_SECONDS).optional(),
    /** Scans in a row that share this are one list, which is begun only at these sidereal times. */
    lst: lstRange.optional(),
  })
  .superRefine((fields, context) => {
    const { scanningDishes, target, table, pattern } = fields;
    if (!scanningDishes) return checkCourse(fields, context);
    if (target !== undefined && (table ?? pattern) !== undefined)
      return checkCourse(
        table === undefined ? fields : { ...fields, target: undefined, properMotion: undefined },
        context,
      );
    context.addIssue({
      code: 'custom',
      path: ['scanningDishes'],
      message: 'needs a pattern or a table for them to follow, and a target for the other dishes',
    });
  });

const COUNT = 'must be a count, or a percentage such as 80%';

const observationFields = {
  name,
  dishes: z.union([z.literal('all'), dishList], 'must be a list of dish names, or all'),
  minDishes: z
    .union(
      [z.int().min(1, COUNT), z.string().regex(/^((100|[1-9]\d?(\.\d+)?) ?%|[1-9]\d*)$/, COUNT)],
      COUNT,
    )
    .optional(),
  ...tuning,
  scans: z
    .array(scan)
    .min(1, 'must list at least one scan')
    .max(MOST_SCANS, `must list at most ${MOST_SCANS} scans`),
  endMode: z.enum(END_MODES).default('STANDBY_FP'),
  /** How long the others wait for a dish, once there are enough to go on. */
  patience: duration(0, 3600).default(30),
  /** From when the dishes are in place, to each scan's start. By default they do not wait between scans. */
  lead: duration(TABLE.lead, 600).optional(),
  /** How long to wait for dishes that another observation has. */
  waitForDishes: duration(0, 7 * 86_400).default(600),
  /** How long a scan with `pointingCorrection: update` waits, once the dishes are in place. */
  waitForSolution: duration(0, 3600).optional(),
  /** The scans repeat until this long after the start. */
  duration: duration(1, LONGEST_TRACK_SECONDS).optional(),
  /** A scan that the sky forbids is passed over, as in any list that loops. */
  skipUnobservable: z.boolean().optional(),
  ...followingFields,
  constraints: constraints.optional(),
  ...skySettings.shape,
};

type Fields = z.output<z.ZodObject<typeof observationFields>>;

function checkObservation(
  { dishes, minDishes, band, receiver, scans }: Fields,
  context: z.RefinementCtx,
): void {
  const refuse = (message: string, ...path: (string | number)[]): void =>
    context.addIssue({ code: 'custom', path, message });
  if (dishes !== 'all' && leastDishes(minDishes, dishes.length) > dishes.length)
    refuse(`is more than the ${dishes.length} dishes listed`, 'minDishes');
  if (!band && scans.some((each) => !each.band))
    refuse('missing; give it here, or in every scan', 'band');
  const listed = dishes === 'all' || dishes.some(isDishNumber) ? undefined : new Set(dishes);
  const checkedBands = new Set<string>();
  for (const [index, each] of scans.entries()) {
    const stranger = each.scanningDishes?.find(
      (dish) => !isDishNumber(dish) && listed?.has(dish) === false,
    );
    if (stranger)
      refuse(`has ${stranger}, which is not among the dishes`, 'scans', index, 'scanningDishes');
    const [settings, scanBand] = [each.receiver ?? receiver, each.band ?? band ?? '1'];
    // The plan's own settings may be large, and are the same in each scan.
    if (!each.receiver && checkedBands.has(scanBand)) continue;
    if (!each.receiver) checkedBands.add(scanBand);
    const checked =
      settings && check(bandConfiguration, { dish: { ...settings, receiver_band: scanBand } });
    for (const problem of checked && 'problems' in checked ? checked.problems : [])
      refuse(
        describeProblem({ ...problem, path: problem.path.slice(1) }),
        ...(each.receiver ? ['scans', index] : []),
        'receiver',
      );
  }
}

export const observationSchema = z
  .strictObject({ ...observationFields, start: time.optional(), endBy: time.optional() })
  .superRefine(checkObservation);

export const entrySchema = z
  .strictObject({
    ...observationFields,
    /** Higher goes first. */
    priority: z.number().default(0),
    /** A target of opportunity: it displaces observations that are not urgent. */
    urgent: z.boolean().default(false),
    window: z.strictObject({ from: time.optional(), until: time.optional() }).default({}),
    retries: between(0, 10).int().default(0),
  })
  .superRefine(checkObservation);

export const campaignSchema = z
  .strictObject({
    name,
    start: time.optional(),
    /** Go on waiting for more observations when none is left. */
    stayOpen: z.boolean().default(false),
    observations: z
      .array(entrySchema)
      .max(MOST_OBSERVATIONS, `must list at most ${MOST_OBSERVATIONS}`),
  })
  .superRefine(({ observations, stayOpen }, context) => {
    const names = observations.map((each) => each.name);
    if (names.length === 0 && !stayOpen)
      context.addIssue({
        code: 'custom',
        path: ['observations'],
        message: 'must list at least one, unless stayOpen is set',
      });
    const seen = new Set<string>();
    for (const [index, each] of names.entries())
      if (seen.size === seen.add(each).size)
        context.addIssue({
          code: 'custom',
          path: ['observations', index, 'name'],
          message: 'is used twice',
        });
  });

export type ObservationPlan = z.input<typeof observationSchema>;
export type CampaignPlan = z.input<typeof campaignSchema>;
export type CampaignEntryPlan = z.input<typeof entrySchema>;
export type ParsedObservation = z.output<typeof observationSchema>;
export type ParsedEntry = z.output<typeof entrySchema>;
export type ParsedCampaign = z.output<typeof campaignSchema>;

const caller = printable(200).optional();
export const campaignRequest = z.strictObject({ plan: campaignSchema, caller });
export const observationRequest = z.strictObject({
  plan: observationSchema,
  caller,
  /** Set by a campaign: its id, and when this observation joined it. */
  campaign: z.strictObject({ id: printable(1000), since: z.number() }).optional(),
});

export const dishesMeant = (dishes: string[] | 'all', site?: Partial<Site>): string[] =>
  dishes === 'all' ? Object.keys(site?.dishes ?? {}) : dishes;

/** With a name for each dish that was given by its number. */
export function withDishNames<Plan extends Pick<ParsedObservation, 'dishes' | 'scans'>>(
  plan: Plan,
  site?: Site,
): Plan {
  const named = (dishes: string[]): string[] => dishes.map((dish) => dishNumbered(dish, site));
  const scans = plan.scans.map((each) =>
    each.scanningDishes ? { ...each, scanningDishes: named(each.scanningDishes) } : each,
  );
  return { ...plan, scans, dishes: plan.dishes === 'all' ? 'all' : named(plan.dishes) };
}

export function leastDishes(minDishes: number | string | undefined, of: number): number {
  return typeof minDishes === 'string' && minDishes.endsWith('%')
    ? Math.max(1, Math.ceil((parseFloat(minDishes) * of) / 100 - 1e-9))
    : Number(minDishes ?? of);
}

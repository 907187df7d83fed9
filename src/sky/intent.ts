/** A plan's scans and conditions, ready to be laid out in time. */
import { rounded } from '../domain/common/numbers.js';
import { AZIMUTH, ELEVATION } from '../domain/limits.js';
import {
  dishesMeant,
  type Constraints,
  type ParsedObservation,
} from '../domain/observation/plan.js';
import type { Measured } from '../domain/observation/leg.js';
import type { Programme, Scan } from '../domain/observation/programme.js';
import type { Site, SkySettings } from '../domain/site.js';
import { tuningsOf } from '../domain/observation/tunings.js';
import type { Tuning } from '../domain/track/approach.js';
import { nameOf } from '../domain/track/course.js';
import { atRest, moveSeconds } from '../domain/track/move.js';
import type { Separation } from '../domain/track/path.js';
import { courseOf, skyCourseOf, type Tables } from './courses.js';
import { withSunRadius } from './separation.js';
import type { TimelineContext } from './timeline-context.js';

export interface Intent {
  scans: Scan[];
  dishCount: number;
  /** As the plan gives it. */
  lead?: number;
  measured?: Measured;
  constraints?: Constraints;
  /** TAI. */
  endBy?: number;
  /** The first scan may wait until this for the sky to allow it. */
  opensBy?: number;
  /** Seconds for which the scans repeat. */
  duration?: number;
  skipUnobservable?: boolean;
  usesSensor?: boolean;
  tunings?: Pick<Tuning, 'band'>[];
}

/** Until it has been measured: what a batch takes for each dish, with Temporal and the worker on two cores. */
const SECONDS_PER_DISH = { load: 0.01, change: 0.025 };
/** For the order to get from the end of a scan to the dishes, and for their statuses to show the result. */
const CHANGE_MARGIN_SECONDS = 2;

/** Dishes are sent to an opening this much sooner than they should need. */
export const SPARE_SECONDS = 30;

export const limitsOf = (
  { constraints }: Pick<Intent, 'constraints'>,
  { sunRadius }: TimelineContext,
): Separation => withSunRadius(sunRadius, constraints?.separation);

export function longestSlew({ drives }: TimelineContext): number {
  const corner = (end: 'min' | 'max') =>
    atRest({ azimuth: AZIMUTH[end], elevation: ELEVATION[end] });
  return moveSeconds(corner('min'), corner('max'), drives);
}

/** From anywhere, to a first scan. A dish waits in place no longer than this. */
export const longestPreparation = (intent: Intent, context: TimelineContext): number =>
  context.estimates.startUp +
  longestSlew(context) +
  leadSeconds(intent, context) +
  SPARE_SECONDS +
  1;

/** From when a leg's times are fixed, to its first scan. */
export function leadSeconds(
  { lead = 0, measured, dishCount }: Intent,
  { leastLead }: TimelineContext,
): number {
  const load = measured?.load ?? SECONDS_PER_DISH.load * dishCount;
  return Math.max(lead, leastLead + Math.floor(load));
}

/** Between two scans of a leg that differ in band or in receiver settings. */
export function changeSeconds(
  { measured, dishCount }: Intent,
  { estimates }: TimelineContext,
): number {
  const expected = estimates.bandChange + SECONDS_PER_DISH.change * dishCount;
  return rounded(Math.max(expected, measured?.change ?? 0) + CHANGE_MARGIN_SECONDS);
}

export async function scansOf(
  plan: Pick<ParsedObservation, 'scans' | 'band' | 'receiver' | 'noiseDiode'> & SkySettings,
  tables: Tables,
  site: Partial<Site>,
): Promise<Pick<Programme, 'scans' | 'tunings' | 'warnings' | 'usesSensor'>> {
  const scans: Scan[] = [];
  const { tunings, places, warnings } = tuningsOf(plan, site);
  for (const [index, scan] of plan.scans.entries()) {
    const course = await courseOf(scan, tables, plan, site);
    const { target, properMotion, scanningDishes: except } = scan;
    const reference = except && {
      except,
      course: skyCourseOf({ target, properMotion, duration: course.duration }, plan, site),
    };
    const name = scan.name ?? nameOf(reference?.course ?? course);
    const { scanId, cadence, lst, pointingCorrection: correction } = scan;
    const tuning = places[index] ?? 0;
    scans.push({ name, scanId, course, tuning, reference, cadence, lst, correction });
  }
  return { scans, tunings, warnings, usesSensor: !plan.refraction && !!site.wind?.weather };
}

export async function intentOf(
  plan: ParsedObservation,
  tables: Tables,
  site: Partial<Site>,
  endBy?: number,
): Promise<Intent & Pick<Programme, 'tunings' | 'warnings'>> {
  const { lead, constraints, duration, skipUnobservable } = plan;
  const conditions = { lead, constraints, endBy, duration, skipUnobservable };
  const dishCount = dishesMeant(plan.dishes, site).length;
  return { ...(await scansOf(plan, tables, site)), dishCount, ...conditions };
}

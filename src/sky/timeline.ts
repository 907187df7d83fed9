/** An observation on paper: when each scan would run, where, and what stands in its way. */
import { formatDuration } from '../domain/common/durations.js';
import { ELEVATION, travelSeconds } from '../domain/limits.js';
import type { TimedScan } from '../domain/observation/dry-run.js';
import { leadSeconds } from '../domain/observation/lead.js';
import type { Scan } from '../domain/observation/orders.js';
import {
  dishesMeant,
  type Constraints,
  type ParsedObservation,
} from '../domain/observation/plan.js';
import type { Location, Site, SkySettings } from '../domain/site.js';
import { isoFromTai } from '../domain/common/time.js';
import type { Course } from '../domain/track/course.js';
import { BODIES } from '../domain/track/target.js';
import type { Problem } from '../domain/common/validate.js';
import type { AzEl } from '../domain/vocabulary.js';
import { DAY_SECONDS } from './apparent.js';
import { courseOf, fixedStartOf, nameOf, survey, type Tables } from './courses.js';
import { ephemeris, siderealHours } from './horizon.js';
import { utc } from './survey.js';
import { degreesBetween, direction } from './vectors.js';

export interface Setting {
  location: Location;
  tables: Tables;
}

export interface Intent {
  scans: Scan[];
  /** Seconds from when the dishes are in place, to a scan's start. */
  lead: number;
  constraints?: Constraints;
  /** TAI. */
  endBy?: number;
}

export interface Timeline {
  scans: TimedScan[];
  /** TAI. */
  end: number;
  problems: Problem[];
  warnings: Problem[];
}

/** Where the dishes will be is not known, so they are taken to be stowed, facing north. */
const STOWED: AzEl = { azimuth: 0, elevation: ELEVATION.stow };
const SEARCH = { stepSeconds: 300, days: 2 };

export async function scansOf(
  plan: Pick<ParsedObservation, 'scans' | 'band' | 'receiver'> & SkySettings,
  tables: Tables,
  site: SkySettings,
): Promise<Scan[]> {
  const scans: Scan[] = [];
  for (const scan of plan.scans) {
    const course = await courseOf(scan, tables, plan, site);
    const tuning = {
      band: scan.band ?? plan.band ?? '1',
      receiver: scan.receiver ?? plan.receiver,
    };
    scans.push({
      name: scan.name ?? nameOf(course).slice(0, 100),
      scanId: scan.scanId,
      course,
      tuning,
    });
  }
  return scans;
}

export async function intentOf(
  plan: ParsedObservation,
  tables: Tables,
  site: Partial<Site>,
  endBy?: number,
): Promise<Intent> {
  return {
    scans: await scansOf(plan, tables, site),
    lead: leadSeconds(plan, dishesMeant(plan.dishes, site).length),
    constraints: plan.constraints,
    endBy,
  };
}

/** One scan that could begin at `soonest`, in TAI. */
export async function placeScan(
  course: Course,
  soonest: number,
  fromAzimuth: number,
  { constraints, endBy = Infinity }: Pick<Intent, 'constraints' | 'endBy'>,
  { location, tables }: Setting,
) {
  const start = fixedStartOf(course) ?? soonest;
  const end = start + course.duration;
  const found = await survey(course, tables, { location, start, fromAzimuth });
  const { min = 0, max = 180 } = constraints?.elevation ?? {};
  const { least, most } = found.elevation;
  const problems = [
    ...found.problems,
    end <= soonest && `its table ended at ${utc(end)}`,
    end > endBy && `it would end at ${utc(end)}, which is ${formatDuration(end - endBy)} too late`,
    found.problems.length === 0 &&
      (least < min || most > max) &&
      `${nameOf(course)} is at ${least.toFixed(1)}° to ${most.toFixed(1)}° elevation, outside the constraint of ${min}° to ${Math.min(90, max)}°`,
    ...tooClose(course, start, location, constraints?.separation),
  ];
  const late =
    start < soonest && end > soonest
      ? [`the first ${formatDuration(soonest - start)} of its table would be missed`]
      : [];
  return {
    ...found,
    start,
    end,
    problems: problems.filter((problem) => problem !== false),
    warnings: [...found.warnings, ...late],
  };
}

function tooClose(
  course: Course,
  start: number,
  location: Location,
  limits: Partial<Record<string, number>> = {},
): string[] {
  if (!('target' in course)) return [];
  const steps = Math.ceil(course.duration / SEARCH.stepSeconds);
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

function outsideLst(start: number, { location }: Setting, window?: Constraints['lst']): Problem[] {
  const lst = siderealHours(start, location);
  const hoursAfter = (from: number, to: number): number => (to - from + 24) % 24;
  if (
    !window ||
    window.end - window.start === 24 ||
    hoursAfter(window.start, lst) <= hoursAfter(window.start, window.end)
  )
    return [];
  return [
    {
      path: ['constraints', 'lst'],
      message: `it would start at LST ${lst.toFixed(2)} h, outside ${window.start} h to ${window.end} h`,
    },
  ];
}

export async function timeline(
  intent: Intent,
  start: number,
  setting: Setting,
  untilFirstProblem = false,
): Promise<Timeline> {
  const line: Timeline = {
    scans: [],
    end: start,
    problems: outsideLst(start, setting, intent.constraints?.lst),
    warnings: [],
  };
  let position = STOWED;
  for (const [index, { name, course, tuning }] of intent.scans.entries()) {
    if (untilFirstProblem && line.problems.length > 0) break;
    const place = (soonest: number) =>
      placeScan(course, soonest + intent.lead, position.azimuth, intent, setting);
    const atOnce = await place(line.end);
    const slewSeconds = travelSeconds(position, atOnce.first);
    const afterSlew = await place(line.end + slewSeconds);
    // No dish sets off for a target that is not up. And the first slew is a guess, which may be nothing.
    const skipsSlew = atOnce.problems.length > 0 || (index === 0 && afterSlew.problems.length > 0);
    const { first, last, elevation, ...placed } = skipsSlew ? atOnce : afterSlew;
    const at = (message: string): Problem => ({ path: ['scans', index], message });
    line.problems.push(...placed.problems.map(at));
    line.warnings.push(...placed.warnings.map(at));
    line.scans.push({
      scan: index + 1,
      name,
      band: tuning.band,
      slewSeconds,
      start: isoFromTai(placed.start),
      end: isoFromTai(placed.end),
      elevation,
      azimuth: { first: first.azimuth, last: last.azimuth },
      wrap: Math.floor(first.azimuth / 360),
    });
    [line.end, position] = [Math.max(line.end, placed.end), last];
  }
  return line;
}

/** The first start, from `from` on and to five minutes, at which nothing is in the way. */
export async function nextChance(
  intent: Intent,
  from: number,
  setting: Setting,
): Promise<number | undefined> {
  const last = Math.min(intent.endBy ?? Infinity, from + SEARCH.days * DAY_SECONDS);
  for (let start = from; start < last; start += SEARCH.stepSeconds) {
    if ((await timeline(intent, start, setting, true)).problems.length === 0) return start;
    // A long search must not keep a worker from its other dishes.
    await new Promise(setImmediate);
  }
  return undefined;
}

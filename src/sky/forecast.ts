/** Whether an observation can be made from a given time. */
import { isoFromTai } from '../domain/common/time.js';
import { rounded } from '../domain/common/numbers.js';
import type { Problem } from '../domain/common/validate.js';
import type { TimedScan } from '../domain/observation/dry-run.js';
import type { Constraints } from '../domain/observation/plan.js';
import { isLoop } from '../domain/observation/programme.js';
import type { Tuning } from '../domain/track/approach.js';
import { describePattern } from '../domain/track/pattern.js';
import { secondsUntilLst, siderealHours } from './horizon.js';
import { longestPreparation, type Intent } from './intent.js';
import { unroll } from './loops.js';
import { unrefractedWarning } from './refraction.js';
import { IN_PLACE, parked, type InitialState, type TimelineContext } from './timeline-context.js';
import { timeline, type Slot } from './timeline.js';

export interface Forecast {
  slots: Slot[];
  /** TAI. */
  end: number;
  problems: Problem[];
  warnings: Problem[];
  /** A list that loops would make too many scans, which a later start does not mend. */
  isTooLong?: boolean;
}

/** A scan that is made many times has each message once, at its place in the plan. */
function atEach({ scans }: Intent, slots: Slot[], messagesOf: (slot: Slot) => string[]): Problem[] {
  const firsts = slots.filter(
    (slot) => slot === slots.find((other) => other.scan === slot.scan && messagesOf(other)[0]),
  );
  return firsts.flatMap((slot) =>
    messagesOf(slot).map((message) => ({ path: ['scans', scans.indexOf(slot.scan)], message })),
  );
}

export function outsideLst(
  start: number,
  { location }: TimelineContext,
  window?: Constraints['lst'],
): Problem[] {
  if (!window || secondsUntilLst(start, location, window) === 0) return [];
  const message = `it would start at LST ${siderealHours(start, location).toFixed(2)} h, outside ${rounded(window.start)} h to ${rounded(window.end)} h`;
  return [{ path: ['constraints', 'lst'], message }];
}

/** Of the first scan that would be out by over a tenth of its beam. */
function refractionWarnings(intent: Intent, slots: Slot[]): Problem[] {
  const warningsOf = ({ scan, found, problems }: Slot): string[] => {
    const band = intent.tunings?.[scan.tuning]?.band;
    const isChecked = band && !intent.usesSensor && problems.length === 0;
    return isChecked ? unrefractedWarning(scan.course, found.elevation.least, band) : [];
  };
  return atEach(intent, slots, warningsOf).slice(0, 1);
}

type Findings = Omit<Forecast, 'end'>;

export async function forecast(
  intent: Intent,
  start: number,
  context: TimelineContext,
  initial: InitialState = parked(context),
): Promise<Forecast> {
  const lay = isLoop(intent) ? ofLoop : ofSequence;
  const { slots, problems, warnings, isTooLong } = await lay(intent, start, context, initial);
  return {
    slots,
    isTooLong,
    end: Math.max(start, ...slots.map(({ end }) => end)),
    problems: [...outsideLst(start, context, intent.constraints?.lst), ...problems],
    warnings: [
      ...refractionWarnings(intent, slots),
      ...atEach(intent, slots, (slot) => slot.warnings),
      ...warnings,
    ],
  };
}

async function ofLoop(...args: Parameters<typeof unroll>): Promise<Findings> {
  const [{ scans }] = args;
  const { slots, skipped, problem, ranOut, isTooLong } = await unroll(...args);
  const warnings = [...skipped].map(([scan, why]) => ({
    path: ['scans', scans.indexOf(scan)],
    message: `it is passed over while ${why}`,
  }));
  if (problem)
    return { slots, problems: [{ path: ['scans'], message: problem }], warnings: [], isTooLong };
  const early = {
    path: ['duration'],
    message: 'it ends early, when no scan is both due and possible',
  };
  return { slots, problems: [], warnings: ranOut ? [early, ...warnings] : warnings };
}

/** What only a slow start would spoil is a warning, as the dishes may turn out to be nearer. */
async function ofSequence(
  ...[given, start, context, initial]: Parameters<typeof timeline>
): Promise<Findings> {
  const intent = { ...given, opensBy: start + longestPreparation(given, context) };
  const slots = await timeline(intent, start, context, initial);
  const problems = atEach(intent, slots, (slot) => slot.problems);
  const atBest = problems[0] ? await timeline(intent, start, context, IN_PLACE) : [];
  if (atBest.some((slot) => slot.problems[0])) return { slots, problems, warnings: [] };
  const warnings = problems.map(({ path, message }) => ({
    path,
    message: `${message}; unless the dishes get there sooner, it will be skipped`,
  }));
  return { slots, problems: [], warnings };
}

export const timedScans = (slots: Slot[], tunings: Tuning[]): TimedScan[] =>
  slots.map(({ scan: { name, course, tuning, reference, correction }, found, ...slot }, index) => ({
    scan: index + 1,
    name,
    band: tunings[tuning]?.band ?? '',
    setUpSeconds: slot.setUpSeconds,
    slewSeconds: rounded(slot.slewSeconds),
    start: isoFromTai(slot.start),
    end: isoFromTai(slot.end),
    elevation: found.elevation,
    elevations: found.elevations.map(rounded),
    azimuth: { first: found.first.azimuth, last: found.last.azimuth },
    wrap: Math.floor(found.first.azimuth / 360),
    pattern:
      'target' in course && course.pattern
        ? describePattern(course.pattern, course.duration)
        : undefined,
    scanningDishes: reference?.except,
    pointingCorrection: correction,
    detour:
      slot.via.length > 0
        ? slot.via.map(([, azimuth, elevation]) => ({ azimuth, elevation }))
        : undefined,
  }));

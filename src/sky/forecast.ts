/** Whether an observation can be made from a given time, and when it can if not. */
import { isoFromTai } from '../domain/common/time.js';
import { rounded } from '../domain/common/numbers.js';
import type { Problem } from '../domain/common/validate.js';
import type { TimedScan } from '../domain/observation/dry-run.js';
import type { Constraints } from '../domain/observation/plan.js';
import type { Tuning } from '../domain/track/approach.js';
import { describePattern } from '../domain/track/pattern.js';
import { DAY_SECONDS } from './apparent.js';
import { siderealHours } from './horizon.js';
import type { Intent } from './intent.js';
import { blockedFor } from './outline.js';
import { IN_PLACE, parked, type InitialState, type TimelineContext } from './timeline-context.js';
import { timeline, type Slot } from './timeline.js';

export interface Forecast {
  slots: Slot[];
  /** TAI. */
  end: number;
  problems: Problem[];
  warnings: Problem[];
}

const SEARCH = { stepSeconds: 300, satelliteStepSeconds: 30, days: 2 };

const atEach = (slots: Slot[], messagesOf: (slot: Slot) => string[]): Problem[] =>
  slots.flatMap((slot, index) =>
    messagesOf(slot).map((message) => ({ path: ['scans', index], message })),
  );

function outsideLst(
  start: number,
  { location }: TimelineContext,
  window?: Constraints['lst'],
): Problem[] {
  if (!window || window.end - window.start === 24) return [];
  const lst = siderealHours(start, location);
  const hoursAfter = (from: number, to: number): number => (to - from + 24) % 24;
  if (hoursAfter(window.start, lst) <= hoursAfter(window.start, window.end)) return [];
  const message = `it would start at LST ${lst.toFixed(2)} h, outside ${window.start} h to ${window.end} h`;
  return [{ path: ['constraints', 'lst'], message }];
}

/** What only a slow start would spoil is a warning, as the dishes may turn out to be nearer. */
export async function forecast(
  intent: Intent,
  start: number,
  context: TimelineContext,
  initial: InitialState = parked(context),
): Promise<Forecast> {
  const slots = await timeline(intent, start, context, initial);
  const expected = atEach(slots, ({ problems }) => problems);
  const atBest =
    expected.length > 0
      ? await timeline(intent, start, { ...context, outermost: [] }, IN_PLACE)
      : [];
  const isCertain = atBest.some(({ problems }) => problems.length > 0);
  const risks = atEach(slots, ({ problems }) =>
    problems.map((problem) => `${problem}; unless the dishes get there sooner, it will be skipped`),
  );
  return {
    slots,
    end: Math.max(start, ...slots.map(({ end }) => end)),
    problems: [
      ...outsideLst(start, context, intent.constraints?.lst),
      ...(isCertain ? expected : []),
    ],
    warnings: [...atEach(slots, ({ warnings }) => warnings), ...(isCertain ? [] : risks)],
  };
}

/** The first start, from `from` on and to a step, at which nothing is in the way. */
export async function nextChance(
  intent: Intent,
  from: number,
  context: TimelineContext,
): Promise<number | undefined> {
  const last = Math.min(intent.endBy ?? Infinity, from + SEARCH.days * DAY_SECONDS);
  const [first] = intent.scans;
  const isSatellite = first && 'target' in first.course && first.course.target.frame === 'tle';
  const step = isSatellite ? SEARCH.satelliteStepSeconds : SEARCH.stepSeconds;
  const blocked = blockedFor(intent, context);
  for (let start = from; start < last; start += step) {
    const seconds = blocked(start);
    start += step * Math.floor(seconds / step);
    if (seconds > 0) continue;
    if (outsideLst(start, context, intent.constraints?.lst).length > 0) continue;
    if (await isClear(intent, start, { ...context, outermost: [] }))
      if (await isClear(intent, start, context)) return start;
    // A long search must not keep a worker from its other dishes.
    await new Promise(setImmediate);
  }
  return undefined;
}

/** Most times fail at an early scan, so the first few are tried before the whole. */
async function isClear(intent: Intent, start: number, context: TimelineContext): Promise<boolean> {
  for (let count = 1; ; count *= 4) {
    const some = { ...intent, scans: intent.scans.slice(0, count) };
    const slots = await timeline(some, start, context, IN_PLACE);
    if (slots.some(({ problems }) => problems.length > 0)) return false;
    if (count >= intent.scans.length) return true;
  }
}

export const timedScans = (slots: Slot[], tunings: Tuning[]): TimedScan[] =>
  slots.map(({ scan: { name, course, tuning, reference }, found, ...slot }, index) => ({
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
  }));

/** A campaign's entries, and when the sky allows each. Times are Unix milliseconds. */
import { timeFrom } from '../domain/common/durations.js';
import type { Entry } from '../domain/campaign/agenda.js';
import {
  dishesMeant,
  observationSchema,
  type ObservationPlan,
  type ParsedEntry,
} from '../domain/observation/plan.js';
import type { Site } from '../domain/site.js';
import { taiFromUnix, unixFromTai } from '../domain/common/time.js';
import { validate } from '../domain/common/validate.js';
import type { Tables } from './courses.js';
import { forecast, timedScans } from './forecast.js';
import { intentOf } from './intent.js';
import { nextChance } from './next-chance.js';
import { timelineContextOf } from './timeline-context.js';

/** A window such as `+1h` counts from the campaign's start. */
export function entryOf(
  { priority, urgent, window, retries, ...plan }: ParsedEntry,
  since: number,
  start: number,
  seconds?: number,
): Entry {
  const at = (typed = 'now'): number => 1000 * (timeFrom(typed, start / 1000) ?? NaN);
  const until = window.until === undefined ? null : at(window.until);
  const notBefore = Math.max(start, at(window.from));
  const work = { plan, since, retries, until, notBefore, seconds };
  return { name: plan.name, status: 'WAITING', priority, urgent, reason: null, runs: [], work };
}

/** How far a search looks before it is made again. */
const HORIZON_MS = 2 * 86_400_000;

/** `at` is `now` if it can start now, and null if it never can. */
export async function chanceOf(
  plan: ObservationPlan,
  now: number,
  until: number | null,
  tables: Tables,
  site?: Site,
) {
  const parsed = validate(observationSchema, plan, 'The observation');
  const endBy = until === null ? undefined : taiFromUnix(until / 1000);
  const intent = await intentOf(parsed, tables, site ?? {}, endBy);
  const context = timelineContextOf(tables, site, dishesMeant(parsed.dishes, site));
  const start = taiFromUnix(now / 1000);
  const { problems, warnings, slots, end } = await forecast(intent, start, context);
  const reason = problems[0]?.message;
  if (reason === undefined) {
    const scans = timedScans(slots, intent.tunings);
    return { at: now, reason: '', scans, warnings, end: 1000 * unixFromTai(end) };
  }
  const chance = await nextChance(intent, start, context);
  const later = (until ?? 0) > now + HORIZON_MS ? now + HORIZON_MS : null;
  return { at: chance === undefined ? later : 1000 * unixFromTai(chance), reason };
}

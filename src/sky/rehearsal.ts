/** A dry run of an observation or a campaign, by the rules that the workflows follow. */
import { timeFrom } from '../domain/common/durations.js';
import { Agenda } from '../domain/campaign/agenda.js';
import type { PlannedRun } from '../domain/observation/dry-run.js';
import {
  dishesMeant,
  leastDishes,
  MOST_CELLS,
  type ParsedCampaign,
  type ParsedObservation,
} from '../domain/observation/plan.js';
import { leastBytes, MOST_BYTES, TOO_LARGE } from '../domain/observation/size.js';
import { tuningsOf } from '../domain/observation/tunings.js';
import type { AzEl } from '../domain/vocabulary.js';
import { rounded } from '../domain/common/numbers.js';
import type { Site } from '../domain/site.js';
import { isoFromTai, taiFromUnix } from '../domain/common/time.js';
import type { Problem } from '../domain/common/validate.js';
import { chanceOf, entryOf } from './openings.js';
import type { Tables } from './courses.js';
import { forecast, timedScans } from './forecast.js';
import { intentOf, type Intent } from './intent.js';
import { nextChance } from './next-chance.js';
import type { Slot } from './timeline.js';
import { timelineContextOf } from './timeline-context.js';

export interface Rehearsal {
  observations: PlannedRun[];
  problems: Problem[];
  warnings: Problem[];
  /** When the sky is what stands in the way. */
  couldStartAt?: string;
}

export interface Stage {
  tables: Tables;
  /** Without it, dish names are not checked, and the sky is that of the array's centre. */
  site?: Site;
  /** Unix seconds. */
  now: number;
  /** Where the dishes stand ready, for an observation. Otherwise they are taken to be parked. */
  from?: AzEl;
}

const iso = (milliseconds: number): string => new Date(milliseconds).toISOString();

type Run = Omit<PlannedRun, 'onSourceShare'>;

function withShare(run: Run): PlannedRun {
  const lengthOf = ({ start, end }: { start: string; end: string }): number =>
    Date.parse(end) - Math.max(Date.parse(start), Date.parse(run.start));
  const onSource = run.scans.reduce((sum, scan) => sum + Math.max(0, lengthOf(scan)), 0);
  return { ...run, onSourceShare: rounded(onSource / Math.max(1, lengthOf(run))) };
}

export function dishProblems(
  { dishes, minDishes, scans }: Pick<ParsedObservation, 'dishes' | 'minDishes' | 'scans'>,
  site?: Site,
): Problem[] {
  const count = dishesMeant(dishes, site).length;
  const unknownIn = (names: string[] | undefined, ...path: (string | number)[]): Problem[] =>
    (site && names ? names : []).flatMap((dish, index) =>
      Object.hasOwn(site?.dishes ?? {}, dish)
        ? []
        : { path: [...path, index], message: `Unknown dish ${dish}: it is not in the site file` },
    );
  const problems =
    dishes === 'all'
      ? scans.flatMap((scan, index) =>
          unknownIn(scan.scanningDishes, 'scans', index, 'scanningDishes'),
        )
      : unknownIn(dishes, 'dishes');
  const listed = new Set(dishesMeant(dishes, site));
  if (listed.size < count) problems.push({ path: ['dishes'], message: 'names a dish twice' });
  for (const [index, { scanningDishes = [] }] of dishes === 'all' ? [] : scans.entries()) {
    const stranger = scanningDishes.find((dish) => !listed.has(dish));
    if (stranger)
      problems.push({
        path: ['scans', index, 'scanningDishes'],
        message: `has ${stranger}, which is not among the dishes`,
      });
  }
  if (dishes === 'all' && site && leastDishes(minDishes, count) > count)
    problems.push({ path: ['minDishes'], message: `is more than the site's ${count} dishes` });
  if (count * scans.length > MOST_CELLS)
    problems.push({
      path: ['scans'],
      message: `dishes times scans is over the limit of ${MOST_CELLS}; split it, in a campaign`,
    });
  return problems;
}

/** A worker refuses the same when it admits an observation. */
const sizeProblems = (intent: Intent): Problem[] =>
  leastBytes(intent, intent.dishCount) > MOST_BYTES ? [{ path: [], message: TOO_LARGE }] : [];

/** Making a pattern's points is costly, so each different one is tried once. */
function patternWarnings({ scans }: Intent, slots: Slot[]): Problem[] {
  const tried = new Set<string>();
  return slots.flatMap(({ scan, found, problems }) => {
    const [{ course }, index] = [scan, scans.indexOf(scan)];
    const pattern = 'pattern' in course && course.pattern?.type !== 'offset' && course.pattern;
    const key = JSON.stringify([pattern, course.duration]);
    if (!pattern || problems.length > 0 || tried.has(key)) return [];
    tried.add(key);
    return found.fix().warnings.map((message) => ({ path: ['scans', index], message }));
  });
}

export async function rehearseObservation(
  plan: ParsedObservation,
  { tables, site, now, from }: Stage,
): Promise<Rehearsal> {
  const tai = (typed = 'now'): number => taiFromUnix(timeFrom(typed, now) ?? NaN);
  const context = timelineContextOf(tables, site, dishesMeant(plan.dishes, site));
  const initial = from && { positions: [from], setUpSeconds: context.estimates.bandChange };
  const endBy = plan.endBy === undefined ? undefined : tai(plan.endBy);
  const intent = await intentOf(plan, tables, site ?? {}, endBy);
  const start = tai(plan.start);
  const { slots, end, problems, warnings } = await forecast(intent, start, context, initial);
  const made = { ...intent, scans: slots.map(({ scan }) => scan) };
  const chance =
    problems.length > 0 ? await nextChance(intent, start, context, initial) : undefined;
  return {
    observations: [
      withShare({
        name: plan.name,
        dishes: plan.dishes,
        start: isoFromTai(start),
        end: isoFromTai(end),
        scans: timedScans(slots, intent.tunings),
      }),
    ],
    problems: [...dishProblems(plan, site), ...sizeProblems(made), ...problems],
    warnings: [...(intent.warnings ?? []), ...warnings, ...patternWarnings(intent, slots)],
    couldStartAt: chance === undefined ? undefined : isoFromTai(chance),
  };
}

export async function rehearseCampaign(
  plan: ParsedCampaign,
  { tables, site, now: submitted }: Stage,
): Promise<Rehearsal> {
  let now = Math.round(1000 * (timeFrom(plan.start ?? 'now', submitted) ?? NaN));
  const agenda = new Agenda(plan.observations.map((entry) => entryOf(entry, now, now)));
  const observations: Run[] = [];
  const running = new Map<string, Run>();
  const warned = new Map<string, Problem[]>();
  const end = (run: Run, displacedBy?: string): void => {
    if (displacedBy)
      Object.assign(run, {
        displacedBy,
        end: iso(now),
        scans: run.scans.filter((scan) => Date.parse(scan.end) <= now),
      });
    running.delete(run.name);
    agenda.ended(
      {
        id: run.name,
        status: displacedBy ? 'ABORTED' : 'COMPLETED',
        reason: null,
        scansDone: run.scans.length,
      },
      now,
    );
  };

  while (!agenda.isDone && Number.isFinite(now)) {
    const next = agenda.next(now);
    if (!next) {
      now = Math.min(
        agenda.wakeAt(now),
        ...[...running.values()].map((run) => Date.parse(run.end)),
      );
      for (const run of running.values()) if (Date.parse(run.end) <= now) end(run);
      continue;
    }
    const { entry, displaces } = next;
    const chance = await chanceOf(entry.work.plan, now, entry.work.until, tables, site);
    if (!chance.scans) {
      agenda.postpone(entry, chance.at, chance.reason);
      continue;
    }
    for (const run of running.values()) {
      const displaced = displaces.find(({ name }) => name === run.name);
      if (!displaced) continue;
      displaced.work.stopping = 'displaced';
      end(run, entry.name);
    }
    const run = {
      name: entry.name,
      dishes: entry.work.plan.dishes,
      start: iso(now),
      end: iso(chance.end),
      scans: chance.scans,
    };
    agenda.started(entry, entry.name, now);
    running.set(entry.name, run);
    if (!warned.has(entry.name)) warned.set(entry.name, chance.warnings);
    observations.push(run);
  }

  const problems = plan.observations.flatMap((entry, index) => {
    const { status, reason } = agenda.entries[index] ?? {};
    const missed =
      status === 'EXPIRED' ? [{ path: [], message: `it cannot be made: ${reason ?? ''}` }] : [];
    return [...dishProblems(entry, site), ...missed].map(({ path, message }) => ({
      path: ['observations', index, ...path],
      message,
    }));
  });
  const warnings = plan.observations.flatMap((entry, index) =>
    [...tuningsOf(entry, site ?? {}).warnings, ...(warned.get(entry.name) ?? [])].map(
      ({ path, message }) => ({ path: ['observations', index, ...path], message }),
    ),
  );
  return { observations: observations.map(withShare), problems, warnings };
}

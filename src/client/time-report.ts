/** Sums the log's rows of time, an hour at a time. Times are Unix milliseconds. */
import { setImmediate as breathe } from 'node:timers/promises';
import { clamp, rounded } from '../domain/common/numbers.js';
import { PRUNED, type TimeRow } from '../domain/log/rows.js';
import { holdsIn } from '../domain/log/standing.js';
import type { Site } from '../domain/site.js';
import { spansFrom } from '../domain/time/rows.js';
import {
  CAUSES,
  HOUR_MS,
  meanOf,
  noTime,
  painted,
  sumOf,
  timeIn,
  type Span,
} from '../domain/time/spans.js';
import {
  NIGHT_STEPS,
  Steps,
  type DishTime,
  type Night,
  type TimeReport,
} from '../domain/time/time-report.js';
import type { Backend } from '../store/backends.js';
import { knownDishes } from '../store/known-dishes.js';
import { LogFiles } from '../store/log-files.js';

const MOST_WARNINGS = 20;

export async function readTimeReport(
  backend: Backend,
  from: number,
  until: number,
  site?: Site,
  see?: (dish: string, spans: Span[]) => void,
): Promise<TimeReport> {
  const files = new LogFiles(backend);
  const warnings: string[] = [];
  const onDamage = (name: string): void =>
    void warnings.push(`Part of the file ${name} in the store is damaged, and is left out`);
  const standing = await files.standing({ from: 0, until: Date.now(), onDamage });
  for (const { kind, at, text } of standing)
    if (kind === 'missing' && at > from)
      warnings.push(
        text === PRUNED
          ? `The log before ${new Date(at).toISOString()} has been pruned, so that time counts as idle`
          : text,
      );
  const holds = holdsIn(standing).filter((hold) => hold.from < until && hold.until > from);

  const totals = new Map<string, DishTime>();
  function add(dish: string, rows: TimeRow[], start: number, end: number): void {
    const own = holds.filter(({ begun }) => (begun.dish ?? dish) === dish);
    const spans = spansFrom(rows, own, start, end);
    const wanted = rows.flatMap((row) => row.spans.map(([a, b]): Span => [a, b, 'onSource']));
    const { time, idleSeconds } = totals.get(dish) ?? { time: noTime(), idleSeconds: 0 };
    totals.set(dish, {
      time: sumOf([time, timeIn(spans)]),
      idleSeconds: rounded(idleSeconds + timeIn(painted(spans, wanted)).waiting),
    });
    see?.(dish, spans);
  }

  const known = site ? Object.keys(site.dishes) : await knownDishes(backend);
  for (const dish of known) add(dish, [], from, from);
  let time = from;
  for await (const rows of files.hours('time', { from, until, onDamage })) {
    const at = rows[0]?.at ?? 0;
    const end = clamp(at - (at % HOUR_MS) + HOUR_MS, time, until);
    const byDish = new Map([...totals.keys()].map((dish) => [dish, [] as TimeRow[]]));
    for (const row of rows.filter(({ spans }) => spans.some(([a, b]) => a < end && b > time)))
      for (const dish of row.dishes) {
        if (!totals.has(dish)) add(dish, [], from, time);
        (byDish.get(dish) ?? byDish.set(dish, []).get(dish))?.push(row);
      }
    for (const [dish, own] of byDish) add(dish, own, time, end);
    time = end;
    // The API's server may have a Stow to pass on.
    await breathe();
  }
  for (const dish of totals.keys()) add(dish, [], time, until);

  const dishes = [...totals]
    .map(([dish, own]) => ({ dish, ...own }))
    .sort((a, b) => a.dish.localeCompare(b.dish));
  const idleSeconds = dishes.reduce((sum, row) => sum + row.idleSeconds / dishes.length, 0);
  return {
    from: new Date(from).toISOString(),
    until: new Date(until).toISOString(),
    seconds: (until - from) / 1000,
    time: meanOf(dishes.map((row) => row.time)),
    idleSeconds: rounded(idleSeconds),
    dishes,
    warnings: [...new Set(warnings)].slice(0, MOST_WARNINGS),
  };
}

export async function readNight(
  backend: Backend,
  from: number,
  until: number,
  site?: Site,
): Promise<Night> {
  const steps = new Map<string, Steps>();
  const report = await readTimeReport(backend, from, until, site, (dish, spans) =>
    (steps.get(dish) ?? steps.set(dish, new Steps(from, until)).get(dish))?.add(spans),
  );
  const wind = new Map<number, Night['wind'][number]>();
  for await (const rows of new LogFiles(backend).hours('wind', { from, until }))
    for (const { at, ...speeds } of rows.filter((row) => row.at >= from && row.at < until)) {
      const step = Math.floor((NIGHT_STEPS * (at - from)) / (until - from));
      const { mean = 0, gust = 0 } = wind.get(step) ?? {};
      wind.set(step, {
        step,
        mean: Math.max(mean, speeds.mean),
        gust: Math.max(gust, speeds.gust),
      });
    }
  return {
    ...report,
    steps: Object.fromEntries([...steps].map(([dish, own]) => [dish, own.digits])),
    causes: CAUSES,
    wind: [...wind.values()].sort((a, b) => a.step - b.step),
  };
}

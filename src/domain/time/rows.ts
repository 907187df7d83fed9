/** Puts a run's spans into the log's rows, and works out from the rows what each dish was doing. */
import type { TimeRow } from '../log/rows.js';
import type { Held } from '../log/standing.js';
import { clipped, HOUR_MS, painted, type Cause, type Span } from './spans.js';

/** Dishes that spent their time alike share a row, and no row reaches into a second hour. */
export function timeRows(run: string, byDish: [dish: string, spans: Span[]][]): TimeRow[] {
  const groups = new Map<string, { dishes: string[]; spans: Span[] }>();
  for (const [dish, spans] of byDish) {
    const group = groups.get(spans.join()) ?? { dishes: [], spans };
    groups.set(spans.join(), group);
    group.dishes.push(dish);
  }
  return [...groups.values()].flatMap(({ dishes, spans }) => {
    const rows: TimeRow[] = [];
    const [start, end] = [spans[0]?.[0] ?? 0, spans.at(-1)?.[1] ?? 0];
    for (let at = start; at < end; at += HOUR_MS - (at % HOUR_MS))
      rows.push({ at, run, dishes, spans: clipped(spans, at, at + HOUR_MS - (at % HOUR_MS)) });
    return rows;
  });
}

/** Where two runs or holds claim the same time, the later of these has it. */
const RANKS: Cause[] = [
  'pause',
  'fault',
  'person',
  'wind',
  'maintenance',
  'setUp',
  'slew',
  'onSource',
];

/** From the rows and the holds of one dish. */
export function spansFrom(rows: TimeRow[], holds: Held[], from: number, until: number): Span[] {
  const claims = new Map<Cause, Span[]>(RANKS.map((cause) => [cause, []]));
  const struckOut: Span[] = [];
  for (const { spans, isStruckOut } of rows)
    for (const span of spans) (isStruckOut ? struckOut : claims.get(span[2]))?.push(span);
  for (const hold of holds) claims.get(hold.cause)?.push([hold.from, hold.until, hold.cause]);
  const spans = [...claims.values()].reduce<Span[]>(
    (below, above) => (above.length > 0 ? painted(below, above) : below),
    [[from, until, 'waiting']],
  );
  return painted(spans, struckOut, (cause) => cause === 'onSource');
}

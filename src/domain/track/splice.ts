/** Points that take the place of those loaded from their first time onwards. */
import type { LoadedTable } from '../dish/memory.js';
import { SPACING_SLACK, TABLE } from '../limits.js';
import { lastPoint, pointAt, pointCount } from './points.js';

type Loads = Required<Pick<LoadedTable, 'loads' | 'knownFrom'>>;

const LOADS_KEPT = 20;

/** The latest time that a point may have, to stay ahead of `table`. */
const justBefore = (table: number[]): number =>
  pointAt(table, 0)[0] - TABLE.spacing + SPACING_SLACK;

export const pointsBetween = (table: number[], from: number, until: number): number[] =>
  table.filter((_value, index) => {
    const [time] = pointAt(table, Math.floor(index / 3));
    return time >= from && time <= until;
  });

/** `earlier` is what is known of the table that it is added to, and is left out for a new one. */
export function withLoad(
  earlier: Partial<Loads> | undefined,
  id: string,
  table: number[],
  clock: number,
): Loads {
  const [[from], [until]] = [pointAt(table, 0), lastPoint(table)];
  const loads = (earlier?.loads ?? [])
    .map((load) => ({ ...load, until: Math.min(load.until, justBefore(table)) }))
    .filter((load) => load.until >= Math.max(load.from, clock))
    .concat({ id, from, until });
  const forgotten = loads.splice(0, loads.length - LOADS_KEPT).at(-1);
  const knownFrom = earlier ? Math.min(from, forgotten?.until ?? earlier.knownFrom ?? from) : 0;
  return { loads, knownFrom };
}

/** How to load `table` over the points that are `ahead`. What only repeats them needs no new table. */
export function spliced(
  ahead: number[],
  table: number[],
): { mode: 'NEW' | 'APPEND'; table: number[] } {
  const kept = pointsBetween(ahead, -Infinity, justBefore(table));
  const wanted = [...kept, ...pointsBetween(table, pointAt(ahead, 0)[0], Infinity)];
  const repeats = pointCount(ahead) > 0 && ahead.every((value, index) => value === wanted[index]);
  return repeats
    ? { mode: 'APPEND', table: wanted.slice(ahead.length) }
    : { mode: 'NEW', table: [...kept, ...table] };
}

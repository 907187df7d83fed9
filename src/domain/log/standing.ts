/** What follows from the log's holds: how long each stood, and the wind alarms, which no workflow raises. */
import { FOR_EVER } from '../time/spans.js';
import type { EntryRow } from './rows.js';

export interface Held {
  begun: EntryRow;
  cause: NonNullable<EntryRow['hold']>['cause'];
  from: number;
  until: number;
}

/** From the rows of the book `standing`, in order of time. */
export function holdsIn(rows: EntryRow[]): Held[] {
  const all: Held[] = [];
  const open = new Map<string, Held>();
  for (const row of rows) {
    if (!row.hold) continue;
    const { cause, of, begins } = row.hold;
    const key = `${cause} ${of}`;
    const known = open.get(key);
    if (known && !begins) {
      known.until = row.at;
      open.delete(key);
    } else if (!known && begins) {
      const held = { begun: row, cause, from: row.at, until: FOR_EVER };
      all.push(held);
      open.set(key, held);
    }
  }
  return all;
}

/** A dish has one while it is in maintenance and the wind holds the array. */
export function windAlarmsIn(holds: Held[]): EntryRow[] {
  // Each task queue's guard reports the same wind.
  const winds: Held[] = [];
  for (const wind of holds.filter(({ cause }) => cause === 'wind')) {
    const last = winds.at(-1);
    if (last && wind.from <= last.until) last.until = Math.max(last.until, wind.until);
    else winds.push({ ...wind });
  }
  const alarmsOf = ({ begun: { dish }, ...maintenance }: Held): EntryRow[] =>
    winds.flatMap((wind) => {
      const from = Math.max(wind.from, maintenance.from);
      const until = Math.min(wind.until, maintenance.until);
      const row = (at: number, text: string): EntryRow[] =>
        from < until && at < FOR_EVER
          ? [{ id: `wind alarm ${dish ?? ''} ${at}`, at, kind: 'alarm', dish, text }]
          : [];
      return [
        ...row(from, 'The wind alarm begins: the dish is in maintenance, and so is not stowed'),
        ...row(until, 'The wind alarm ends'),
      ];
    });
  return holds.filter(({ cause }) => cause === 'maintenance').flatMap(alarmsOf);
}

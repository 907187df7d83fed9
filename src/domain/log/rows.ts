/** What the log holds. A row is stored data, so add only optional fields. Times are Unix milliseconds. */
import type { Span } from '../time/spans.js';
import type { Origin } from './origin.js';

export const ENTRY_KINDS = [
  'order',
  'outcome',
  'scan',
  'hold',
  'alarm',
  'keeper',
  'note',
  'acknowledgement',
  'missing',
] as const;

export interface EntryRow {
  /** The same for every try at writing it, so that it is read once. */
  id: string;
  at: number;
  kind: (typeof ENTRY_KINDS)[number];
  text: string;
  dish?: string;
  run?: string;
  origin?: Origin;
  /** With no `dish`: those that it concerns, if not all. */
  dishes?: string[];
  /** For a hold that costs time. `of` is its dish, or the task queue that the wind holds. */
  hold?: { cause: 'maintenance' | 'person' | 'wind'; of: string; begins: boolean };
  /** The id of the alarm that it acknowledges. */
  alarm?: string;
}

/** What some dishes spent a part of one hour on, for a track or an observation. */
export interface TimeRow {
  at: number;
  run: string;
  dishes: string[];
  spans: Span[];
  /** Their scan was begun again, so any time on source in these spans was lost to the span's cause. */
  isStruckOut?: true;
}

export interface WindRow {
  at: number;
  mean: number;
  gust: number;
}

/**
 * Each is kept apart, as each is read for a different length of time. `standing` is small, and has
 * what may still hold long after it was written.
 */
export interface Books {
  entries: EntryRow;
  standing: EntryRow;
  time: TimeRow;
  wind: WindRow;
}
export type LogRow = Books[keyof Books];

export function bookOf(row: LogRow): keyof Books {
  if (!('kind' in row)) return 'spans' in row ? 'time' : 'wind';
  return (row.hold ?? row.alarm) || row.kind === 'missing' ? 'standing' : 'entries';
}

/** The start of an entry about a run. An id can be used again, so its submission is named too. */
export const entryAbout = (
  { id, submittedAt }: { id: string; submittedAt: string },
  key: string,
): Pick<EntryRow, 'id' | 'at' | 'run'> => ({
  id: `${id} ${submittedAt} ${key}`,
  at: Date.now(),
  run: id,
});

/** How a workflow reaches its worker's log. Its task waits a moment for `write`, and not for `post`. */
export type LogSinks = Record<'log', Record<'write' | 'post', (rows: LogRow[]) => void>>;

/** An entry as users are given it. */
export interface LogEntry {
  time: string;
  who: string | null;
  kind: EntryRow['kind'];
  dish: string | null;
  run: string | null;
  text: string;
  via: Origin['via'] | null;
  /** A token proved `who`. */
  proven: boolean;
}

export const entryOf = ({ at, kind, dish, run, text, origin }: EntryRow): LogEntry => ({
  time: new Date(at).toISOString(),
  who: origin?.caller ?? null,
  kind,
  dish: dish ?? null,
  run: run ?? null,
  text,
  via: origin?.via ?? null,
  proven: origin?.proven ?? false,
});

/** Such as "ana (console, by token)". */
export const whoOf = ({ who, via, proven }: LogEntry): string =>
  via && via !== 'dishflow' ? `${who ?? '?'} (${via}${proven ? ', by token' : ''})` : (who ?? '');

export const PRUNED = 'All of the log before this has been pruned';
export const MOST_NOTE_CHARACTERS = 4000;

/** The log is files of JSON lines: `log/BOOK/DAY/HOUR-WRITER.jsonl`, by the time of each row in UTC. */
import pLimit from 'p-limit';
import type { Books, EntryRow } from '../domain/log/rows.js';
import { HOUR_MS } from '../domain/time/spans.js';
import type { Backend, Stored } from './backends.js';

export const LOG_FOLDER = 'log/';
const LOG_FILE = /^log\/(\w+)\/(\d{4}-\d\d-\d\d)\/(\d\d)-[\w-]+\.jsonl$/;
const DAY_MS = 24 * HOUR_MS;
/** Past this, it is quicker to list the whole book. */
const MOST_DAYS_LISTED = 40;
const READ_AT_ONCE = 32;

const dayOf = (time: number): string => new Date(time).toISOString().slice(0, 10);

export const fileNameFor = (book: keyof Books, time: number, writer: string): string =>
  `${LOG_FOLDER}${book}/${dayOf(time)}/${new Date(time).toISOString().slice(11, 13)}-${writer}.jsonl`;

/** When its hour begins. NaN for a file that is not the log's. */
export function hourOf({ name }: Stored): number {
  const [, , day, hour] = LOG_FILE.exec(name) ?? [];
  return day && hour ? Date.parse(`${day}T${hour}:00:00Z`) : NaN;
}

export interface Reading {
  from: number;
  until: number;
  newestFirst?: boolean;
  /** A line without this is not wanted, and need not be parsed. */
  having?: string;
  /** Told of each file of which something cannot be read. */
  onDamage?: (name: string, hour: number) => void;
}

export class LogFiles {
  private readonly some = pLimit(READ_AT_ONCE);

  constructor(private readonly backend: Backend) {}

  /** The rows of each hour that has any, in no order. One at a time, as a month may be larger than memory. */
  async *hours<Book extends keyof Books>(
    book: Book,
    reading: Reading,
  ): AsyncGenerator<Books[Book][]> {
    const hours = new Map<number, Stored[]>();
    for (const file of await this.list(book, reading))
      (hours.get(hourOf(file)) ?? hours.set(hourOf(file), []).get(hourOf(file)))?.push(file);
    const inOrder = [...hours].sort(([a], [b]) => (reading.newestFirst ? b - a : a - b));
    for (const [, files] of inOrder)
      yield await this.each(files, (file) => this.read<Books[Book]>(file, reading));
  }

  /** All of a small book at once, in order of time. */
  async standing(reading: Reading): Promise<EntryRow[]> {
    const files = await this.list('standing', reading);
    return onceEach(await this.each(files, (file) => this.read<EntryRow>(file, reading)));
  }

  private async each<Item, Found>(
    items: Item[],
    find: (item: Item) => Promise<Found[]>,
  ): Promise<Found[]> {
    return (await Promise.all(items.map((item) => this.some(find, item)))).flat();
  }

  private async list(book: keyof Books, { from, until }: Reading): Promise<Stored[]> {
    const [first, last] = [Math.floor(from / DAY_MS), Math.floor(until / DAY_MS)];
    const days =
      last - first < MOST_DAYS_LISTED
        ? Array.from({ length: last - first + 1 }, (_, n) => `${dayOf((first + n) * DAY_MS)}/`)
        : [''];
    const files = await this.each(days, (day) => this.backend.list(`${LOG_FOLDER}${book}/${day}`));
    return files.filter((file) => hourOf(file) + HOUR_MS > from && hourOf(file) <= until);
  }

  private async read<Row>(file: Stored, { having = '', onDamage }: Reading): Promise<Row[]> {
    const lines = new TextDecoder().decode(await this.backend.read(file.name)).split('\n');
    const wanted = lines.filter((line) => line && line.includes(having));
    const rows = wanted.map(rowIn).filter((row) => row !== undefined);
    if (rows.length < wanted.length) onDamage?.(file.name, hourOf(file));
    return rows as Row[];
  }
}

function rowIn(line: string): unknown {
  try {
    const row = JSON.parse(line) as { at?: unknown };
    return typeof row.at === 'number' ? row : undefined;
  } catch {
    return undefined;
  }
}

/** In order of time. Of two tries at one entry, the later is the one that Temporal kept. */
export function onceEach(rows: EntryRow[]): EntryRow[] {
  const inOrder = rows.sort((a, b) => a.at - b.at);
  const latest = new Map(inOrder.map((row) => [row.id, row]));
  return inOrder.filter((row) => latest.get(row.id) === row);
}

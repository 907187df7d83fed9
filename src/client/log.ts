/** The log of what happened, and of where the time went. It is read from the store alone. */
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { momentFrom } from '../domain/common/durations.js';
import { InputError, messageOf, StoreUnreachable } from '../domain/common/errors.js';
import { moment } from '../domain/common/fields.js';
import { dishName, printable } from '../domain/common/names.js';
import { validate } from '../domain/common/validate.js';
import { calledBy, type Origin } from '../domain/log/origin.js';
import { entryOf, MOST_NOTE_CHARACTERS, type EntryRow, type LogEntry } from '../domain/log/rows.js';
import { holdsIn, windAlarmsIn } from '../domain/log/standing.js';
import type { Site } from '../domain/site.js';
import { HOUR_MS } from '../domain/time/spans.js';
import type { Night, TimeReport } from '../domain/time/time-report.js';
import { Backlog } from '../store/backlog.js';
import { LogFiles, onceEach } from '../store/log-files.js';
import { LogWriter } from '../store/log-writer.js';
import { TableStore } from '../store/table-store.js';
import type { ClientService } from './errors.js';
import { readNight, readTimeReport } from './time-report.js';

export const period = z.object({ from: moment.optional(), until: moment.optional() });
export const logQuery = period.extend({
  dish: dishName.optional(),
  run: printable(500).optional(),
});
export const noteSchema = z.strictObject({
  text: z
    .string()
    .trim()
    .min(1, 'is empty')
    .max(MOST_NOTE_CHARACTERS, `may have ${MOST_NOTE_CHARACTERS} characters at most`),
  dish: dishName.optional(),
  run: printable(500).optional(),
});

/** Times are ISO 8601, or count back from now as `-12h` does. */
export type Period = z.input<typeof period>;
export type LogQuery = z.input<typeof logQuery> & { newestFirst?: boolean };
export interface NoteOptions {
  dish?: string;
  run?: string;
  caller?: string;
  /** Adding a note with the same id again makes no second entry. */
  id?: string;
}

const DAY_MS = 24 * HOUR_MS;
const MOST_REPORT_DAYS = 366;

/** In Unix milliseconds. With no `from`, it is `usualMs` long. */
function timesOf({ from, until = 'now' }: Period, usualMs: number): [number, number] {
  const now = Date.now() / 1000;
  const at = (typed: string): number => Math.round(1000 * (momentFrom(typed, now) ?? NaN));
  const [start, end] = [from === undefined ? at(until) - usualMs : at(from), at(until)];
  if (start > end) throw new InputError('"from" is later than "until", which by default is now');
  return [Math.max(0, start), Math.max(0, Math.min(end, 1000 * now + DAY_MS))];
}

export class Log {
  private readonly files: LogFiles;

  /** @internal */
  constructor(
    private readonly store: TableStore,
    private readonly writer: LogWriter,
    private readonly origin: Origin,
  ) {
    this.files = new LogFiles(store.backend);
  }

  /** With no Temporal, in a folder or an `s3://` store. */
  static open(place?: string, /** @internal */ origin = libraryOrigin()): Log {
    const store = new TableStore(place);
    return new Log(store, new LogWriter(new Backlog(store.backend)), origin);
  }

  get place(): string {
    return this.store.place;
  }

  /** In order of time. With no `from`, it gives the last 24 hours; or, for a `run`, all that it has. */
  async *entries({ newestFirst, ...query }: LogQuery = {}): AsyncGenerator<LogEntry> {
    const { dish, run, ...typed } = validate(logQuery, query, 'The query');
    const [from, until] = timesOf(typed, run === undefined ? DAY_MS : Infinity);
    const isWanted = (row: EntryRow): boolean =>
      row.at >= from &&
      row.at <= until &&
      (row.kind === 'missing' ||
        ((!dish || (row.dish ? row.dish === dish : (row.dishes?.includes(dish) ?? true))) &&
          (run === undefined || isOfRun(row, run))));
    const onDamage = (name: string, hour: number): void => {
      const text = `Part of the file ${name} in the store is damaged, and is left out`;
      others.push({ id: name, at: Math.max(from, Math.min(hour, until)), kind: 'missing', text });
    };
    let others: EntryRow[] = [];
    const standing = await this.files.standing({ from: 0, until, onDamage });
    others = [...others, ...standing, ...windAlarmsIn(holdsIn(standing))].filter(isWanted);

    const ordered = (rows: EntryRow[]): LogEntry[] =>
      (newestFirst ? onceEach(rows).reverse() : onceEach(rows)).map(entryOf);
    const having = run && JSON.stringify(run).slice(0, -1);
    let given = new Set<string>();
    const reading = { from, until, newestFirst, having, onDamage };
    for await (const hour of this.files.hours('entries', reading)) {
      // Two tries at one entry may fall on either side of an hour.
      const rows = hour.filter((row) => isWanted(row) && !given.has(row.id));
      const [first] = rows;
      if (!first) continue;
      given = new Set(rows.map(({ id }) => id));
      const start = first.at - (first.at % HOUR_MS);
      const isDue = ({ at }: EntryRow): boolean =>
        newestFirst ? at >= start : at < start + HOUR_MS;
      yield* ordered([...rows, ...others.filter(isDue)]);
      others = others.filter((row) => !isDue(row));
    }
    yield* ordered(others);
  }

  /** An operator's note. */
  async add(
    text: string,
    { caller, id = randomUUID(), ...about }: NoteOptions = {},
  ): Promise<LogEntry> {
    const note = validate(noteSchema, { text, ...about }, 'The note');
    const origin = calledBy(this.origin, validate(printable(200).optional(), caller, 'The caller'));
    return this.write({ ...note, id: `note ${id}`, kind: 'note', origin });
  }

  /** Where each dish's time went: those of the `site`, or else all that the workers have served. */
  report(query: Period & { site?: Site } = {}): Promise<TimeReport> {
    return readTimeReport(this.store.backend, ...this.reportTimes(query), query.site);
  }

  /** The same, and what a picture of it needs. */
  night(query: Period & { site?: Site } = {}): Promise<Night> {
    return readNight(this.store.backend, ...this.reportTimes(query), query.site);
  }

  /** @internal Rejects unless the store or Temporal has taken it. */
  async write(entry: Omit<EntryRow, 'id' | 'at'> & Partial<EntryRow>): Promise<LogEntry> {
    const row = { id: randomUUID(), at: Date.now(), origin: this.origin, ...entry };
    this.writer.post(row);
    const { isSafe, problem = '' } = await this.writer.flush();
    if (!isSafe) throw new StoreUnreachable(`It is not in the log: ${problem}`);
    return entryOf(row);
  }

  /** @internal The acknowledgements since a time, by the id of their alarm. */
  async acknowledgements(from: number): Promise<Map<string | undefined, LogEntry>> {
    const rows = await this.files.standing({
      from,
      until: Date.now() + HOUR_MS,
      having: '"alarm"',
    });
    return new Map(rows.reverse().map((row) => [row.alarm, entryOf(row)]));
  }

  private reportTimes({ from, until }: Period): [number, number] {
    const [start, end] = timesOf(validate(period, { from, until }, 'The period'), DAY_MS);
    if (end - start > MOST_REPORT_DAYS * DAY_MS)
      throw new InputError(`A report can cover ${MOST_REPORT_DAYS} days at most; ask for less`);
    return [Math.min(start, Date.now()), Math.min(end, Date.now())];
  }
}

/** A campaign's observations, and the dishes' parts in a stow of the array, have ids that begin with its own. */
const isOfRun = ({ run = '' }: EntryRow, id: string): boolean =>
  run === id || run.startsWith(`${id}.`) || run.startsWith(`${id}:`);

export function libraryOrigin(caller = process.env.DISHFLOW_CALLER || undefined): Origin {
  return { caller: validate(printable(200).optional(), caller, 'The caller'), via: 'library' };
}

/** For an order that no workflow hears of. The order stands even if this fails. */
export async function noteOrder(
  { store, log, origin }: ClientService,
  text: string,
  about: Partial<EntryRow> = {},
): Promise<void> {
  await new Log(store, log, origin)
    .write({ kind: 'order', text, ...about })
    .catch((error: unknown) => process.emitWarning(messageOf(error)));
}

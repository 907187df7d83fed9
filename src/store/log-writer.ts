/** Adds rows to the log. A store cannot append, so each writer has files of its own, which it writes again as they grow. */
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { bookOf, type LogRow } from '../domain/log/rows.js';
import type { Backlog, Written } from './backlog.js';
import { fileNameFor } from './log-files.js';

const FULL_CHARACTERS = 128_000;
/** A row that can wait goes with whatever else comes in this time. So does every row while the store is down. */
const GATHER_MS = 1000;
/** The longest that a workflow's task waits for its rows. */
const WAIT_MS = 250;
const REMEMBERED = { rows: 20_000, files: 12 };

interface OpenFile {
  name: string;
  text: string;
}

export class LogWriter {
  private queue: LogRow[] = [];
  private next?: Promise<Written>;
  private last: Promise<Written> = Promise.resolve({ isSafe: true });
  private timer?: NodeJS.Timeout;
  private isStoreSlow = false;
  /** By book and hour. */
  private readonly open = new Map<string, OpenFile>();
  private readonly recent = new Set<string>();
  /** The times of the rows for which there was no room, while the store and Temporal were both down. */
  private lost?: { from: number; until: number };

  constructor(private readonly backlog: Backlog) {}

  /** It is written soon, and nothing waits for that. */
  post(...rows: LogRow[]): void {
    for (const row of rows) {
      const key = 'id' in row ? `${row.id} ${row.at}` : undefined;
      if (key && this.recent.has(key)) continue;
      if (key) this.recent.add(key);
      this.queue.push(row);
    }
    forgetOldest(this.recent, REMEMBERED.rows);
    // Only a flush that finds rows clears the timer.
    if (this.queue.length > 0)
      this.timer ??= setTimeout(() => void this.flush(), GATHER_MS).unref();
  }

  /** Waits a moment for it, unless the store is known to be slow or down. */
  async write(...rows: LogRow[]): Promise<void> {
    this.post(...rows);
    if (this.isStoreSlow) return;
    const isInTime = await Promise.race([this.flush(), sleep(WAIT_MS, false, { ref: false })]);
    if (!isInTime) this.isStoreSlow = true;
  }

  /** Resolves when all that has been given is written, or is known not to be. */
  flush(): Promise<Written> {
    if (this.queue.length === 0) return this.last;
    return (this.last = this.next ??=
      this.last.then(() => {
        clearTimeout(this.timer);
        const rows = this.queue;
        [this.queue, this.next, this.timer] = [[], undefined, undefined];
        return this.writeAll(rows);
      }));
  }

  private async writeAll(rows: LogRow[]): Promise<Written> {
    const startedAt = Date.now();
    const grown = new Map<OpenFile, { key: string; times: number[] }>();
    for (const row of rows) {
      const key = fileNameFor(bookOf(row), row.at, '');
      const file = this.fileFor(key, row);
      file.text += `${JSON.stringify(row)}\n`;
      (grown.get(file) ?? grown.set(file, { key, times: [] }).get(file))?.times.push(row.at);
    }
    const results = await Promise.all(
      [...grown].map(async ([file, { key, times }]) => {
        const written = await this.backlog.write({ ...file }, () => this.noteLoss(times));
        // A write that is still on its way must never replace a longer one.
        if (written.problem) this.open.delete(key);
        return written;
      }),
    );
    const problem = results.find((each) => each.problem)?.problem;
    this.isStoreSlow = problem !== undefined || Date.now() - startedAt > WAIT_MS;
    return { problem, isSafe: results.every(({ isSafe }) => isSafe) };
  }

  private fileFor(key: string, row: LogRow): OpenFile {
    const known = this.open.get(key);
    if (known && known.text.length < FULL_CHARACTERS) return known;
    const name = fileNameFor(bookOf(row), row.at, randomBytes(8).toString('hex'));
    const file = { name, text: '' };
    this.open.delete(key);
    this.open.set(key, file);
    forgetOldest(this.open, REMEMBERED.files);
    return file;
  }

  private noteLoss(times: number[]): void {
    const { from = Infinity, until = 0 } = this.lost ?? {};
    this.lost = { from: Math.min(from, ...times), until: Math.max(until, ...times) };
    const [first, last] = [this.lost.from, this.lost.until].map((at) => new Date(at).toISOString());
    const text = `Entries from ${first ?? ''} to ${last ?? ''} are missing, as neither the store nor Temporal could take them`;
    this.post({ id: `missing ${first ?? ''}`, at: this.lost.until, kind: 'missing', text });
  }
}

function forgetOldest(all: Set<string> | Map<string, unknown>, most: number): void {
  for (const key of all.keys()) {
    if (all.size <= most) return;
    all.delete(key);
  }
}

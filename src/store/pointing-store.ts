/**
 * Pointing records. Each is a folder, `pointing/HASH-OF-ID/RUN/`, of files that are written once:
 * chunks of samples, lists of flags, empty marks of the times that were to be watched, and `closed`.
 * Chunks and marks are named for the milliseconds of TAI that they span.
 */
import { createHash } from 'node:crypto';
import { DishflowError, messageOf } from '../domain/common/errors.js';
import { isoFromTai } from '../domain/common/time.js';
import type { TextFile } from '../domain/contract/names.js';
import { causeByReason } from '../domain/pointing/account.js';
import { joinFlags, type Flag, type Hole, type RecordKey } from '../domain/pointing/record.js';
import { LONGEST_STEP_SECONDS } from '../domain/pointing/sample-runs.js';
import type { Backend, Stored } from './backends.js';
import type { StoreFile } from './backlog.js';
import { decodeChunk, encodeChunk, type Chunk } from './sample-encoding.js';

export const POINTING_FOLDER = 'pointing/';

export const hashOf = (content: string | Uint8Array): string =>
  createHash('sha256').update(content).digest('hex').slice(0, 32);

export const recordsFolder = (id: string): string => `${POINTING_FOLDER}${hashOf(id)}/`;
const folderOf = ({ id, runId }: RecordKey): string => `${recordsFolder(id)}${runId}/`;
export const folderHolding = ({ name }: Stored): string => name.replace(/[^/]*$/, '');

export interface Selection {
  /** All, if it is empty. */
  dishes?: readonly string[];
  /** TAI. */
  from?: number;
  until?: number;
}

const spanName = (from: number, until: number): string =>
  `${Math.floor(1000 * from)}-${Math.ceil(1000 * until)}`;

/** Each task queue samples its own dishes. Undefined if there are no samples. */
export function samplesFile(
  key: RecordKey,
  taskQueue: string,
  chunk: Chunk,
): StoreFile | undefined {
  const ends = chunk.dishes.flatMap(({ samples }) => [samples[0], samples.at(-1)]);
  const times = ends.flatMap((sample) => sample?.tai ?? []);
  if (times.length === 0) return undefined;
  const bytes = encodeChunk(chunk);
  const span = spanName(Math.min(...times), Math.max(...times));
  const source = `${hashOf(taskQueue).slice(0, 6)}_${hashOf(bytes).slice(0, 8)}`;
  return { name: `${folderOf(key)}${span}-${source}.samples`, bytes };
}

/** Writing the same again changes nothing. `closes` says that all of its time is accounted for. */
export function accountFiles(
  key: RecordKey,
  flags: Flag[],
  watched: [from: number, until: number][],
  closes: boolean,
): TextFile[] {
  const text = JSON.stringify(flags);
  return [
    ...(flags.length > 0 ? [{ name: `${hashOf(text)}.flags`, text }] : []),
    ...watched.map((span) => ({ name: `${spanName(...span)}.watched`, text: '' })),
    ...(closes ? [{ name: 'closed', text: key.id }] : []),
  ].map((file) => ({ ...file, name: folderOf(key) + file.name }));
}

export class PointingStore {
  constructor(private readonly backend: Backend) {}

  /** With no `runId`, the latest that had this id. Undefined if there is none. */
  async open(id: string, runId?: string): Promise<StoredRecord | undefined> {
    const files = await this.backend.list(runId ? folderOf({ id, runId }) : recordsFolder(id));
    const [newest] = files.sort((a, b) => b.writtenAt - a.writtenAt);
    const own = files.filter((file) => newest && folderHolding(file) === folderHolding(newest));
    return newest && new StoredRecord(this.backend, own);
  }
}

export class StoredRecord {
  constructor(
    private readonly backend: Backend,
    private readonly files: Stored[],
  ) {}

  get isClosed(): boolean {
    return this.files.some(({ name }) => name.endsWith('/closed'));
  }

  async flags(): Promise<Flag[]> {
    const lists: Flag[][] = [];
    for (const { name } of this.files.filter((file) => file.name.endsWith('.flags')))
      lists.push(
        await this.read(name, (bytes) => JSON.parse(Buffer.from(bytes).toString()) as Flag[]),
      );
    // Earlier releases gave no cause.
    const withCause = (flag: Omit<Flag, 'cause'>): Flag => ({
      cause: flag.uncorrected ? 'onSource' : causeByReason(flag.reason),
      ...flag,
    });
    return joinFlags(lists.flat().map(withCause));
  }

  /** By the names of its files alone. A leg that has not ended has no mark, so its last chunk is taken for its end. */
  get holes(): Hole[] {
    const [chunks, marks] = [this.spans('samples'), this.spans('watched')];
    const open = chunks.filter(({ from }) => marks.every(({ until }) => until < from));
    const last = {
      from: open[0]?.from ?? 0,
      until: Math.max(0, ...open.map(({ until }) => until)),
    };
    const holes: [number, number][] = [];
    for (const source of new Set(chunks.length > 0 ? chunks.map((each) => each.source) : [''])) {
      const own = chunks.filter((each) => each.source === source);
      for (const watched of [...marks, last]) {
        let time = watched.from;
        for (const { from, until } of [...own, { from: Infinity, until: Infinity }]) {
          const end = Math.min(from, watched.until);
          if (end - time > LONGEST_STEP_SECONDS) holes.push([time, end]);
          time = Math.max(time, until);
        }
      }
    }
    return holes
      .sort(([a], [b]) => a - b)
      .map(([from, until]) => ({ from: isoFromTai(from), until: isoFromTai(until) }));
  }

  /** In order, in TAI. */
  private spans(kind: 'samples' | 'watched') {
    return this.files
      .flatMap(({ name }) => {
        const [, first, last, source = '', own] =
          /\/(\d+)-(\d+)(?:-(?:(\w+)_)?\w+)?\.(\w+)$/.exec(name) ?? [];
        const [from, until] = [Number(first) / 1000, Number(last) / 1000];
        return own === kind ? { name, from, until, source } : [];
      })
      .sort((a, b) => a.from - b.from);
  }

  /** In order of time. One at a time, as a record may be larger than memory. */
  async *chunks({ dishes = [], from = 0, until = Infinity }: Selection): AsyncGenerator<Chunk> {
    const spans = this.spans('samples').filter((span) => span.until >= from && span.from <= until);
    const isWanted = (dish: string): boolean => dishes.length === 0 || dishes.includes(dish);
    for (const { name } of spans)
      yield await this.read(name, (bytes) => decodeChunk(bytes, isWanted));
  }

  private async read<Content>(
    name: string,
    decode: (bytes: Uint8Array) => Content,
  ): Promise<Content> {
    const bytes = await this.backend.read(name);
    try {
      if (bytes) return decode(bytes);
    } catch (error) {
      throw new DishflowError(
        `The file ${name} in the store is damaged, or from a later dishflow (${messageOf(error)}); move it away to read the rest`,
      );
    }
    throw new DishflowError(`The file ${name} was removed from the store while it was being read`);
  }
}

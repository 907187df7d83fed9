/**
 * Pointing records. Each is a folder, `pointing/HASH-OF-ID/RUN/`, of files that are written once:
 * chunks of samples named for the milliseconds of TAI that they span, lists of flags, and `closed`.
 */
import { createHash } from 'node:crypto';
import { DishflowError, messageOf } from '../domain/common/errors.js';
import { joinFlags, type Flag, type RecordKey } from '../domain/pointing/record.js';
import type { Backend, Stored } from './backends.js';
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

export class PointingStore {
  constructor(private readonly backend: Backend) {}

  async addSamples(key: RecordKey, chunk: Chunk): Promise<void> {
    const times = chunk.dishes.flatMap(({ samples }) => [samples[0], samples.at(-1)]);
    const milliseconds = times.flatMap((sample) => (sample ? 1000 * sample.tai : []));
    if (milliseconds.length === 0) return;
    const bytes = encodeChunk(chunk);
    const span = `${Math.floor(Math.min(...milliseconds))}-${Math.ceil(Math.max(...milliseconds))}`;
    await this.backend.write(`${folderOf(key)}${span}-${hashOf(bytes).slice(0, 8)}.samples`, bytes);
  }

  /** Adding the same again changes nothing. */
  async addFlags(key: RecordKey, flags: Flag[]): Promise<void> {
    const text = JSON.stringify(flags);
    await this.backend.write(`${folderOf(key)}${hashOf(text)}.flags`, Buffer.from(text));
  }

  /** Says that all of its time is accounted for, and that none of its flags was lost. */
  close(key: RecordKey): Promise<void> {
    return this.backend.write(`${folderOf(key)}closed`, Buffer.from(key.id));
  }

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
    return joinFlags(lists.flat());
  }

  /** In order of time. One at a time, as a record may be larger than memory. */
  async *chunks({ dishes = [], from = 0, until = Infinity }: Selection): AsyncGenerator<Chunk> {
    const spans = this.files.flatMap(({ name }) => {
      const [, first, last] = /(\d+)-(\d+)-\w+\.samples$/.exec(name) ?? [];
      const overlaps = Number(last) >= 1000 * from && Number(first) <= 1000 * until;
      return overlaps ? { name, first: Number(first) } : [];
    });
    const isWanted = (dish: string): boolean => dishes.length === 0 || dishes.includes(dish);
    for (const { name } of spans.sort((a, b) => a.first - b.first))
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

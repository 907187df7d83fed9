/** Tables, kept once each under the hash of their contents. Workflows carry only that id. */
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { DishflowError, InputError } from '../domain/common/errors.js';
import { tableId, type Table } from '../domain/track/course.js';
import { validate } from '../domain/common/validate.js';
import { decode, encode, idOf } from './encoding.js';
import { backendAt, type Backend } from './backends.js';
import { CheckpointStore } from './checkpoint-store.js';
import { PointingStore } from './pointing-store.js';

const MOST_CACHED_BYTES = 150e6;

const usualFolder = (): string =>
  join(process.env.XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'dishflow', 'tables');
export const fileOf = (id: string): string => `${id.replace('sha256:', '')}.table`;

export class TableStore {
  readonly place: string;
  /** @internal */
  readonly backend: Backend;
  /** @internal */
  readonly pointing: PointingStore;
  /** @internal */
  readonly checkpoints: CheckpointStore;
  /** Least recently used first. */
  private readonly cached = new Map<string, { table: Promise<Table>; bytes: number }>();

  /** A folder, or `s3://bucket/prefix`. */
  constructor(place = process.env.DISHFLOW_STORE || usualFolder()) {
    if (/^\w{2,}:\/\//.test(place) && !/^s3:\/\/[^/]/.test(place))
      throw new InputError(
        `The table store must be a folder or s3://bucket/prefix; correct DISHFLOW_STORE`,
      );
    this.place = place.startsWith('s3://') ? place : resolve(place);
    this.backend = backendAt(this.place);
    this.pointing = new PointingStore(this.backend);
    this.checkpoints = new CheckpointStore(this.backend);
  }

  /** Returns its id. Storing it again repairs a damaged copy, and makes it too new to prune. */
  async put(table: Table): Promise<string> {
    const bytes = encode(table);
    const id = idOf(bytes);
    await this.backend.write(fileOf(id), bytes);
    return id;
  }

  async get(id: string): Promise<Table> {
    const entry = this.cached.get(id) ?? { table: this.fetch(id), bytes: 0 };
    this.cached.delete(id);
    this.cached.set(id, entry);
    try {
      const table = await entry.table;
      entry.bytes = table.points.byteLength;
      this.trimCache();
      return table;
    } catch (error) {
      this.cached.delete(id);
      throw error;
    }
  }

  private async fetch(id: string): Promise<Table> {
    validate(tableId, id, 'The table');
    const bytes = await this.backend.read(fileOf(id));
    const subject = `the table ${id.slice(0, 19)}…`;
    if (!bytes)
      throw new DishflowError(
        `${subject} is missing from the store ${this.place}; give clients and workers the same DISHFLOW_STORE, and submit it again`,
      );
    if (idOf(bytes) !== id)
      throw new DishflowError(
        `${subject} in the store ${this.place} is damaged; submit it again to replace it`,
      );
    const table = decode(bytes);
    if (!table)
      throw new DishflowError(`${subject} was stored by a later dishflow; upgrade this worker`);
    return table;
  }

  private trimCache(): void {
    let total = [...this.cached.values()].reduce((sum, { bytes }) => sum + bytes, 0);
    for (const [id, { bytes }] of this.cached) {
      if (total <= MOST_CACHED_BYTES) return;
      this.cached.delete(id);
      total -= bytes;
    }
  }
}

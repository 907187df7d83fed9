/** Checkpoints that are too large to keep in a history: `checkpoints/HASH-OF-ID/HASH.json.gz`. */
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import type { Checkpoint, StoredCheckpoint } from '../domain/checkpoint/checkpoint.js';
import { DishflowError } from '../domain/common/errors.js';
import type { Backend } from './backends.js';
import { hashOf } from './pointing-store.js';

export const CHECKPOINT_FOLDER = 'checkpoints/';
export const checkpointsFolder = (id: string): string => `${CHECKPOINT_FOLDER}${hashOf(id)}/`;

/** A task that is lost may have stored some that no history names. */
const KEPT = 10;

export class CheckpointStore {
  constructor(private readonly backend: Backend) {}

  async put(id: string, json: string): Promise<StoredCheckpoint> {
    const stored = `${checkpointsFolder(id)}${hashOf(json)}.json.gz`;
    await this.backend.write(stored, await promisify(gzip)(json, { level: 1 }));
    return { stored };
  }

  async removeOlder(id: string): Promise<void> {
    const files = await this.backend.list(checkpointsFolder(id));
    for (const { name } of files.sort((a, b) => b.writtenAt - a.writtenAt).slice(KEPT))
      await this.backend.remove(name);
  }

  async get({ stored }: StoredCheckpoint): Promise<Checkpoint> {
    const bytes = await this.backend.read(stored);
    if (bytes) return JSON.parse((await promisify(gunzip)(bytes)).toString()) as Checkpoint;
    throw new DishflowError(
      `the checkpoint ${stored} is missing from the store; give every worker the same DISHFLOW_STORE`,
    );
  }
}

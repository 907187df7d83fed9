/**
 * Writes files to a store that may be down. Text that it does not take is left with Temporal, which
 * outlasts this process. Samples, and text that Temporal does not take either, wait in memory.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../domain/common/errors.js';
import type { TextFile } from '../domain/contract/names.js';
import type { Backend } from './backends.js';

export type StoreFile = TextFile | { name: string; bytes: Uint8Array };

export interface Written {
  /** Why it is not in the store yet. */
  problem?: string;
  /** It will get there even if this process ends. */
  isSafe: boolean;
}

/** Over an hour of the samples of 197 dishes. */
export const MOST_HELD_BYTES = 64e6;
const PATIENCE_MS = 3000;
const RETRY_MS = 1000;

export const bytesOf = (file: StoreFile): Uint8Array =>
  'text' in file ? Buffer.from(file.text) : file.bytes;
const sizeOf = (file: StoreFile): number => ('text' in file ? file.text : file.bytes).length;

/** Says why, if it fails or is slow. */
export async function problemWith(work: Promise<unknown>): Promise<string | undefined> {
  const done = new AbortController();
  const slow = sleep(PATIENCE_MS, 'the store did not answer', { signal: done.signal });
  const problem = await Promise.race([work.then(() => undefined), slow]).catch(messageOf);
  done.abort();
  return problem;
}

export class Backlog {
  /** Oldest first. */
  private readonly held = new Map<StoreFile, (() => void) | undefined>();
  private retrying?: NodeJS.Timeout;

  constructor(
    private readonly backend: Backend,
    private readonly leaveWithTemporal?: (files: TextFile[]) => Promise<void>,
    private readonly mostBytes = MOST_HELD_BYTES,
  ) {}

  async write(file: StoreFile, onLoss?: () => void): Promise<Written> {
    const written = await this.tryToWrite(file);
    if (written.isSafe) return written;
    this.held.set(file, onLoss);
    this.makeRoom();
    this.retrySoon();
    return written;
  }

  /** One more try at what is held. True if nothing is left. */
  async flush(): Promise<boolean> {
    let isStoreDown = false;
    for (const file of [...this.held.keys()]) {
      if (isStoreDown && !('text' in file)) continue;
      const { isSafe, problem } = await this.tryToWrite(file);
      isStoreDown = problem !== undefined;
      if (isSafe) this.held.delete(file);
      else if ('text' in file) break;
    }
    return this.held.size === 0;
  }

  private async tryToWrite(file: StoreFile): Promise<Written> {
    const problem = await problemWith(this.backend.write(file.name, bytesOf(file)));
    const leaving = problem && 'text' in file && this.leaveWithTemporal?.([file]);
    return { problem, isSafe: !problem || (!!leaving && !(await problemWith(leaving))) };
  }

  /** The oldest samples go first. */
  private makeRoom(): void {
    const files = [...this.held.keys()].sort((a, b) => Number('text' in a) - Number('text' in b));
    let bytes = files.reduce((sum, file) => sum + sizeOf(file), 0);
    for (const file of files) {
      if (bytes <= this.mostBytes) return;
      bytes -= sizeOf(file);
      this.held.get(file)?.();
      this.held.delete(file);
    }
  }

  private retrySoon(): void {
    const retry = async (): Promise<void> => {
      await this.flush();
      this.retrying = undefined;
      if (this.held.size > 0) this.retrySoon();
    };
    this.retrying ??= setTimeout(() => void retry(), RETRY_MS).unref();
  }
}

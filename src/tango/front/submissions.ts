/** Starts a dish's commands as workflows under Tango's ids, and follows them to their ends. */
import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Dishflow } from '../../client/index.js';
import type { StowGatherer } from '../../client/stow-gatherer.js';
import type { CommandRecord } from '../../domain/command/record.js';
import { checkRequest } from '../../domain/command/table.js';
import { messageOf, NotFound } from '../../domain/common/errors.js';
import { ResultCode } from '../../domain/vocabulary.js';
import type { CommandCall } from './attributes.js';
import { commandId } from './long-running.js';

export interface Submitted {
  id: string;
  /** Whether Temporal has it. */
  queued: Promise<boolean>;
  ended: Promise<CommandRecord>;
}

interface Listener {
  onRecord(record: CommandRecord): void;
  /** So that the attributes show what a command did before its result does. */
  beforeResult(): Promise<void>;
}

const SUBMIT_MS = 15_000;
const RETRY_MS = 1000;
/** Progress costs a worker a query, so all the commands under way share this many a second. */
const QUERIES_PER_SECOND = 20;

export class Submissions {
  private static underway = 0;
  private readonly followed = new Set<string>();

  constructor(
    private readonly dishflow: Dishflow,
    private readonly gatherer: StowGatherer,
    private readonly dish: string,
    private readonly listener: Listener,
    private readonly signal: AbortSignal,
  ) {}

  /** Throws at once for bad input. */
  submit(name: string, [command, input]: CommandCall): Submitted {
    const { dishflow, dish } = this;
    checkRequest(command, { dish, input });
    const id = commandId(name, Date.now(), randomInt(2 ** 47));
    const submittedAt = new Date().toISOString();
    const staged: CommandRecord = {
      id,
      dish,
      command,
      status: 'STAGING',
      result: null,
      progress: [],
      subCommands: [],
      submittedAt,
    };
    this.followed.add(id);
    this.listener.onRecord(staged);

    let onSafe = (): void => undefined;
    const safe = new Promise<void>((resolve) => (onSafe = resolve));
    const options = { id };
    const submitting = this.gatherer.submit(dishflow.dish(dish), command, input, options, {
      onSafe,
      patienceMs: SUBMIT_MS,
    });
    const ended = submitting.then(
      () => this.follow({ ...staged, status: 'QUEUED' }),
      (error: unknown) => this.giveUp(staged, `it may not have been queued: ${messageOf(error)}`),
    );
    return {
      id,
      ended,
      queued: Promise.race([safe, submitting]).then(
        () => true,
        () => false,
      ),
    };
  }

  /** For a command that an earlier process submitted. */
  resume(record: CommandRecord): void {
    if (!this.followed.has(record.id)) void this.follow(record);
  }

  private async follow(first: CommandRecord): Promise<CommandRecord> {
    const { listener, signal } = this;
    const handle = this.dishflow.command(first.id);
    const over = new AbortController();
    this.followed.add(first.id);
    listener.onRecord(first);
    void this.tellProgress(first.id, over.signal).catch(() => undefined);
    let last: CommandRecord | undefined;
    while (!last && !signal.aborted) {
      last = await handle
        .ended({ waitForWorker: true })
        .catch((error: unknown) =>
          error instanceof NotFound
            ? this.giveUp(first, messageOf(error))
            : sleep(RETRY_MS, undefined),
        );
    }
    over.abort();
    if (!last) return first;
    await listener.beforeResult();
    listener.onRecord(last);
    this.followed.delete(first.id);
    return last;
  }

  private async tellProgress(id: string, signal: AbortSignal): Promise<void> {
    Submissions.underway++;
    try {
      for (;;) {
        await sleep(Math.max(250, (1000 * Submissions.underway) / QUERIES_PER_SECOND), null, {
          signal,
        });
        const record = await this.dishflow
          .command(id)
          .record()
          .catch(() => undefined);
        if (record && !record.result && !signal.aborted) this.listener.onRecord(record);
      }
    } finally {
      Submissions.underway--;
    }
  }

  private giveUp(known: CommandRecord, reason: string): CommandRecord {
    const record: CommandRecord = {
      ...known,
      status: 'FAILED',
      result: [ResultCode.FAILED, `${known.command} failed: ${reason}`],
      endedAt: new Date().toISOString(),
    };
    this.followed.delete(known.id);
    this.listener.onRecord(record);
    return record;
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import {
  WorkflowFailedError,
  WorkflowNotFoundError,
  type WorkflowExecutionDescription,
  type WorkflowHandle,
} from '@temporalio/client';
import type { Flag, PointingSample } from '../domain/pointing/record.js';
import { applicationFailureIn } from './ask-worker.js';
import { explained, type ClientService } from './errors.js';
import { PointingRecord, type PointingOptions } from './pointing-record.js';
import { untilEnded } from './waiting.js';

interface Following<Account> {
  read(): Promise<Account>;
  tell(account: Account): void;
  /** The pause between two readings grows from the first to the most. */
  pauseMs: { first: number; most: number };
}

/** Work that has been submitted, by this process or any other. Its account is a record or a report. */
export abstract class Handle<Account> {
  protected readonly workflow: WorkflowHandle;
  /** Where a cancelled workflow leaves its account. */
  protected abstract readonly memoKey: string;

  constructor(
    protected readonly service: ClientService,
    readonly id: string,
  ) {
    this.workflow = service.client.workflow.getHandle(id);
  }

  /** Asks it to stop. Cancelling what has ended changes nothing. */
  async cancel(): Promise<void> {
    if ((await this.describe()).status.name !== 'RUNNING') return;
    await explained(this.service, this.workflow.cancel()).catch((error: unknown) => {
      if (!(error instanceof WorkflowNotFoundError)) throw error;
    });
  }

  /** For a track or an observation: when each dish was not seen on source. */
  async flags(): Promise<Flag[]> {
    return (await PointingRecord.open(this.service, this.id)).flags();
  }

  /** For a track or an observation: where its dishes pointed. */
  async *pointing(options?: PointingOptions): AsyncGenerator<PointingSample> {
    yield* (await PointingRecord.open(this.service, this.id)).samples(options);
  }

  /** Throws NotFound unless the id names work of this kind. */
  protected abstract describe(): Promise<WorkflowExecutionDescription>;

  /** For a workflow that was given no chance to write its own ending. */
  protected abstract cutShort(
    description: WorkflowExecutionDescription,
    reason: string,
  ): Promise<Account>;

  /** With `meanwhile`, rejects soon if no worker takes the work up. */
  protected async waitForEnd(meanwhile?: string, following?: Following<Account>): Promise<Account> {
    const done = new AbortController();
    if (following) follow(following, done.signal).catch(() => undefined);
    const account = await untilEnded(
      this.service,
      this.id,
      () => this.finalAccount(),
      meanwhile,
    ).finally(() => done.abort());
    following?.tell(account);
    return account;
  }

  protected async finalAccount(): Promise<Account> {
    try {
      return (await this.workflow.result()) as Account;
    } catch (error) {
      if (!(error instanceof WorkflowFailedError) && !(error instanceof WorkflowNotFoundError))
        throw error;
      const carried = applicationFailureIn(error)?.details?.[0] as Account | undefined;
      if (carried) return carried;
      const description = await this.describe();
      const how = description.status.name.toLowerCase().replace('_', ' ');
      return (
        (description.memo?.[this.memoKey] as Account | undefined) ??
        this.cutShort(description, `its workflow was ${how}`)
      );
    }
  }
}

async function follow<Account>(following: Following<Account>, signal: AbortSignal): Promise<void> {
  const { first, most } = following.pauseMs;
  for (let pause = first; ; pause = Math.min(most, pause * 1.2)) {
    await sleep(pause, undefined, { signal });
    const account = await following.read().catch(() => undefined);
    if (account && !signal.aborted) following.tell(account);
  }
}

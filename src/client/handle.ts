import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  TerminatedFailure,
  WorkflowFailedError,
  WorkflowNotFoundError,
  type WorkflowExecutionDescription,
  type WorkflowHandle,
} from '@temporalio/client';
import { isOutdated } from '../domain/checkpoint/journal.js';
import { checkpointOf } from '../domain/checkpoint/read.js';
import type { Flag, PointingSample } from '../domain/pointing/record.js';
import { readJournal } from '../temporal/journal.js';
import { isMissing } from '../temporal/service.js';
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
export abstract class Handle<Account, State = unknown> {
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
    const { client, origin } = this.service;
    const { namespace, identity } = client.options;
    // The SDK's own `cancel` gives no reason, which is the only place to say who asked.
    const asking = client.workflowService.requestCancelWorkflowExecution({
      namespace,
      identity,
      requestId: randomUUID(),
      workflowExecution: { workflowId: this.id },
      reason: JSON.stringify(origin),
    });
    await explained(this.service, asking).catch((error: unknown) => {
      if (!isMissing(error)) throw error;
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

  /** Its state as of its last checkpoint. This needs no worker, and no code of the release that ran it. */
  protected async lastState(): Promise<{ state?: State; isOutdated: boolean }> {
    const { service, id } = this;
    const journal = await readJournal(service, id);
    if (!journal) return { isOutdated: false };
    const { state } = await checkpointOf(journal, {
      journalOf: (runId) => readJournal(service, id, runId),
      fetch: (stored) => service.store.checkpoints.get(stored),
    }).catch(() => ({ state: undefined }));
    return { state: state as State | undefined, isOutdated: isOutdated(journal) };
  }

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
      // An upgrade or a reset ends one run, and the work goes on in the next.
      const wasTerminated =
        error instanceof WorkflowFailedError && error.cause instanceof TerminatedFailure;
      if (wasTerminated && description.status.name !== 'TERMINATED') return this.finalAccount();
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

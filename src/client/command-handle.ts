import { setTimeout as sleep } from 'node:timers/promises';
import {
  defaultPayloadConverter,
  WorkflowFailedError,
  WorkflowNotFoundError,
  type WorkflowExecutionDescription,
  type WorkflowHandle,
} from '@temporalio/client';
import type { CommandRecord } from '../domain/command-record.js';
import { NotFound } from '../domain/errors.js';
import { ResultCode } from '../domain/vocabulary.js';
import { describeIfAny } from '../temporal/service.js';
import { applicationFailureIn } from './ask-worker.js';
import { RecordFollower, type CommandEvent } from './command-events.js';
import { CommandError, explained, NoWorkerError, type ClientService } from './errors.js';
import { isUnattended, untilEnded } from './waiting.js';

export interface WaitOptions<Kept extends CommandRecord = CommandRecord> {
  /** Told of status, progress and result as they happen. */
  onEvent?: (event: CommandEvent) => void;
  /** Given each fresh copy of the record. */
  onRecord?: (record: Kept) => void;
  /** Go on waiting when no worker takes the command up. By default that is a NoWorkerError. */
  waitForWorker?: boolean;
}

const QUERY_MS = 3000;
const FOLLOW_MS = { first: 100, most: 500 };

/** A command that has been submitted, by this process or any other. */
export class CommandHandle<Kept extends CommandRecord = CommandRecord> {
  private readonly workflow: WorkflowHandle;

  constructor(
    private readonly service: ClientService,
    readonly id: string,
  ) {
    this.workflow = service.client.workflow.getHandle(id);
  }

  /** The record as it is now. A command that has ended needs no worker for this. */
  record(): Promise<Kept> {
    return explained(this.service, this.currentRecord());
  }

  /** The final record, however the command ended. */
  async ended({ onEvent, onRecord, waitForWorker }: WaitOptions<Kept> = {}): Promise<Kept> {
    const meanwhile = waitForWorker
      ? undefined
      : ` (command ${this.id} stays queued until its deadline, unless you cancel it)`;
    const final = untilEnded(this.service, this.id, () => this.finalRecord(), meanwhile);
    if (!onEvent && !onRecord) return final;

    const follower = new RecordFollower();
    const tell = (record: Kept): void => {
      onRecord?.(record);
      for (const event of follower.news(record)) onEvent?.(event);
    };
    const stop = new AbortController();
    this.follow(tell, stop.signal).catch(() => undefined);
    const record = await final.finally(() => stop.abort());
    tell(record);
    return record;
  }

  /** The final record of a COMPLETED command. Any other ending throws a CommandError. */
  async result(options?: WaitOptions<Kept>): Promise<Kept> {
    const record = await this.ended(options);
    if (record.status !== 'COMPLETED') throw new CommandError(record);
    return record;
  }

  /** Asks it to stop. Cancelling a command that has ended changes nothing. */
  async cancel(): Promise<void> {
    const { status } = await explained(this.service, this.describe());
    if (status.name !== 'RUNNING') return;
    await explained(this.service, this.workflow.cancel()).catch((error: unknown) => {
      if (!(error instanceof WorkflowNotFoundError)) throw error;
    });
  }

  private async follow(tell: (record: Kept) => void, signal: AbortSignal): Promise<void> {
    for (let pause = FOLLOW_MS.first; ; pause = Math.min(FOLLOW_MS.most, pause * 1.2)) {
      await sleep(pause, undefined, { signal });
      const record = await this.currentRecord().catch(() => undefined);
      if (record && !signal.aborted) tell(record);
    }
  }

  private async describe(): Promise<WorkflowExecutionDescription> {
    const description = await describeIfAny(this.service, this.id);
    if (description && !NOT_COMMANDS.includes(description.type)) return description;
    throw new NotFound(
      `There is no command with the id "${this.id}"; "dishflow commands DISH" lists them`,
    );
  }

  private async currentRecord(): Promise<Kept> {
    const description = await this.describe();
    if (description.status.name !== 'RUNNING') return this.finalRecord();
    const record = await this.queryRecord();
    const retrying = description.raw.pendingActivities?.find(({ lastFailure }) => lastFailure)
      ?.lastFailure?.message;
    if (record) return retrying && !record.result ? { ...record, retrying } : record;
    if (await isUnattended(this.service, this.id)) return this.outline(description);
    const late = await this.queryRecord();
    if (late) return late;
    throw new NoWorkerError(
      this.service.taskQueue,
      ` (command ${this.id} is under way, and only a worker can tell how far)`,
    );
  }

  private queryRecord(): Promise<Kept | undefined> {
    return this.service.client
      .withDeadline(Date.now() + QUERY_MS, () => this.workflow.query<Kept>('record'))
      .catch(() => undefined);
  }

  private async finalRecord(): Promise<Kept> {
    try {
      return (await this.workflow.result()) as Kept;
    } catch (error) {
      if (!(error instanceof WorkflowFailedError) && !(error instanceof WorkflowNotFoundError))
        throw error;
      const carried = applicationFailureIn(error)?.details?.[0] as Kept | undefined;
      if (carried) return carried;
      const description = await this.describe();
      return (description.memo?.record as Kept | undefined) ?? this.cutShort(description);
    }
  }

  /** For a workflow that was given no chance to write its own ending. */
  private async cutShort(description: WorkflowExecutionDescription): Promise<Kept> {
    const record = (await this.queryRecord()) ?? (await this.outline(description));
    const how = description.status.name.toLowerCase().replace('_', ' ');
    return {
      ...record,
      status: 'ABORTED',
      result: [
        ResultCode.ABORTED,
        `${record.command} aborted: its workflow was ${how}, and what the dish had accepted may go on`,
      ],
      subCommands: record.subCommands.map((sub) =>
        sub.endedAt ? sub : { ...sub, status: 'ABORTED' },
      ),
      endedAt: description.closeTime?.toISOString(),
    };
  }

  private async outline({ type, startTime }: WorkflowExecutionDescription): Promise<Kept> {
    const { dish } = Object(await firstArgument(this.service, this.id)) as { dish?: unknown };
    const record: CommandRecord = {
      id: this.id,
      dish: typeof dish === 'string' ? dish.toUpperCase() : '',
      command: type,
      status: 'STAGING',
      result: null,
      progress: [],
      subCommands: [],
      submittedAt: startTime.toISOString(),
    };
    return record as Kept;
  }
}

const NOT_COMMANDS = [
  'Dish',
  'ReadStatus',
  'DescribeSite',
  'WindGuard',
  'Watchdog',
  'Bookings',
  'Observation',
  'Campaign',
];

/** What a workflow was started with. */
export async function firstArgument(service: ClientService, workflowId: string): Promise<unknown> {
  const { client } = service;
  const runId = (await describeIfAny(service, workflowId))?.raw.workflowExecutionInfo?.firstRunId;
  const { history } = await client.workflowService.getWorkflowExecutionHistory({
    namespace: client.options.namespace,
    execution: { workflowId, runId },
    maximumPageSize: 1,
  });
  const payload =
    history?.events?.[0]?.workflowExecutionStartedEventAttributes?.input?.payloads?.[0];
  return payload && defaultPayloadConverter.fromPayload(payload);
}

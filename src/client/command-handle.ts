import type { WorkflowExecutionDescription } from '@temporalio/client';
import { freshRecord } from '../domain/checkpoint/beginnings.js';
import type { CommandRecord } from '../domain/command/record.js';
import { NotFound } from '../domain/common/errors.js';
import { ResultCode } from '../domain/vocabulary.js';
import { describeIfAny, firstArgument } from '../temporal/service.js';
import { RecordFollower, type CommandEvent } from './command-events.js';
import { CommandError, explained, NoWorkerError } from './errors.js';
import { Handle } from './handle.js';
import { isUnattended } from './waiting.js';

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

export class CommandHandle<Kept extends CommandRecord = CommandRecord> extends Handle<
  Kept,
  { record: Kept }
> {
  protected readonly memoKey = 'record';

  /** The record as it is now. A command that has ended needs no worker for this. */
  record(): Promise<Kept> {
    return explained(this.service, this.currentRecord());
  }

  /** Undefined while it runs. This asks nothing of a worker. */
  async recordIfEnded(): Promise<Kept | undefined> {
    const isRunning = (await this.describe()).status.name === 'RUNNING';
    return isRunning ? undefined : explained(this.service, this.finalAccount());
  }

  /** The final record, however the command ended. */
  ended({ onEvent, onRecord, waitForWorker }: WaitOptions<Kept> = {}): Promise<Kept> {
    const meanwhile = waitForWorker
      ? undefined
      : ` (command ${this.id} stays queued until its deadline, unless you cancel it)`;
    if (!onEvent && !onRecord) return this.waitForEnd(meanwhile);

    const follower = new RecordFollower();
    const tell = (record: Kept): void => {
      onRecord?.(record);
      for (const event of follower.news(record)) onEvent?.(event);
    };
    return this.waitForEnd(meanwhile, {
      read: () => this.currentRecord(),
      tell,
      pauseMs: FOLLOW_MS,
    });
  }

  /** The final record of a COMPLETED command. Any other ending throws a CommandError. */
  async result(options?: WaitOptions<Kept>): Promise<Kept> {
    const record = await this.ended(options);
    if (record.status !== 'COMPLETED') throw new CommandError(record);
    return record;
  }

  protected async describe(): Promise<WorkflowExecutionDescription> {
    const description = await explained(this.service, describeIfAny(this.service, this.id));
    if (description && !NOT_COMMANDS.includes(description.type)) return description;
    throw new NotFound(
      `There is no command with the id "${this.id}"; "dishflow commands DISH" lists them`,
    );
  }

  private async currentRecord(): Promise<Kept> {
    const description = await this.describe();
    if (description.status.name !== 'RUNNING') return this.finalAccount();
    const record = await this.queryRecord();
    const retrying = description.raw.pendingActivities?.find(({ lastFailure }) => lastFailure)
      ?.lastFailure?.message;
    if (record) return retrying && !record.result ? { ...record, retrying } : record;
    const { state, isOutdated } = await this.lastState();
    if (isOutdated || (await isUnattended(this.service, this.id)))
      return state?.record ?? this.outline(description);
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

  protected async cutShort(
    description: WorkflowExecutionDescription,
    reason: string,
  ): Promise<Kept> {
    const { state, isOutdated } = await this.lastState();
    const replayed = isOutdated ? undefined : await this.queryRecord();
    const record = replayed ?? state?.record ?? (await this.outline(description));
    return {
      ...record,
      status: 'ABORTED',
      result: [
        ResultCode.ABORTED,
        `${record.command} aborted: ${reason}, and what the dish had accepted may go on`,
      ],
      subCommands: record.subCommands.map((sub) =>
        sub.endedAt ? sub : { ...sub, status: 'ABORTED' },
      ),
      endedAt: description.closeTime?.toISOString(),
    };
  }

  private async outline({ type, startTime }: WorkflowExecutionDescription): Promise<Kept> {
    const submitted = { id: this.id, type, startedAt: startTime.getTime() };
    return freshRecord(submitted, await firstArgument(this.service, this.id)) as Kept;
  }
}

const NOT_COMMANDS = [
  'Dish',
  'ReadStatus',
  'DescribeSite',
  'WindGuard',
  'WriteLater',
  'ArrayStow',
  'Decoy',
  'Dismissal',
  'DrainPoll',
  'Keeper',
  'Upgrade',
  'Watchdog',
  'Bookings',
  'Observation',
  'ObservationGuard',
  'Campaign',
];

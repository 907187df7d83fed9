import {
  ApplicationFailure,
  CancellationScope,
  CancelledFailure,
  defineQuery,
  log,
  metricMeter,
  setCurrentDetails,
  setHandler,
  upsertMemo,
} from '@temporalio/workflow';
import { freshRecord } from '../../domain/checkpoint/beginnings.js';
import type { CommandRecord, Outcome, SubCommandRecord } from '../../domain/command/record.js';
import type { Goal, SubCommand } from '../../domain/command/plan.js';
import { escapeMarkdown } from '../../domain/common/text.js';
import { entryAbout, type EntryRow } from '../../domain/log/rows.js';
import type { BatchStep } from '../../domain/observation/batch.js';
import { brief } from '../../domain/observation/report.js';
import { ResultCode } from '../../domain/vocabulary.js';
import { isResumed, submitted } from '../common/checkpoint.js';
import { setKeywords } from '../common/keywords.js';
import { ownOrigin, postLog, writeLog } from '../common/logbook.js';
import { onCancel } from '../common/updates.js';

const iso = (time: number): string => new Date(time).toISOString();
const now = (): string => iso(Date.now());

const MOST_PROGRESS = 200;
const PROGRESS_IN_DETAILS = 12;
const MOST_ORDER_TEXT = 160;

/** A command's record, as queries, the web UI and its result show it. The wording is Dish.LMC's. */
export class CommandLog<Kept extends CommandRecord = CommandRecord> {
  readonly record: Kept;

  constructor(request: unknown, carried?: Kept) {
    this.record = carried ?? (freshRecord(submitted(), request) as Kept);
    if (carried && isResumed()) this.resume();
    setHandler(defineQuery<Kept>('record'), () => this.record, {
      description: 'Status, progress, sub-commands and result',
    });
    const { command, caller, submittedAt } = this.record;
    const { input = {} } = Object(request) as { input?: unknown };
    const text = brief(`${command} ${JSON.stringify(input)}`.replace(/ {}$/, ''), MOST_ORDER_TEXT);
    if (!carried)
      this.note('order', 'order', text, { origin: ownOrigin(caller), at: Date.parse(submittedAt) });
    onCancel(this);
  }

  /** In the log. An order is not waited for, as it may be a Stow. A dish's part in an observation has no entries of its own. */
  note(kind: 'order' | 'outcome', key: string, text: string, more: Partial<EntryRow> = {}): void {
    const { record } = this;
    const row = { ...entryAbout(record, key), kind, dish: record.dish || undefined, text, ...more };
    if (record.command !== 'ObservationDish') (kind === 'order' ? postLog : writeLog)([row]);
  }

  say(message: string, time = now()): void {
    const { progress } = this.record;
    if (progress.length === MOST_PROGRESS) progress.splice(MOST_PROGRESS / 2, 1);
    progress.push({ time, message });
    this.showDetails();
  }

  sayOnce(message: string): void {
    if (this.record.progress.every((entry) => entry.message !== message)) this.say(message);
  }

  /** In the web UI: the latest progress, and below it a line that is not kept. */
  showDetails(...live: string[]): void {
    const latest = this.record.progress.slice(-PROGRESS_IN_DETAILS).map(({ message }) => message);
    setCurrentDetails([...latest, ...live].map((line) => `- ${escapeMarkdown(line)}`).join('\n'));
  }

  queued(ahead: number): void {
    if (this.record.status === 'STAGING')
      this.say(`Queued behind ${ahead} command${ahead === 1 ? '' : 's'}`);
    this.setStatus('QUEUED');
  }

  started(): void {
    this.record.startedAt = now();
    this.setStatus('IN_PROGRESS');
  }

  subCommandStarted(subCommand: SubCommand): SubCommandRecord {
    const { device, command, goal } = subCommand;
    const entry = this.listSubCommand(subCommand, now());
    const label = device.toUpperCase();
    this.say(`${command} called on ${label}, ID ${entry.id}`);
    if (goal) this.say(`Awaiting ${label} ${goal[0].toLowerCase()} change to ${goal[1]}`);
    return entry;
  }

  listSubCommand(
    { device, command }: Pick<SubCommand, 'device' | 'command'>,
    startedAt: string,
  ): SubCommandRecord {
    const { id: parent, subCommands } = this.record;
    const label = device.toUpperCase();
    const earlier = subCommands.filter(
      (other) => other.device === device && other.command === command,
    ).length;
    const id = `${parent}_${label}_${command}${earlier > 0 ? `_${earlier + 1}` : ''}`;
    const entry: SubCommandRecord = {
      id,
      device,
      command,
      status: 'IN_PROGRESS',
      startedAt,
    };
    if (subCommands.length === MOST_PROGRESS) subCommands.shift();
    subCommands.push(entry);
    return entry;
  }

  /** For a step that a batch took in this workflow's place. */
  add({ at, lines, subCommands }: BatchStep): void {
    for (const line of lines) this.say(line, iso(at));
    for (const [device, command, startedAt, endedAt] of subCommands)
      Object.assign(this.listSubCommand({ device, command }, iso(startedAt)), {
        status: 'COMPLETED',
        endedAt: iso(endedAt),
      });
  }

  /** From the start of the first slew since a time, until the end of the last. */
  slewSince(time: number): [from: number, until: number] | undefined {
    const slews = this.record.subCommands.filter(
      ({ command, startedAt }) => command === 'Slew' && startedAt >= iso(time),
    );
    const [from, until] = [slews[0]?.startedAt, slews.at(-1)?.endedAt];
    return from && until ? [Date.parse(from), Date.parse(until)] : undefined;
  }

  subCommandCompleted(entry: SubCommandRecord, goal?: Goal): void {
    Object.assign(entry, { status: 'COMPLETED', endedAt: now() });
    if (goal)
      this.say(`${entry.device.toUpperCase()} ${goal[0].toLowerCase()} changed to ${goal[1]}`);
  }

  subCommandEnded(entry: SubCommandRecord, { status, reason }: Outcome): void {
    Object.assign(entry, { status, reason, endedAt: now() });
  }

  completed(remark?: string): Kept {
    const message = `${this.record.command} completed${remark ? `: ${remark}` : ''}`;
    this.end('COMPLETED', [ResultCode.OK, message]);
    return this.record;
  }

  /** The failure to throw. It carries the record, which can then be read with no worker. */
  ended({ status, code, reason }: Outcome): Error {
    const message = `${this.record.command} ${status.toLowerCase()}: ${reason}`;
    this.end(status, [code, message]);
    if (status !== 'ABORTED' || !CancellationScope.current().consideredCancelled) {
      return ApplicationFailure.nonRetryable(message, status, this.record);
    }
    // A cancellation has no room for details.
    upsertMemo({ record: this.record });
    return new CancelledFailure(message);
  }

  /** What was under way is listed again as it is repeated. */
  private resume(): void {
    const { record } = this;
    record.subCommands = record.subCommands.filter(({ endedAt }) => endedAt);
    this.say('Resumed from its checkpoint');
    if (record.status !== 'STAGING') this.setStatus(record.status);
  }

  private end(status: CommandRecord['status'], result: [ResultCode, string]): void {
    const { id, dish, command } = this.record;
    Object.assign(this.record, { result, endedAt: now() });
    this.say(result[1]);
    this.setStatus(status);
    const seconds = (Date.now() - Date.parse(this.record.submittedAt)) / 1000;
    metricMeter
      .createHistogram('dishflow_command_seconds', 'float', undefined, 'From submission to the end')
      .record(seconds, { status });
    metricMeter
      .createCounter('dishflow_commands', undefined, 'Commands that have ended')
      .add(1, { dish, status });
    this.note('outcome', 'outcome', brief(result[1]));
    log.info(result[1], { dish, command, commandId: id, status });
  }

  private setStatus(status: CommandRecord['status']): void {
    const { dish, command } = this.record;
    this.record.status = status;
    setKeywords({ Dish: dish || undefined, Command: command, CommandStatus: status });
  }
}

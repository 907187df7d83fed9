/** A device's commands, as the attributes of both long-running-command protocols. */
import type { CommandRecord } from '../../domain/command/record.js';
import type { AttributeShape, Values } from '../device-server.js';
import { LABELS, type Release } from '../vocabulary.js';

export type Task = Pick<
  CommandRecord,
  'id' | 'status' | 'result' | 'submittedAt' | 'startedAt' | 'endedAt'
> & {
  progress: readonly { message: string }[];
};

const texts = (size: number): AttributeShape => ({ type: 'DevString', size });
const MOST_LISTED = 256;
const FINISHED_KEPT = 100;

const FIRST_PROTOCOL = {
  longRunningCommandStatus: texts(2 * MOST_LISTED),
  longRunningCommandProgress: texts(2),
  longRunningCommandResult: texts(2),
  longRunningCommandsInQueue: texts(MOST_LISTED),
  longRunningCommandIDsInQueue: texts(MOST_LISTED),
  longRunningCommandInProgress: texts(MOST_LISTED),
};

const SECOND_PROTOCOL = {
  lrcProtocolVersions: { type: 'DevLong64', size: 2 },
  lrcQueue: texts(MOST_LISTED),
  lrcExecuting: texts(MOST_LISTED),
  lrcFinished: texts(FINISHED_KEPT),
  // A client that found a final status here as it subscribed would wait for ever.
  _lrcEvent: { ...texts(2), kept: 'nowhere' },
} satisfies Record<string, AttributeShape>;

export const protocolsOf = (release: Release): Record<string, AttributeShape> => ({
  ...FIRST_PROTOCOL,
  ...(release !== 'old' && SECOND_PROTOCOL),
});

/** An ended command stays in longRunningCommandStatus for this long. */
const LISTED_MS = 10_000;
/** Tango clients take this long to find a server again, so what ended in its absence stays longer. */
const RELISTED_MS = 60_000;

const COMMAND_ID = /^\d+\.\d+_\d+_(\w+)$/;

export const isCommandId = (id: string): boolean => COMMAND_ID.test(id);
export const nameIn = (id: string): string => COMMAND_ID.exec(id)?.[1] ?? id;
export const commandId = (name: string, at: number, serial: number): string =>
  `${(at / 1000).toFixed(6)}_${serial}_${name}`;

const pythonTime = (iso?: string): string | undefined => iso?.replace('Z', '+00:00');
const RANKS: Partial<Record<Task['status'], number>> = { STAGING: 0, QUEUED: 1, IN_PROGRESS: 2 };
const rankOf = ({ status }: Task): number => RANKS[status] ?? 3;

export class LongRunningCommands {
  private readonly tasks = new Map<string, Task & { listedUntil: number }>();

  constructor(
    private readonly publish: (values: Values) => void,
    /** Takes progress in place of longRunningCommandProgress. */
    private readonly say?: (message: string) => void,
  ) {
    publish({
      longRunningCommandProgress: [],
      longRunningCommandResult: ['', ''],
      lrcProtocolVersions: [1, 2],
      ...this.lists,
    });
  }

  find(id: string): Task | undefined {
    return this.tasks.get(id);
  }

  get queued(): Task[] {
    return [...this.tasks.values()].filter((task) => rankOf(task) < 2);
  }

  /** A client stops listening at the final status, so progress and the result go ahead of it. */
  update(task: Task): void {
    const known = this.tasks.get(task.id);
    if (known && (known.result || rankOf(task) < rankOf(known))) return;
    if (task.result && task.startedAt && known?.status !== 'IN_PROGRESS')
      return [{ ...task, status: 'IN_PROGRESS' as const, result: null }, task].forEach((step) =>
        this.update(step),
      );

    const { id, result, status } = task;
    this.keep(task, Date.now() + LISTED_MS);
    const tellStatus = (): void => {
      if (result) this.publish({ longRunningCommandResult: [id, JSON.stringify(result)] });
      if (status !== known?.status) this.publish({ _lrcEvent: eventOf(task), ...this.lists });
    };
    if (!result) tellStatus();
    for (const { message } of task.progress.slice(known?.progress.length ?? 0))
      if (this.say) this.say(message);
      else this.publish({ longRunningCommandProgress: [id, message] });
    if (result) tellStatus();
  }

  /** For a command that ended before this process began. They may come in any order. */
  restore(task: Task): void {
    if (this.tasks.has(task.id)) return;
    const isRecent = Date.now() - Date.parse(task.endedAt ?? '') < 10 * RELISTED_MS;
    this.keep(task, isRecent ? Date.now() + RELISTED_MS : 0);
    if (this.finished.at(-1)?.id === task.id)
      this.publish({
        longRunningCommandResult: [task.id, JSON.stringify(task.result)],
      });
    this.publish(this.lists);
  }

  private keep(task: Task, until: number): void {
    this.tasks.set(task.id, { ...task, listedUntil: task.result ? until : Infinity });
    if (!task.result) return;
    for (const { id } of this.finished.slice(0, -FINISHED_KEPT)) this.tasks.delete(id);
    if (until > 0) setTimeout(() => this.publish(this.lists), until - Date.now() + 10).unref();
  }

  private get finished(): Task[] {
    return [...this.tasks.values()]
      .filter(({ result }) => result)
      .sort((a, b) => (a.endedAt ?? '').localeCompare(b.endedAt ?? ''));
  }

  private get lists(): Values {
    const listed = [...this.tasks.values()]
      .filter(({ listedUntil }) => listedUntil > Date.now())
      .slice(-MOST_LISTED);
    const running = listed.filter(({ status }) => status === 'IN_PROGRESS');
    const queued = this.queued.slice(0, MOST_LISTED);
    return {
      longRunningCommandsInQueue: queued.map(({ id }) => nameIn(id)),
      longRunningCommandIDsInQueue: queued.map(({ id }) => id),
      longRunningCommandInProgress: running.map(({ id }) => nameIn(id)),
      lrcQueue: queued.map(summaryOf),
      lrcExecuting: running.map(summaryOf),
      lrcFinished: this.finished.map(summaryOf),
      longRunningCommandStatus: listed.flatMap(({ id, status }) => [id, status]),
    };
  }
}

const eventOf = ({ id, status, result }: Task): string[] => [
  id,
  JSON.stringify({ status: LABELS.TaskStatus.indexOf(status), result: result ?? undefined }),
];

const summaryOf = ({ id, status, result, submittedAt, startedAt, endedAt }: Task): string =>
  JSON.stringify({
    uid: id,
    name: nameIn(id),
    submitted_time: pythonTime(submittedAt),
    started_time: pythonTime(startedAt),
    ...(result && { finished_time: pythonTime(endedAt), status, result }),
  });

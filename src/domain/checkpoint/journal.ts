/** One run's history as plain data, which can be read with none of the code that made it. */
import type { ProgressEntry } from '../command/record.js';
import { taiFromUnix } from '../common/time.js';
import { FORMAT, formatOf } from './checkpoint.js';

export interface JournalEvent {
  /**
   * - `call STEP` and `done STEP`. A local step has only the second, and no arguments.
   * - `signal NAME`; `update NAME`, and `answer NAME` if it succeeded.
   * - `child TYPE` and `sent SIGNAL`, with the other workflow's id in `to`. A child's result is its name.
   * - `memo KEY`, `patch NAME`, `checkpoint` and `cancel`.
   */
  what: string;
  /** Unix milliseconds. */
  at: number;
  args: unknown[];
  result?: unknown;
  to?: string;
  /** A signal that came after the run's last task. */
  isUnheard?: boolean;
}

export interface Journal {
  id: string;
  type: string;
  startedAt: number;
  request: unknown;
  /** What the run before it handed on. */
  handed?: unknown;
  /** The memo that it started with. */
  memo: Record<string, unknown>;
  /** The run that it was reset from. */
  baseRunId?: string;
  /** The event that ended its first task, if a worker has done one. */
  firstTaskEnd?: number;
  /** A reset ended it, and another run goes on in its place. */
  wasReset: boolean;
  events: JournalEvent[];
}

export const lastOf = (events: JournalEvent[], ...whats: string[]): JournalEvent | undefined =>
  events.findLast(({ what }) => whats.includes(what));

/* eslint-disable @typescript-eslint/no-unnecessary-type-parameters -- only the caller knows what was stored */
export const resultOf = <Result>({ events }: Journal, step: string) =>
  lastOf(events, `done ${step}`)?.result as Result | undefined;
export const partsOf = <Whole>(stored: unknown) => Object(stored) as Partial<Whole>;
/* eslint-enable */

/** A run that no worker has touched has no format yet. */
export const isOutdated = ({ firstTaskEnd, memo, events }: Journal): boolean =>
  firstTaskEnd !== undefined &&
  formatOf(
    memo,
    events.flatMap(({ what }) => (what.startsWith('patch') ? what : [])),
  ) < FORMAT;

/** The signals among these events, and the results of the named steps. */
export function messagesIn(events: JournalEvent[], ...steps: string[]): [string, unknown][] {
  return events.flatMap(({ what, args, result }): [string, unknown][] => {
    const [kind, name = ''] = what.split(' ');
    if (kind === 'signal') return [[name, args[0]]];
    return kind === 'done' && steps.includes(name) ? [[name, result]] : [];
  });
}

/** Goes through the events, and dates the progress that each adds by the event's own time. */
export function forEachEvent(
  { events }: Journal,
  { progress }: { progress: ProgressEntry[] },
  take: (event: JournalEvent, tai: number) => void,
): void {
  for (const event of events) {
    const before = new Set(progress);
    take(event, taiFromUnix(event.at / 1000));
    for (const entry of progress)
      if (!before.has(entry)) entry.time = new Date(event.at).toISOString();
  }
}

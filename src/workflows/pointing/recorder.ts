/** A workflow's side of the pointing record: it has the dishes watched, and their flags kept. */
import {
  ActivityFailure,
  CancellationScope,
  condition,
  isCancellation,
  proxyActivities,
  sleep,
  TimeoutFailure,
  workflowInfo,
} from '@temporalio/workflow';
import type { Activities, WatchedDish } from '../../activities/index.js';
import type { RecorderState } from '../../domain/checkpoint/states.js';
import { HEARTBEAT_TIMEOUT_MS } from '../../domain/contract/names.js';
import { sampleEveryMs, type Flag, type Window } from '../../domain/pointing/record.js';
import type { WatchResult } from '../../domain/pointing/sample-runs.js';
import { takeUnheard } from '../common/checkpoint.js';
import { localFirst } from '../common/steps.js';

export interface Watch {
  dishes: WatchedDish[];
  windows: Window[];
  /** Unix milliseconds. */
  until: number;
  isLast: boolean;
}

export interface Listener {
  see(watched: WatchResult): void;
  warn(warning: string): void;
}

const FLAGS_AT_ONCE = 2000;
const NO_WORKER_MS = 10_000;
const LAST_SAMPLES_MS = 60_000;
const AFTER_FAILURE_MS = 200;

export class Recorder {
  private readonly record = {
    id: workflowInfo().workflowId,
    runId: workflowInfo().firstExecutionRunId,
  };
  private watching: Promise<unknown> = Promise.resolve();

  constructor(
    readonly state: RecorderState,
    private readonly listener: Listener,
    private readonly queues: Record<string, string> = {},
  ) {
    for (const [, watched] of takeUnheard('watchDishes')) listener.see(watched as WatchResult);
  }

  /** One activity for each task queue. False if any stopped short, as when its worker was lost. */
  async watch({ dishes, ...watch }: Watch): Promise<boolean> {
    const groups = new Map<string | undefined, WatchedDish[]>();
    for (const each of dishes) {
      const queue = this.queues[each.dish];
      groups.set(queue, [...(groups.get(queue) ?? []), each]);
    }
    const everyMs = sampleEveryMs(dishes.length);
    let results: boolean[] | undefined;
    this.watching = Promise.all(
      [...groups].map(([queue, group]) =>
        this.watchOn(queue, { ...watch, dishes: group }, everyMs),
      ),
    ).then((all) => (results = all));
    // A cancellation ends this wait at once, so that the dishes can be stopped. `drain` gets the rest.
    await Promise.all([condition(() => results !== undefined), this.save()]);
    if (results?.every(Boolean)) return true;
    await sleep(AFTER_FAILURE_MS, { summary: 'Before watching again' });
    return false;
  }

  /** Waits for what a cancelled watch had seen. */
  async drain(): Promise<void> {
    await this.watching;
  }

  note(flags: Flag[]): void {
    this.state.unsaved = [...this.state.unsaved, ...flags];
  }

  /** There should be samples of this time, in TAI. A reader is told of any hole in it. */
  noteWatched(from: number, until: number): void {
    if (from < until) (this.state.watched ??= []).push([from, until]);
  }

  /** With `closes`, there will be no more. */
  async save(closes = false): Promise<void> {
    const { state } = this;
    const hasMore = (): boolean => state.unsaved.length + (state.watched?.length ?? 0) > 0;
    for (let isDue = closes; isDue || hasMore(); isDue = false) {
      const [flags, watched] = [state.unsaved.slice(0, FLAGS_AT_ONCE), [...(state.watched ?? [])]];
      const isLast = closes && flags.length === state.unsaved.length && !state.hasLostFlags;
      const problem = await CancellationScope.nonCancellable(() =>
        localFirst(isLast ? 'Close the pointing record' : 'Keep the flags', 6000).keepFlags(
          this.record,
          flags,
          isLast,
          { watched, isBehind: state.isBehind },
        ),
      );
      // They stay in the state until they are safe, as a checkpoint may be taken meanwhile.
      const saved = new Set<unknown>([...flags, ...watched]);
      state.unsaved = state.unsaved.filter((flag) => !saved.has(flag));
      state.watched = state.watched?.filter((span) => !saved.has(span));
      state.isBehind ||= problem !== undefined;
      if (problem) this.complain(problem);
    }
  }

  private async watchOn(taskQueue: string | undefined, watch: Watch, everyMs: number) {
    const { length } = watch.dishes;
    const { watchDishes } = proxyActivities<Activities>({
      taskQueue,
      summary: `Watch ${length > 1 ? `${length} dishes` : (watch.dishes[0]?.dish ?? '')}`,
      scheduleToStartTimeout: NO_WORKER_MS,
      startToCloseTimeout: Math.ceil(Math.max(0, watch.until - Date.now())) + LAST_SAMPLES_MS,
      heartbeatTimeout: HEARTBEAT_TIMEOUT_MS,
      // What a lost worker had seen is in its last heartbeat, and the next watch goes on from there.
      retry: { maximumAttempts: 1 },
      cancellationType: 'WAIT_CANCELLATION_COMPLETED',
    });
    const watched = await watchDishes({ ...watch, everyMs, record: this.record }).catch(
      lastHeartbeat,
    );
    if (watched) this.listener.see(watched);
    if (watched?.storeProblem) this.complain(watched.storeProblem);
    return watched?.isWhole ?? false;
  }

  private complain(problem: string): void {
    this.listener.warn(`the pointing record is incomplete until the store is back: ${problem}`);
  }
}

function lastHeartbeat(error: unknown): WatchResult | undefined {
  if (!(error instanceof ActivityFailure) && !isCancellation(error)) throw error;
  const { cause } = error as ActivityFailure;
  return cause instanceof TimeoutFailure
    ? (cause.lastHeartbeatDetails as WatchResult | undefined)
    : undefined;
}

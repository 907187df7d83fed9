/** Keeps a single track's pointing record, and from it the figures in the track's own record. */
import { CancellationScope, sleep } from '@temporalio/workflow';
import type { RecorderState } from '../../domain/checkpoint/states.js';
import { nearestMillisecond } from '../../domain/common/time.js';
import { NEWS_MS, settle, settleUpTo, type Stretch } from '../../domain/pointing/account.js';
import { isWatched } from '../../domain/pointing/record.js';
import { enter, see, type TrackAccount } from '../../domain/pointing/track-account.js';
import { timeRows } from '../../domain/time/rows.js';
import { clipped, painted, type Cause, type Span } from '../../domain/time/spans.js';
import type { TrackRecord } from '../../domain/track/track-record.js';
import type { CommandLog } from '../command/log.js';
import { writeLog } from '../common/logbook.js';
import { outcomeOf } from '../common/outcome.js';
import { Recorder } from '../pointing/recorder.js';
import type { Tracker } from './tracker.js';

const EARLY_MS = 1000;
const SHORTEST_MS = 50;

export class Recording {
  private readonly recorder: Recorder;
  private scope?: CancellationScope;
  private isClosed = false;

  constructor(
    readonly state: TrackAccount & RecorderState,
    private readonly tracker: Tracker,
    private readonly log: CommandLog<TrackRecord>,
  ) {
    this.recorder = new Recorder(state, {
      see: (watched) => see(state, log.record.dish, watched),
      warn: (warning) => log.sayOnce(`Warning: ${warning}`),
    });
  }

  /** After each look, which tells how far the samples were of our own points. The first starts the watch. */
  update(): void {
    this.state.account.intervals = [...this.tracker.current.intervals];
    this.enter(settle(this.state.account));
    if (this.scope) return;
    this.scope = new CancellationScope();
    this.scope.run(() => this.keepWatching()).catch(outcomeOf);
  }

  async stop(): Promise<void> {
    this.scope?.cancel();
    await this.recorder.drain();
  }

  /** Accounts for all the time that is left. If the track was cut short, that was lost to `cause`. */
  async close(cause?: Cause): Promise<void> {
    const { account, window } = this.state;
    await this.stop();
    if (this.isClosed) return;
    this.isClosed = true;
    account.intervals = [...this.tracker.current.intervals];
    const end = Math.max(window.until, account.runs.at(-1)?.[1] ?? 0) + 0.01;
    this.enter(settleUpTo(account, end), (_from, until) =>
      until > Date.now() - NEWS_MS ? cause : undefined,
    );
    const stoppedAt = cause ? (account.intervals.at(-1)?.until ?? 0) : Infinity;
    this.recorder.noteWatched(window.from, Math.min(window.until, stoppedAt));
    await this.recorder.save(true);
  }

  /** The time before the track, once its start is fixed. */
  logApproach(): void {
    const { log, state } = this;
    const from = Date.parse(log.record.startedAt ?? log.record.submittedAt);
    const [setOut, arrived] = log.slewSince(from) ?? [Date.now(), Date.now()];
    const spans: Span[] = [
      [from, setOut, 'setUp'],
      [setOut, arrived, 'slew'],
    ];
    this.logTime(painted([[from, nearestMillisecond(state.window.from), 'waiting']], spans));
  }

  private logTime(spans: Span[]): void {
    const { id, dish } = this.log.record;
    writeLog(timeRows(id, [[dish, spans]]));
  }

  private async keepWatching(): Promise<never> {
    const { window, lookEvery } = this.state;
    const dueAt = (): number => this.tracker.current.dueAt + SHORTEST_MS;
    const waitMs = dueAt() - 1000 * (window.until - window.from) - EARLY_MS - Date.now();
    if (waitMs > 0) await sleep(Math.ceil(waitMs), { summary: 'Wait for the start' });
    for (;;) {
      const until = Math.max(
        Date.now() + SHORTEST_MS,
        Math.min(Date.now() + 1000 * lookEvery, dueAt()),
      );
      if (!isWatched(lookEvery))
        await sleep(Math.ceil(until - Date.now()), { summary: 'Until the next look' });
      const isLast = !isWatched(lookEvery) || until >= dueAt();
      await this.recorder.watch({
        dishes: [{ dish: this.log.record.dish, clockOffset: this.tracker.current.clockOffset }],
        windows: [window],
        until,
        isLast,
      });
      this.tracker.lookSoon();
    }
  }

  private enter(stretches: Stretch[], causeOfLoss?: Parameters<typeof enter>[3]): void {
    const { log, state } = this;
    const { length } = state.result.gaps;
    const { flags, spans } = enter(state, log.record.dish, stretches, causeOfLoss);
    this.recorder.note(flags);
    this.logTime(clipped(spans, 0, Date.now()));
    if (state.result.gaps.length > length)
      log.say(`Gap: ${state.result.gaps.at(-1)?.reason ?? ''}`);
    Object.assign(log.record, state.result);
  }
}

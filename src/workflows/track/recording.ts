/** Keeps a single track's pointing record, and from it the figures in the track's own record. */
import { CancellationScope, sleep } from '@temporalio/workflow';
import type { RecorderState } from '../../domain/checkpoint/states.js';
import { settle, settleUpTo, type Stretch } from '../../domain/pointing/account.js';
import { isWatched } from '../../domain/pointing/record.js';
import { enter, see, type TrackAccount } from '../../domain/pointing/track-account.js';
import type { TrackRecord } from '../../domain/track/track-record.js';
import type { CommandLog } from '../command/log.js';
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

  /** Accounts for all the time that is left. */
  async close(): Promise<void> {
    const { account, window } = this.state;
    await this.stop();
    if (this.isClosed) return;
    this.isClosed = true;
    account.intervals = [...this.tracker.current.intervals];
    this.enter(settleUpTo(account, Math.max(window.until, account.runs.at(-1)?.[1] ?? 0) + 0.01));
    await this.recorder.save(true);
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

  private enter(stretches: Stretch[]): void {
    const { log, state } = this;
    const { length } = state.result.gaps;
    this.recorder.note(enter(state, log.record.dish, stretches));
    if (state.result.gaps.length > length)
      log.say(`Gap: ${state.result.gaps.at(-1)?.reason ?? ''}`);
    Object.assign(log.record, state.result);
  }
}

/**
 * A workflow task times out 4 s after it is taken, and its work is then lost. So a worker that took
 * all of a burst would finish none of it. This leaves the burst in Temporal's queue, where waiting
 * costs nothing and the urgent go first.
 *
 * It slows the polls, and never stops them: the tasks in hand may be waiting for their arbiters'.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import type {
  ActivityInterceptorsFactory,
  CustomSlotSupplier,
  SlotPermit,
  SlotReleaseContext,
  SlotReserveContext,
  WorkflowSlotInfo,
} from '@temporalio/worker';
import type { Activities } from '../activities/index.js';

/** Tasks in hand at which polls begin to slow. Workflows that this worker has begun come first. */
const BUSY = { begun: 24, new: 12 };
const LONGEST_PAUSE_MS = 2000;
const RECHECK_MS = 10;
/** Longer than any local step. */
const STALLED_MS = 45_000;
const SENDS_STOW = 'runPlan' satisfies keyof Activities;

export class Pacing implements CustomSlotSupplier<WorkflowSlotInfo> {
  readonly type = 'custom';
  private inHand = 0;
  private progressAt = 0;

  /** It has tasks in hand and finishes none, as when the thread that runs workflows has hung. */
  get isStalled(): boolean {
    return this.inHand > 0 && Date.now() - this.progressAt > STALLED_MS;
  }

  /** A Stow may sit out a horn within its task. That is no load, and must not delay the next dish's. */
  readonly discountStows: ActivityInterceptorsFactory = ({ info }) => ({
    inbound: {
      execute: (input, next) => {
        if (!info.isLocal || info.activityType !== SENDS_STOW) return next(input);
        this.inHand--;
        return next(input).finally(() => this.inHand++);
      },
    },
  });

  async reserveSlot({ isSticky }: SlotReserveContext, signal: AbortSignal): Promise<SlotPermit> {
    const askedAt = Date.now();
    while (Date.now() - askedAt < this.pauseMs(isSticky ? BUSY.begun : BUSY.new))
      await sleep(RECHECK_MS, undefined, { signal });
    return {};
  }

  /** Only an eager start asks this, and dishflow makes none. */
  tryReserveSlot(): null {
    return null;
  }

  markSlotUsed(): void {
    if (this.inHand++ === 0) this.progressAt = Date.now();
  }

  releaseSlot({ slotInfo }: SlotReleaseContext<WorkflowSlotInfo>): void {
    if (!slotInfo) return;
    this.inHand--;
    this.progressAt = Date.now();
  }

  /** It grows as a square, so that a server ten times slower is sent only a few more tasks at once. */
  private pauseMs(busy: number): number {
    return Math.min(LONGEST_PAUSE_MS, Math.max(0, this.inHand - busy) ** 2);
  }
}

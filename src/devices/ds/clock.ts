/** A controller follows its table by its own clock. If that steps, it is off source and does not know. */
import { taiFromUnix } from '../../domain/common/time.js';
import type { DsModel } from '../../domain/models/ds.js';
import type { Reading } from '../../opcua/reading.js';

export const CLOCK_STEP_SECONDS = 2;
const PROMPT_MS = 500;

/** A controller's clock against ours. Neither a slow answer nor a late use of it passes for an offset. */
export class ClockReading {
  /** The least and the most by which it can be ahead of ours, in seconds. */
  private readonly least: number;
  private readonly most: number;

  constructor(now: Reading<DsModel>) {
    this.least = now.get('clock') - taiFromUnix(now.takenAt / 1000);
    this.most = now.get('clock') - taiFromUnix(now.askedAt / 1000);
  }

  /** Undefined if the answer was too slow to tell. */
  get offset(): number | undefined {
    return this.most - this.least < PROMPT_MS / 1000 ? (this.least + this.most) / 2 : undefined;
  }

  /** Seconds by which it is surely ahead of ours plus `offset`; negative if it is behind. */
  aheadOf(offset = 0): number {
    return Math.max(this.least - offset, 0) || Math.min(this.most - offset, 0);
  }

  /** Seconds by which it has surely stepped, if that is too many. */
  stepFrom(offset?: number): number | undefined {
    const step = offset === undefined ? 0 : this.aheadOf(offset);
    return Math.abs(step) > CLOCK_STEP_SECONDS ? step : undefined;
  }
}

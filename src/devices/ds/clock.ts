/** A controller follows its table by its own clock. If that steps, it is off source and does not know. */
import { taiFromUnix } from '../../domain/common/time.js';

export const CLOCK_STEP_SECONDS = 2;
const PROMPT_MS = 500;

/** A clock that was read between `askedAt`, in Unix milliseconds, and now. */
export class ClockReading {
  /** The least and the most by which it can be ahead of ours, in seconds. */
  private readonly least: number;
  private readonly most: number;

  constructor(tai: number, askedAt: number) {
    this.least = tai - taiFromUnix(Date.now() / 1000);
    this.most = tai - taiFromUnix(askedAt / 1000);
  }

  get offset(): number | undefined {
    return this.most - this.least < PROMPT_MS / 1000 ? (this.least + this.most) / 2 : undefined;
  }

  /** Seconds by which it has surely stepped, if that is too many. */
  stepFrom(offset?: number): number | undefined {
    if (offset === undefined) return undefined;
    const step = Math.max(this.least - offset, 0) || Math.min(this.most - offset, 0);
    return Math.abs(step) > CLOCK_STEP_SECONDS ? step : undefined;
  }
}

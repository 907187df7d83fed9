/** Samples one dish, and says when something needs a closer look. */
import { setTimeout as sleep } from 'node:timers/promises';
import { checkReceivers, inUse, type Ignored } from '../../devices/dish-devices.js';
import { readSample, type SampleReading } from '../../devices/ds/sampling.js';
import { rounded } from '../../domain/common/numbers.js';
import { taiNow } from '../../domain/common/time.js';
import { pointingErrorArcsec } from '../../domain/limits.js';
import type { Sample, Window } from '../../domain/pointing/record.js';
import { addErrors, extend, NO_ERRORS, type Run } from '../../domain/pointing/sample-runs.js';
import { locationOf, type Location } from '../../domain/site.js';
import type { Dependencies } from '../common/dependencies.js';

export interface WatchedDish {
  dish: string;
  /** Seconds by which its clock should be ahead of ours. */
  clockOffset?: number;
  /** For a dish of an observation. */
  member?: { isFollowing: boolean; receiversEveryMs: number; ignored?: Ignored };
}

/** Trouble that lasts is reported less and less often. */
const CALL_AGAIN_MS = { first: 2000, most: 60_000 };
/** The clocks of an array's dishes may be this far behind ours. */
const CLOCK_SECONDS = 2.5;
const FLICKER_TRIES = 3;
const RETRY_MS = 100;

export class DishSampler {
  readonly dish: string;
  readonly location: Location;
  /** Those that are not yet stored. */
  readonly samples: Sample[] = [];
  readonly runs: Run[] = [];
  errors = NO_ERRORS;
  /** Until its observation is told. */
  needsLook = false;

  private isFollowing: boolean;
  private reading?: Promise<SampleReading | undefined>;
  private control?: string;
  private receiversAt = 0;
  private readonly calls = new Map<string, { at: number; count: number }>();
  private isStopped = false;

  constructor(
    private readonly dependencies: Dependencies,
    private readonly watched: WatchedDish,
    private readonly windows: Window[],
  ) {
    this.dish = watched.dish;
    this.location = locationOf(dependencies.devices.site, watched.dish);
    this.isFollowing = watched.member?.isFollowing ?? false;
  }

  /** A controller that is slow to answer is not asked again meanwhile. */
  look(): Promise<SampleReading | undefined> {
    return (this.reading ??= this.read().finally(() => (this.reading = undefined)));
  }

  /** Until there is a sample from after `time`. One that is off source may be a flicker, so is repeated. */
  async lookAfter(time: number): Promise<void> {
    await this.reading;
    for (let tries = 1; !this.isStopped; tries++) {
      const seen = await this.look();
      const behind = time - (seen?.sample.tai ?? time);
      const isDoubtful = tries < FLICKER_TRIES && (seen?.kind ?? 'off') === 'off';
      if (!isDoubtful && (behind <= 0 || behind > CLOCK_SECONDS)) return;
      await sleep(RETRY_MS);
    }
  }

  stop(): void {
    this.isStopped = true;
  }

  private async read(): Promise<SampleReading | undefined> {
    const { DS } = this.dependencies.devices.of(this.dish);
    const seen = await readSample(DS, this.watched.clockOffset).catch(() => undefined);
    if (this.isStopped) return seen;
    if (seen) this.keep(seen);
    this.mind(seen);
    return seen;
  }

  private keep({ sample, kind }: SampleReading): void {
    const { tai, desiredAzimuth: azimuth, desiredElevation: elevation } = sample;
    this.samples.push(sample);
    extend(this.runs, [rounded(tai), rounded(tai), kind]);
    const error = pointingErrorArcsec(sample, { azimuth, elevation });
    const isInScan = this.windows.some(({ from, until }) => from <= tai && tai <= until);
    if (sample.onSource && isInScan && !Number.isNaN(error))
      this.errors = addErrors(this.errors, { samples: 1, sumOfSquares: error ** 2, max: error });
  }

  private mind(seen?: SampleReading): void {
    const { member } = this.watched;
    const isTracking = seen?.kind === 'on' || seen?.kind === 'off';
    const now = seen?.sample.tai ?? taiNow();
    const hasBegun = now >= (this.windows[0]?.from ?? 0);
    this.isFollowing ||= isTracking;
    if (!member || !this.isFollowing) return;

    // Some controllers show the wait for the first point as a slew, and then as a standstill.
    const isWaiting = !hasBegun && (seen?.kind === 'slewing' || seen?.kind === 'stopped');
    const isDone = seen?.kind === 'table-end' && now >= (this.windows.at(-1)?.until ?? 0);
    if (!isTracking && !isWaiting && !isDone) this.call(seen?.kind ?? 'silent');
    if (!isTracking || !hasBegun) return;
    if (seen.control !== (this.control ?? seen.control)) this.call(seen.control);
    this.control = seen.control;

    if (!member.ignored || Date.now() - this.receiversAt < member.receiversEveryMs) return;
    this.receiversAt = Date.now();
    const devices = inUse(this.dependencies.devices.of(this.dish), member.ignored);
    checkReceivers(devices).catch(() => this.call('receivers'));
  }

  private call(trouble: string): void {
    const { at = 0, count = 0 } = this.calls.get(trouble) ?? {};
    const pause = Math.min(CALL_AGAIN_MS.most, CALL_AGAIN_MS.first * 2 ** (count - 1));
    if (Date.now() - at < pause) return;
    this.calls.set(trouble, { at: Date.now(), count: count + 1 });
    this.needsLook = true;
  }
}

import {
  ARCSEC_PER_DEGREE,
  AZIMUTH,
  ELEVATION,
  pointingErrorArcsec,
  RADIANS_PER_DEGREE,
} from '../domain/limits.js';
import type { Interpolation } from '../domain/models/ds.js';
import type { AzEl } from '../domain/vocabulary.js';
import type { Timing } from './timing.js';
import { TrackBuffer } from './track-buffer.js';

type Motion =
  | { kind: 'rest' }
  | { kind: 'slew'; rates: AzEl; arrive?: () => void }
  | {
      kind: 'track';
      method: Interpolation;
      startTime: number;
      staleUntil: number;
      withinSince?: number;
    };

const STEP_SECONDS = 0.05;

/** The azimuth and elevation axes. They move at a limited rate, and have no inertia. */
export class Mount {
  position: AzEl = { azimuth: AZIMUTH.min, elevation: ELEVATION.stow };
  desired: AzEl = this.position;
  motion: Motion = { kind: 'rest' };
  readonly buffer = new TrackBuffer();
  /** Arcseconds. */
  offsets = { crossElevation: 0, elevation: 0 };
  onSourceThreshold = 10;
  onSourcePeriod: number;

  constructor(private readonly timing: Timing) {
    this.onSourcePeriod = timing.onSourcePeriod;
  }

  get deviation(): number {
    return pointingErrorArcsec(this.position, this.desired);
  }

  isOnSource(time: number): boolean {
    const { motion } = this;
    if (motion.kind !== 'track') return motion.kind === 'rest';
    return (
      time < motion.staleUntil || time - (motion.withinSince ?? Infinity) >= this.onSourcePeriod
    );
  }

  rest(): void {
    this.motion = { kind: 'rest' };
    this.desired = this.position;
  }

  /** `speed` is the share of each axis's full rate. */
  slew(target: AzEl, speed: AzEl, arrive?: () => void): void {
    const { azimuthRate, elevationRate } = this.timing;
    this.desired = target;
    this.motion = {
      kind: 'slew',
      arrive,
      rates: { azimuth: speed.azimuth * azimuthRate, elevation: speed.elevation * elevationRate },
    };
  }

  track(method: Interpolation, startTime: number, now: number): void {
    // Like the PLC, it accepts an expired table and then never tracks.
    if ((this.buffer.last?.[0] ?? -Infinity) <= now) return;
    this.motion = { kind: 'track', method, startTime, staleUntil: now + this.timing.staleOnSource };
  }

  /** Returns how far in time it got. */
  move(from: number, upTo: number): number {
    const { motion } = this;
    if (motion.kind === 'rest') return upTo;
    const time = Math.min(upTo, from + STEP_SECONDS);
    if (motion.kind === 'slew') {
      this.approach(motion.rates, time - from);
      if (
        this.position.azimuth === this.desired.azimuth &&
        this.position.elevation === this.desired.elevation
      ) {
        this.rest();
        motion.arrive?.();
      }
    } else if (time >= motion.startTime) {
      const wanted = this.buffer.follow(time, motion.method);
      if (wanted) this.desired = this.offset(wanted);
      this.approach(
        { azimuth: this.timing.azimuthRate, elevation: this.timing.elevationRate },
        time - from,
      );
      motion.withinSince =
        this.deviation <= this.onSourceThreshold ? (motion.withinSince ?? time) : undefined;
      if (wanted?.ended ?? true) this.rest();
    }
    return time;
  }

  private offset({ azimuth, elevation }: AzEl): AzEl {
    const across =
      this.offsets.crossElevation / ARCSEC_PER_DEGREE / Math.cos(elevation * RADIANS_PER_DEGREE);
    return {
      azimuth: clamp(azimuth + across, AZIMUTH.min, AZIMUTH.max),
      elevation: clamp(
        elevation + this.offsets.elevation / ARCSEC_PER_DEGREE,
        ELEVATION.min,
        ELEVATION.max,
      ),
    };
  }

  private approach(rates: AzEl, seconds: number): void {
    const along = (axis: keyof AzEl): number => {
      const reach = rates[axis] * seconds;
      return clamp(this.desired[axis], this.position[axis] - reach, this.position[axis] + reach);
    };
    this.position = { azimuth: along('azimuth'), elevation: along('elevation') };
  }
}

const clamp = (value: number, min: number, max: number): number =>
  Math.min(max, Math.max(min, value));

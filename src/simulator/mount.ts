import {
  ARCSEC_PER_DEGREE,
  AZIMUTH,
  ELEVATION,
  pointingErrorArcsec,
  RADIANS_PER_DEGREE,
} from '../domain/limits.js';
import type { Interpolation } from '../domain/models/ds.js';
import type { AzEl } from '../domain/vocabulary.js';
import { clamp } from '../domain/common/numbers.js';
import { noiseAt, Servo, type Drive } from './servo.js';
import type { Timing } from './timing.js';
import { TrackBuffer } from './track-buffer.js';

interface Slew {
  kind: 'slew';
  rates: AzEl;
  arrive?: () => void;
}

export interface Track {
  kind: 'track';
  method: Interpolation;
  startTime: number;
  staleUntil: number;
  withinSince?: number;
  /** When the dish first came within the threshold. */
  acquiredAt?: number;
  /** The table's first point is still to come. */
  early: boolean;
  /** `desired` is on the table, so that its change is a rate to follow. */
  following: boolean;
}

type Motion = { kind: 'rest' } | { kind: 'brake' } | Slew | Track;

const AXES = ['azimuth', 'elevation'] as const;
const STEP_SECONDS = 0.05;
const ARRIVED_DEGREES = 1 / ARCSEC_PER_DEGREE;

/** The azimuth and elevation axes. */
export class Mount {
  motion: Motion = { kind: 'rest' };
  readonly buffer = new TrackBuffer();
  /** Arcseconds. */
  offsets = { crossElevation: 0, elevation: 0 };
  onSourceThreshold = 10;
  onSourcePeriod: number;
  private readonly servos = {
    azimuth: new Servo(AZIMUTH.min),
    elevation: new Servo(ELEVATION.stow),
  };
  desired: AzEl = this.position;

  constructor(private readonly timing: Timing) {
    this.onSourcePeriod = timing.onSourcePeriod;
  }

  get position(): AzEl {
    return { azimuth: this.servos.azimuth.position, elevation: this.servos.elevation.position };
  }

  set position(position: AzEl) {
    for (const axis of AXES) this.servos[axis] = new Servo(position[axis]);
  }

  /** Arcseconds, without the servo's noise. */
  get deviation(): number {
    return pointingErrorArcsec(this.position, this.desired);
  }

  /** Degrees, on the axis that has further to go. */
  get distance(): number {
    return Math.max(...AXES.map((axis) => Math.abs(this.desired[axis] - this.position[axis])));
  }

  /** What the encoders read while the servo holds the dish. */
  positionUnderServo(time: number): AzEl {
    const degrees = this.timing.servoNoise / ARCSEC_PER_DEGREE;
    const { azimuth, elevation } = this.position;
    return {
      azimuth: azimuth + degrees * noiseAt(time, 0),
      elevation: elevation + degrees * noiseAt(time, 1),
    };
  }

  isOnSource(time: number): boolean {
    const { motion } = this;
    if (motion.kind !== 'track') return motion.kind === 'rest';
    return (
      time < motion.staleUntil || time - (motion.withinSince ?? Infinity) >= this.onSourcePeriod
    );
  }

  /** At once, as the brakes stop it. */
  rest(at = this.position): void {
    this.motion = { kind: 'rest' };
    this.position = this.desired = at;
  }

  /** As fast as the drives can slow it. */
  brake(): void {
    if (this.timing.azimuthAcceleration === Infinity) this.rest();
    else this.motion = { kind: 'brake' };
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

  /** In a slew, the other axis goes on. */
  stopAxis(axis: keyof AzEl): void {
    if (this.motion.kind !== 'slew') return;
    this.desired = { ...this.desired, [axis]: this.restingPlace(axis) };
    this.motion.arrive = undefined;
  }

  /** Where an axis would come to rest, if it braked now. */
  restingPlace(axis: keyof AzEl): number {
    const { position, velocity } = this.servos[axis];
    return position + (velocity * Math.abs(velocity)) / (2 * this.drive(axis).acceleration);
  }

  track(method: Interpolation, startTime: number, now: number): void {
    // Like the PLC, it accepts an expired table and then never tracks.
    if ((this.buffer.last?.[0] ?? -Infinity) <= now) return;
    const staleUntil = now + this.timing.staleOnSource;
    this.motion = { kind: 'track', method, startTime, staleUntil, early: false, following: false };
  }

  /** Returns how far in time it got. */
  move(from: number, upTo: number): number {
    const { motion } = this;
    if (motion.kind === 'rest' || upTo <= from) return upTo;
    const time = Math.min(upTo, from + STEP_SECONDS);
    if (motion.kind === 'slew') this.stepSlew(motion, time - from);
    else if (motion.kind === 'brake') this.stepBrake(time - from);
    else if (time >= motion.startTime) this.stepTrack(motion, time, time - from);
    return time;
  }

  private stepSlew({ rates, arrive }: Slew, seconds: number): void {
    for (const axis of AXES) {
      const target = this.desired[axis];
      this.servos[axis].follow(target, target, seconds, { ...this.drive(axis), rate: rates[axis] });
    }
    const canStop = (axis: keyof AzEl): boolean =>
      Math.abs(this.servos[axis].velocity) <= this.drive(axis).acceleration * STEP_SECONDS;
    if (this.distance > ARRIVED_DEGREES || !AXES.every(canStop)) return;
    this.rest(this.desired);
    arrive?.();
  }

  private stepBrake(seconds: number): void {
    for (const axis of AXES) this.servos[axis].brake(seconds, this.drive(axis));
    this.desired = this.position;
    if (AXES.every((axis) => this.servos[axis].velocity === 0)) this.rest();
  }

  private stepTrack(track: Track, time: number, seconds: number): void {
    const wanted = this.buffer.follow(time, track.method);
    const last = this.desired;
    if (wanted) this.desired = this.offset(wanted);
    const from = track.following ? last : this.desired;
    for (const axis of AXES)
      this.servos[axis].follow(from[axis], this.desired[axis], seconds, this.drive(axis));

    const within = this.deviation <= this.onSourceThreshold && !this.buffer.isBehind(time);
    track.withinSince = within ? (track.withinSince ?? time) : undefined;
    track.acquiredAt ??= track.withinSince;
    track.early = wanted?.early ?? false;
    track.following = true;
    if (wanted?.ended ?? true) this.brake();
  }

  private drive(axis: keyof AzEl): Drive {
    const { timing } = this;
    return {
      rate: timing[`${axis}Rate`],
      acceleration: timing[`${axis}Acceleration`],
      settling: timing.settling,
    };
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
}

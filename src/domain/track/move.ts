/**
 * The move from the end of one scan to the start of the next. Each axis coasts for a moment,
 * accelerates, cruises, accelerates to the next scan's own rate, and coasts into it while it settles.
 */
import { clamp } from '../common/numbers.js';
import { AZIMUTH, ELEVATION } from '../limits.js';
import type { Drive, Drives } from '../site.js';
import type { AzEl, Pointing } from '../vocabulary.js';

interface AxisState {
  position: number;
  rate: number;
}

export type Motion = Record<keyof AzEl, AxisState>;

/** Seconds between a move's points. */
export const MOVE_SPACING = 0.1;
/** A controller's spline leans on the next point, so the first after a scan must continue it. */
const COAST = MOVE_SPACING;
const SHORTEST = MOVE_SPACING;
/** The spline overshoots where the acceleration changes, and the servo needs room to follow it. */
const ACCELERATION_USED = 0.9;
const AXES = ['azimuth', 'elevation'] as const;

const motionOf = (stateOf: (axis: keyof AzEl) => AxisState): Motion => ({
  azimuth: stateOf('azimuth'),
  elevation: stateOf('elevation'),
});

export const atRest = (position: AzEl): Motion =>
  motionOf((axis) => ({ position: position[axis], rate: 0 }));

export const positionOf = ({ azimuth, elevation }: Motion): AzEl => ({
  azimuth: azimuth.position,
  elevation: elevation.position,
});

/** At the first of two or three neighbouring points, which may run backwards in time. */
export function motionAt([edge, next, third]: readonly [Pointing, Pointing, Pointing?]): Motion {
  return motionOf((axis) => {
    const field = axis === 'azimuth' ? 1 : 2;
    const slope = (a: Pointing, b: Pointing): number => (b[field] - a[field]) / (b[0] - a[0]);
    const bend = third ? (slope(next, third) - slope(edge, next)) / (third[0] - edge[0]) : 0;
    return { position: edge[field], rate: slope(edge, next) - bend * (next[0] - edge[0]) };
  });
}

class AxisMove {
  private readonly top: number;
  private readonly acceleration: number;
  private readonly from: AxisState;
  private readonly to: AxisState;

  constructor(from: AxisState, to: AxisState, drive: Drive, settling: number) {
    const coasted = ({ position, rate }: AxisState, seconds: number): AxisState => {
      const possible = clamp(rate, -drive.rate, drive.rate);
      return { position: position + possible * seconds, rate: possible };
    };
    this.top = drive.rate;
    this.acceleration = drive.acceleration * ACCELERATION_USED;
    this.from = coasted(from, COAST);
    this.to = coasted(to, -settling);
  }

  private get distance(): number {
    return this.to.position - this.from.position;
  }

  get leastSeconds(): number {
    const { top, acceleration, distance } = this;
    const [first, last] = [this.from.rate, this.to.rate];
    const direct = ((first + last) * Math.abs(last - first)) / (2 * acceleration);
    const way = distance < direct ? -1 : 1;
    const peakSquared = acceleration * way * distance + (first ** 2 + last ** 2) / 2;
    const peak = Math.min(top, Math.sqrt(Math.max(0, peakSquared)));
    const cruising = Math.max(0, peakSquared - top ** 2) / (acceleration * top);
    return (2 * peak - way * (first + last)) / acceleration + cruising;
  }

  /** An axis that is moving may be unable to take a little longer, without turning back. */
  fits(seconds: number): boolean {
    return Math.abs(this.covered(this.cruiseRate(seconds), seconds) - this.distance) < 1e-6;
  }

  /** Positions by time since the move began. They coast before it and after it. */
  over(seconds: number): (time: number) => number {
    const { from, to, acceleration } = this;
    const cruise = this.cruiseRate(seconds);
    const shortfall = this.distance - this.covered(cruise, seconds);
    /** How far an axis falls behind `cruise` in its first `time` of getting there from `rate`. */
    const lag = (rate: number, time: number): number => {
      const spent = Math.min(time, Math.abs(cruise - rate) / acceleration);
      return (cruise - rate) * spent - (Math.sign(cruise - rate) * acceleration * spent ** 2) / 2;
    };
    return (time) => {
      if (time <= 0) return from.position + from.rate * time;
      if (time >= seconds) return to.position + to.rate * (time - seconds);
      const ending = lag(to.rate, seconds) - lag(to.rate, seconds - time);
      return from.position + (cruise + shortfall / seconds) * time - lag(from.rate, time) - ending;
    };
  }

  private covered(cruise: number, seconds: number): number {
    const lag = ({ rate }: AxisState): number =>
      ((cruise - rate) * Math.abs(cruise - rate)) / (2 * this.acceleration);
    return cruise * seconds - lag(this.from) - lag(this.to);
  }

  private cruiseRate(seconds: number): number {
    const middle = (this.from.rate + this.to.rate) / 2;
    const reach = (this.acceleration * seconds) / 2;
    let [low, high] = [Math.max(-this.top, middle - reach), Math.min(this.top, middle + reach)];
    for (let halving = 0; halving < 60; halving++) {
      const cruise = (low + high) / 2;
      if (this.covered(cruise, seconds) < this.distance) low = cruise;
      else high = cruise;
    }
    return low;
  }
}

const axisMoves = (from: Motion, to: Motion, drives: Drives) =>
  AXES.map((axis) => new AxisMove(from[axis], to[axis], drives[axis], drives.settling));

/** The least time from one motion to another, settling included. */
export function moveSeconds(from: Motion, to: Motion, drives: Drives): number {
  const moves = axisMoves(from, to, drives);
  let seconds = Math.max(SHORTEST, ...moves.map(({ leastSeconds }) => leastSeconds));
  while (!moves.every((move) => move.fits(seconds))) seconds += Math.max(0.02, seconds / 100);
  return COAST + seconds + drives.settling;
}

/** Where the dish is, by the time since `from`, when the move is given `seconds` and stops at each of `via`. */
export function moveOver(
  from: Motion,
  to: Motion,
  drives: Drives,
  seconds: number,
  [stop, ...later]: Pointing[] = [],
): (time: number) => AzEl {
  if (stop) {
    const [at, azimuth, elevation] = stop;
    const rest = atRest({ azimuth, elevation });
    const others = later.map(([time, ...place]): Pointing => [time - at, ...place]);
    const [there, onward] = [
      moveOver(from, rest, drives, at),
      moveOver(rest, to, drives, seconds - at, others),
    ];
    return (time) => (time < at ? there(time) : onward(time - at));
  }
  const [across, up] = axisMoves(from, to, drives).map((move) =>
    move.over(seconds - COAST - drives.settling),
  );
  return (time) => ({
    azimuth: clamp(across?.(time - COAST) ?? NaN, AZIMUTH.min, AZIMUTH.max),
    elevation: clamp(up?.(time - COAST) ?? NaN, ELEVATION.min, ELEVATION.max),
  });
}

const brakingSeconds = (motion: Motion, drives: Drives): number =>
  Math.max(
    ...AXES.map((axis) => {
      const { rate, acceleration } = drives[axis];
      return Math.min(rate, Math.abs(motion[axis].rate)) / (acceleration * ACCELERATION_USED);
    }),
  );

/** Seconds in which a dish at rest gets up to this motion and settles, or comes to rest from it. */
export const runUpSeconds = (motion: Motion, drives: Drives): number =>
  COAST + SHORTEST + brakingSeconds(motion, drives) + drives.settling;

/** Degrees that an axis needs before a scan that it begins at this rate, or after one that it ends so. */
export const roomFor = (
  rate: number,
  edge: 'first' | 'last',
  { acceleration }: Drive,
  settling: number,
): number =>
  Math.abs(rate) * (edge === 'first' ? settling : COAST) +
  rate ** 2 / (2 * acceleration * ACCELERATION_USED);

/** Where a dish waits, so as to be in `motion` after a run-up of `seconds`. */
export const restBefore = (motion: Motion, drives: Drives, seconds: number): Motion =>
  restBeside(motion, drives, -(seconds - COAST + drives.settling) / 2);

/** Where it comes to rest, in `seconds` from `motion`. */
export const restAfter = (motion: Motion, drives: Drives, seconds: number): Motion =>
  restBeside(motion, drives, (seconds + COAST - drives.settling) / 2);

const restBeside = (motion: Motion, drives: Drives, seconds: number): Motion =>
  motionOf((axis) => {
    const { position, rate } = motion[axis];
    const top = drives[axis].rate;
    const { min, max } = axis === 'azimuth' ? AZIMUTH : ELEVATION;
    return { position: clamp(position + clamp(rate, -top, top) * seconds, min, max), rate: 0 };
  });

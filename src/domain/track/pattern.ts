/** Patterns around a target. Each is smooth, so that a table of points can hold it exactly enough. */
import { z } from 'zod';
import { between } from '../common/validate.js';

const MOST_ARCSEC = 36_000;
const offset = between(-MOST_ARCSEC, MOST_ARCSEC, 'arcsec');
const size = between(1, MOST_ARCSEC, 'arcsec');

export const patternSchema = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('offset'),
    crossElevation: offset.default(0),
    elevation: offset.default(0),
  }),
  z.strictObject({ type: z.literal('five-point'), offset: size }),
  z.strictObject({
    type: z.literal('raster'),
    width: size,
    height: size,
    rows: between(2, 1000).int(),
  }),
  z.strictObject({ type: z.literal('spiral'), radius: size, turns: between(0.25, 1000) }),
]);
export type Pattern = z.output<typeof patternSchema>;

/** Arcseconds on the sky. */
export type Offset = readonly [crossElevation: number, elevation: number];

export const FIVE_POINTS: readonly Offset[] = [
  [0, 0],
  [0, 1],
  [0, -1],
  [1, 0],
  [-1, 0],
];
/** The share of a step that goes on getting to the next. */
const MOVING = 0.2;
/** The share of its width by which a raster runs past its edge, to turn at the speed of its rows. */
const OVERRUN = MOVING / (1 - MOVING) / Math.PI;

/** From 0 to 1, with no speed or acceleration at either end. */
const ease = (share: number): number => share ** 3 * (10 - 15 * share + 6 * share ** 2);

/** Which of `steps` is current, how far through its work, and how far through the move after it. */
function stepAt(progress: number, steps: number): { step: number; work: number; move: number } {
  const along = progress * (steps - MOVING);
  const step = Math.min(steps - 1, Math.floor(along));
  const within = along - step;
  return {
    step,
    work: Math.min(1, within / (1 - MOVING)),
    move: Math.max(0, (within - 1 + MOVING) / MOVING),
  };
}

/** `progress` runs from 0 to 1 over the track. */
export function offsetAt(pattern: Pattern, progress: number): Offset {
  switch (pattern.type) {
    case 'offset':
      return [pattern.crossElevation, pattern.elevation];
    case 'five-point': {
      const { step, move } = stepAt(progress, FIVE_POINTS.length);
      const [from = [0, 0], to = from] = FIVE_POINTS.slice(step);
      const along = (axis: 0 | 1): number =>
        pattern.offset * (from[axis] + (to[axis] - from[axis]) * ease(move));
      return [along(0), along(1)];
    }
    case 'raster': {
      const { step, work, move } = stepAt(progress, pattern.rows);
      const overrun = OVERRUN * Math.sin(Math.PI * move);
      return [
        (step % 2 === 0 ? 1 : -1) * pattern.width * (work - 0.5 + overrun),
        pattern.height * ((step + ease(move)) / (pattern.rows - 1) - 0.5),
      ];
    }
    case 'spiral': {
      const angle = 2 * Math.PI * pattern.turns * progress;
      return [
        pattern.radius * progress * Math.cos(angle),
        pattern.radius * progress * Math.sin(angle),
      ];
    }
  }
}

/** Bounds on the offset along each axis. */
export function reachOf(pattern?: Pattern): { least: Offset; most: Offset } {
  const around = (across: number, up: number) =>
    ({ least: [-across, -up], most: [across, up] }) as const;
  switch (pattern?.type) {
    case undefined:
      return around(0, 0);
    case 'offset':
      return { least: offsetAt(pattern, 0), most: offsetAt(pattern, 1) };
    case 'five-point':
      return around(pattern.offset, pattern.offset);
    case 'raster':
      return around(pattern.width * (0.5 + OVERRUN), pattern.height / 2);
    case 'spiral':
      return around(pattern.radius, pattern.radius);
  }
}

/** How many times the pattern repeats its motion. */
export function cyclesOf(pattern?: Pattern): number {
  if (pattern?.type === 'raster') return pattern.rows;
  if (pattern?.type === 'spiral') return pattern.turns;
  return pattern?.type === 'five-point' ? FIVE_POINTS.length : 0;
}

export function describePattern(pattern: Pattern): string {
  switch (pattern.type) {
    case 'offset':
      return `offset by ${pattern.crossElevation}″ in cross-elevation and ${pattern.elevation}″ in elevation`;
    case 'five-point':
      return `five points ${pattern.offset}″ apart: centre, up, down, right, left`;
    case 'raster':
      return `a raster of ${pattern.rows} rows, ${pattern.width}″ by ${pattern.height}″`;
    case 'spiral':
      return `a spiral of ${pattern.turns} turns, out to ${pattern.radius}″`;
  }
}

/** Patterns around a target. Each is smooth, so that a table of points can hold it exactly enough. */
import { z } from 'zod';
import { formatDuration } from '../common/durations.js';
import { duration } from '../common/fields.js';
import { between } from '../common/validate.js';
import { holographyAt, loopsOf } from './holography.js';
import { alongRows, ease, ROW_OVERRUN, turned, type Offset, type Row } from './strokes.js';

const MOST_ARCSEC = 36_000;
const offset = between(-MOST_ARCSEC, MOST_ARCSEC, 'arcsec');
const size = between(1, MOST_ARCSEC, 'arcsec');

const extent = between(0, MOST_ARCSEC, 'arcsec');
const angle = between(-360, 360, 'degrees');
const speed = between(0.1, 10_800, 'arcsec/s');
const rows = between(1, 1000).int();

export const AXES = ['dish', 'sky'] as const;
export type Axes = (typeof AXES)[number];

const pattern = <Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
  z.strictObject({
    type: z.literal(type),
    ...shape,
    /** With `sky`, across is east and up is north, in the target's own frame. */
    axes: z.enum(AXES).optional(),
    /** Turns the whole pattern, from up towards across. */
    angle: angle.optional(),
  });

export const patternSchema = z.discriminatedUnion('type', [
  pattern('offset', { crossElevation: offset.default(0), elevation: offset.default(0) }),
  pattern('five-point', { offset: size }),
  pattern('cross-scan', { offset: extent }),
  pattern('raster', { width: extent, height: extent, rows, oneWay: z.boolean().optional() }),
  pattern('star-raster', {
    length: extent,
    rows,
    step: angle.optional(),
    oneWay: z.boolean().optional(),
  }),
  pattern('spiral', { radius: size, turns: between(0.25, 1000) }),
  pattern('holography', {
    diameter: between(1, 2 * MOST_ARCSEC, 'arcsec').default(36_000),
    speed: speed.default(360),
    rimSpeed: speed.optional(),
    twist: between(-10, 10).default(1),
    slowTime: duration(0.1, 600).default(6),
    trackTime: duration(0, 3600).default(10),
    firstTrackTime: duration(0, 3600).default(30),
  }),
]);
export type Pattern = z.output<typeof patternSchema>;
type Of<Type> = Extract<Pattern, { type: Type }>;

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

const heightOf = ({ height, rows }: Of<'raster'>, row: number): number =>
  rows > 1 ? height * (row / (rows - 1) - 0.5) : 0;
const stepOf = ({ rows, step = 180 / rows }: Of<'star-raster'>): number => step;

/** A row through the centre, turned by `degrees` from across. */
const through = (length: number, degrees: number): Row => [
  turned([-length / 2, 0], degrees),
  turned([length / 2, 0], degrees),
];

/** `progress` runs from 0 to 1 over the track, which lasts for `seconds`. */
export function offsetAt(pattern: Pattern, progress: number, seconds: number): Offset {
  const upright = uprightOffset(pattern, progress, seconds);
  return pattern.angle ? turned(upright, pattern.angle) : upright;
}

function uprightOffset(pattern: Pattern, progress: number, seconds: number): Offset {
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
    case 'cross-scan':
      return alongRows((row) => through(2 * pattern.offset, -90 * row), 2, progress);
    case 'star-raster': {
      const reversed = (row: number): number => (pattern.oneWay ? 0 : 180 * (row % 2));
      return alongRows(
        (row) => through(pattern.length, row * stepOf(pattern) + reversed(row)),
        pattern.rows,
        progress,
      );
    }
    case 'holography':
      return holographyAt(pattern, seconds, progress * seconds);
    case 'raster': {
      const rowAt = (row: number): Row => [
        [-pattern.width / 2, heightOf(pattern, row)],
        [pattern.width / 2, heightOf(pattern, row)],
      ];
      if (pattern.oneWay) return alongRows(rowAt, pattern.rows, progress);
      const { step, work, move } = stepAt(progress, pattern.rows);
      const overrun = OVERRUN * Math.sin(Math.PI * move);
      return [
        (step % 2 === 0 ? 1 : -1) * pattern.width * (work - 0.5 + overrun),
        heightOf(pattern, step + ease(move)),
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

const around = (across: number, up = across) =>
  ({ least: [-across, -up], most: [across, up] }) as const;

/** Bounds on the offset in cross-elevation and in elevation. */
export function reachOf(pattern?: Pattern): { least: Offset; most: Offset } {
  if (!pattern) return around(0);
  if (pattern.axes !== 'sky' && !pattern.angle) return uprightReach(pattern);
  const { most } = uprightReach(pattern);
  return around(
    pattern.type === 'raster' || pattern.type === 'offset' ? Math.hypot(...most) : most[0],
  );
}

function uprightReach(pattern: Pattern): { least: Offset; most: Offset } {
  switch (pattern.type) {
    case 'offset':
      return { least: uprightOffset(pattern, 0, 0), most: uprightOffset(pattern, 1, 0) };
    case 'five-point':
      return around(pattern.offset);
    case 'cross-scan':
      return around(2 * pattern.offset * (0.5 + ROW_OVERRUN));
    case 'raster':
      return around(
        pattern.width * (0.5 + (pattern.oneWay ? ROW_OVERRUN : OVERRUN)),
        pattern.height / 2,
      );
    case 'star-raster':
      return around(pattern.length * (0.5 + ROW_OVERRUN));
    case 'spiral':
      return around(pattern.radius);
    case 'holography':
      return around(pattern.diameter / 2);
  }
}

/** How many times the pattern repeats its motion. */
export function cyclesOf(pattern: Pattern | undefined, seconds: number): number {
  if (!pattern || pattern.type === 'offset') return 0;
  if ('rows' in pattern) return pattern.rows;
  if (pattern.type === 'spiral') return pattern.turns;
  if (pattern.type === 'holography') return loopsOf(pattern, seconds).loops;
  return pattern.type === 'five-point' ? FIVE_POINTS.length : 2;
}

/** Why the track is too short for the pattern, if it is. */
export function shortfallOf(pattern: Pattern | undefined, seconds: number): string | false {
  const needed = pattern?.type === 'holography' ? loopsOf(pattern, seconds).seconds : 0;
  return (
    needed > seconds + 1e-6 &&
    `one loop of its spiral takes ${formatDuration(Math.ceil(needed))}, so it will be cut short`
  );
}

export function describePattern(pattern: Pattern, seconds: number): string {
  const isSky = pattern.axes === 'sky';
  const [across, up] = isSky ? ['east', 'north'] : ['in cross-elevation', 'in elevation'];
  if (pattern.type === 'offset' && !pattern.angle)
    return `offset by ${pattern.crossElevation}″ ${across} and ${pattern.elevation}″ ${up}`;
  const axes = isSky ? "on the sky's axes, with up to the north" : "on the dish's axes";
  const turn = pattern.angle
    ? `, turned by ${pattern.angle}° from ${isSky ? 'north through east' : 'up to the right'}`
    : '';
  return `${describeShape(pattern, seconds)}, ${axes}${turn}`;
}

function describeShape(pattern: Pattern, seconds: number): string {
  const ways = 'oneWay' in pattern && pattern.oneWay ? 'all in one direction' : 'back and forth';
  switch (pattern.type) {
    case 'offset':
      return `offset by ${pattern.crossElevation}″ across and ${pattern.elevation}″ up`;
    case 'five-point':
      return `five points ${pattern.offset}″ apart: centre, up, down, right, left`;
    case 'cross-scan':
      return `a cross-scan to ${pattern.offset}″ on each side: first across, and then upwards`;
    case 'raster':
      return `a raster of ${pattern.rows} rows, ${pattern.width}″ by ${pattern.height}″, ${ways}, from the bottom`;
    case 'star-raster':
      return `a star of ${pattern.rows} rows through the target, ${pattern.length}″ long and ${Number(stepOf(pattern).toFixed(3))}° apart, ${ways}`;
    case 'spiral':
      return `a spiral of ${pattern.turns} turns, out to ${pattern.radius}″`;
    case 'holography':
      return `a holography spiral ${pattern.diameter}″ wide, of ${2 * loopsOf(pattern, seconds).loops} arms at ${pattern.speed}″/s, with ${formatDuration(pattern.trackTime)} on the target after each pair`;
  }
}

/** Where a beam peaks, from its gain at five points or more. It is a Gaussian, with no rotation. */
import { InputError } from '../domain/common/errors.js';
import { leastSquares } from './least-squares.js';

type Pair = [crossElevation: number, elevation: number];

export interface BeamFit {
  /** In the unit of the offsets. NaN for a fit that failed, as a pointing solution takes it. */
  centre: Pair;
  /** Full widths at half the height. */
  width: Pair;
  height: number;
  /** Why it failed, if it did. */
  problem?: string;
}

/** A width that is further than this from the one expected is not of the beam. */
const WIDTHS = { least: 0.9, most: 1.5 };
/** With offsets scaled to their reach, points that fix a centre give far less. */
const MOST_SPREAD = 1e4;

const failed = (problem: string): BeamFit => ({
  centre: [NaN, NaN],
  width: [NaN, NaN],
  height: NaN,
  problem,
});

/** `offsets` are commanded less target, as in the pointing record. All angles are in one unit. */
export function fitBeam(
  offsets: readonly (readonly number[])[],
  gains: readonly number[],
  { expectedWidth }: { expectedWidth?: number } = {},
): BeamFit {
  if (offsets.length !== gains.length || offsets.some(({ length }) => length !== 2))
    throw new InputError('A beam fit needs one [cross-elevation, elevation] for each gain');
  const points = gains.flatMap((gain, index) => {
    const [x = NaN, y = NaN] = offsets[index] ?? [];
    return gain > 0 && Number.isFinite(gain + x + y) ? { x, y, gain } : [];
  });
  if (points.length < 5) return failed(`it has ${points.length} points with a gain, and needs 5`);
  const reach = points.reduce((most, { x, y }) => Math.max(most, Math.hypot(x, y)), 0) || 1;
  // The logarithm of a weak point is noisy, so each counts by its gain.
  const top = points.reduce((most, { gain }) => Math.max(most, gain), 0);
  const { values, spreads } = leastSquares(
    points.map(({ x, y, gain }) => {
      const [u, v] = [x / reach, y / reach];
      return [1, u, v, u * u, v * v].map((value) => (value * gain) / top);
    }),
    points.map(({ gain }) => (Math.log(gain) * gain) / top),
  );
  if (Math.max(...spreads) > MOST_SPREAD) return failed('its points do not span both axes');
  const [c0 = 0, c1 = 0, c2 = 0, c3 = 0, c4 = 0] = values;
  if (c3 >= 0 || c4 >= 0) return failed('the gain has no peak');

  const centre: Pair = [(-c1 / (2 * c3)) * reach, (-c2 / (2 * c4)) * reach];
  const width = [c3, c4].map((c) => 2 * reach * Math.sqrt(-Math.LN2 / c)) as Pair;
  const ratios = width.map((each) => each / (expectedWidth ?? each));
  const odd = ratios.find((ratio) => ratio < WIDTHS.least || ratio > WIDTHS.most);
  if (odd) return failed(`its width is ${odd.toFixed(2)} times what was expected`);
  if (Math.hypot(...centre) > 2 * reach) return failed('the peak is far outside its points');
  return { centre, width, height: Math.exp(c0 - c1 ** 2 / (4 * c3) - c2 ** 2 / (4 * c4)) };
}

import { accepted } from './rig.js';

/** A slow sweep whose every point is different. */
export function sweep(count, spacing = 0.05) {
  const points = new Float64Array(3 * count);
  for (let n = 0; n < count; n++) points.set([n * spacing, 10 + n * 1e-4, 50], 3 * n);
  return { points, timeBase: 'relative', anyWrap: false };
}

/** The indices of a sweep's points, in the order in which the controller accepted them. */
export const pointsReceived = (calls) =>
  calls
    .filter((call) => call.method === 'TrackLoadTable' && accepted(call))
    .flatMap(({ args }) => args.Azimuth.map((azimuth) => Math.round((azimuth - 10) / 1e-4)));

export const isEachOnce = (indices, count) =>
  indices.length === count && indices.every((index, n) => index === n);

/** A track follows the controller's clock, so moving that on makes time pass. */
export const passTime = (sim, seconds) =>
  sim.ds.change((structure) => (structure.clockOffset += seconds));

/** Near the pole, so always up. */
export const POLAR = 'Sigma Oct, radec, 21:08:46.9, -88:57:23';

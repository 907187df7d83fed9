import { accepted } from './journal.js';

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

/** The highest rate and acceleration of each axis, between the points of `[t, az, el, …]`. */
export function peaksOf(table) {
  const peaksAt = (field) => {
    const peaks = { rate: 0, acceleration: 0 };
    const rateBefore = (at) =>
      (table[at + field] - table[at - 3 + field]) / (table[at] - table[at - 3]);
    for (let at = 6; at < table.length; at += 3) {
      const change = (rateBefore(at) - rateBefore(at - 3)) / ((table[at] - table[at - 6]) / 2);
      peaks.rate = Math.max(peaks.rate, Math.abs(rateBefore(at)));
      peaks.acceleration = Math.max(peaks.acceleration, Math.abs(change));
    }
    return peaks;
  };
  return { azimuth: peaksAt(1), elevation: peaksAt(2) };
}

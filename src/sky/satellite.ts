/** Satellites, by SGP4. */
import { checkForDecay, gstime, sgp4, twoline2satrec } from 'satellite.js';
import { unixFromTai } from '../domain/common/time.js';
import { epochOf, isLowOrbit, type Elements } from '../domain/track/elements.js';
import { DAY_SECONDS } from './apparent.js';
import type { Vector } from './vectors.js';

const UNIX_EPOCH_JD = 2_440_587.5;
const OLD_AFTER_DAYS = { low: 3, high: 14 };

/**
 * Metres from the Earth's centre, with x on the meridian at `longitude` (in radians) and y to the east.
 * Undefined where the elements give no orbit, as after it has decayed.
 */
export function orbitOf(
  elements: Elements,
  longitude: number,
  dut1: number,
): (tai: number) => Vector | undefined {
  const [orbit, epoch] = [twoline2satrec(...elements), epochOf(elements)];
  return (tai) => {
    const unix = unixFromTai(tai);
    const at = sgp4(orbit, (unix - epoch) / 60)?.position;
    // Long after a decay, SGP4's own orbit grows again, with no error.
    if (!at || Number.isNaN(at.x) || checkForDecay(orbit)) return undefined;
    const angle = gstime(UNIX_EPOCH_JD + (unix + dut1) / DAY_SECONDS) + longitude;
    const [cos, sin] = [1000 * Math.cos(angle), 1000 * Math.sin(angle)];
    return [at.x * cos + at.y * sin, at.y * cos - at.x * sin, 1000 * at.z];
  };
}

export const NO_ORBIT =
  'has no orbit at that time, as its elements are too old or it has decayed; get new ones';

export const hasOrbit = (elements: Elements, tai: number): boolean =>
  orbitOf(elements, 0, 0)(tai) !== undefined;

export function ageWarning(elements: Elements, tai: number): string | false {
  const days = (unixFromTai(tai) - epochOf(elements)) / DAY_SECONDS;
  const age = `${Math.abs(days).toFixed(1)} days ${days > 0 ? 'old' : 'ahead of'} ${days > 0 ? 'by then' : 'that time'}`;
  return (
    Math.abs(days) > OLD_AFTER_DAYS[isLowOrbit(elements) ? 'low' : 'high'] &&
    `has elements that are ${age}, so it may be outside the beam; get newer ones`
  );
}

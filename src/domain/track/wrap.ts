/** The cable wrap: the azimuth axis has a turn and a half, so most directions can be had two ways. */
import { AZIMUTH } from '../limits.js';

/** A track's azimuths, made continuous through north. */
export interface AzimuthSpan {
  first: number;
  least: number;
  most: number;
}

/** The same direction as `azimuth`, within half a turn of `near`. */
export function nearestTurn(azimuth: number, near: number): number {
  return azimuth + 360 * Math.round((near - azimuth) / 360);
}

/** The whole turns, in degrees, that fit the track in the wrap with the shortest slew. Undefined if none does. */
export function chooseWrap({ first, least, most }: AzimuthSpan, from: number): number | undefined {
  const lowest = Math.ceil((AZIMUTH.min - least) / 360);
  const highest = Math.floor((AZIMUTH.max - most) / 360);
  if (lowest > highest) return undefined;
  return 360 * Math.min(highest, Math.max(lowest, Math.round((from - first) / 360))) + 0;
}

export const NO_WRAP_FITS = `no cable wrap (${AZIMUTH.min}° to ${AZIMUTH.max}°) holds the whole track; split it`;

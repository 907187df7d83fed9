/** The cable wrap: the azimuth axis has a turn and a half, so most directions can be had two ways. */
import { AZIMUTH, travelSeconds } from '../limits.js';
import type { AzEl } from '../vocabulary.js';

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

/** The whole turns, in degrees, that fit the track in the wrap. */
export function wrapsFor({ least, most }: AzimuthSpan): number[] {
  const lowest = Math.ceil((AZIMUTH.min - least) / 360);
  const highest = Math.floor((AZIMUTH.max - most) / 360);
  return Array.from({ length: highest - lowest + 1 }, (_, turn) => 360 * (lowest + turn) + 0);
}

/** The one with the shortest slew. Undefined if none fits. */
export function chooseWrap(span: AzimuthSpan, from: number): number | undefined {
  const slew = (shift: number): number => Math.abs(span.first + shift - from);
  return wrapsFor(span).sort((a, b) => slew(a) - slew(b) || b - a)[0];
}

/** A scan's ends, and the whole turns by which it may be shifted. */
export interface Wrappable {
  first: AzEl;
  last: AzEl;
  shifts: number[];
}

/** The shift for each scan that gives the least travel over them all, from the furthest of `origins`. */
export function chooseWraps(
  scans: readonly Wrappable[],
  origins: readonly AzEl[],
  rates: AzEl,
): number[] {
  let routes = [{ ends: origins, seconds: 0, shifts: [] as number[] }];
  for (const { first, last, shifts } of scans) {
    routes = shifts.flatMap((shift) => {
      const shifted = (at: AzEl): AzEl => ({ ...at, azimuth: at.azimuth + shift });
      const ways = routes.map((route) => ({
        ends: [shifted(last)],
        seconds:
          route.seconds +
          Math.max(0, ...route.ends.map((end) => travelSeconds(end, shifted(first), rates))),
        shifts: [...route.shifts, shift],
      }));
      return ways.sort(byTime).slice(0, 1);
    });
  }
  return routes.sort(byTime)[0]?.shifts ?? [];
}

/** Of two that take as long, the one that shifts fewer scans. */
function byTime<Route extends { seconds: number; shifts: number[] }>(a: Route, b: Route): number {
  const saving = a.seconds - b.seconds;
  if (Math.abs(saving) > 1e-6) return saving;
  return a.shifts.filter(Boolean).length - b.shifts.filter(Boolean).length;
}

export const NO_WRAP_FITS = `no cable wrap (${AZIMUTH.min}° to ${AZIMUTH.max}°) holds the whole track; split it`;

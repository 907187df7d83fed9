/** Track tables as the observatory writes them: the flat list `[t0, az0, el0, t1, az1, el1, …]`. */
import { AZIMUTH, ELEVATION, FULL_RATES, SPACING_SLACK, TABLE } from '../limits.js';
import type { AzEl, Pointing } from '../vocabulary.js';

export type FlatTable = ArrayLike<number>;

export function pointCount(table: FlatTable): number {
  return Math.floor(table.length / 3);
}

export function pointAt(table: FlatTable, index: number): Pointing {
  return [table[3 * index] ?? NaN, table[3 * index + 1] ?? NaN, table[3 * index + 2] ?? NaN];
}

export function lastPoint(table: FlatTable): Pointing {
  return pointAt(table, pointCount(table) - 1);
}

export interface TableFault {
  index: number;
  message: string;
}

/** The first point that no controller should be given. */
export function findTableFault(table: FlatTable): TableFault | undefined {
  let previous = -Infinity;
  for (let index = 0; index < pointCount(table); index++) {
    const point = pointAt(table, index);
    const message = faultOf(point, previous);
    if (message) return { index, message };
    [previous] = point;
  }
  return undefined;
}

function faultOf([time, azimuth, elevation]: Pointing, previousTime: number): string | false {
  if (!Number.isFinite(time)) return 'the time is not a number';
  if (time <= previousTime) return 'the time does not increase';
  if (time - previousTime < TABLE.spacing - SPACING_SLACK) {
    const milliseconds = Number(((time - previousTime) * 1000).toPrecision(4));
    return `the time is ${milliseconds} ms after the last, and the controller needs 50 ms or more`;
  }
  if (!(azimuth >= AZIMUTH.min && azimuth <= AZIMUTH.max)) {
    return `azimuth ${azimuth}° is outside ${AZIMUTH.min}° to ${AZIMUTH.max}°`;
  }
  return (
    !(elevation >= ELEVATION.min && elevation <= ELEVATION.max) &&
    `elevation ${elevation}° is outside ${ELEVATION.min}° to ${ELEVATION.max}°`
  );
}

/** In °/s, from each point to the next. */
export function peakRates(table: FlatTable): AzEl {
  const peak = { azimuth: 0, elevation: 0 };
  for (let index = 1; index < pointCount(table); index++) {
    const [t0, az0, el0] = pointAt(table, index - 1);
    const [t1, az1, el1] = pointAt(table, index);
    peak.azimuth = Math.max(peak.azimuth, Math.abs(az1 - az0) / (t1 - t0));
    peak.elevation = Math.max(peak.elevation, Math.abs(el1 - el0) / (t1 - t0));
  }
  return peak;
}

/** In °/s², over each three points in a row. */
export function peakAccelerations(table: FlatTable): AzEl {
  const peak = { azimuth: 0, elevation: 0 };
  for (let index = 2; index < pointCount(table); index++) {
    const [a, b, c] = [pointAt(table, index - 2), pointAt(table, index - 1), pointAt(table, index)];
    const along = (field: 1 | 2): number =>
      Math.abs((c[field] - b[field]) / (c[0] - b[0]) - (b[field] - a[field]) / (b[0] - a[0])) /
      ((c[0] - a[0]) / 2);
    peak.azimuth = Math.max(peak.azimuth, along(1));
    peak.elevation = Math.max(peak.elevation, along(2));
  }
  return peak;
}

export function rateWarnings(needed: AzEl, drives: AzEl): string[] {
  return (['azimuth', 'elevation'] as const).flatMap((axis) =>
    needed[axis] > drives[axis] * 1.001
      ? `${axis} changes at a rate of up to ${Number(needed[axis].toPrecision(3))}°/s, above the drive's ${drives[axis]}°/s`
      : [],
  );
}

/** Of where it goes, however fast. */
export function shapeWarnings(table: FlatTable): string[] {
  let [highest, turn] = [-Infinity, ''];
  for (let index = 0; index < pointCount(table); index++) {
    const [, azimuth, elevation] = pointAt(table, index);
    const [, before] = pointAt(table, Math.max(0, index - 1));
    highest = Math.max(highest, elevation);
    if (Math.abs(azimuth - before) > 180)
      turn ||= `at point ${index + 1} the azimuth steps from ${before}° to ${azimuth}°, which turns the dish right round; if the azimuths are directions, read the table with --wrap auto`;
  }
  const height = `elevation reaches ${highest}°, above the ${ELEVATION.scienceMax}° limit for science`;
  return [...(highest > ELEVATION.scienceMax ? [height] : []), ...(turn ? [turn] : [])];
}

/** What a controller will accept but no dish can follow well, whatever its site's drives. */
export function tableWarnings(table: FlatTable): string[] {
  return [...rateWarnings(peakRates(table), FULL_RATES), ...shapeWarnings(table)];
}

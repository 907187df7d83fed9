/** What a table's numbers mean. A doubt is settled by a flag, and never in silence. */
import { RADIANS_PER_DEGREE, TABLE } from '../domain/limits.js';
import { isoFromTai, taiFromUnix, taiNow } from '../domain/common/time.js';
import { lastPoint, pointAt, pointCount } from '../domain/track/points.js';
import { RELATIVE_BELOW, type Table } from '../domain/track/course.js';
import { chooseWrap, nearestTurn, NO_WRAP_FITS } from '../domain/track/wrap.js';
import type { Layout, Refuse } from './table-layout.js';

export const TIME_SCALES = ['relative', 'tai', 'unix', 'mjd'] as const;
export type TimeScale = (typeof TIME_SCALES)[number];

export interface TableOptions {
  time?: TimeScale;
  angles?: 'degrees' | 'radians';
  /** The columns in order, such as `time,-,az,el`. */
  columns?: string;
  /** `auto` takes azimuths as directions, and chooses the cable wrap. */
  wrap?: 'auto' | 'as-given';
}

const DAY = 86_400;
const MJD_OF_UNIX_EPOCH = 40_587;
const LIKELY_MJD = { from: 51_544, to: 88_069 };
const LIKELY_WITHIN_SECONDS = 10 * 365 * DAY;
const TIME_UNITS: [RegExp, number][] = [
  [/^(ms|msec|millis\w*)$/, 1e-3],
  [/^(us|usec|micros\w*)$/, 1e-6],
  [/^(ns|nanos\w*)$/, 1e-9],
  [/^(min|mins|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
];

const TO_SECONDS: Record<TimeScale, (value: number) => number> = {
  relative: (seconds) => seconds,
  tai: (seconds) => seconds,
  unix: taiFromUnix,
  // A double holds an MJD to about a microsecond; beyond that is noise.
  mjd: (days) => taiFromUnix(Math.round((days - MJD_OF_UNIX_EPOCH) * DAY * 1e5) / 1e5),
};

function changeColumn(
  points: Float64Array,
  column: number,
  change: (value: number) => number,
): void {
  for (let index = column; index < points.length; index += 3)
    points[index] = change(points[index] ?? NaN);
}

function guessScale(points: Float64Array, warnings: string[], refuse: Refuse): TimeScale {
  const [[first], [last]] = [pointAt(points, 0), lastPoint(points)];
  if (first >= LIKELY_MJD.from && first < LIKELY_MJD.to) {
    if ((last - first) / (pointCount(points) - 1) < TABLE.spacing / 2) return 'mjd';
    refuse(
      'the times could be MJD or relative seconds; say which, with --time mjd or --time relative',
    );
  }
  if (first < RELATIVE_BELOW) return 'relative';
  const scale = (['tai', 'unix'] as const).find(
    (each) => Math.abs(TO_SECONDS[each](first) - taiNow()) < LIKELY_WITHIN_SECONDS,
  );
  if (!scale)
    return refuse(
      'the times could be Unix or TAI seconds, and neither is near today; say which, with --time unix or --time tai',
    );
  const [name, other] = scale === 'tai' ? ['TAI', 'unix'] : ['Unix', 'tai'];
  warnings.push(
    `the times were taken as ${name} seconds, which start at ${isoFromTai(TO_SECONDS[scale](first))}; --time ${scale} confirms that, and --time ${other} changes it`,
  );
  return scale;
}

/** Converts in place. `dated` times were written as dates, and are Unix seconds by now. */
export function convertTimes(
  points: Float64Array,
  words: string[],
  dated: boolean,
  options: TableOptions,
  warnings: string[],
  refuse: Refuse,
): Table['timeBase'] {
  const has = (pattern: RegExp): boolean => words.some((word) => pattern.test(word));
  if (has(/^tai/) && (dated || has(/^(mjd|unix)/)) && !options.time)
    refuse(
      'dates, MJD and Unix times are read as UTC, but the heading says TAI; convert them to UTC, or to TAI seconds since the SKA epoch',
    );
  const [, unit = 1] = dated ? [] : (TIME_UNITS.find(([pattern]) => has(pattern)) ?? []);
  if (unit !== 1) changeColumn(points, 0, (value) => value * unit);

  const small = pointAt(points, 0)[0] < RELATIVE_BELOW;
  const headed =
    (has(/^mjd$/) && 'mjd') ||
    (small && has(/^(start|relative|elapsed|offset|s|sec|secs|seconds)$/) && 'relative') ||
    (has(/^unix/) && 'unix') ||
    (!small && has(/^tai/) && 'tai');
  const scale =
    dated && options.time !== 'relative'
      ? 'unix'
      : (options.time ?? (headed || guessScale(points, warnings, refuse)));
  changeColumn(points, 0, TO_SECONDS[scale]);
  return scale === 'relative' ? 'relative' : 'absolute';
}

export function convertAngles(
  points: Float64Array,
  words: Partial<Layout['words']>,
  options: TableOptions,
  refuse: Refuse,
): void {
  const tiny = points.every(
    (value, index) =>
      index % 3 === 0 || Math.abs(value) <= (index % 3 === 1 ? 2 * Math.PI : Math.PI / 2) + 1e-3,
  );
  for (const [column, heading = []] of [
    [1, words.azimuth],
    [2, words.elevation],
  ] as const) {
    const headed = heading.some((word) => /rad(ians?)?$/.test(word))
      ? 'radians'
      : heading.some((word) => /deg(rees?)?$|°/.test(word))
        ? 'degrees'
        : undefined;
    const unit = options.angles ?? headed;
    if (!unit && tiny) refuse('the angles look like radians; confirm that with --angles radians');
    // Rounded, so that a limit written in radians is not missed by the last bit.
    if (unit === 'radians')
      changeColumn(points, column, (value) => Number((value / RADIANS_PER_DEGREE).toFixed(10)));
  }
}

/** Makes the azimuths continuous through north, in a wrap that holds them all. */
export function unwrapAzimuths(points: Float64Array, refuse: Refuse): void {
  const [, first] = pointAt(points, 0);
  const span = { first, least: first, most: first };
  let previous = first;
  changeColumn(points, 1, (azimuth) => {
    previous = nearestTurn(azimuth, previous);
    span.least = Math.min(span.least, previous);
    span.most = Math.max(span.most, previous);
    return previous;
  });
  const shift = chooseWrap(span, 0) ?? refuse(NO_WRAP_FITS);
  changeColumn(points, 1, (azimuth) => azimuth + shift);
}

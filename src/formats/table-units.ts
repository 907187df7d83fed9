/** What a table's numbers mean. A doubt is settled by a flag, and never in silence. */
import { RADIANS_PER_DEGREE, TABLE } from '../domain/limits.js';
import { isoFromTai, taiFromUnix, taiNow } from '../domain/common/time.js';
import { lastPoint, pointAt, pointCount } from '../domain/track/points.js';
import { RELATIVE_BELOW, type Table } from '../domain/track/course.js';
import { chooseWrap, nearestTurn, NO_WRAP_FITS } from '../domain/track/wrap.js';
import type { Column, Meaning, Refuse } from './table-words.js';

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
const JD_OF_MJD = 2_400_000.5;
const SKA_EPOCH_UNIX = Date.UTC(2000, 0, 1) / 1000;

// A double holds an MJD to about a microsecond, and a JD to 40; beyond that is noise.
const TO_UNIX = {
  unix: (seconds: number) => seconds,
  mjd: (days: number) => Math.round((days - MJD_OF_UNIX_EPOCH) * DAY * 1e5) / 1e5,
  jd: (days: number) => Math.round((days - JD_OF_MJD - MJD_OF_UNIX_EPOCH) * DAY * 1e3) / 1e3,
};
const TO_TAI = { tai: (seconds: number) => seconds, unix: taiFromUnix };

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
    (each) => Math.abs(TO_TAI[each](first) - taiNow()) < LIKELY_WITHIN_SECONDS,
  );
  if (!scale)
    return refuse(
      'the times could be Unix or TAI seconds, and neither is near today; say which, with --time unix or --time tai',
    );
  const [name, other] = scale === 'tai' ? ['TAI', 'unix'] : ['Unix', 'tai'];
  warnings.push(
    `the times were taken as ${name} seconds, which start at ${isoFromTai(TO_TAI[scale](first))}; --time ${scale} confirms that, and --time ${other} changes it`,
  );
  return scale;
}

function scaleOf(
  points: Float64Array,
  { unit, count, clock }: Meaning,
  warnings: string[],
  refuse: Refuse,
): TimeScale | 'jd' {
  const [first] = pointAt(points, 0);
  const isSmall = first < RELATIVE_BELOW;
  if (count && (count !== 'relative' || isSmall)) return count;
  if (!isSmall) return clock === 'tai' ? 'tai' : guessScale(points, warnings, refuse);
  const couldBeMjd = unit === undefined && first >= LIKELY_MJD.from && first < LIKELY_MJD.to;
  if (typeof clock === 'number' && first !== 0 && !couldBeMjd)
    refuse(
      'the heading names a time zone, but the times have no date; give dates, or confirm that they count from the start with --time relative',
    );
  return unit === undefined ? guessScale(points, warnings, refuse) : 'relative';
}

/** Converts in place. `dated` times were written as dates, and are Unix seconds by now. */
export function convertTimes(
  points: Float64Array,
  meaning: Meaning,
  dated: boolean,
  options: TableOptions,
  warnings: string[],
  refuse: Refuse,
): Table['timeBase'] {
  const { unit = 1, count, clock = 0 } = meaning;
  if (dated && (options.time === 'tai' || options.time === 'mjd'))
    refuse(
      `the times are dates, which --time ${options.time} does not fit; leave it out, and put TAI in the heading if they are TAI`,
    );
  const [first] = pointAt(points, 0);
  const isMjd = unit === DAY && !count && first >= LIKELY_MJD.from && first < LIKELY_MJD.to;
  const given =
    dated && options.time !== 'relative' ? 'unix' : (options.time ?? (isMjd ? 'mjd' : undefined));
  const inDays = ['mjd', 'jd'].includes(given ?? count ?? '');
  if (!dated && unit !== (inDays && meaning.unit ? DAY : 1))
    changeColumn(points, 0, (value) => (value * unit) / (inDays ? DAY : 1));

  const scale = given ?? scaleOf(points, meaning, warnings, refuse);
  if (scale === 'relative') return 'relative';
  if (clock !== 0 && clock !== 'tai' && !dated && scale !== 'mjd' && scale !== 'jd')
    refuse(
      'the heading names a time zone, which Unix and TAI seconds do not have; take it out, or give dates',
    );
  if (scale === 'tai') return 'absolute';
  const toTai = (unix: number): number =>
    clock === 'tai' ? unix - SKA_EPOCH_UNIX : taiFromUnix(unix - clock);
  changeColumn(points, 0, (value) => toTai(TO_UNIX[scale](value)));
  return 'absolute';
}

export function convertAngles(
  points: Float64Array,
  meanings: Partial<Record<Column, Meaning>>,
  options: TableOptions,
  refuse: Refuse,
): void {
  const tiny = points.every(
    (value, index) =>
      index % 3 === 0 || Math.abs(value) <= (index % 3 === 1 ? 2 * Math.PI : Math.PI / 2) + 1e-3,
  );
  const flagged = options.angles && { degrees: 1, radians: 1 / RADIANS_PER_DEGREE }[options.angles];
  for (const [column, meaning, other] of [
    [1, meanings.azimuth, meanings.elevation],
    [2, meanings.elevation, meanings.azimuth],
  ] as const) {
    const unit = flagged ?? meaning?.unit;
    if (!unit && tiny) refuse('the angles look like radians; confirm that with --angles radians');
    if (!unit && (other?.unit ?? 1) !== 1)
      refuse('only one of the two angles has a unit, which is not degrees; give both theirs');
    // Rounded, so that a limit written in radians is not missed by the last bit.
    if (unit && unit !== 1)
      changeColumn(points, column, (value) => Number((value * unit).toFixed(10)));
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

/** What the words of a table's headings mean. One that means nothing here is refused or warned of. */
import { zoneSeconds } from '../domain/common/durations.js';
import { RADIANS_PER_DEGREE } from '../domain/limits.js';

export const COLUMNS = ['time', 'azimuth', 'elevation'] as const;
export type Column = (typeof COLUMNS)[number];

export type Refuse = (reason: string, line?: number) => never;

export interface Meaning {
  /** In seconds, or in degrees. */
  unit?: number;
  /** What the times count from. */
  count?: 'relative' | 'unix' | 'mjd' | 'jd';
  /** Seconds ahead of UTC, or TAI. */
  clock?: number | 'tai';
}

const NAMES: Record<Column, RegExp> = {
  azimuth: /^(az|azi|azim|azimuth|azimut)$/,
  elevation: /^(el|elev|elevation|alt|altitude)$/,
  time: /^(t|ts|time|times|timestamps?|datetime|date|obstime|utc|sast|tai|unix|epoch|mjd|jd|iso|sec|secs|seconds|elapsed)$/,
};

const TIME_WORDS: [RegExp, Meaning][] = [
  [/^(ns|nsec|nanos\w*)$/, { unit: 1e-9 }],
  [/^(us|usec|micros\w*)$/, { unit: 1e-6 }],
  [/^(ms|msecs?|millis\w*)$/, { unit: 1e-3 }],
  [/^(s|secs?|seconds?)$/, { unit: 1 }],
  [/^(min|mins|minutes?)$/, { unit: 60 }],
  [/^(h|hrs?|hours?)$/, { unit: 3600 }],
  [/^(d|days?)$/, { unit: 86_400 }],
  [/^(start|relative|rel|elapsed|offset|delta|dt)$/, { count: 'relative' }],
  [/^(unix|posix)$/, { count: 'unix' }],
  [/^mjd$/, { count: 'mjd' }],
  [/^jd$/, { count: 'jd' }],
  [/^tai$/, { clock: 'tai' }],
];

const ANGLE_WORDS: [RegExp, Meaning][] = [
  [/^(°|d|degs?|degrees?)$/, { unit: 1 }],
  [/^(′|arcmins?|arcminutes?)$/, { unit: 1 / 60 }],
  [/^(″|arcsecs?|arcseconds?)$/, { unit: 1 / 3600 }],
  [/^(mdeg|millidegrees?)$/, { unit: 1e-3 }],
  [/^(rads?|radians?)$/, { unit: 1 / RADIANS_PER_DEGREE }],
  [/^(mrad|milliradians?)$/, { unit: 1e-3 / RADIANS_PER_DEGREE }],
];

/** Words that say whose values they are, and change nothing. */
const FILLER = new RegExp(
  `^(${[
    'a an and at in of on the from since after are is all col column value values unit units decimal float',
    'position pos p angle angles axis coord coords coordinate pointing point sample step track tracking table scan path',
    'dish antenna ant mount telescope tel target source src obs observed observation apparent topocentric true',
    'commanded command cmd demand demanded dem desired des requested req reference ref set setpoint sp nominal planned',
    'actual act achieved measured predicted calculated abs absolute ska stamp isot yyyy mm dd hh ss sss 8601',
  ]
    .join(' ')
    .replaceAll(' ', '|')})$`,
);

/** Clocks that cannot be turned into TAI from what a table gives. */
export const OTHER_CLOCK =
  /^(local|lst|lmst|last|gps|tt|tdb|tcg|tcb|ut1|[a-z]{1,2}[sd]t|[cemw][ae]s?t)$/;

export function wordsOf(heading: string): string[] {
  const text = heading
    .replace(/[µμ]/g, 'u')
    .replace(/[º˚]/g, '°')
    .replace(/([a-z]{2})([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(
      /\b(az|el|alt|elev|azimuth|elevation)(deg|rad)\b|\b(tai|unix)(offset|time)\b/g,
      '$1$3 $2$4',
    )
    .replace(/\btai +offset\b/, 'tai')
    .replace(/\b(above (the )?horizon|(east |clockwise )?(of|from) north)\b/g, '');
  return (
    text.match(/(?:utc|gmt)[+-]\d\d?(?::?\d\d)?|[+-]\d\d:?\d\d|ut1|\p{L}+|\d{2,}|[°′″]/gu) ?? []
  );
}

export const columnNamed = (word: string): Column | undefined =>
  COLUMNS.find((column) => NAMES[column].test(word));

export function columnOf(heading: string): Column | undefined {
  const named = wordsOf(heading).map(columnNamed);
  return (['azimuth', 'elevation', 'time'] as const).find((column) => named.includes(column));
}

export function meaningOf(word: string, column: Column): Meaning | undefined {
  if (column !== 'time') return ANGLE_WORDS.find(([pattern]) => pattern.test(word))?.[1];
  const clock = zoneSeconds(word);
  return clock === undefined ? TIME_WORDS.find(([pattern]) => pattern.test(word))?.[1] : { clock };
}

export const isUnderstood = (word: string, column: Column): boolean =>
  columnNamed(word) === column || FILLER.test(word) || meaningOf(word, column) !== undefined;

/** Other units, origins and quantities. */
const OTHER_MEANING =
  /^(gons?|grads?|gradians?|mas|mils?|turns?|revs?|h|hrs?|hours?|hms|dms|weeks?|months?|years?|yr|ticks?|counts?|encoder|off|offsets?|delta|diff|err|errors?|rel|relative|residuals?|corr|corrections?|rates?|vel|velocity|speed|acc|south|west|zenith|cross|cos|sin|sidereal|duration|interval)$/;

/** A word such as `SKA001` in `Az_SKA001`, which is not understood and is not known to change anything. */
export const isLabel = (word: string, column: Column): boolean =>
  !isUnderstood(word, column) &&
  !OTHER_MEANING.test(word) &&
  !(column === 'time' && OTHER_CLOCK.test(word)) &&
  !meaningOf(word, column === 'time' ? 'azimuth' : 'time');

/** Words from one line of a file, that are about one column. */
export interface Said {
  words: string[];
  line?: number;
}

export function meaningIn(column: Column, sayings: Said[], refuse: Refuse): Meaning {
  const meaning: Meaning = {};
  const saidBy: Partial<Record<string, string>> = {};
  for (const { words, line } of sayings)
    for (const word of words) {
      if (!isUnderstood(word, column)) {
        const remedy =
          column === 'time'
            ? 'give times in UTC, SAST, UTC+2, TAI or seconds from the start'
            : 'give it in degrees or radians';
        refuse(
          `"${word.slice(0, 40)}" is said of the ${column}, and is not understood; ${remedy}, or take the word out`,
          line,
        );
      }
      for (const [aspect, value] of Object.entries(meaningOf(word, column) ?? {}) as [
        keyof Meaning,
        never,
      ][]) {
        if ((meaning[aspect] ?? value) !== value)
          refuse(`the ${column} is said to be both "${saidBy[aspect] ?? ''}" and "${word}"`, line);
        [meaning[aspect], saidBy[aspect]] = [value, word];
      }
    }
  return meaning;
}

/** Durations and times, as users type them. */
import { InputError } from './errors.js';

const UNIT_SECONDS: Record<string, number> = {
  d: 86_400,
  h: 3600,
  m: 60,
  min: 60,
  s: 1,
  ms: 1e-3,
  us: 1e-6,
  ns: 1e-9,
};
const NUMBER = String.raw`\d+(?:\.\d*)?|\.\d+`;
const TERM = new RegExp(`(${NUMBER})\\s*(ms|us|ns|min|d|h|m|s)\\s*`, 'gy');

/** Seconds, from `90`, `90s`, `5m`, `1h30m` or `01:30:00`. `1:30` could mean two things. Undefined for anything else. */
export function durationSeconds(typed: string | number): number | undefined {
  if (typeof typed === 'number') return typed >= 0 ? typed : undefined;
  const text = typed
    .trim()
    .toLowerCase()
    .replace(/[µμ]/, 'u')
    .replace(/(d)ays?|(h)(?:ou)?rs?|(min)(?:ute)?s?|(s)ec(?:ond)?s?/g, '$1$2$3$4');
  const [, hours, minutes, seconds] = /^(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$/.exec(text) ?? [];
  if (hours) return 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
  if (new RegExp(`^(${NUMBER})$`).test(text)) return Number(text);
  const terms = [...text.matchAll(TERM)];
  if (terms.length === 0 || terms.map(([term]) => term).join('') !== text) return undefined;
  return terms.reduce(
    (total, [, amount, unit = '']) => total + Number(amount) * (UNIT_SECONDS[unit] ?? NaN),
    0,
  );
}

export function parseDuration(typed: string, subject: string): number {
  const seconds = durationSeconds(typed);
  if (seconds !== undefined) return seconds;
  throw new InputError(
    `${subject} is "${typed}", which is not a duration; write seconds, or 90s, 5m, 1h30m or 01:30:00`,
  );
}

const ISO_TIME =
  /^(\d{4})[-/](\d\d)[-/](\d\d)(?:[T ](\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?)?\s*([A-Z]{1,4}|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?)?$/i;

const ZONES: Partial<Record<string, number>> = { z: 0, ut: 0, utc: 0, gmt: 0, sast: 7200 };

/** Seconds ahead of UTC, from `Z`, `SAST`, `+02:00` or `UTC+2`. */
export function zoneSeconds(zone: string): number | undefined {
  const [, sign, hours = '', minutes = 0] =
    /^(?:utc|gmt)?([+-])(\d\d??):?(\d\d)?$/i.exec(zone) ?? [];
  if (!sign)
    return Object.hasOwn(ZONES, zone.toLowerCase()) ? ZONES[zone.toLowerCase()] : undefined;
  const seconds = 3600 * Number(hours) + 60 * Number(minutes);
  return Number(hours) > 14 || Number(minutes) > 59 ? undefined : sign === '-' ? -seconds : seconds;
}

/** The zone that an ISO 8601 time gives for itself, if any. */
export const zoneIn = (text: string): string | undefined => ISO_TIME.exec(text)?.[7];

/** Unix seconds, with every digit of the fraction. A time with no zone is UTC, as at any observatory. */
export function unixFromIso(text: string): number | undefined {
  const match = ISO_TIME.exec(text);
  if (!match) return undefined;
  const field = (index: number): number => Number(match[index]?.replace(',', '.') ?? 0);
  const [month, day, hour, minute, second] = [field(2) - 1, field(3), field(4), field(5), field(6)];
  const midnight = new Date(Date.UTC(field(1), month, day));
  if (midnight.getUTCMonth() !== month || hour > 23 || minute > 59 || second >= 61)
    return undefined;
  const zone = zoneSeconds(match[7] ?? 'Z');
  if (zone === undefined) return undefined;
  return midnight.getTime() / 1000 + hour * 3600 + minute * 60 - zone + second;
}

/** Unix seconds, from ISO 8601, `now`, or `+30s` counted from `now`. */
export function timeFrom(typed: string, now: number): number | undefined {
  const text = typed.trim();
  if (text.toLowerCase() === 'now') return now;
  if (!text.startsWith('+')) return unixFromIso(text);
  const ahead = durationSeconds(text.slice(1));
  return ahead === undefined ? undefined : now + ahead;
}

/** The same for a time that may be past, where `-12h` counts back from `now`. */
export function momentFrom(typed: string, now: number): number | undefined {
  const text = typed.trim();
  const ago = text.startsWith('-') ? durationSeconds(text.slice(1)) : undefined;
  return ago === undefined ? timeFrom(text, now) : now - ago;
}

export function parseTime(typed: string, subject: string): number {
  const time = timeFrom(typed, Date.now() / 1000);
  if (time !== undefined) return time;
  throw new InputError(
    `${subject} is "${typed}", which is not a time; write 2027-01-31T22:00:00Z or +30s`,
  );
}

/** "1h 2m 5s" */
export function formatDuration(seconds: number): string {
  if (Math.abs(seconds) < 59.95) return `${Number(seconds.toFixed(1))}s`;
  const whole = Math.round(seconds);
  const parts = [
    [Math.floor(whole / 3600), 'h'],
    [Math.floor(whole / 60) % 60, 'm'],
    [whole % 60, 's'],
  ] as const;
  return parts
    .filter(([amount]) => amount > 0)
    .map(([amount, unit]) => `${amount}${unit}`)
    .join(' ');
}

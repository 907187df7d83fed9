/** Controllers count TAI seconds from the SKA epoch, 2000-01-01T00:00:00 TAI. */

const Y2K_UNIX = Date.UTC(2000, 0, 1) / 1000;

/** The Unix time from which each value of TAI − UTC holds, newest first (IERS Bulletin C). */
const LEAP_SECONDS: readonly (readonly [since: number, taiMinusUtc: number])[] = [
  [Date.UTC(2017, 0, 1) / 1000, 37],
  [Date.UTC(2015, 6, 1) / 1000, 36],
  [Date.UTC(2012, 6, 1) / 1000, 35],
  [Date.UTC(2009, 0, 1) / 1000, 34],
  [Date.UTC(2006, 0, 1) / 1000, 33],
];
const TAI_MINUS_UTC_AT_EPOCH = 32;

export function taiFromUnix(unixSeconds: number): number {
  const leap = LEAP_SECONDS.find(([since]) => unixSeconds >= since);
  return unixSeconds - Y2K_UNIX + (leap?.[1] ?? TAI_MINUS_UTC_AT_EPOCH);
}

export function unixFromTai(tai: number): number {
  const leap = LEAP_SECONDS.find(([since, offset]) => tai + Y2K_UNIX - offset >= since);
  return tai + Y2K_UNIX - (leap?.[1] ?? TAI_MINUS_UTC_AT_EPOCH);
}

/** This machine's clock, in TAI seconds since the SKA epoch. */
export function taiNow(): number {
  return taiFromUnix(Date.now() / 1000);
}

export const nearestMillisecond = (tai: number): number => Math.round(unixFromTai(tai) * 1000);

export function isoFromTai(tai: number): string {
  return new Date(nearestMillisecond(tai)).toISOString();
}

/** Unix milliseconds, rounded up so that a timer never fires before its time. */
export const millisecondsFromTai = (tai: number): number =>
  Number.isFinite(tai) ? Math.ceil(1000 * unixFromTai(tai)) : tai;

// Was the dish where its target was? The target's place is worked out here, and not asked of the product.
import { Body, DefineStar, Equator, Horizon, Observer } from 'astronomy-engine';
import { accountsIn } from './claims.js';

const ON_SOURCE_ARCSEC = 30;
const LOWEST_DEGREES = 15;
/** A sample may fall just outside a scan, or in the moment that a servo takes to catch it. */
const SLACK_SECONDS = 1;
const RADIAN = 180 / Math.PI;

function placeOf({ star, table }, { latitude, longitude, height }, start, time) {
  if (table) return [table.azimuth + (table.rate * (time - start)) / 1000, table.elevation];
  const [date, observer] = [new Date(time), new Observer(latitude, longitude, height)];
  DefineStar(Body.Star1, star.ra / 15, star.dec, 1e6);
  const { ra, dec } = Equator(Body.Star1, date, observer, true, true);
  const { azimuth, altitude } = Horizon(date, observer, ra, dec);
  return [azimuth, altitude];
}

function isOff([azimuth, elevation], [, mountAzimuth, mountElevation]) {
  const across = ((((mountAzimuth - azimuth) % 360) + 540) % 360) - 180;
  const degrees = Math.hypot(across * Math.cos(elevation / RADIAN), mountElevation - elevation);
  return degrees * 3600 > ON_SOURCE_ARCSEC || elevation < LOWEST_DEGREES;
}

/** No dish is credited with time in which it pointed somewhere else, unless that is marked as unwatched. */
export function timeOffTarget(evidence) {
  const { samples = {}, locations } = evidence;
  return accountsIn(evidence).flatMap(
    ({ id, dish, aim, windows, onSourceSeconds, unwatchedSeconds = 0 }) => {
      if (!aim?.star && !aim?.table) return [];
      const secondsOn = ([from, until]) => {
        const [start, end] = [Date.parse(from), Date.parse(until)];
        const within = (samples[dish] ?? []).filter(([time]) => time >= start && time <= end);
        const off = within.map((sample) =>
          isOff(placeOf(aim, locations[dish], start, sample[0]), sample),
        );
        const offMs = within.reduce(
          (sum, [time], index) =>
            sum + (off[index] && off[index - 1] ? time - within[index - 1][0] : 0),
          0,
        );
        return (end - start - offMs) / 1000;
      };
      const truth = windows.reduce((sum, window) => sum + secondsOn(window), 0);
      return onSourceSeconds - unwatchedSeconds > truth + SLACK_SECONDS
        ? `${id}: ${dish} is credited with ${onSourceSeconds} s, and pointed at its target for ${truth.toFixed(1)} s`
        : [];
    },
  );
}

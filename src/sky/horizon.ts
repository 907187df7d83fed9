/** Azimuth and elevation, from one place on the Earth. Polar motion is left out. */
import { RADIANS_PER_DEGREE } from '../domain/limits.js';
import type { Location, SkySettings } from '../domain/site.js';
import { unixFromTai } from '../domain/common/time.js';
import type { Elements } from '../domain/track/elements.js';
import { elementsAt, type Satellite, type Target } from '../domain/track/target.js';
import type { AzEl } from '../domain/vocabulary.js';
import {
  apparentPlaces,
  SIDEREAL_DEGREES_PER_SECOND,
  type Apparent,
  type Celestial,
} from './apparent.js';
import { radioRefraction } from './refraction.js';
import { orbitOf } from './satellite.js';
import { anglesOf, direction, dot, plus, unit, type Vector } from './vectors.js';

const WGS84 = { radius: 6_378_137, flattening: 1 / 298.257223563 };
const AU_METRES = 149_597_870_700;
const LIGHT_METRES_PER_SECOND = 299_792_458;
const J2000_UNIX = Date.UTC(2000, 0, 1, 12) / 1000;

/** Takes TAI. */
export type Ephemeris = (tai: number) => AzEl;

function siderealDegrees(
  { equinox }: Apparent,
  tai: number,
  longitude: number,
  dut1: number,
): number {
  return equinox + SIDEREAL_DEGREES_PER_SECOND * (unixFromTai(tai) + dut1 - J2000_UNIX) + longitude;
}

export function siderealHours(tai: number, { longitude }: Location): number {
  const anywhere = apparentPlaces({ name: '', frame: 'radec', longitude: 0, latitude: 0 });
  return (((siderealDegrees(anywhere(tai), tai, longitude, 0) % 360) + 360) % 360) / 15;
}

/** 0 within the range, which is in hours and may run through midnight. */
export function secondsUntilLst(
  tai: number,
  location: Location,
  range?: { start: number; end: number },
): number {
  if (!range || range.end - range.start === 24) return 0;
  const afterStart = (hours: number): number => (hours - range.start + 24) % 24;
  const hours = afterStart(siderealHours(tai, location));
  return hours <= afterStart(range.end) ? 0 : ((24 - hours) * 15) / SIDEREAL_DEGREES_PER_SECOND;
}

/** Azimuths are from 0 to 360, from north through east. */
export function ephemeris(
  target: Target,
  location: Location,
  { dut1 = 0, refraction }: SkySettings = {},
): Ephemeris {
  if (target.frame === 'azel')
    return () => ({ azimuth: (target.longitude + 360) % 360, elevation: target.latitude });
  const bend = refraction && radioRefraction(refraction);
  const sightAt =
    target.frame === 'tle'
      ? satelliteDirection(target, location, dut1)
      : celestialDirection(target, location, dut1);
  const [up, north] = [direction(0, location.latitude), direction(0, location.latitude + 90)];
  return (tai) => {
    const seen = sightAt(tai);
    const [azimuth, elevation] = anglesOf([dot(seen, north), seen[1], dot(seen, up)]);
    return { azimuth, elevation: bend?.(elevation) ?? elevation };
  };
}

/** A direction from the site. In its frame x is on the meridian and y is east, which is the way that the site moves. */
type Direction = (tai: number) => Vector;

/** One that has no orbit is put at the Earth's centre, where no dish can point. */
function satelliteDirection(satellite: Satellite, location: Location, dut1: number): Direction {
  const orbitFor = (elements: Elements) =>
    orbitOf(elements, location.longitude * RADIANS_PER_DEGREE, dut1);
  const only = satellite.otherElements ? undefined : orbitFor(satellite.elements);
  const orbit = (tai: number) => (only ?? orbitFor(elementsAt(satellite, tai)))(tai);
  const site = geocentric(location);
  return (tai) => plus(orbit(tai) ?? [0, 0, 0], site, -AU_METRES);
}

function celestialDirection(target: Celestial, location: Location, dut1: number): Direction {
  const placeAt = apparentPlaces(target);
  const site = geocentric(location);
  const speed =
    (site[0] * AU_METRES * SIDEREAL_DEGREES_PER_SECOND * RADIANS_PER_DEGREE) /
    LIGHT_METRES_PER_SECOND;
  return (tai) => {
    const apparent = placeAt(tai);
    const [cos, sin] = direction(siderealDegrees(apparent, tai, location.longitude, dut1), 0);
    const [x, y, z] = apparent.place;
    const fromSite = unit(plus([x * cos + y * sin, y * cos - x * sin, z], site, -1));
    return plus(fromSite, [0, speed, 0]);
  };
}

/** In AU, in the plane of the meridian. */
function geocentric({ latitude, height }: Location): Vector {
  const [cos, , sin] = direction(0, latitude);
  const squash = (1 - WGS84.flattening) ** 2;
  const normal = WGS84.radius / Math.sqrt(cos ** 2 + squash * sin ** 2);
  return [((normal + height) * cos) / AU_METRES, 0, ((normal * squash + height) * sin) / AU_METRES];
}

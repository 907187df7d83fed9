import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { interpolate } from '../../src/domain/track/interpolation.js';
import { ARRAY_CENTRE, pointingErrorArcsec } from '../../src/domain/limits.js';
import { taiFromUnix } from '../../src/domain/common/time.js';
import { findTableFault, pointAt } from '../../src/domain/track/points.js';
import { offsetAt, reachOf } from '../../src/domain/track/pattern.js';
import { parseTarget } from '../../src/domain/track/target.js';
import { chooseWrap, nearestTurn } from '../../src/domain/track/wrap.js';
import { ephemeris, siderealHours } from '../../src/sky/horizon.js';
import { skyPath, skyPoints } from '../../src/sky/paths.js';
import { aimOf } from '../../src/sky/aim.js';
import { surveySky } from '../../src/sky/survey.js';
import reference from '../data/sky-reference.json';

const apart = (a, b) =>
  pointingErrorArcsec({ ...a, azimuth: nearestTurn(a.azimuth, b.azimuth) }, b);

test.each([
  ['icrs', 0.1],
  ['galactic', 0.1],
  ['refracted', 0.1],
  ['Sun', 3],
  ['Moon', 5],
  ['Mercury', 12],
  ['Venus', 15],
  ['Mars', 12],
  ['Jupiter', 12],
  ['Saturn', 20],
  ['Uranus', 20],
  ['Neptune', 25],
])('%s agrees with the reference to %f″', (group, limit) => {
  const errors = reference.groups[group].map(
    ([target, unix, dut1, azimuth, elevation, temperature, pressure, humidity]) => {
      const refraction = pressure && { temperature, pressure, humidity };
      return apart(
        ephemeris(parseTarget(target), reference.site, { dut1, refraction })(taiFromUnix(unix)),
        { azimuth, elevation },
      );
    },
  );
  if (process.env.SHOW_ERRORS) console.log(group, Math.max(...errors).toFixed(3));
  expect(Math.max(...errors)).toBeLessThan(limit);
});

test.each([
  ['3C273, radec, 12:29:06.7, 02:03:08.6', '3C273', 187.2779167, 2.0523889],
  ['a | *b | c, radec J2000 cal, 187.5, -00:04:24, (1 2 3)', 'b', 187.5, -0.0733333],
  ['x, radec, 12.5h, -30.5d', 'x', 187.5, -30.5],
  ['x, radec, 12h30m00s, −30d30m00s', 'x', 187.5, -30.5],
  ['x, radec, 187:30:00d, +01:00', 'x', 187.5, 1],
  ['gal, 10:30, 0', 'gal 10:30 0', 10.5, 0],
])('the description %s', (description, name, longitude, latitude) => {
  expect(parseTarget(description)).toMatchObject({
    name,
    longitude: expect.closeTo(longitude, 6),
    latitude: expect.closeTo(latitude, 6),
  });
});

test.each([
  ['x, radec B1950, 1:00, 2:00', /B1950/],
  ['Vega, star', /"star"/],
  ['x, radec, 1:61:00, 0', /right ascension/],
  ['x, radec, 25:00:00, 0', /right ascension/],
  ['x, radec, 0, 91', /declination/],
  ['Pluto, special', /is not Sun/],
  ['x, azel, 1,5, 45,5', /too many numbers/],
])('the description %s is refused', (description, message) =>
  expect(() => parseTarget(description)).toThrow(message),
);

test('the chosen wrap holds the whole track, and no other that does is nearer', () => {
  const degrees = (min, max) =>
    fc.integer({ min: min * 4, max: max * 4 }).map((quarters) => quarters / 4);
  fc.assert(
    fc.property(
      degrees(0, 360),
      degrees(0, 300),
      degrees(0, 300),
      degrees(-270, 270),
      (first, back, on, from) => {
        const span = { first, least: first - back, most: first + on };
        const fits = [-720, -360, 0, 360].filter(
          (shift) => span.least + shift >= -270 && span.most + shift <= 270,
        );
        const chosen = chooseWrap(span, from);
        if (fits.length === 0) return chosen === undefined;
        return (
          fits.includes(chosen) &&
          fits.every((shift) => Math.abs(first + chosen - from) <= Math.abs(first + shift - from))
        );
      },
    ),
    { seed: 5, numRuns: 2000 },
  );
});

describe('a sky track', () => {
  const START = taiFromUnix(Date.UTC(2027, 0, 1) / 1000);
  /** A star that crosses the meridian this many hours after the start. */
  const star = (transit, latitude) => ({
    name: 'star',
    frame: 'radec',
    latitude,
    longitude: (siderealHours(START, ARRAY_CENTRE) + transit) * 15,
  });
  const surveyed = (course, from = 0) => surveySky(course, ARRAY_CENTRE, START, from);

  test.each([
    ['through north', { target: star(1, 10), duration: 7200 }],
    ['just clear of the zenith', { target: star(0.25, -29.9), duration: 1800 }],
    [
      'of the Moon, with refraction',
      {
        target: parseTarget('Moon'),
        duration: 600,
        refraction: { temperature: 20, pressure: 900, humidity: 50 },
      },
    ],
    ['of one second', { target: star(1, -60), duration: 1 }],
    [
      'with an offset',
      {
        target: star(1, -60),
        duration: 60,
        pattern: { type: 'offset', crossElevation: 3600, elevation: -900 },
      },
    ],
    [
      'five-point',
      { target: star(1, -60), duration: 100, pattern: { type: 'five-point', offset: 1800 } },
    ],
    [
      'raster',
      {
        target: star(0, 10),
        duration: 300,
        pattern: { type: 'raster', width: 7200, height: 7200, rows: 9 },
      },
    ],
    [
      'spiral',
      { target: star(1, -60), duration: 300, pattern: { type: 'spiral', radius: 3600, turns: 8 } },
    ],
  ])('%s has no jump, and interpolates to 0.1″', (_name, course) => {
    const survey = surveyed(course);
    const { path, warnings } = skyPath(course, ARRAY_CENTRE, START, survey);
    const table = skyPoints(path).slice(0, path.count);
    expect([survey.problems, warnings, findTableFault(table)]).toEqual([[], [], undefined]);
    const aim = aimOf(course, ARRAY_CENTRE, START);
    const at = (index) => (index >= 0 && index < path.count ? pointAt(table, index) : undefined);
    let worst = 0;
    for (let index = 0; index + 1 < path.count; index++) {
      const segment = {
        before: at(index - 1),
        from: at(index),
        to: at(index + 1),
        after: at(index + 2),
      };
      for (const share of [0.2, 0.5, 0.8]) {
        const time = segment.from[0] + share * (segment.to[0] - segment.from[0]);
        for (const method of ['Spline', 'Newton'])
          worst = Math.max(worst, apart(interpolate(segment, time, method), aim(time)));
      }
    }
    expect(worst).toBeLessThan(0.1);
  });

  test('the wrap follows where the dish stands', () => {
    const course = { target: star(0, -80), duration: 60 };
    expect([-200, 200].map((from) => Math.round(surveyed(course, from).first.azimuth))).toEqual([
      -180, 180,
    ]);
  });

  test.each([
    [star(8, 0), 60, /below the 15° horizon limit.*rises above it at 2027-01-01T03:10/],
    [star(0, 60), 60, /never rises/],
    [star(-4, 0), 7200, /sets below the 15° limit at 2027-01-01T00:5/],
    [star(0.5, -30.7), 3600, /too near the zenith/],
  ])('says before moving why it cannot be followed: %#', (target, duration, message) => {
    expect(surveyed({ target, duration }).problems).toEqual([expect.stringMatching(message)]);
  });

  test('an offset is an angle on the sky, whatever the elevation', () => {
    const course = {
      target: parseTarget('azel, 100, 80'),
      duration: 1,
      pattern: { type: 'offset', crossElevation: 60, elevation: 0 },
    };
    expect(aimOf(course, ARRAY_CENTRE, START)(START).azimuth).toBeCloseTo(
      100 + 60 / 3600 / Math.cos((80 * Math.PI) / 180),
      6,
    );
  });

  test('no pattern goes beyond its reach', () => {
    const size = fc.integer({ min: 1, max: 36_000 });
    const count = fc.integer({ min: 2, max: 1000 });
    const of = (type, fields) => fc.record({ type: fc.constant(type), ...fields });
    const patterns = fc.oneof(
      of('offset', { crossElevation: size, elevation: size }),
      of('five-point', { offset: size }),
      of('raster', { width: size, height: size, rows: count }),
      of('spiral', { radius: size, turns: count }),
    );
    fc.assert(
      fc.property(patterns, fc.integer({ min: 0, max: 1e6 }), (pattern, step) => {
        const { least, most } = reachOf(pattern);
        for (const [axis, offset] of offsetAt(pattern, step / 1e6).entries()) {
          expect(offset).toBeGreaterThan(least[axis] - 1e-6);
          expect(offset).toBeLessThan(most[axis] + 1e-6);
        }
      }),
      { seed: 1, numRuns: 1000 },
    );
  });

  test('a five-point dwells on the centre and on each arm', () => {
    const dwells = [0.1, 0.3, 0.5, 0.7, 0.9].map((progress) =>
      offsetAt({ type: 'five-point', offset: 9 }, progress),
    );
    expect(dwells).toEqual([
      [0, 0],
      [0, 9],
      [0, -9],
      [9, 0],
      [-9, 0],
    ]);
  });
});

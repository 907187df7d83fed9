/** Satellites, proper motion, and the patterns of Scheduling Blocks. */
import { describe, expect, test } from 'vitest';
import { Catalogue, Plan, taiFromUnix } from '../../src/client/index.js';
import { ARRAY_CENTRE } from '../../src/domain/limits.js';
import { withMotion } from '../../src/domain/track/course.js';
import { offsetAt, patternSchema, reachOf } from '../../src/domain/track/pattern.js';
import { parseTarget } from '../../src/domain/track/target.js';
import { aimOf } from '../../src/sky/aim.js';
import { driveWarnings } from '../../src/sky/drive-warnings.js';
import { ephemeris } from '../../src/sky/horizon.js';
import { surveySky } from '../../src/sky/survey.js';
import { displaced, offsetFrom } from '../../src/sky/vectors.js';
import satellites from '../data/satellite-reference.json';

const START = '2027-01-01T00:00:00Z';
const TAI = taiFromUnix(Date.parse(START) / 1000);
const apart = (a, b) => 3600 * Math.hypot(...offsetFrom(a, b));
const seen = (target, settings) => ephemeris(target, ARRAY_CENTRE, settings);
const dryRun = async (scan, start = START, site = undefined) =>
  (
    await Plan.parse(JSON.stringify({ name: 'p', dishes: ['SKA001'], band: 2, scans: [scan] }))
  ).dryRun({ start, site });

describe('a satellite', () => {
  test.each(Object.entries(satellites))(
    'in a %s orbit agrees with Skyfield',
    (name, { target, rows }) => {
      const errors = rows.map(([unix, dut1, azimuth, elevation]) =>
        apart(seen(parseTarget(target), { dut1 })(taiFromUnix(unix)), { azimuth, elevation }),
      );
      if (process.env.SHOW_ERRORS) console.log(name, Math.max(...errors).toFixed(3));
      expect(Math.max(...errors)).toBeLessThan(0.1);
    },
  );

  test('is read from a file of elements, and refused if they are damaged', () => {
    const { target } = satellites.low;
    const [, , first, second] = target.split(', ');
    expect(
      parseTarget(new Catalogue(`LOW SAT\n${first}\n${second}\n`).describe('low sat')).elements,
    ).toEqual([first, second]);
    expect(parseTarget(`LOW SAT\n${first}\n${second}`).name).toBe('LOW SAT');
    expect(() => parseTarget(target.replace('51.6', '51.7'))).toThrow(/line 2 .* checksum/);
    expect(() => parseTarget(target.replace(/ +/g, ' '))).toThrow(/every space kept/);
  });

  test('earns a warning for old elements, and for rates above the drives', async () => {
    expect(await dryRun({ target: satellites.stationary.target, duration: 60 })).toMatchObject({
      ok: true,
      warnings: [],
    });
    expect(
      (await dryRun({ target: satellites.stationary.target, duration: 60 }, '2027-02-01T00:00:00Z'))
        .warnings,
    ).toEqual([expect.stringMatching(/31.0 days old/)]);
    const scan = { target: satellites.low.target, duration: 60 };
    const slow = {
      azimuth: { rate: 0.02, acceleration: 1 },
      elevation: { rate: 1, acceleration: 1 },
      settling: 1,
    };
    const { couldStartAt } = await dryRun(scan);
    const pass = await (
      await Plan.parse(JSON.stringify({ name: 'p', dishes: ['SKA001'], band: 2, scans: [scan] }))
    ).dryRun({ start: couldStartAt });
    expect(pass.problems).toEqual([]);
    const course = { target: parseTarget(scan.target), duration: 60 };
    const found = surveySky(
      course,
      ARRAY_CENTRE,
      taiFromUnix(Date.parse(couldStartAt) / 1000 + 5),
      0,
    );
    expect(driveWarnings(course, found, slow)).toEqual([
      expect.stringMatching(
        /azimuth changes at a rate of up to 0\.\d+°\/s, above the drive's 0.02/,
      ),
    ]);
    expect((await dryRun(scan, '2057-01-01T00:00:00Z')).problems[0]).toMatch(/no orbit/);
  });
});

test('proper motion is on the sky, and counts from its epoch', () => {
  const star = parseTarget('x, radec, 60, -70');
  const [longitude, latitude] = displaced(60, -70, (11 * -3) / 3600, (11 * 4) / 3600);
  const moved = withMotion(star, { ra: -3000, dec: 4000, epoch: 2016, parallax: 0 });
  expect(apart(seen(moved)(TAI), seen({ ...star, longitude, latitude })(TAI))).toBeLessThan(0.02);
  const near = withMotion(parseTarget('pole of the ecliptic, radec, 90, -66.56'), {
    ra: 0,
    dec: 0,
    epoch: 2000,
    parallax: 700,
  });
  expect(apart(seen(near)(TAI), seen({ ...near, motion: undefined })(TAI))).toBeCloseTo(0.69, 1);
});

test.each(['x, radec, 60, -70', 'x, gal, 280, -33'])(
  "offsets on the sky's axes are east and north of %s",
  (description) => {
    const target = parseTarget(description);
    const refraction = { temperature: 20, pressure: 900, humidity: 50 };
    // North, turned through 90°, is east.
    const pattern = { type: 'offset', crossElevation: 0, elevation: 3600, axes: 'sky', angle: 90 };
    const [longitude, latitude] = displaced(target.longitude, target.latitude, 1, 0);
    const aim = aimOf({ target, pattern, duration: 1, refraction }, ARRAY_CENTRE, TAI);
    expect(
      apart(aim(TAI), seen({ ...target, longitude, latitude }, { refraction })(TAI)),
    ).toBeLessThan(0.5);
  },
);

const block = (kind, parameters, coordinate) =>
  JSON.stringify({
    telescope: 'ska_mid',
    targets: [
      {
        target_id: 't',
        reference_coordinate: {
          kind: 'icrs',
          ra_str: '06:00:00',
          dec_str: '-80:00:00',
          ...coordinate,
        },
        pointing_pattern: { active: kind, parameters: [{ kind, ...parameters }] },
      },
    ],
    csp_configurations: [{ config_id: 'c', midcbf: { frequency_band: '2' } }],
    dish_allocations: {
      dish_ids: ['SKA001'],
      scan_sequence: [{ target_ref: 't', csp_configuration_ref: 'c', scan_duration_ms: 600_000 }],
    },
  });

test.each([
  [
    'CrossScanParameters',
    { offset_arcsec: 600 },
    /cross-scan to 600″.*dish's axes/,
    [
      [0, -600, 0],
      [0.4, 600, 0],
      [0.6, 0, -600],
      [1, 0, 600],
    ],
  ],
  [
    'RasterParameters',
    { row_length_arcsec: 800, row_offset_arcsec: 100, n_rows: 3, pa: 90, unidirectional: true },
    /3 rows, 800″ by 200″, all in one direction.*90° from north through east/,
    [
      [0, -100, 400],
      [0.375, 0, 400],
      [1, 100, -400],
    ],
  ],
  [
    'StarRasterParameters',
    { row_length_arcsec: 800, n_rows: 2, row_offset_angle: 90 },
    /star of 2 rows.*90° apart, back and forth/,
    [
      [0, -400, 0],
      [0.2, 0, 0],
      [0.6, 0, -400],
      [0.8, 0, 0],
    ],
  ],
  [
    'SpiralParameters',
    { scan_extent: { value: 2, unit: 'deg' }, scan_speed: { value: 6, unit: 'arcmin / s' } },
    /7200″ wide, of 16 arms at 360″\/s/,
    [
      [0, 0, 0],
      [0.05, 0, 0],
      [1, 0, 0],
    ],
  ],
])(
  '%s is followed as stated, smoothly and within its reach',
  async (kind, parameters, words, places) => {
    const plan = await Plan.parse(block(kind, parameters));
    const { problems, warnings, observations } = await plan.dryRun({ start: START });
    expect([problems, warnings.filter((text) => /rate|fast/.test(text))]).toEqual([[], []]);
    expect(observations[0].scans).toMatchObject([{ pattern: expect.stringMatching(words) }]);
    const pattern = patternSchema.parse((await plan.resolve()).scans[0].pattern);
    for (const [progress, ...offset] of places)
      expect(offsetAt(pattern, progress, 600)).toEqual(
        offset.map((value) => expect.closeTo(value, 6)),
      );

    const path = Array.from({ length: 6001 }, (_, n) => offsetAt(pattern, n / 6000, 600));
    const speeds = path
      .slice(1)
      .map(([x, y], n) => 10 * Math.hypot(x - path[n][0], y - path[n][1]));
    expect(Math.max(...path.flat().map(Math.abs))).toBeLessThanOrEqual(
      Math.max(...reachOf(pattern).most) + 1e-6,
    );
    expect(
      Math.max(...speeds.slice(1).map((speed, n) => Math.abs(speed - speeds[n]))),
    ).toBeLessThan(10);
    if (kind === 'SpiralParameters') expect(Math.max(...speeds)).toBeCloseTo(360, 0);
  },
);

test("a block's proper motion is applied when asked, and else is said not to be", async () => {
  const text = block('SinglePointParameters', {}, { pm_ra: 100, epoch: 2016 });
  expect((await Plan.parse(text)).warnings).toEqual([
    expect.stringMatching(/not applied; --proper-motion/),
  ]);
  const asked = await Plan.parse(text, undefined, { properMotion: true });
  expect([asked.warnings, (await asked.resolve()).scans[0].properMotion]).toEqual([
    [],
    { ra: 100, dec: 0, epoch: 2016 },
  ]);
  expect(
    (await dryRun({ target: 'Sun', duration: 5, properMotion: { ra: 1 } })).problems[0],
  ).toMatch(/is for a radec target/);
});

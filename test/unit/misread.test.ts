/** Files that could point a dish at the wrong sky. Each is read rightly, or refused by name. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import {
  Catalogue,
  parseTable,
  Plan,
  readSiteFile,
  readTableFile,
  taiFromUnix,
} from '../../src/client/index.js';
import { checkRequest } from '../../src/domain/command/table.js';
import { durationSeconds } from '../../src/domain/common/durations.js';
import { siteSchema } from '../../src/domain/site.js';
import { parseTarget } from '../../src/domain/track/target.js';
import { pointingModelFor } from '../support/exercises.js';
import { cli, scratchFile } from '../support/processes.js';
import { POLAR } from '../support/tracks.js';

const path = (name) => fileURLToPath(new URL(`../data/misread/${name}`, import.meta.url));
const text = (name) => readFileSync(path(name), 'utf8');
const tai = (iso) => taiFromUnix(Date.parse(iso) / 1000);
const ROWS = '\n0 30 60\n10 31 61';
const SWAPPED = [0, 60, 30, 10, 61, 31];
const DATES = '\n2027-03-01 22:00:00,60,30\n2027-03-01 22:00:10,61,31';
const from = (start) => [start, 60, 30, start + 10, 61, 31];
const ecsv = (meta, first, second) => `# %ECSV 1.0
# ---
# datatype:
# - {name: time, datatype: string}
# - {name: coord.az, unit: deg, datatype: float64}
# - {name: coord.alt, unit: arcmin, datatype: float64, description: time in hours}
# meta: !!omap
# - __serialized_columns__:
#     time:
#       __class__: astropy.time.core.${meta.replaceAll('; ', '\n#       ')}
#       value: !astropy.table.SerializedColumn {name: time}
# schema: astropy-2.0
time coord.az coord.alt
${first} 60 1800
${second} 61 1860`;

test.each([
  [text('comment-header.txt'), SWAPPED],
  [text('spaced-header.txt'), SWAPPED],
  [`Time from start Elevation [deg] Azimuth [deg]${ROWS}`, SWAPPED],
  [`# 1: time\n# 2: elevation\n# 3: azimuth${ROWS}`, SWAPPED],
  [text('sast.csv'), from(tai('2027-03-01T20:00Z'))],
  [`time UTC+2,az,el${DATES}`, from(tai('2027-03-01T20:00Z'))],
  [`# time zone: SAST\nt,az,el${DATES}`, from(tai('2027-03-01T20:00Z'))],
  [`t (TAI),az,el${DATES}`, from(tai('2027-03-01T22:00Z') - 37)],
  [text('microseconds.csv'), [0, 60, 30, 1, 60.1, 30.05]],
  [text('minutes.ecsv'), [0, 60, 30, 60, 60.1, 30.1]],
  [`# t el az\n# min deg deg${ROWS}`, [0, 60, 30, 600, 61, 31]],
  [`# times are in minutes\nt el az${ROWS}`, [0, 60, 30, 600, 61, 31]],
  [`# Scan three, with times in minutes\nt el az${ROWS}`, [0, 60, 30, 600, 61, 31]],
  ['JD,az,el\n2461466.5,60,30\n2461466.50011574074,61,31', from(tai('2027-03-02T00:00Z'))],
  [
    ecsv('Time; format: isot; scale: tai', '2027-03-01T22:00:00', '2027-03-01T22:00:10'),
    from(tai('2027-03-01T22:00Z') - 37),
  ],
  [ecsv('TimeDelta; format: jd; scale: tai', 0, 0.5), [0, 60, 30, 43_200, 61, 31]],
])('the table %#', (table, points) => {
  expect([...parseTable(table).points]).toEqual(points.map((value) => expect.closeTo(value, 3)));
});

test.each([
  [`Time (CEST),az,el${DATES}`, /line 1: "cest"/],
  [`Local time,az,el${DATES}`, /"local"/],
  [`# all in SAST\nt,az,el${DATES}`, /line 1: it speaks of SAST/],
  [`t (SAST),az,el${DATES.replace(':00,', ':00Z,')}`, /marked Z/],
  ['t,az,el,zone\n0,60,30,x\n1,60,30,x', /column "zone"/],
  ['UTC [h],az,el\n22,60,30\n23,60,30', /no date/],
  [`t az[gon] el${ROWS}`, /"gon" is said of the azimuth/],
  [`t az_gon el${ROWS}`, /"gon"/],
  [`t az_offset el${ROWS}`, /"offset"/],
  [`t,az from south,el\n0,60,30\n1,60,30`, /"south"/],
  [`# time height bearing${ROWS}`, /line 1: the header does not name/],
  [`# elevation and azimuth against time${ROWS}`, /line 1: it speaks of elevation, azimuth, time/],
  [`t az el${ROWS}\nt el az\n20 30 60`, /line 4: this header differs/],
  [`t az el${ROWS}\n# t el az\n20 30 60`, /line 4: this header differs/],
  ['{"unit": "rad", "table": [0, 1, 20, 1, 1, 20]}', /key "unit"/],
  [ecsv('Time; format: mjd; scale: tt', 61465, 61466), /"tt"/],
  [
    JSON.stringify(pointingModelFor('SKA001', 'Band_2')),
    /is a pointing model, and not a track table/,
  ],
])('the table %# is refused', (table, message) => expect(() => parseTable(table)).toThrow(message));

const PLAIN = 'time,az,el\n0,100,50\n60,101,50';

test.each([
  ['# Slew time (min): 2'],
  ['# Start time (MJD): 61400.8'],
  ['# Time (h) = 3'],
  ['# start time: MJD 61400.8'],
  ['# Settling time [ms] 200'],
  ['# Lowest elevation (rad): 0.3'],
  ['# 5 min, 2 arcmin, calm'],
  ['# minute scan, radian throw, calm'],
  ['Night 3 2027'],
  ['3 March 2027'],
  ['Run 7, 12, 2027'],
  ['# Slew time in minutes', /line 1: "time in minutes" was taken for a remark/],
])('%s, above a header, changes nothing', (remark, warning) => {
  for (const rows of [PLAIN, PLAIN.replaceAll(',', ' ')]) {
    const { points, timeBase, warnings } = parseTable(`${remark}\n${rows}`);
    expect([timeBase, ...points]).toEqual(['relative', 0, 100, 50, 60, 101, 50]);
    expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
  }
});

test('a remark among the rows changes nothing', () => {
  expect([...parseTable(`${PLAIN}\n# Slew time (min): 2\n120,102,50`).points].at(-3)).toBe(120);
});

test('a label in a heading is named, and the table is read', () => {
  const { points, warnings } = parseTable(PLAIN.replace('az,el', 'Az_SKA001,el_refracted'));
  expect([...points]).toEqual([0, 100, 50, 60, 101, 50]);
  expect(warnings).toEqual([expect.stringMatching(/"SKA001".*"refracted"/)]);
});

test('a column that is not used is named', () => {
  expect(parseTable('t,az,el,parallactic\n0,60,30,1\n1,60,30,1').warnings).toEqual([
    expect.stringContaining('"parallactic"'),
  ]);
});

test.each([
  '04 08 20.38 -17 27 11',
  'x, radec, 04 08 20.38 −17 27 11',
  'x, radec, 04ʰ08ᵐ20ˢ.38, –17°27′11″',
  'x, radec, 04h08m20.s38, -17º27’11”',
  'x, radec, RA = 04:08:20.38, Dec = 17:27:11 S',
  'x, radec, 4:08:20.38, S 17 27 11',
  'x, radec, 4:08:20.38, 17d27m11sS',
  'ICRS coord. (ep=J2000) : 04 08 20.38 -17 27 11 (Radio) [ 1 1 90 ] A',
  new Catalogue(text('south.csv')).describe('A'),
])('the target %s', (description) => {
  expect(parseTarget(description)).toMatchObject({
    frame: 'radec',
    longitude: expect.closeTo(62.084917, 5),
    latitude: expect.closeTo(-17.453056, 5),
  });
});

test.each([
  [text('decimal-comma.csv'), /decimal comma/],
  ['A, radec, 4:08:20,38', /decimal comma/],
  ['A, radec, 4:08:20, 17:27:11s', /seconds or south/],
  ['A, radec, 4:08:20, -17:27:11S', /both a sign and a hemisphere/],
  ['A, radec, 4:08:20, 17:27:11, S', /extra field "S"/],
  ['A, radec, 4:08:20, 17:27:11, (1 2), B1950', /extra field/],
  ['A, radec J2015.5, 4:08:20, 17:27:11', /J2015.5/],
  ['A, radec 1950, 4:08:20, 17:27:11', /1950/],
  ['A, radec, Dec 17:27:11, RA 4:08:20', /marked "Dec"/],
  ['A, special, 1, 2', /extra field/],
  ['# Epoch: B1950\nA, radec, 4:08:20, 17:27:11', /line 1 gives another epoch/],
  ['name,tags,dec,ra\nA, radec, 17.5, 62.1', /latitude first/],
  ['name,tags,RA (hours),Dec\nA, radec, 4.14, 17.5', /says hours/],
  ['A, radek, 4.14, 17.5\nB, radec, 1, 2', /line 1.*did you mean "radec"/],
])('the catalogue %j is refused', (catalogue, message) => {
  expect(() => new Catalogue(catalogue).describe('A')).toThrow(message);
});

test('names and ids stay as typed', async () => {
  expect(new Catalogue(text('hash-name.csv')).describe('Field #3')).toMatch(/2:00:00/);
  expect(await (await Plan.read(path('numeric-ids.yaml'))).resolve()).toMatchObject({
    name: '007',
    scans: [{ name: '1.10', scanId: '0012' }],
  });
});

const plan = (more, scan = '') =>
  `name: p\nband: 5A\nscans: [{ target: "${POLAR}", duration: 01:30:00 ${scan}}]\n${more}`;
const siteOf = (names, more) =>
  siteSchema.parse({
    dishes: Object.fromEntries(names.map((name) => [name, { ds: { endpoint: 'opc.tcp://h:1' } }])),
    ...more,
  });
const dryRun = async (contents, site) =>
  (await Plan.parse(contents)).dryRun({ site, start: '2027-01-01T21:30:00Z' });

test('a band, a duration, an LST and a dish are taken as observers write them', async () => {
  const written = plan('dishes: [36, "001"]\nconstraints: { lst: { start: 5:30, end: 5h45m } }');
  const {
    problems,
    observations: [
      {
        dishes,
        scans: [scan],
      },
    ],
  } = await dryRun(written, siteOf(['SKA001', 'MKT036']));
  expect([problems, dishes, scan.band, Date.parse(scan.end) - Date.parse(scan.start)]).toEqual([
    [],
    ['MKT036', 'SKA001'],
    '5a',
    5_400_000,
  ]);
  await expect(dryRun(written, siteOf(['SKA001', 'MKT001', 'SKA036']))).rejects.toThrow(
    /could be SKA001 or MKT001/,
  );
  expect(durationSeconds('1:30')).toBeUndefined();
  expect(
    checkRequest('ConfigureBand', {
      dish: 'A',
      input: JSON.parse(text('configure-interface.json')),
    }).input.dish.receiver_band,
  ).toBe('2');
});

test('band 5b with no sub-band says so', async () => {
  const read = await Plan.read(path('band-5b-no-sub-band.yaml'));
  for (const warnings of [(await read.dryRun()).warnings, read.warningsAt()])
    expect(warnings).toContainEqual(expect.stringMatching(/no sub-band was chosen/));
});

test('a file of the wrong sort is told what it is', async () => {
  const workbook = scratchFile('t.xlsx', zipSync({ 'xl/workbook.xml': new Uint8Array(9) }));
  const model = scratchFile('m.json', JSON.stringify(pointingModelFor('SKA001', 'Band_2')));
  await expect(readTableFile(workbook)).rejects.toThrow(/is a workbook; save the sheet as CSV/);
  await expect(Plan.read(model)).rejects.toThrow(/is a pointing model, and not a plan/);
  await expect(Plan.read(path('site-refraction.yaml'))).rejects.toThrow(/is a site file/);
  await expect(Plan.read(path('sast.csv'))).rejects.toThrow(/is a track table/);
  await expect(readSiteFile(path('band-5A.yaml'))).rejects.toThrow(/is a plan/);
  await expect(Catalogue.read(path('band-5A.yaml'))).rejects.toThrow(/is a plan/);
});

test('sizes are checked before aliases are written out, and plan has the limits of observe', async () => {
  const scans = (count) => Array(count).fill(`{ target: "${POLAR}", duration: 5 }`);
  const merges = Array.from({ length: 2000 }, (_, n) => `- { <<: *o, name: o${n} }`);
  await expect(
    Plan.parse(
      `name: c\nobservations:\n- &o { name: o, dishes: all, band: 2, scans: [${scans(500)}] }\n${merges.join('\n')}`,
    ),
  ).rejects.toThrow(/line \d+: with its aliases written out/);
  await expect(Plan.parse(text('cycle.yaml'))).rejects.toThrow(/line 5: the alias \*s is inside/);
  await expect(Plan.parse(plan('dishes: all\nname: q'))).rejects.toThrow(
    /line 5: the key "name" is given twice/,
  );
  await expect(
    Plan.parse(plan(`dishes: all\nreceiver: { x: ${'y'.repeat(800_000)} }`)),
  ).rejects.toThrow(/750 kB/);
  const dishes = Array.from({ length: 1001 }, (_, n) => `  D${n}: *d`);
  await expect(
    readSiteFile(
      scratchFile(
        's.yaml',
        `dishes:\n  A: &d { ds: { endpoint: "opc.tcp://h:1" } }\n${dishes.join('\n')}`,
      ),
    ),
  ).rejects.toThrow(/from 1 to 1000 dishes/);
});

test("azel has the site's refraction, as a plan does", async () => {
  const words = ['azel', 'x, radec, 4:08:20, -65:45:09', '--at', '2027-03-04T23:00:00Z', '--json'];
  const [plain, bent] = await Promise.all([
    cli(words),
    cli(words, { DISHFLOW_SITE: path('site-refraction.yaml') }),
  ]);
  expect(3600 * (bent.json.elevation - plain.json.elevation)).toBeCloseTo(140, -1);
});

const blockRun = async (name, options, site) =>
  (await Plan.read(path(name), options)).dryRun({ site, start: '2026-11-02T13:10:00Z' });

test('blocks with altaz, in the older layout, and on the Sun', async () => {
  expect((await blockRun('block-altaz.json')).observations[0].scans).toMatchObject([
    { elevation: { least: 60 }, azimuth: { first: -90 } },
  ]);
  expect((await blockRun('block-older.json')).observations).toMatchObject([
    { dishes: ['SKA001'], scans: [{ band: '1' }] },
  ]);
  const [usual, sky] = [
    await blockRun('block-sun-offset.json'),
    await blockRun('block-sun-offset.json', { offsetAxes: 'sky' }),
  ];
  expect(usual.warnings).toEqual([expect.stringMatching(/the dish's axes.*--offset-axes sky/)]);
  expect([usual, sky].map(({ observations }) => observations[0].scans[0].pattern)).toEqual([
    'offset by 0″ in cross-elevation and 3600″ in elevation',
    'offset by 0″ east and 3600″ north',
  ]);
});

test("the noise diode's times are counted in the site's quanta, or it is said to be left alone", async () => {
  const { tuningsOf } = await import('../../src/domain/observation/tunings.js');
  const { observationSchema } = await import('../../src/domain/observation/plan.js');
  expect(await blockRun('block-noise-diode.json')).toMatchObject({
    ok: true,
    warnings: [expect.stringMatching(/noise diode is left alone/)],
  });
  const parsed = observationSchema.parse(
    await (await Plan.read(path('block-noise-diode.json'))).resolve(),
  );
  expect(
    tuningsOf(parsed, siteOf(['SKA001'], { noiseDiodeQuantum: '4us' })).tunings[0].receiver
      .spfrx_processing_parameters,
  ).toEqual([
    { attenuation_1_pol_x: 10 },
    { noise_diode: { periodic: { period: 25_000, duty_cycle: 12_500, phase_shift: 0 } } },
  ]);
});

/** Lists that loop, and the catalogues that observatories keep. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { Catalogue, Plan, taiFromUnix } from '../../src/client/index.js';
import { ARRAY_CENTRE } from '../../src/domain/limits.js';
import { siteSchema } from '../../src/domain/site.js';
import { parseTarget } from '../../src/domain/track/target.js';
import { ephemeris } from '../../src/sky/horizon.js';
import { hasOrbit } from '../../src/sky/satellite.js';
import { noPublicData, publicFile } from '../support/shared-data.js';

const tai = (iso) => taiFromUnix(Date.parse(iso) / 1000);
/** At LST 8.13 h. */
const START = '2027-01-01T00:00:00Z';
const dryRun = async (text, options, start = START) =>
  (await Plan.parse(text, undefined, options)).dryRun({ start });
const namesIn = ({ observations }) => observations[0].scans.map(({ name }) => name).join(' ');

describe('a list', () => {
  const ASTROKAT = `instrument: { band: l, product: c856M4k }
durations: { obs_duration: 1500 }
observation_loop:
  - LST: 7:30-9.5
    target_list:
      - name=a, radec=8:00:00 -60:00:00, tags=target, duration=200
      - name=down, radec=20:00:00 10:00:00, tags=target, duration=200
      - name=b, gal=275 -10, duration=200.0
      - name=J1 | *cal, radec=8:30:00 -50:00:00, duration=30, cadence=500, model=(1, 2, 3)
`;

  test("of astrokat's repeats until its time is up, with its calibrator whenever that is due", async () => {
    const run = await dryRun(ASTROKAT);
    expect(namesIn(run)).toBe('cal a b a cal b a b');
    expect(run.observations[0].scans[0].band).toBe('2');
    expect(run.warnings).toEqual([
      expect.stringMatching(/^line 7, .*passed over while down is below/),
    ]);
    expect(run.leftToOthers.join()).toMatch(/instrument.product.*tags.*model/);
  });

  test('of our own does the same', async () => {
    const scans = [
      { target: 'a, radec, 8:00:00, -60:00:00', duration: 200 },
      { target: 'b, gal, 275, -10', duration: 200 },
      { target: 'cal, radec, 8:30:00, -50:00:00', duration: 30, cadence: '500s' },
    ];
    const own = (duration) =>
      dryRun(JSON.stringify({ name: 'p', dishes: 'all', band: 2, duration, scans }));
    expect(namesIn(await own('25m'))).toBe(namesIn(await dryRun(ASTROKAT)));
    expect(namesIn(await own())).toBe('cal a b');
    expect((await own('7d')).warnings[0]).toMatch(/ends early/);
    scans.push({ target: 'azel, 180, 50', duration: 1 });
    expect((await own('7d')).problems).toEqual([expect.stringMatching(/over 500 scans/)]);
  });

  test('gives way to the next as its sidereal time begins', async () => {
    const next = '  - LST: 8.3-12\n    target_list:\n      - name=c, azel=180 60, duration=300\n';
    expect(namesIn(await dryRun(ASTROKAT + next))).toBe('cal a b a c c');
  });

  test('is refused outside its sidereal times, and is told when it could start', async () => {
    const { problems, couldStartAt } = await dryRun(ASTROKAT, {}, '2027-01-01T03:00:00Z');
    expect(problems).toEqual([expect.stringMatching(/^line 4, .*outside 7.5 h to 9.5 h/)]);
    expect((await dryRun(ASTROKAT, {}, couldStartAt)).ok).toBe(true);
  });

  test.each([
    ['band: l, ', '', /line 1, instrument: .*give --band/],
    ['tags=target', 'type=drift_scan', /line 6, .*type=drift_scan is not supported/],
    ['cadence=', 'cadense=', /line 9, .*"cadense" is not understood/],
    ['7:30-9.5', '7.5', /line 4, .*must be a range/],
  ])('with "%s" changed to "%s" is refused', async (from, to, reason) => {
    await expect(dryRun(ASTROKAT.replace(from, to))).rejects.toThrow(reason);
  });

  test('takes its band from --band', async () => {
    const { observations } = await dryRun(ASTROKAT.replace('band: l, ', ''), { band: '1' });
    expect(observations[0].scans[0].band).toBe('1');
  });

  test.skipIf(noPublicData)('gives each target the time that astrokat does', async () => {
    // MeerKAT's dishes are slower.
    const drives = { azimuth: { rate: 2 }, settling: 3 };
    const site = siteSchema.parse({
      dishes: { A: { ds: { endpoint: 'opc.tcp://127.0.0.1:1' } } },
      drives,
    });
    const { observations } = await (
      await Plan.read(publicFile('astrokat/image-sim.yaml'))
    ).dryRun({ site });
    const seconds = {};
    for (const { name, start, end } of observations[0].scans)
      seconds[name] =
        (seconds[name] ?? 0) + Math.round((Date.parse(end) - Date.parse(start)) / 1000);
    expect(seconds).toMatchObject({ '1934-638': 180, '3C286': 80, '1827-360': 30 });
    expect(Object.values(seconds).filter((each) => each === 360)).toHaveLength(8);
  });
});

describe('a catalogue', () => {
  const EPOCHS = readFileSync(
    fileURLToPath(new URL('../data/misread/two-epochs.tle', import.meta.url)),
    'utf8',
  );
  const LINES = EPOCHS.split('\n').slice(4, 6).join('\n');
  const seen = (text, name, time = '2027-03-01T07:17:26Z') =>
    ephemeris(parseTarget(new Catalogue(text).describe(name)), ARRAY_CENTRE)(tai(time));

  test.each([
    '(400 2000 1.4), mas  VLBI, 42.27, -84.17, v=1980, Sy 1; X, ok  <10"; compact',
    ', a survey',
  ])('may have the notes "%s" after the position', (notes) => {
    const description = new Catalogue(`A | B, radec, 1:00:00, -30:00:00, ${notes}`).describe('b');
    expect(parseTarget(description)).toMatchObject({ longitude: 15, latitude: -30 });
    expect(() => parseTarget('A, radec, 1:00:00, -30:00:00, (1 2 3), B1950')).toThrow(/B1950/);
  });

  test('gives a satellite the elements of the nearest epoch', () => {
    expect(seen(EPOCHS, 'TESTSAT').elevation).toBeCloseTo(51.05, 2);
    const earlier = [EPOCHS, EPOCHS.split('\n').slice(0, 3).join('\n')];
    const [both, first] = earlier.map((text) => seen(text, '90001', '2027-02-27T03:00:00Z'));
    expect(both).toEqual(first);
  });

  test.each([
    'STAR ONE C2',
    'GAL 5',
    '1 KUNS-PF',
    '2019-071A',
    'TLE SAT',
    '#1 SAT',
    'SL-8 R/B, DEB',
  ])('has the satellite "%s"', (name) => {
    for (const title of [name, `0 ${name}`])
      expect(seen(`${title}\n${LINES}`, name)).toEqual(seen(LINES, '90001'));
  });

  const OMM = Object.entries({
    OBJECT_NAME: 'TEST (A)',
    EPOCH: '2027-03-01T00:00:00.000000',
    MEAN_MOTION: 14.2,
    ECCENTRICITY: '.0001',
    INCLINATION: 97.5,
    RA_OF_ASC_NODE: 120,
    ARG_OF_PERICENTER: 90,
    MEAN_ANOMALY: 10,
    NORAD_CAT_ID: 799500001,
    BSTAR: 0,
  });
  const csvOf = (pairs) => [0, 1].map((part) => pairs.map((pair) => pair[part]).join()).join('\n');

  test.each([
    ['CSV', csvOf(OMM)],
    [
      'JSON',
      JSON.stringify([Object.fromEntries(OMM), { ...Object.fromEntries(OMM), OBJECT_NAME: 'B' }]),
    ],
    ['XML', `<omm>${OMM.map(([key, value]) => `<${key}>${value}</${key}>`).join('')}</omm>`],
    ['text', `CCSDS_OMM_VERS = 2.0\n${OMM.map(([key, value]) => `${key} = ${value}`).join('\n')}`],
  ])('may be OMM as %s', (_form, text) => {
    for (const name of ['TEST (A)', '799500001'])
      expect(seen(text, name)).toEqual(seen(LINES, '90001'));
  });

  test('has no orbit for a satellite at any time after it has decayed', () => {
    const dragged = csvOf(
      Object.entries({ ...Object.fromEntries(OMM), MEAN_MOTION: 16, BSTAR: '.5E-2' }),
    );
    const { elements } = parseTarget(new Catalogue(dragged).describe('TEST (A)'));
    expect(elements[0]).toContain(' 50000-2 ');
    const days = Array.from({ length: 2000 }, (_, day) =>
      hasOrbit(elements, tai('2027-03-01') + 86_400 * day),
    );
    expect(days.lastIndexOf(true)).toBe(days.indexOf(false) - 1);
    expect(days[0]).toBe(true);
  });

  test.skipIf(noPublicData)("of SARAO's, or of CelesTrak's, is read", async () => {
    const file = publicFile('targets_pnt_L.csv');
    const calibrators = await Catalogue.read(file);
    const names = readFileSync(file, 'utf8').match(/^J[^,|]+/gm);
    expect(names.map((name) => parseTarget(calibrators.describe(name.trim()))).length).toBe(106);
    expect(
      (await Catalogue.read(publicFile('omm-stations.csv'))).describe('ISS (ZARYA)'),
    ).toContain('24130.36689744');
  });
});

test.each([
  [
    '{"interface": "https://schema.skao.int/ska-tmc-configure/4.1"}',
    /Configure document of TMC.*ConfigureBand/,
  ],
  ['{"scan": 1, "unit": "deg", "offsets": {}}', /pointing solution.*dishflow offsets/],
  ['azimuth,elevation,delta_azimuth,delta_elevation\n1,50,0,0', /fit-pointing/],
])('%s is named for what it is', async (text, reason) => {
  await expect(Plan.parse(text)).rejects.toThrow(reason);
});

/** What a plan says of its whole path, judged by the points that a dish would be given. */
import { fileURLToPath } from 'node:url';
import { Body, Equator, Horizon, Observer } from 'astronomy-engine';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Plan, readTableFile, taiFromUnix, unixFromTai } from '../../src/client/index.js';
import { ARRAY_CENTRE, FULL_RATES } from '../../src/domain/limits.js';
import { pathFor } from '../../src/domain/observation/leg.js';
import { observationSchema } from '../../src/domain/observation/plan.js';
import { siteSchema } from '../../src/domain/site.js';
import { pointAt } from '../../src/domain/track/points.js';
import { routeOf } from '../../src/sky/detours.js';
import { forecast } from '../../src/sky/forecast.js';
import { intentOf } from '../../src/sky/intent.js';
import { planNextLeg } from '../../src/sky/next-leg.js';
import { pointsOf } from '../../src/sky/points.js';
import { IN_PLACE, timelineContextOf } from '../../src/sky/timeline-context.js';
import { degreesBetween, direction } from '../../src/sky/vectors.js';
import { peaksOf } from '../support/tracks.js';

/** The Sun is due north, at 35.85°. */
const NOON = '2027-06-21T10:36:00Z';
const SATELLITE =
  'TESTSAT, tle, 1 90001U 26001A   27060.00000000  .00000000  00000-0  00000-0 0  9994, 2 90001  97.5000 120.0000 0001000  90.0000  10.0000 14.20000000  1005';
const tai = (iso) => taiFromUnix(Date.parse(iso) / 1000);
const path = (name) => fileURLToPath(new URL(`../data/misread/${name}`, import.meta.url));
const ofFile = async (name, options) => (await Plan.read(path(name))).dryRun(options);
const planOf = (fields) => ({ name: 'p', dishes: ['A'], band: 2, ...fields });
const dryRun = async (fields, start = NOON, site) =>
  (await Plan.parse(JSON.stringify(planOf(fields)))).dryRun({ start, site });
const dishAt = (location) => ({ location, ds: { endpoint: 'opc.tcp://127.0.0.1:1' } });
const siteOf = (more) => siteSchema.parse({ dishes: { A: dishAt(ARRAY_CENTRE) }, ...more });
const between = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((n) => n / 100);
const still = (azimuth, elevation) => ({ target: `azel, ${azimuth}, ${elevation}`, duration: 2 });
const apart = (a, b) =>
  degreesBetween(direction(a.azimuth, a.elevation), direction(b.azimuth, b.elevation));

function sunAt(time) {
  const date = new Date(1000 * unixFromTai(time));
  const here = new Observer(ARRAY_CENTRE.latitude, ARRAY_CENTRE.longitude, ARRAY_CENTRE.height);
  const { ra, dec } = Equator(Body.Sun, date, here, true, true);
  const { azimuth, altitude: elevation } = Horizon(date, here, ra, dec);
  return { azimuth, elevation };
}

/** What the dry run says, and the first leg's points if it has no problem. */
async function laidOut(fields, site = siteOf(), start = NOON) {
  const held = [];
  const tables = {
    put: async (table) => String(held.push(table) - 1),
    get: async (id) => held[id],
  };
  const intent = await intentOf(observationSchema.parse(planOf(fields)), tables, site);
  const context = timelineContextOf(tables, site, ['A']);
  const said = await forecast(intent, tai(start), context, IN_PLACE);
  if (said.problems.length > 0) return said;
  const scans = intent.scans.map((scan, index) => ({ ...scan, scan: index + 1 }));
  const { leg } = await planNextLeg({ ...intent, scans }, tai(start), context, IN_PLACE);
  const own = pathFor('A', leg);
  return { ...said, leg, points: (await pointsOf(own, tables, ARRAY_CENTRE)).slice(0, own.count) };
}

describe('the Sun', () => {
  const constraints = { separation: { Sun: 10 } };

  test.each([
    ['a table', { table: [0, 0, 35.85, 60, 0, 35.85] }],
    ['a table, between two of its points', { table: [0, -30, 36, 60, 30, 36] }],
    [
      'a pattern',
      { ...still(0, 47), duration: 200, pattern: { type: 'spiral', radius: 9000, turns: 2 } },
    ],
  ])('is kept from %s, by a plan or by the site', async (_what, scan) => {
    const refusal = [
      expect.stringMatching(/within \d\.\d° of the Sun at 2027-06-21T10:\S+, and must keep 10°/),
    ];
    expect((await dryRun({ scans: [scan] })).problems).toEqual([]);
    expect((await dryRun({ scans: [scan], constraints })).problems).toEqual(refusal);
    expect((await dryRun({ scans: [scan] }, NOON, siteOf({ sunRadius: 10 }))).problems).toEqual(
      refusal,
    );
  });

  test('is kept from the middle of a satellite pass', async () => {
    const scans = [{ target: SATELLITE, duration: 420 }];
    const plan = { scans, constraints: { separation: { Sun: 25 } } };
    expect((await dryRun(plan, '2027-03-01T07:10:17Z')).problems.join()).toMatch(
      /TESTSAT comes within .* of the Sun at 2027-03-01T07:1[56]/,
    );
  });

  test('is kept from each dish, as seen from its own place', async () => {
    const dishes = { A: dishAt(ARRAY_CENTRE), B: dishAt({ ...ARRAY_CENTRE, latitude: -30 }) };
    const isOk = async (names) =>
      (
        await dryRun(
          { dishes: names, scans: [still(0, 46.2)], constraints },
          NOON,
          siteOf({ dishes }),
        )
      ).ok;
    expect([await isOk(['A']), await isOk(['A', 'B'])]).toEqual([true, false]);
  });

  test('is passed by a detour, where there is one', async () => {
    expect((await ofFile('sun-table.yaml')).problems[0]).toMatch(/of the Sun/);
    expect(await ofFile('sun-move.yaml')).toMatchObject({
      ok: true,
      observations: [{ scans: [{}, { detour: [{ elevation: 25 }, { elevation: 25 }] }] }],
    });
    // With 60° to keep, no elevation will do, and only the other way round is left.
    const wide = {
      scans: [still(-100, 20), still(100, 20)],
      constraints: { separation: { Sun: 60 } },
    };
    const [west, east] = (await dryRun(wide)).observations[0].scans;
    expect(Math.abs(east.azimuth.first - west.azimuth.first)).toBe(160);
    const fixed = [-100, 100].map((azimuth) => ({ table: [0, azimuth, 20, 2, azimuth, 20] }));
    expect((await dryRun({ ...wide, scans: fixed })).problems).toEqual([
      expect.stringMatching(/the move to it comes within .* of the Sun at .*; no detour does/),
    ]);
  });

  test('is never nearer than its limit to a point of an accepted plan', async () => {
    const scan = fc.tuple(between(-70, 70), between(15, 70)).map((at) => still(...at));
    let detours = 0;
    const keepsAway = async (scans, Sun) => {
      const { points = [], leg } = await laidOut({ scans, constraints: { separation: { Sun } } });
      detours += leg?.scans.filter(({ path }) => path.via).length ?? 0;
      for (let index = 0; index < points.length / 3; index += 3) {
        const [time, azimuth, elevation] = pointAt(points, index);
        expect(apart({ azimuth, elevation }, sunAt(time))).toBeGreaterThan(Sun - 0.02);
      }
    };
    const scans = fc.array(fc.noBias(scan), { minLength: 2, maxLength: 3 });
    await fc.assert(fc.asyncProperty(scans, between(3, 20), keepsAway), { seed: 24, numRuns: 40 });
    expect(detours).toBeGreaterThan(5);
  });

  test('may be left by a dish that it has come to, and is not slewed into', () => {
    const around = {
      location: ARRAY_CENTRE,
      time: tai(NOON),
      limits: { Sun: 10 },
      rates: FULL_RATES,
    };
    const at = (azimuth, elevation) => ({ azimuth, elevation });
    expect(routeOf(at(5, 38), at(60, 50), around)).toEqual([]);
    expect(routeOf(at(60, 50), at(5, 38), around)).toMatchObject({ body: 'Sun', limit: 10 });
    expect(routeOf(at(-20, 40), at(20, 40), around)).toEqual([at(-20, 50), at(20, 50)]);
    expect(routeOf(at(0, 55), at(0, 20), around)).toEqual([at(-20, 55), at(-20, 20)]);
  });

  test('never traps a stowed dish, though it is overhead at noon in summer', () => {
    const stow = { azimuth: 0, elevation: 90.2 };
    const leaves = (minutes, azimuth, elevation) => {
      const time = tai('2026-12-25T10:35:00Z') + 60 * minutes;
      const [sun, goal] = [sunAt(time), { azimuth, elevation }];
      fc.pre(apart(goal, sun) > 12);
      const around = { location: ARRAY_CENTRE, time, limits: { Sun: 10 }, rates: FULL_RATES };
      const stops = routeOf(stow, goal, around);
      expect(stops).toBeInstanceOf(Array);
      [...stops, goal].forEach((to, index) => {
        const from = stops[index - 1] ?? stow;
        const along = (axis, share) => from[axis] + share * (to[axis] - from[axis]);
        for (let share = 0; share <= 1; share += 0.02)
          expect(
            apart({ azimuth: along('azimuth', share), elevation: along('elevation', share) }, sun),
          ).toBeGreaterThan(Math.min(10, apart(stow, sun) - 0.5));
      });
    };
    const cases = [between(-90, 90), between(-180, 180), between(15, 85)].map(fc.noBias);
    fc.assert(fc.property(...cases, leaves), { seed: 24, numRuns: 60 });
  });
});

describe('the drives', () => {
  test('have no room to stop after a scan that runs into a limit', async () => {
    expect((await ofFile('tip.yaml')).warnings).toEqual([
      expect.stringMatching(/ends too near the 15° elevation limit/),
    ]);
  });

  test('are turned right round by a table that crosses south, unless its wrap is chosen', async () => {
    const warningsWith = async (wrap) =>
      (await readTableFile(path('south-crossing.csv'), { wrap })).warnings;
    expect(await warningsWith()).toEqual([
      expect.stringMatching(/point 5 .*right round.*--wrap auto/),
    ]);
    expect(await warningsWith('auto')).toEqual([]);
  });

  test('are asked for no more than they have, unless the plan says so', async () => {
    const edge = (min, max, reach) =>
      fc.oneof(between(min, min + reach), between(max - reach, max), between(min, max));
    const table = fc
      .tuple(
        edge(-270, 270, 6),
        edge(15, 84, 1),
        between(-2, 2),
        between(-0.7, 0.7),
        between(-0.3, 0.3),
      )
      .map(([azimuth, elevation, across, up, bend]) => ({
        table: [0, 1, 2, 3].flatMap((t) => [
          t,
          azimuth + across * t,
          elevation + up * t + (bend * t * t) / 4,
        ]),
      }))
      .filter(({ table }) => observationSchema.safeParse(planOf({ scans: [{ table }] })).success);
    const pattern = fc
      .tuple(between(0, 359), edge(15, 84, 1), between(60, 1500), between(10, 40))
      .map(([azimuth, elevation, radius, duration]) => ({
        ...still(azimuth, elevation),
        duration,
        pattern: { type: 'spiral', radius, turns: 2 },
      }));
    const drive = fc.record({ rate: between(1, 3), acceleration: between(0.2, 1) });
    const drives = fc.record({ azimuth: drive, elevation: drive });
    let silent = 0;
    const keepsWithin = async (scans, drives) => {
      const { points, warnings } = await laidOut({ scans }, siteOf({ drives }));
      if (!points || warnings.some(({ message }) => /drive/.test(message))) return;
      silent++;
      for (const [axis, { rate, acceleration }] of Object.entries(peaksOf(points))) {
        expect(rate).toBeLessThan(drives[axis].rate * 1.01);
        expect(acceleration).toBeLessThan(drives[axis].acceleration * 1.01);
      }
    };
    const scans = fc.array(fc.oneof(table, table, pattern), { minLength: 1, maxLength: 2 });
    const numRuns = Number(process.env.DISHFLOW_TEST_RUNS ?? 200);
    await fc.assert(fc.asyncProperty(scans, fc.noBias(drives), keepsWithin), { seed: 24, numRuns });
    expect(silent).toBeGreaterThan(50);
  });
});

test('refraction that is left out is warned of, where it is over a tenth of the beam', async () => {
  expect((await ofFile('no-refraction.yaml')).warnings.join()).toMatch(
    /no refraction .* 13\d″ below .* 4\d% of band 5b/,
  );
  const scans = [{ target: 'x, radec, 19:39:25.03, -63:42:45.6', duration: 60 }];
  const refraction = { temperature: 10, pressure: 900, humidity: 20 };
  for (const more of [{ band: '2' }, { band: '5a', refraction }])
    expect((await dryRun({ scans, ...more }, '2027-03-01T00:45:00Z')).warnings).toEqual([]);
});

describe('an opening', () => {
  test('of a satellite finds the dish on source as it rises', async () => {
    const [{ start, scans }] = (await ofFile('campaign-pass.yaml')).observations;
    expect([start, scans[0].start]).toEqual([
      '2027-03-01T07:10:17.000Z',
      '2027-03-01T07:13:09.000Z',
    ]);
    // A dish that is ready sooner goes there, and waits.
    const { leg } = await laidOut(
      { scans: [{ target: SATELLITE, duration: 420 }] },
      siteOf(),
      start,
    );
    expect(leg.scans[0].path.start).toBe(tai(scans[0].start));
  });

  test.each(['06:00', '06:01', '06:02', '06:03', '16:56'])(
    'of two minutes is found from %s',
    async (time) => {
      const { observations } = await ofFile('campaign-short-lst.yaml', {
        start: `2027-03-01T${time}:00Z`,
      });
      expect(observations[0].start).toBe('2027-03-01T16:57:08.000Z');
    },
  );

  test('that is advised passes a dry run', async () => {
    const star = fc
      .tuple(between(0, 359), between(-80, 30), between(10, 900))
      .map(([ra, dec, duration]) => ({
        target: `x, radec, ${ra}, ${dec}`,
        duration,
      }));
    const lst = between(0, 23).map((start) => ({ start, end: start + 0.02 }));
    const constraints = fc.record(
      { lst, elevation: fc.record({ min: between(15, 40) }) },
      { requiredKeys: [] },
    );
    const scans = fc.array(fc.noBias(star), { minLength: 1, maxLength: 2 });
    let advised = 0;
    const passes = async (plan) => {
      const { couldStartAt } = await dryRun(plan);
      if (!couldStartAt) return;
      advised++;
      const { problems, warnings } = await dryRun(plan, `${couldStartAt.slice(0, 19)}Z`);
      expect([...problems, ...warnings.filter((text) => /skipped/.test(text))]).toEqual([]);
    };
    await fc.assert(fc.asyncProperty(fc.record({ scans, constraints }), passes), {
      seed: 24,
      numRuns: 60,
    });
    expect(advised).toBeGreaterThan(15);
  });
});

test('a scan that changes the offsets begins a leg, unless they are reset already', async () => {
  const scans = ['reset', 'RESET', 'maintain', 'update', undefined, 'reset'].map(
    (pointingCorrection) => ({
      ...still(100, 50),
      pointingCorrection,
    }),
  );
  const { slots } = await laidOut({ scans });
  expect(slots.map(({ beginsLeg }) => beginsLeg)).toEqual([true, false, false, true, false, true]);
});

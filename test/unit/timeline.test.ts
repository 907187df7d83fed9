import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Plan, taiFromUnix } from '../../src/client/index.js';
import { expectedRuns } from '../../src/domain/campaign/expected-runs.js';
import { pointingErrorArcsec } from '../../src/domain/limits.js';
import { pathFor } from '../../src/domain/observation/leg.js';
import { observationSchema } from '../../src/domain/observation/plan.js';
import { openAccount, settle, totalsIn } from '../../src/domain/pointing/account.js';
import { extend } from '../../src/domain/pointing/sample-runs.js';
import { drivesOf, siteSchema } from '../../src/domain/site.js';
import { interpolate } from '../../src/domain/track/interpolation.js';
import { moveOver, moveSeconds } from '../../src/domain/track/move.js';
import { findTableFault, pointAt } from '../../src/domain/track/points.js';
import { intentOf } from '../../src/sky/intent.js';
import { planNextLeg } from '../../src/sky/next-leg.js';
import { pointsOf } from '../../src/sky/points.js';
import { IN_PLACE, timelineContextOf } from '../../src/sky/timeline-context.js';
import { aimOf } from '../../src/sky/aim.js';
import { TableStore } from '../../src/store/table-store.js';
import { scratch } from '../support/processes.js';
import { peaksOf, POLAR } from '../support/tracks.js';

const START = '2027-01-01T00:00:00Z';
const DRIVES = drivesOf();
const between = (min, max) => fc.integer({ min: min * 1000, max: max * 1000 }).map((n) => n / 1000);
const dryRun = async (plan, options) =>
  (await Plan.parse(JSON.stringify({ name: 'p', dishes: ['A'], band: 2, ...plan }))).dryRun({
    start: START,
    ...options,
  });

test("a move joins any two motions, within the drives' rates and accelerations", () => {
  const motion = (reach) =>
    fc.record({
      azimuth: fc.record({ position: between(-reach, reach), rate: between(-3, 3) }),
      elevation: fc.record({ position: between(50, 50 + reach / 10), rate: between(-1, 1) }),
    });
  const pair = fc.oneof(fc.tuple(motion(200), motion(200)), fc.tuple(motion(2), motion(2)));
  fc.assert(
    fc.property(pair, ([from, to]) => {
      const seconds = moveSeconds(from, to, DRIVES);
      const along = moveOver(from, to, DRIVES, seconds);
      const points = Array.from({ length: 401 }, (_, n) => (seconds * n) / 400).flatMap((time) => [
        time,
        along(time).azimuth,
        along(time).elevation,
      ]);
      for (const [axis, { rate, acceleration }] of Object.entries(peaksOf(points))) {
        expect([along(0)[axis], along(seconds)[axis]]).toEqual(
          [from, to].map((end) => expect.closeTo(end[axis].position, 6)),
        );
        expect(rate).toBeLessThanOrEqual(DRIVES[axis].rate + 1e-4);
        expect(acceleration).toBeLessThanOrEqual(DRIVES[axis].acceleration);
      }
    }),
    { seed: 3, numRuns: 300 },
  );
});

describe('a leg', () => {
  // As far apart as the real array's dishes.
  const at = (latitude, longitude) => ({
    location: { latitude, longitude, height: 1000 },
    ds: { endpoint: 'opc.tcp://127.0.0.1:1' },
  });
  const site = siteSchema.parse({
    dishes: { A: at(-30.7, 21.4), B: at(-30, 21), C: at(-31.3, 22.2) },
  });
  const store = new TableStore(scratch);
  const source = 'x, radec, 150, -50';
  const scans = [
    { target: source, duration: 120 },
    {
      target: 'y, radec, 150, -50.5',
      duration: 60,
      pattern: { type: 'raster', width: 3600, height: 900, rows: 3 },
    },
    { target: source, table: [0, 150, 60, 1, 150.5, 60.1, 2, 151, 60.2], scanningDishes: ['B'] },
    {
      target: POLAR,
      duration: 30,
      pattern: { type: 'spiral', radius: 900, turns: 2 },
      scanningDishes: ['C'],
    },
  ];
  async function legOf(more) {
    const plan = observationSchema.parse({ name: 'p', dishes: 'all', band: 2, scans, ...more });
    const intent = await intentOf(plan, store, site);
    const left = {
      ...intent,
      scans: intent.scans.map((scan, index) => ({ ...scan, scan: index + 1 })),
    };
    const now = taiFromUnix(Date.parse(START) / 1000);
    return (await planNextLeg(left, now, timelineContextOf(store, site, ['A', 'B', 'C']), IN_PLACE))
      .leg;
  }

  test.each(['A', 'B', 'C'])(
    'is one smooth table for dish %s, that is true to each scan',
    async (dish) => {
      const { location } = site.dishes[dish];
      const path = pathFor(dish, await legOf());
      const table = (await pointsOf(path, store, location)).slice(0, path.count);
      expect([path.scans.length, findTableFault(table)]).toEqual([4, undefined]);
      expect([table[0], table.at(-3)]).toEqual([path.start, expect.closeTo(path.end, 5)]);
      for (const [axis, { rate, acceleration }] of Object.entries(peaksOf(table))) {
        expect(rate).toBeLessThanOrEqual(DRIVES[axis].rate * 1.001);
        expect(acceleration).toBeLessThanOrEqual(DRIVES[axis].acceleration);
      }
      for (let index = 1; index < path.count - 2; index++) {
        const [before, from, to, after] = [-1, 0, 1, 2].map((step) => pointAt(table, index + step));
        const time = (from[0] + to[0]) / 2;
        const scan = path.scans.find(
          ({ start, end, course }) => course && start < time && time < end,
        );
        if (!scan) continue;
        const truth = aimOf(scan.course, location, scan.start)(time);
        const { azimuth, elevation } = interpolate({ before, from, to, after }, time, 'Spline');
        expect(
          pointingErrorArcsec({ azimuth: (azimuth + 360) % 360, elevation }, truth),
        ).toBeLessThan(0.2);
      }
    },
  );

  test('keeps the reference dishes on the target', async () => {
    const leg = await legOf();
    const moves = (dish) =>
      pathFor(dish, leg)
        .scans.slice(2)
        .map((scan) => !!(scan.table ?? scan.course.pattern));
    expect(['A', 'B', 'C'].map(moves)).toEqual([
      [false, false],
      [true, false],
      [false, true],
    ]);
  });

  test('has the lead that a plan gives before each scan', async () => {
    const gap = ({ scans: [first, second] }) => second.path.start - first.path.end;
    expect(gap(await legOf({ lead: 20 })) - gap(await legOf())).toBeCloseTo(20, 0);
  });
});

describe('a dry run', () => {
  test('chooses the wraps for the whole plan', async () => {
    const plan = await Plan.read(
      fileURLToPath(new URL('../../examples/observation.yaml', import.meta.url)),
    );
    for (let hour = 0; hour < 24; hour += 3) {
      const [{ scans }] = (await plan.dryRun({ start: `+${hour}h` })).observations;
      expect(scans.map(({ wrap }) => wrap)).toEqual([0, 0, 0]);
    }
  });

  test("goes by the site's drives, and says what share is on source", async () => {
    const site = siteSchema.parse({
      dishes: { A: { ds: { endpoint: 'opc.tcp://127.0.0.1:1' } } },
      drives: { elevation: { rate: 0.5, acceleration: 1000 }, settling: '1s' },
      estimates: { startUp: 0, bandChange: 9 },
    });
    const scans = [
      { target: 'azel, 0, 80', duration: 30 },
      { target: 'azel, 0, 70', duration: 30 },
      { target: 'azel, 0, 70', duration: 30, band: 1 },
    ];
    const [run] = (await dryRun({ scans }, { site })).observations;
    expect(run.scans).toMatchObject([
      {},
      { setUpSeconds: 0, slewSeconds: 21.101 },
      { setUpSeconds: 11.025 },
    ]);
    expect(run.onSourceShare).toBeCloseTo(90_000 / (Date.parse(run.end) - Date.parse(START)), 3);
  });

  test('warns of a scan that only a slow start would lose', async () => {
    const { ok, warnings } = await dryRun({
      endBy: '2027-01-01T00:01:00Z',
      scans: [{ target: POLAR, duration: 10 }],
    });
    expect([ok, ...warnings]).toEqual([
      true,
      expect.stringMatching(/too late.*it will be skipped/),
    ]);
  });

  test.each([
    [{ target: POLAR, duration: 9, scanningDishes: ['A'] }, /needs a pattern or a table/],
    [{ table: [0, 0, 50, 1, 0, 50], scanningDishes: ['A'] }, /a target for the other dishes/],
    [
      { target: POLAR, table: [0, 0, 50, 1, 0, 50], scanningDishes: ['B'] },
      /B, which is not among/,
    ],
  ])('refuses scanning dishes that make no sense: %#', async (scan, message) => {
    expect((await dryRun({ scans: [scan] })).problems).toEqual([expect.stringMatching(message)]);
  });
});

describe('an account', () => {
  const following = { from: 0, until: 100, onSourceAt: 0 };
  function totalsOf(samples, intervals = [following]) {
    const account = { ...openAccount(-1), intervals };
    for (const [time, sight] of samples) extend(account.runs, [time, time, sight]);
    const { flags, ...totals } = totalsIn('A', { scan: 1, from: 0, until: 100 }, settle(account));
    return [totals.onSourceSeconds, totals.unwatchedSeconds, ...flags.map(({ reason }) => reason)];
  }
  const each = (from, to, sight) =>
    Array.from({ length: to - from + 1 }, (_, n) => [from + n, sight]);

  test.each([
    ['watched', each(0, 100, 'on'), [100, 0]],
    [
      'unwatched between two samples on source',
      [...each(0, 10, 'on'), ...each(70, 100, 'on')],
      [100, 60, /nobody watched/],
    ],
    [
      'unwatched, and then found stopped',
      [...each(0, 10, 'on'), [101, 'stopped']],
      [10, 0, /stopped/],
    ],
    [
      'unwatched, and then found at the last point',
      [[101, 'table-end']],
      [100, 100, /nobody watched/],
    ],
    [
      'off source for three samples',
      [...each(0, 9, 'on'), ...each(10, 12, 'off'), ...each(13, 100, 'on')],
      [96, 0, /off source/],
    ],
  ])('of time that was %s', (_name, samples, [on, unwatched, ...reasons]) => {
    expect(totalsOf(samples)).toEqual([
      on,
      unwatched,
      ...reasons.map((reason) => expect.stringMatching(reason)),
    ]);
  });

  test('does not count a dish that is on some other source', () => {
    const left = { ...following, until: 40, ending: { reason: 'it was aborted', intact: true } };
    expect(totalsOf(each(0, 100, 'on'), [left])).toEqual([40, 0, 'it was aborted']);
  });

  test('books a flag that is off for 7% of the time as about 7%', () => {
    const chances = fc.sample(fc.noBias(fc.nat(99)), { seed: 2, numRuns: 5001 });
    const [seconds] = totalsOf(chances.map((chance, n) => [n / 50, chance < 7 ? 'off' : 'on']));
    expect(seconds).toBeCloseTo(93, -0.3);
  });
});

test("a campaign's waiting observations are expected when their dishes are free", () => {
  const entry = (name, dishes, priority, from = 0) => ({
    name,
    priority,
    status: 'WAITING',
    urgent: false,
    runs: [],
    toCome: { dishes, from: new Date(from).toISOString(), seconds: 10 },
  });
  const entries = [
    entry('low', ['A'], 0),
    entry('high', ['A'], 1),
    entry('beside', ['B'], 0, 5000),
    entry('whole', 'all', -1),
  ];
  expect(
    Object.fromEntries([...expectedRuns(entries, 1000)].map(([name, [from]]) => [name, from])),
  ).toEqual({ high: 1000, low: 11_000, beside: 5000, whole: 21_000 });
});

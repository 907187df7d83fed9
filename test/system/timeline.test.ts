import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { startApi } from '../../src/api/index.js';
import { readSiteFile, taiNow } from '../../src/client/index.js';
import { parseTarget } from '../../src/domain/track/target.js';
import { ephemeris, siderealHours } from '../../src/sky/horizon.js';
import { overstatedTime } from '../chaos/judge/claims.js';
import { placeAt } from '../support/exercises.js';
import { runsOf } from '../support/histories.js';
import { scratch } from '../support/processes.js';
import { until, useRig } from '../support/rig.js';
import { peaksOf, sweep } from '../support/tracks.js';

// The axes have a real dish's rates and accelerations, and the rest is instant.
const timing = {
  azimuthRate: 3,
  elevationRate: 1,
  azimuthAcceleration: 1,
  elevationAcceleration: 0.5,
  settling: 0.25,
  onSourcePeriod: 0.5,
};
const rig = useRig({ dishes: 18, timing });
const here = (duration, more, elevation = 60) => ({
  target: `azel, 100, ${elevation}`,
  duration,
  ...more,
});

async function observing(count, plan, prepare = () => undefined) {
  const dishes = Array.from({ length: count }, rig.fresh);
  for (const dish of dishes) placeAt(dish, 100, 60);
  await prepare(...dishes);
  const names = dishes.map(({ name }) => name);
  const handle = await rig.dishflow.observe({
    name: 'timeline',
    band: 2,
    dishes: names,
    ...(plan.call?.(null, names) ?? plan),
  });
  const during = (number) =>
    until(
      async () => Date.now() > Date.parse((await handle.report()).scans[number - 1]?.start) + 500,
    );
  return { dishes, names, handle, during };
}
const statusesOf = ({ scans }) => scans.map(({ status }) => status);
const rowsOf = (text) => Papa.parse(text.trim(), { header: true, dynamicTyping: true }).data;

describe.concurrent('a timeline', { timeout: 180_000 }, () => {
  test('takes the dishes from scan to scan in one table, and records where they pointed', async ({
    expect,
  }) => {
    const spiral = { type: 'spiral', radius: 300, turns: 1 };
    const { dishes, names, handle } = await observing(2, ([first]) => ({
      scans: [here(6), here(2, {}, 60.5), here(6, { pattern: spiral, scanningDishes: [first] })],
    }));
    const report = await handle.ended();
    expect(statusesOf(report)).toEqual(Array(3).fill('COMPLETED'));
    expect(report.dishes.map(({ scans }) => scans)).toEqual(
      Array(2).fill([6, 2, 6].map((onSourceSeconds) => ({ onSourceSeconds }))),
    );
    expect(overstatedTime({ ...rig, reports: [report] })).toEqual([]);
    const [one, two] = report.scans;
    expect(Date.parse(two.start) - Date.parse(one.end)).toBeLessThan(3000);
    const loads = dishes[0].calls().filter(({ args }) => args.TaiOffset?.length > 0);
    const peaks = peaksOf(
      loads.flatMap(({ args }) =>
        args.TaiOffset.flatMap((time, n) => [time, args.Azimuth[n], args.Elevation[n]]),
      ),
    );
    expect([loads.length, peaks.elevation.acceleration]).toEqual([1, expect.closeTo(0.45, 2)]);

    const flags = (await rig.cli(['flags', handle.id, '--json'])).json;
    expect(flags.filter(({ unwatched }) => !unwatched)).toEqual([]);
    const rows = rowsOf((await rig.cli(['pointing', handle.id])).stdout).filter(
      ({ scan }) => scan === 3,
    );
    const reachOf = (name) =>
      Math.max(
        ...rows
          .filter(({ dish }) => dish === name)
          .map((row) => Math.hypot(row.target_offset_xel_arcsec, row.target_offset_el_arcsec)),
      );
    expect([reachOf(names[0]) > 200, reachOf(names[1]) < 10]).toEqual([true, true]);
    const { subCommands } = await rig.dishflow.command(`${handle.id}:${names[0]}`).record();
    expect(subCommands).toContainEqual(
      expect.objectContaining({ device: 'SPFRx', command: 'ConfigureBand2', status: 'COMPLETED' }),
    );
    expect(await rig.cli(['pointing', handle.id, 'SKA999'])).toMatchObject({ code: 2, stdout: '' });
    expect((await rig.cli(['flags', 'no such thing'])).code).toBe(2);
  });

  test('flags the time that a dish lost, as its report does, over HTTP too', async ({
    expect,
    onTestFinished,
  }) => {
    const { dishes, names, handle, during } = await observing(2, {
      minDishes: 1,
      scans: [here(12)],
    });
    await during(1);
    dishes[0].sim.tripInterlock();
    const report = await handle.ended();
    const flags = (await handle.flags()).filter(({ unwatched }) => !unwatched);
    const seconds =
      flags.reduce((sum, { from, until: to }) => sum + Date.parse(to) - Date.parse(from), 0) / 1000;
    expect(report.dishes.map(({ onSourceSeconds }) => onSourceSeconds)).toEqual([
      expect.closeTo(12 - seconds, 2),
      12,
    ]);
    expect(flags.at(-1)).toMatchObject({
      dish: names[0],
      scan: 1,
      until: report.scans[0].end,
      reason: expect.stringMatching(/interlock/),
    });
    const trip = rig.mountLog.find(({ dish, locked }) => dish === names[0] && locked);
    expect(flags[0].from <= trip.time).toBe(true);

    const api = await startApi({ dishflow: rig.dishflow, site: await readSiteFile(rig.sitePath) });
    onTestFinished(api.stop);
    const get = async (path) =>
      (await fetch(`${api.url}/observations/${handle.id}/${path}`)).text();
    expect(JSON.parse(await get('flags'))).toEqual(await handle.flags());
    expect((await get('flags?format=csv')).trim()).toBe(
      (await rig.cli(['flags', handle.id])).stdout,
    );
    expect(
      new Set(rowsOf(await get(`pointing?dishes=${names[1]}`)).map(({ dish }) => dish)),
    ).toEqual(new Set([names[1]]));
  });

  test('marks the time between long looks as unwatched', async ({ expect }) => {
    const { handle } = await observing(1, {
      lookEvery: 60,
      scans: [here(6), here(6)],
    });
    expect((await handle.ended()).dishes).toMatchObject([
      { status: 'COMPLETED', onSourceSeconds: 12, unwatchedSeconds: 12 },
    ]);
    expect(await handle.flags()).toMatchObject([1, 2].map((scan) => ({ scan, unwatched: true })));
  });

  test('skips a target that sets during the approach', async ({ expect }) => {
    const { location } = rig.site.dishes.SKA001;
    const setsAt = taiNow() + 30;
    let [east, west] = [0, 90];
    const targetAt = (hourAngle) =>
      `low, radec, ${(15 * siderealHours(setsAt, location) - hourAngle + 360) % 360}, -10`;
    const positionAt = (hourAngle) => ephemeris(parseTarget(targetAt(hourAngle)), location)(setsAt);
    while (west - east > 1e-5)
      if (positionAt((east + west) / 2).elevation > 15) east = (east + west) / 2;
      else west = (east + west) / 2;
    const azimuth = positionAt(east).azimuth - 360;
    const scans = [
      { target: targetAt(east), duration: 2 },
      { target: `azel, ${azimuth}, 16`, duration: 2 },
    ];
    const { handle } = await observing(1, { scans }, (dish) => {
      placeAt(dish, azimuth, 15.5);
      dish.sim.timing.indexer = 25;
    });
    const report = await handle.ended();
    expect([report.status, ...statusesOf(report)]).toEqual(['DEGRADED', 'SKIPPED', 'COMPLETED']);
    expect(report.scans[0].reason).toMatch(/below the 15°/);
  });

  test('begins no scan that would end after endBy', async ({ expect }) => {
    const { dishes, handle } = await observing(
      1,
      { endBy: '+25s', scans: [here(2)] },
      ({ sim }) => (sim.timing.indexer = 21),
    );
    const report = await handle.ended();
    expect([report.status, ...statusesOf(report)]).toEqual(['FAILED', 'SKIPPED']);
    expect(dishes[0].methods()).not.toContain('TrackStart');
  });

  test.for([
    [undefined, 1800, 1],
    ['keep', 1800, 0],
    ['clear', undefined, 0],
  ])(
    'with staticOffsets: %s, tells of those in force',
    async ([staticOffsets, left, warnings], { expect }) => {
      const leave = ({ dish }) =>
        dish.run('TrackLoadStaticOff', { crossElevation: 0, elevation: 1800 });
      const { dishes, handle } = await observing(1, { staticOffsets, scans: [here(1)] }, leave);
      const report = await handle.ended();
      expect([report.dishes[0].staticOffsets?.elevation, report.warnings?.length ?? 0]).toEqual([
        left,
        warnings,
      ]);
      expect(dishes[0].sim.mount.elevation).toBeCloseTo(60 + (left ?? 0) / 3600, 2);
    },
  );

  test('takes back a dish that is removed and added at once', async ({ expect }) => {
    const { names, handle, during } = await observing(2, {
      scans: [here(25), here(2)],
    });
    await during(1);
    await handle.removeDish(names[1]);
    await handle.addDish(names[1]);
    const [kept, back] = (await handle.ended()).dishes;
    expect([kept.onSourceSeconds, back.status, back.scans[1]]).toEqual([
      27,
      'COMPLETED',
      { onSourceSeconds: 2 },
    ]);
    expect(back.scans[0].onSourceSeconds).toBeLessThan(15);
  });

  test('leaves out a later scan that is skipped, though it was loaded', async ({ expect }) => {
    const { handle, during } = await observing(1, {
      scans: [here(8), here(600), here(1)],
    });
    await during(1);
    await handle.skip(2);
    const report = await handle.ended();
    expect([report.dishes[0].onSourceSeconds, ...statusesOf(report)]).toEqual([
      9,
      'COMPLETED',
      'SKIPPED',
      'COMPLETED',
    ]);
  });

  test('loads only as far ahead as it is told to, and refills', async ({ expect }) => {
    const { dishes, handle } = await observing(1, {
      loadAhead: 60,
      scans: [here(3600)],
    });
    const loads = () => dishes[0].calls().filter(({ args }) => args.TaiOffset?.length > 0);
    await until(() => loads().length === 2);
    expect(loads()[1].args.TaiOffset.at(-1) - taiNow()).toBeCloseTo(75, -1.6);
    await handle.cancel();
    expect((await handle.ended()).dishes[0].scans[0].gaps).toBeUndefined();
  });

  test('adds nothing to any history while it waits for a table with times of its own', async ({
    expect,
  }) => {
    const start = taiNow() + 3600;
    const { names, handle } = await observing(1, {
      scans: [{ table: [start, 100, 60, start + 9, 100, 61] }],
    });
    const timers = async (id) => {
      const { events } = await rig.dishflow.temporal.workflow.getHandle(id).fetchHistory();
      const last = events.findLast((event) => event.timerStartedEventAttributes);
      return Number(last?.timerStartedEventAttributes.startToFireTimeout.seconds);
    };
    await expect.poll(() => timers(handle.id)).toBeGreaterThan(3000);
    for (const id of [`${handle.id}:${names[0]}`, `dish:${names[0]}`])
      expect(await timers(id)).toBeNaN();
    await handle.cancel();
    await handle.ended();
  });

  test('keeps one copy of large receiver settings, and gives a dish its own', async ({
    expect,
  }) => {
    const { dishes, handle, during } = await observing(1, ([name]) => {
      const others = Array.from({ length: 900 }, (_, n) => ({
        dishes: [`OTHER${n}`],
        attenuation_pol_x: n,
      }));
      const receiver = {
        spfrx_processing_parameters: [...others, { dishes: [name], attenuation_pol_x: 7 }],
      };
      return { receiver, scans: Array(70).fill(here(5)) };
    });
    await during(1);
    await handle.cancel();
    await handle.ended();
    expect(JSON.parse(dishes[0].calls('SPFRx')[0].args.Configuration)).toEqual({
      receiver_band: '2',
      attenuation_pol_x: 7,
    });
    expect((await runsOf(rig.dishflow.temporal, handle.id))[0].bytes).toBeLessThan(400_000);
  });

  test('stops a dish whose own workflow is terminated', async ({ expect }) => {
    const { dishes, names, handle, during } = await observing(1, { scans: [here(600)] });
    await during(1);
    await rig.dishflow.temporal.workflow.getHandle(`${handle.id}:${names[0]}`).terminate();
    await until(() => dishes[0].sim.mount.motion === 'rest');
    expect((await handle.ended()).reason).toMatch(/terminated/);
  });
});

test('pruning spares what running and scheduled work needs, and what is not its own', async () => {
  const { dishflow } = rig;
  const [waiting, scheduled, added, unused] = await Promise.all(
    [11, 12, 13, 14].map((count) => dishflow.tables.put(sweep(count))),
  );
  const plan = (table) => ({ name: 'later', dishes: ['SKA001'], band: 2, scans: [{ table }] });
  await dishflow.observe(plan(waiting), { start: '+1h' });
  await dishflow.schedules.create('observation', plan(scheduled), { cron: '0 0 1 1 *' });
  const campaign = await dishflow.startCampaign({ name: 'open', stayOpen: true, observations: [] });
  await campaign.add({ ...plan(added), window: { from: '+1h' } });
  await dishflow.tables.backend.write('notes.txt', Buffer.from('mine'));

  expect(await dishflow.prune()).toMatchObject({ tables: 0, records: 0 });
  expect((await rig.cli(['prune', '--older-than', '0', '--json'])).json).toMatchObject({
    tables: 2,
    records: 14,
    needed: 3,
  });
  const left = readdirSync(join(scratch, 'store'));
  expect(left.sort()).toEqual(
    [
      ...[waiting, scheduled, added].map((id) => `${id.slice(7)}.table`),
      'dishes',
      'log',
      'notes.txt',
    ].sort(),
  );
  await expect(dishflow.tables.get(unused)).rejects.toThrow(/missing/);
});

// What a subarray does as one, judged by the controllers' journals and by the mounts.
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, test } from 'vitest';
import { startApi } from '../../src/api/index.js';
import { overstatedTime } from '../chaos/judge/claims.js';
import { repeatedPoints } from '../chaos/judge/points.js';
import { hang, loseWorker, secondsOf } from '../support/batches.js';
import { motionsWithin } from '../support/mounts.js';
import { accepted, outcome, until, useRig } from '../support/rig.js';
import { POLAR } from '../support/tracks.js';

const rig = useRig({ dishes: 70, profile: 'plc', quick: true, worker: false });
const scan = (duration, band = '2') => ({ target: POLAR, duration, band });
const patient = { waitForWorker: true };
let worker;

async function observing(count, scans, more) {
  await (worker ??= rig.spawnWorker());
  const dishes = Array.from({ length: count }, rig.fresh);
  const names = dishes.map(({ name }) => name);
  const plan = { name: 'batches', dishes: names, minDishes: 1, patience: 120, scans, ...more };
  return { dishes, handle: await rig.dishflow.observe(plan) };
}
const untilTracking = (dishes) => until(() => dishes.every(({ sim }) => sim.mount.onSource));
const wasPutOff = ({ progress }) => progress.some(({ message }) => /put off/.test(message));

function expectTrue(expect, report) {
  const names = report.dishes.map(({ dish }) => dish);
  expect(overstatedTime({ ...rig, reports: [report] })).toEqual([]);
  expect(repeatedPoints({ ...rig, names })).toEqual([]);
}

/** Each holds up one call of a batch, on its way to the first dish. */
const BATCHES = {
  load: async ({ dishes }) => hang(dishes[0], 'TrackStart'),
  tune: ({ dishes }) => untilTracking(dishes).then(() => hang(dishes[0], 'Move2Band')),
  async prepare({ dishes, handle }) {
    await untilTracking(dishes);
    await handle.pause();
    await until(async () => (await handle.report()).status === 'PAUSED');
    dishes[0].sim.ds.change(({ indexer }) => (indexer.band = 'Optical'));
    const held = hang(dishes[0], 'Move2Band');
    await handle.resume();
    return held;
  },
  finish: ({ dishes }) => untilTracking(dishes).then(() => hang(dishes[0], 'DeActivate')),
};

describe.concurrent('a batch', { timeout: 240_000 }, () => {
  test.for(
    Object.keys(BATCHES).flatMap((kind) =>
      ['SetStowMode', 'Abort', 'SetMaintenanceMode'].map((command) => [kind, command]),
    ),
  )('to %s has nothing accepted after %s', async ([kind, command], { expect }) => {
    const run = await observing(2, [scan(12), scan(4, '1')]);
    const [first] = run.dishes;
    const { met, release } = await BATCHES[kind](run);
    await met;
    await first.dish.run(command);
    const before = first.calls().length;
    release();
    await until(() => first.calls().length > before);
    expect(await motionsWithin(rig, first, 3)).toEqual([]);
    const report = await run.handle.ended();
    expect(first.calls().slice(before).filter(accepted)).toEqual([]);
    expect(secondsOf(report)[1]).toBeGreaterThan(15.7);
    expectTrue(expect, report);
  });

  test('goes on past a TrackStop, which is rejected', async ({ expect }) => {
    const run = await observing(2, [scan(4)]);
    const { met, release } = await BATCHES.load(run);
    await met;
    expect((await outcome(run.dishes[0].dish, 'TrackStop')).status).toBe('REJECTED');
    release();
    expectTrue(expect, await run.handle.ended());
  });

  test('changes band within one table, and counts no dish until its band is confirmed', async ({
    expect,
  }) => {
    const { dishes, handle } = await observing(3, [scan(4), scan(20, '1')]);
    await untilTracking(dishes);
    // Its indexer arrives 3 s into the scan, whenever that begins.
    dishes[0].sim.timing.indexer = 600;
    await until(async () => {
      const { status, start } = (await handle.report()).scans[1];
      return status === 'TRACKING' && Date.now() > Date.parse(start) + 3000;
    });
    dishes[1].sim.ds.change((tuned) =>
      dishes[0].sim.ds.change(({ agenda, indexer }) => {
        agenda.cancel('indexer');
        Object.assign(indexer, tuned.indexer);
      }),
    );
    const report = await handle.ended();
    const [slow, ...healthy] = report.dishes;
    expect(healthy.map(({ onSourceSeconds }) => onSourceSeconds)).toEqual([24, 24]);
    expect(slow.scans[1].gaps).toMatchObject([{ reason: 'its band was not yet confirmed' }]);
    expect(slow.scans[1].onSourceSeconds).toBeGreaterThan(5);
    expectTrue(expect, report);
    const { subCommands } = await rig.dishflow.command(`${handle.id}:${dishes[1].name}`).record();
    expect(subCommands.map(({ command }) => command)).toEqual(
      expect.arrayContaining(['TrackLoadTable', 'ConfigureBand1', 'SetStandbyFPMode']),
    );
  });
});

describe('with the worker to itself', { timeout: 240_000 }, () => {
  test('a dish that answers late delays no other', async ({ expect }) => {
    const run = await observing(3, [scan(4), scan(4, '1')]);
    const { met, release } = await BATCHES.load(run);
    await met;
    await untilTracking(run.dishes.slice(1));
    release();
    const report = await run.handle.ended();
    expect([wasPutOff(report), ...secondsOf(report).slice(1)]).toEqual([false, 8, 8]);
    expect(run.dishes[1].methods().filter((method) => method === 'TrackStart')).toHaveLength(1);
    expectTrue(expect, report);
  });

  test('separate Stows by HTTP go as one act, and each has its own record', async ({
    expect,
    onTestFinished,
  }) => {
    await (worker ??= rig.spawnWorker());
    const dishes = await Promise.all(Array.from({ length: 10 }, () => rig.operating()));
    const api = await startApi({ dishflow: rig.dishflow, site: rig.site });
    onTestFinished(api.stop);
    const stow = async ({ name }) => {
      const headers = { 'Idempotency-Key': `stow-${name}` };
      const url = `${api.url}/dishes/${name}/commands/SetStowMode`;
      return (await (await fetch(url, { method: 'POST', headers })).json()).id;
    };
    const ids = await Promise.all(dishes.map(stow));
    const records = await Promise.all(ids.map((id) => rig.dishflow.command(id).ended()));
    expect(records).toMatchObject(
      dishes.map(({ name }) => ({ id: `stow-${name}`, dish: name, status: 'COMPLETED' })),
    );
    const { memo } = await rig.dishflow.temporal.workflow
      .getHandle('array:stow:dishflow')
      .describe();
    expect(Object.values(memo.orders).flatMap((order) => order.dishes)).toHaveLength(7);

    // The same requests again are not new Stows.
    await Promise.all(dishes.map(({ dish }) => dish.run('SetStandbyFPMode')));
    expect(await Promise.all(dishes.map(stow))).toEqual(ids);
    await sleep(3000);
    expect(dishes.map(({ sim }) => sim.mount.pins)).toEqual(dishes.map(() => 'Retracted'));
  });

  test.for([
    ['killed', 'load'],
    ['frozen', 'load'],
    ['killed', 'tune'],
  ])(
    'a worker that is %s in a batch to %s costs no dish its scan',
    async ([how, kind], { expect }) => {
      const run = await observing(2, [scan(4), scan(4, '1')]);
      const { met, release } = await BATCHES[kind](run);
      await met;
      worker = await loseWorker(rig, await worker, how, release);
      const report = await run.handle.ended(patient);
      expect([wasPutOff(report), ...secondsOf(report)]).toEqual([true, 8, 8]);
      expectTrue(expect, report);
    },
  );
});

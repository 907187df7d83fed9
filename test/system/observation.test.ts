import { afterAll, describe, test } from 'vitest';
import { startSimulator } from '../../src/simulator/index.js';
import { scratchFile } from '../support/processes.js';
import { startRelay } from '../support/relay.js';
import { outcome, until, useRig } from '../support/rig.js';
import { POLAR } from '../support/tracks.js';

/** Its feed is behind a relay. */
const RELAYED = 'SKA052';
let relay;
afterAll(() => relay?.close());
const rig = useRig({
  dishes: 52,
  async startDishes(options) {
    const simulator = await startSimulator(options);
    const { spf } = simulator.site.dishes[RELAYED];
    relay = await startRelay(spf.endpoint);
    spf.endpoint = `opc.tcp://${relay.address}`;
    return simulator;
  },
});
const scan = (duration, more) => ({ target: POLAR, duration, ...more });

async function observing(count, plan, prepare = () => undefined) {
  const dishes = Array.from({ length: count }, rig.fresh);
  await prepare(...dishes);
  const handle = await rig.dishflow.observe({
    name: 'test',
    band: '2',
    dishes: dishes.map(({ name }) => name),
    ...plan,
  });
  const tracking = (number, some = dishes) =>
    until(
      async () =>
        (await handle.report()).scans[number - 1]?.status === 'TRACKING' &&
        some.every(({ sim }) => sim.ds.values.state === 'Track'),
    );
  return { dishes, handle, tracking };
}
const modesOf = async (dishes) =>
  (await rig.dishflow.status(dishes.map(({ name }) => name))).map(({ dishMode }) => dishMode);

test('20 dishes start together, and those that fail cost the others nothing', async ({
  expect,
}) => {
  const plan = { minDishes: '75%', patience: 10, scans: [scan(4), scan(3, { band: '1' })] };
  const { dishes, handle, tracking } = await observing(20, plan, async (serviced, silent, held) => {
    await serviced.dish.run('SetMaintenanceMode');
    silent.sim.ds.reachable = false;
    held.sim.takeLocalControl();
  });
  const [, , , tripped, ...healthy] = dishes;
  await tracking(1, [tripped]);
  tripped.sim.tripInterlock();
  const report = await handle.ended();

  expect(report.status).toBe('DEGRADED');
  expect(report.dishes.slice(0, 4).map(({ reason }) => reason)).toEqual(
    [/MAINTENANCE/, /BadNoCommunication|silent/, /hand-held/, /interlock/].map((cause) =>
      expect.stringMatching(cause),
    ),
  );
  expect(report.dishes.slice(4)).toMatchObject(
    healthy.map(() => ({ status: 'COMPLETED', onSourceSeconds: 7, reason: null })),
  );
  const starts = healthy.map(({ calls }) =>
    calls()
      .filter(({ args }) => args.LoadMode === 'New')
      .map(({ args }) => args.TaiOffset[0])
      .join(),
  );
  expect(new Set(starts).size).toBe(1);
  expect(await rig.dishflow.status([healthy[0].name])).toMatchObject([
    { dishMode: 'STANDBY_FP', configuredBand: 'B1', scanID: null, reservedBy: null },
  ]);
}, 180_000);

describe.concurrent('an observation', { timeout: 180_000 }, () => {
  test('reserves its dishes, sets scanID, and ends in its end mode when cancelled', async ({
    expect,
  }) => {
    const { dishes, handle, tracking } = await observing(
      2,
      { endMode: 'STOW', scans: [scan(600, { scanId: 17 })] },
      ({ dish }) => dish.run('SetStowMode'),
    );
    await tracking(1);
    await until(async () => (await dishes[0].dish.status()).scanID === '17');
    expect((await outcome(dishes[0].dish, 'TrackStop')).result).toEqual([
      6,
      expect.stringContaining(`reserved by observation ${handle.id}`),
    ]);
    await handle.cancel();
    expect((await handle.ended()).status).toBe('ABORTED');
    expect(await modesOf(dishes)).toEqual(['STOW', 'STOW']);
  });

  test('drops a dish whose clock is out, and not one whose feed is slow to answer', async ({
    expect,
  }) => {
    const [skewed, slow] = [rig.fresh(), rig.named(RELAYED)];
    skewed.sim.ds.change((structure) => (structure.clockOffset = -30));
    await slow.dish.status();
    relay.lag(2500);
    const dishes = [skewed.name, slow.name];
    const plan = { name: 'clocks', band: '2', dishes, minDishes: 1, scans: [scan(3)] };
    const ending = (await rig.dishflow.observe(plan)).ended();
    await Promise.race([ending, until(() => slow.calls().length > 0)]);
    relay.lag(0);
    expect((await ending).dishes).toMatchObject([
      { status: 'FAILED', reason: expect.stringMatching(/clock is -\d+(\.\d+)? s from ours/) },
      { status: 'COMPLETED', reason: null },
    ]);
    expect(skewed.calls()).toEqual([]);
  });

  test('takes back a dish that recovers, but never one that a person stowed', async ({
    expect,
  }) => {
    const { dishes, handle, tracking } = await observing(
      3,
      { minDishes: 1, scans: [scan(600), scan(4)] },
      ({ sim }) => sim.ds.inject({ kind: 'refuse', method: 'Activate' }),
    );
    const [, stowed] = dishes;
    await tracking(1, [stowed]);
    await until(async () => (await handle.report()).dishes[0].status === 'DROPPED');
    await stowed.dish.run('SetStowMode');
    expect((await rig.cli(['skip', handle.id])).stdout).toBe('Scan 1 is skipped');
    const report = await handle.ended();
    expect(report.dishes.map(({ status }) => status)).toEqual(['DEGRADED', 'ABORTED', 'COMPLETED']);
    expect(report.dishes[0].scans[1].onSourceSeconds).toBeGreaterThan(0);
    expect(await modesOf(dishes)).toEqual(['STANDBY_FP', 'STOW', 'STANDBY_FP']);
  });

  test('fails below minDishes, and cleans up', async ({ expect }) => {
    const { dishes, handle, tracking } = await observing(2, { scans: [scan(600)], lookEvery: 0.5 });
    await tracking(1);
    dishes[0].sim.spf.change((feed) => (feed.mode = 'ERROR'));
    expect(await handle.ended()).toMatchObject({
      status: 'FAILED',
      reason: expect.stringMatching(/needs 2 dishes.*SPF left OPERATE/),
    });
    expect(await modesOf(dishes.slice(1))).toEqual(['STANDBY_FP']);
    await until(() => dishes[0].sim.ds.values.state === 'Standby');
  });

  test('can be paused, resumed, and have dishes added and removed', async ({ expect }) => {
    const { dishes, handle, tracking } = await observing(2, { scans: [scan(25)] });
    await tracking(1);
    await until(async () => Date.now() > Date.parse((await handle.report()).scans[0].start) + 1000);
    await handle.pause();
    await until(async () => (await handle.report()).status === 'PAUSED');
    expect(dishes.map(({ sim }) => sim.ds.values.state)).toEqual(['Standstill', 'Standstill']);
    await expect(handle.addDish('SKA999')).rejects.toThrow(/Unknown dish/);
    for (const [verb, ...dish] of [
      ['add', rig.fresh().name],
      ['remove', dishes[1].name],
      ['resume'],
    ])
      expect((await rig.cli([verb, handle.id, ...dish])).code).toBe(0);
    const report = await handle.ended();
    expect([report.status, ...report.dishes.map(({ status }) => status)]).toEqual([
      'COMPLETED',
      'COMPLETED',
      'REMOVED',
      'COMPLETED',
    ]);
    expect(report.dishes[0].onSourceSeconds).toBeGreaterThan(24.99);
    expect(report.dishes[0].onSourceSeconds).toBeLessThan(30);
    expect(report.dishes[2].onSourceSeconds).toBeLessThan(25);
  });

  test('never shares a dish with another, and neither deadlocks', async ({ expect }) => {
    const names = [rig.fresh().name, rig.fresh().name];
    const handles = await Promise.all(
      [names, names.toReversed()].map((dishes) =>
        rig.dishflow.observe({
          name: 'rival',
          band: 1,
          dishes,
          scans: [scan(1)],
        }),
      ),
    );
    const reports = await Promise.all(handles.map((handle) => handle.ended()));
    expect(reports.map(({ status }) => status)).toEqual(['COMPLETED', 'COMPLETED']);
    const [first, second] = reports.toSorted((a, b) => a.endedAt.localeCompare(b.endedAt));
    expect(second.scans[0].start > first.endedAt).toBe(true);
  });

  test('that is terminated lets its dishes go', async ({ expect }) => {
    const { dishes, handle, tracking } = await observing(2, { scans: [scan(600)] });
    await tracking(1);
    await rig.dishflow.temporal.workflow.getHandle(handle.id).terminate();
    await dishes[0].dish.run('SetStandbyLPMode');
    await until(() => dishes[1].sim.ds.values.state === 'Standby');
    expect(await handle.ended()).toMatchObject({
      status: 'ABORTED',
      reason: expect.stringMatching(/terminated/),
    });
    expect(await modesOf(dishes)).toEqual(['STANDBY_LP', 'STANDBY_FP']);
  });

  test('that the sky forbids moves nothing', async ({ expect }) => {
    const { dishes, handle } = await observing(1, {
      scans: [scan(5), { target: 'azel, 0, 5', duration: 5 }],
    });
    expect(await handle.ended()).toMatchObject({
      status: 'FAILED',
      reason: expect.stringMatching(/scans\[1\].*below the 15° horizon/),
    });
    expect(dishes[0].calls()).toEqual([]);
  });

  test('from a raw client, with bad input, ends with a clear error', async ({ expect }) => {
    for (const [type, handle] of [
      ['Observation', rig.dishflow.observation('raw-o')],
      ['Campaign', rig.dishflow.campaign('raw-c')],
    ]) {
      await rig.dishflow.temporal.workflow.start(type, {
        taskQueue: 'dishflow',
        workflowId: handle.id,
        args: [{ plan: 7 }],
      });
      expect(await handle.ended()).toMatchObject({
        status: 'FAILED',
        reason: expect.stringMatching(/bad input/),
      });
    }
  });
});

test('an observation runs from a scheduling block, with its digitiser settings', async ({
  expect,
}) => {
  const { name, calls } = rig.fresh();
  const block = {
    telescope: 'ska_mid',
    targets: [
      {
        target_id: 't',
        reference_coordinate: { kind: 'icrs', ra: '06:00:00', dec: '-85:00:00' },
        spfrx: { attenuation_1_x: 4 },
      },
    ],
    csp_configurations: [
      { config_id: 'c', midcbf: { frequency_band: '1', spfrx: { sync_pps: true } } },
    ],
    dish_allocations: {
      dish_ids: [name],
      scan_sequence: Array(2).fill({
        target_ref: 't',
        csp_configuration_ref: 'c',
        scan_duration_ms: 1000,
      }),
    },
  };
  const { code, json } = await rig.cli([
    'observe',
    scratchFile('block.json', JSON.stringify(block)),
    '--json',
  ]);
  expect([code, ...json.scans.map(({ status }) => status)]).toEqual([0, 'COMPLETED', 'COMPLETED']);
  expect(calls('SPFRx').map(({ args }) => JSON.parse(args.Configuration))).toEqual([
    { receiver_band: '1', sync_pps: true, attenuation_1_pol_x: 4 },
  ]);
});

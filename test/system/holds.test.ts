// Each case is judged by what the mount did, on dishes with a late horn and a lagging status.
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, test } from 'vitest';
import { Monitor } from '../../src/monitor/index.js';
import { accepted, outcome, slowSlew, until, useRig } from '../support/rig.js';
import { POLAR } from '../support/tracks.js';

const rig = useRig({ dishes: 24, quick: true, habits: ['late-horn'] });
const workflow = (id) => rig.dishflow.temporal.workflow.getHandle(id);
const isIn = (state, { sim }) => until(() => sim.ds.values.state === state);
const kindsOf = async ({ dish }) => (await dish.status()).holds.map(({ kind }) => kind);
const acceptedSince = ({ calls }, count) =>
  calls()
    .slice(count)
    .filter(accepted)
    .map(({ method }) => method);

const observe = (dishes, scans, more) =>
  rig.dishflow.observe({
    name: 'held',
    band: '2',
    dishes: dishes.map(({ name }) => name),
    minDishes: 1,
    scans: scans.map((scan) => ({ target: POLAR, ...scan })),
    ...more,
  });

async function tracking(fresh) {
  const { dish, sim } = await rig.operating(fresh);
  const now = sim.ds.values.clock;
  await dish.run('TrackLoadTable', { table: [now, 0, 50, now + 900, 1, 50] });
  await dish.run('Track');
  return fresh;
}

describe.concurrent('a person at the dish', () => {
  test.for([
    ['a hand-held takeover', (sim) => sim.takeLocalControl(), (sim) => sim.releaseLocalControl()],
    ['an emergency stop', (sim) => sim.tripInterlock(), (sim) => sim.clearInterlock()],
  ])(
    'after %s, an observation leaves the dish alone until it is added again',
    async ([, come, go], { expect }) => {
      const [visited, other] = [rig.fresh(), rig.fresh()];
      const handle = await observe(
        [visited, other],
        [{ duration: 6 }, { duration: 2 }, { duration: 600 }],
      );
      await isIn('Track', visited);
      come(visited.sim);
      go(visited.sim);
      const before = visited.calls().length;
      await until(async () => (await kindsOf(visited)).includes('local'));
      await until(async () => (await outcome(visited.dish, 'InterlockAck')).status === 'COMPLETED');
      await until(async () => (await handle.report()).scans[2]?.status === 'TRACKING');
      expect(
        acceptedSince(visited, before).filter((method) => !/TakeAuth|InterlockAck/.test(method)),
      ).toEqual([]);
      expect((await handle.report()).dishes[0].reason).toMatch(/local hold.*ends with/);

      await handle.addDish(visited.name);
      await handle.pause();
      await handle.resume();
      await isIn('Track', visited);
      await handle.cancel();
      await handle.ended();
    },
  );

  test.for(['takeLocalControl', 'tripInterlock'])(
    'a dish that is dropped after %s is reported with its hold at once, and how that ends',
    async (act, { expect }) => {
      const [visited, other] = [rig.fresh(), rig.fresh()];
      const handle = await observe([visited, other], [{ duration: 600 }]);
      const row = async () => (await handle.report()).dishes[0];
      await until(async () => (await handle.report()).scans[0]?.status === 'TRACKING');
      await isIn('Track', visited);
      visited.sim[act]();
      await until(async () => (await row()).status === 'DROPPED');
      expect((await row()).reason).toMatch(
        /^the dish has a local hold \((?!the dish has).*ends with.*observation$/,
      );
      await handle.cancel();
      await handle.ended();
    },
  );

  test.for([
    ['a pause', (handle) => handle.pause().then(() => handle.resume())],
    ['the end mode', (handle) => handle.cancel()],
  ])(
    'a takeover that only a refused Stop meets is not undone by %s',
    async ([, act], { expect }) => {
      const [visited, other] = [rig.fresh(), rig.fresh()];
      // It does not look at the dish meanwhile.
      const more = { endMode: 'STOW', lookEvery: 300 };
      const handle = await observe([visited, other], [{ duration: 600 }], more);
      await until(() => visited.sim.ds.values.state === 'Track' && visited.sim.mount.onSource);
      visited.sim.takeLocalControl();
      visited.sim.releaseLocalControl();
      const before = visited.calls().length;
      await act(handle);
      const isHeld = async () => /local hold/.test((await handle.report()).dishes[0].reason);
      await until(async () => acceptedSince(visited, before).length > 0 || (await isHeld()));
      expect(acceptedSince(visited, before)).toEqual([]);
      await handle.cancel();
      await handle.ended();
      expect(acceptedSince(visited, before)).toEqual([]);
    },
  );

  test.for(['takeLocalControl', 'tripInterlock'])(
    'maintenance can be declared after %s',
    async (act, { expect }) => {
      const fresh = rig.fresh();
      fresh.sim[act]();
      await fresh.dish.run('SetMaintenanceMode');
      expect(await kindsOf(fresh)).toEqual(['maintenance', 'local']);
      expect((await outcome(fresh.dish, 'ClearLocalHold')).status).toBe('REJECTED');
      expect((await outcome(fresh.dish, 'Slew', { azimuth: 1, elevation: 50 })).result[1]).toMatch(
        /maintenance hold.*ends with a SetStowMode that names the dish/,
      );
      expect(fresh.calls()).toEqual([]);
      expect((await rig.cli(['status', fresh.name])).stdout).toMatch(
        /maintenance hold: SetMaintenanceMode/,
      );
    },
  );
});

describe.concurrent('stowing', () => {
  test('four Stows in a row sound one horn, and all complete', async ({ expect }) => {
    const fresh = await rig.operating();
    Object.assign(fresh.sim.timing, { horn: 3, elevationRate: 10 });
    const before = fresh.calls().length;
    const stows = [];
    for (let count = 0; count < 4; count++) {
      stows.push(await fresh.dish.submit('SetStowMode'));
      await sleep(600);
    }
    for (const stow of stows) expect((await stow.ended()).status).toBe('COMPLETED');
    expect(acceptedSince(fresh, before).filter((method) => method === 'TakeAuth')).toHaveLength(1);
    expect(fresh.sim.mount.elevation).toBeGreaterThan(90);
  });

  test.for([
    ['with', () => rig.dishflow],
    ['without', () => undefined],
  ])(
    'a direct stow %s Temporal wins against a band change',
    async ([word, dishflow], { expect }) => {
      const fresh = rig.fresh();
      const handle = await observe([fresh], [{ duration: 1 }, { duration: 60, band: '1' }]);
      await until(() => fresh.methods().includes('TrackStart'));
      fresh.sim.timing.horn = 3;
      await until(() => fresh.methods().filter((method) => method === 'Move2Band').length === 2);
      const before = fresh.calls().length;
      const monitor = new Monitor(rig.site);
      await monitor.stow(fresh.name, { dishflow: dishflow() }).finally(() => monitor.close());
      await handle.ended();
      expect(acceptedSince(fresh, before).filter((method) => /TakeAuth|Stow/.test(method))).toEqual(
        ['TakeAuth', 'Stow'],
      );
      expect(fresh.sim.ds.values.state).toBe('Stowed');
      expect((await fresh.dish.status()).holds).toMatchObject([
        { kind: 'stow', reason: expect.stringMatching(word === 'with' ? /direct/ : /outside/) },
      ]);
    },
  );

  test('a Stow that is refused stops the axes, raises an alarm, and goes on trying', async ({
    expect,
  }) => {
    const fresh = await tracking(rig.fresh());
    const refusals = fresh.sim.ds.inject({ kind: 'refuse', method: 'Stow', times: 4 });
    await fresh.dish.watchdog.arm(1);
    await refusals.met;
    await isIn('Standstill', fresh);
    expect((await fresh.dish.status()).alarmKinds).toEqual(['stow']);
    await isIn('Stowed', fresh);
    await expect.poll(async () => (await fresh.dish.status()).alarms).toEqual([]);
  });

  test('an offline dish with a waiting Stow holds up no observation', async ({ expect }) => {
    const fresh = rig.fresh();
    fresh.sim.ds.reachable = false;
    const stow = await fresh.dish.submit('SetStowMode');
    const cancelled = await observe([fresh], [{ duration: 5 }], { patience: 600 });
    await until(async () => (await cancelled.report()).dishes[0]?.status === 'PREPARING');
    await cancelled.cancel();
    expect((await cancelled.ended()).status).toBe('ABORTED');

    const report = await (await observe([fresh], [{ duration: 5 }], { patience: 10 })).ended();
    expect(report).toMatchObject({
      status: 'FAILED',
      dishes: [{ reason: expect.stringMatching(/stow is not getting through/) }],
    });
    // Its crew declare maintenance, and only then switch it on.
    await fresh.dish.submit('SetMaintenanceMode').then((handle) => handle.ended());
    expect((await stow.ended()).status).toBe('ABORTED');
    fresh.sim.ds.reachable = true;
    expect((await fresh.dish.status()).dishMode).toBe('MAINTENANCE');
    expect(fresh.calls().filter(accepted)).toEqual([]);
  });
});

describe.concurrent('stopping', () => {
  test('a dish whose observation was terminated does not track on', async ({ expect }) => {
    const fresh = rig.fresh();
    const handle = await observe([fresh], [{ duration: 600 }], { lookEvery: 100 });
    await isIn('Track', fresh);
    await workflow(handle.id).terminate();
    await fresh.dish.run('TrackLoadStaticOff', { crossElevation: 1, elevation: 1 });
    expect(fresh.sim.ds.values.state).toBe('Standstill');
  });

  test('nor does a Slew that was terminated run on', async ({ expect }) => {
    const fresh = await rig.operating();
    await workflow((await slowSlew(fresh)).id).terminate();
    await isIn('Standstill', fresh);
    expect(fresh.sim.mount.azimuth).toBeLessThan(-200);
  });

  test('Abort tells the truth while the pins retract', async ({ expect }) => {
    const fresh = rig.fresh();
    await fresh.dish.run('SetStowMode');
    fresh.sim.timing.stowPins = 5;
    await fresh.dish.submit('SetStandbyLPMode');
    await until(() => fresh.sim.ds.values.stowPins === 'Retracting');
    expect((await fresh.dish.run('Abort')).result[1]).toBe('Abort completed');
    expect((await fresh.dish.status()).dishMode).toBe('STANDBY_FP');
  });

  test('pause stops a slew with no horn', async ({ expect }) => {
    const fresh = await rig.operating();
    fresh.sim.timing.azimuthRate = 1;
    const handle = await observe([fresh], [{ duration: 5 }]);
    await isIn('Slew', fresh);
    const before = fresh.calls().length;
    await handle.pause();
    await isIn('Standstill', fresh);
    expect(acceptedSince(fresh, before)).toEqual(['Stop']);
    await handle.cancel();
    await handle.ended();
  });
});

import { setTimeout as sleep } from 'node:timers/promises';
import { describe, test } from 'vitest';
import { taiNow } from '../../src/client/index.js';
import { DS_MODEL } from '../../src/domain/models/ds.js';
import { Monitor } from '../../src/monitor/index.js';
import { anObservation, mainCommands, placeAt, pointingModelFor } from '../support/exercises.js';
import { ALL_HABITS, useKinds } from '../support/habits.js';
import { outcome, until } from '../support/rig.js';
import { isEachOnce, passTime, pointsReceived, POLAR, sweep } from '../support/tracks.js';

// habits.check.ts runs every habit alone, and in mixtures. These are the traps that each sets.
const rig = useKinds(
  {
    plc: { profile: 'plc', dishes: 12 },
    every: { habits: ALL_HABITS, dishes: 5 },
    // Its connections are cut, which the dishes of one server share.
    cut: { habits: ALL_HABITS },
    lagging: { habits: ['lagging-status'], timing: { lag: 1.5 }, dishes: 4 },
    hidden: { habits: ['append-is-zero', 'hidden-load-mode'] },
    short: { habits: ['short-append'], dishes: 2 },
    few: { habits: ['few-sessions'] },
    slow: { habits: ['long-lead'], timing: { longLead: 10.1 } },
    plain: { dishes: 12 },
  },
  {
    editSite: (site) => {
      const ds = { ...site.dishes['HIDDEN-1'].ds, enumerations: undefined };
      return { ...site, dishes: { ...site.dishes, 'HIDDEN-1': { ds } } };
    },
  },
);
const operating = (kind) => rig.operating(rig.freshOf(kind));
const count = ({ methods }, name) => methods().filter((method) => method === name).length;

async function slewing(kind, target = { azimuth: 260, elevation: 20 }) {
  const fresh = await operating(kind);
  Object.assign(fresh.sim.timing, { azimuthRate: 3, elevationRate: 3 });
  const slew = await fresh.dish.submit('Slew', target);
  await until(() => fresh.sim.mount.motion === 'slew');
  return { ...fresh, slew };
}

async function tracking(kind, order = { target: POLAR, duration: 600 }) {
  const fresh = await operating(kind);
  placeAt(fresh, 'table' in order ? 10 : 178, 'table' in order ? 50 : 31);
  const track = await fresh.dish.track({ lookEvery: 0.3, ...order });
  await until(async () => (await track.record()).onSourceSeconds > 0);
  return { ...fresh, track };
}

async function diagnosis({ name }) {
  const monitor = new Monitor(rig.site);
  return (await monitor.diagnose(name).finally(() => monitor.close()))[0];
}

describe.concurrent('on a dish with habits', { timeout: 180_000 }, () => {
  test.for(['plc', 'every'])('the main commands work: %s', (kind, { expect }) =>
    mainCommands(rig, rig.freshOf(kind), expect),
  );

  test.for(['plc', 'every'])('an observation works: %s', (kind, { expect }) =>
    anObservation(rig, rig.freshOf(kind), expect),
  );

  test('a horn is waited out, by the next command too', async ({ expect }) => {
    const fresh = rig.freshOf('cut');
    fresh.sim.timing.horn = 6;
    const first = await fresh.dish.submit('TrackLoadStaticOff', {
      crossElevation: 1,
      elevation: 0,
    });
    await until(() => fresh.calls().some(({ response }) => response === 'NoCmdAuth'));
    fresh.sim.ds.dropConnections();
    await first.ended();
    await fresh.dish.run('TrackLoadStaticOff', { crossElevation: 2, elevation: 0 });
    expect(count(fresh, 'TakeAuth')).toBe(1);
  });

  test('a Stow outlasts a download, and finds the nodes where they now are', async ({ expect }) => {
    const { dish, sim } = await operating('every');
    sim.timing.boot = 4;
    sim.ds.reset();
    await dish.run('SetStowMode');
    expect(sim.mount.pins).toBe('Deployed');
  });

  test('a Stow that meets the pins retracting is not done until they are in', async ({
    expect,
  }) => {
    const { dish, sim } = rig.freshOf('plc');
    await dish.submit('SetStandbyFPMode');
    await until(() => sim.mount.pins === 'Retracting');
    await dish.run('SetStowMode');
    expect(sim.mount.pins).toBe('Deployed');
  });

  test('a Stow is not done on a status from before the unstow', async ({ expect }) => {
    const { dish, sim } = rig.freshOf('lagging');
    sim.timing.stowPins = 1;
    await dish.run('SetStowMode');
    await dish.submit('SetStandbyFPMode');
    await until(() => sim.mount.pins === 'Retracting');
    await dish.run('SetStowMode');
    expect(sim.mount.pins).toBe('Deployed');
  });

  test('a Slew that is cancelled before it shows is stopped', async ({ expect }) => {
    const { slew, sim } = await slewing('lagging');
    await slew.cancel();
    await slew.ended();
    expect(sim.mount.motion).toBe('rest');
  });

  test('an Append whose reply is lost, and which does not show yet, is not sent again', async ({
    expect,
  }) => {
    const { dish, sim, calls } = rig.freshOf('lagging');
    const points = (from) => [0, 1, 2].flatMap((n) => [taiNow() + from + n, 10, 50]);
    await dish.run('TrackLoadTable', { table: points(600) });
    sim.ds.inject({ kind: 'drop-after', method: 'TrackLoadTable' });
    await dish.run('TrackLoadTable', { mode: 'APPEND', table: points(700) });
    expect(calls().filter(({ args }) => args.LoadMode === 'Append')).toHaveLength(1);
  });

  test.for(['TrackStop', 'Abort', 'SetStowMode'])(
    '%s is sent whichever value is Bad, or if all are',
    async (command, { expect }) => {
      const { dish, sim, slew } = await slewing('plain', { azimuth: 260, elevation: 89 });
      await rig.dishflow.temporal.workflow.getHandle(slew.id).terminate();
      for (const name of Object.keys(sim.ds.model.variables)) sim.ds.quality[name] = 'Bad';
      const handle = await dish.submit(command);
      await until(() => sim.mount.motion === 'rest');
      for (const name of Object.keys(sim.ds.quality)) sim.ds.quality[name] = 'Good';
      expect((await handle.ended()).status).toBe('COMPLETED');
    },
  );

  test('one Bad value is unknown, shows in the health, and spoils no other', async ({ expect }) => {
    const { dish, sim } = await operating('plain');
    for (const [name, { path }] of Object.entries(DS_MODEL.variables)) {
      sim.ds.quality[name] = 'Uncertain';
      expect(await dish.status(), name).toMatchObject({
        healthState: 'DEGRADED',
        healthReasons: expect.arrayContaining([expect.stringContaining(path)]),
        devices: { DS: { connection: 'CONNECTED' } },
        dishMode: name === 'state' ? 'UNKNOWN' : 'OPERATE',
      });
      sim.ds.quality[name] = 'Good';
    }
    sim.ds.quality.EStopPed = 'Bad';
    expect((await dish.status()).healthReasons).toEqual(['DS: no value for EStopPed']);
  });

  test('flags and enumerations are found through pages and small requests', async ({ expect }) => {
    const fresh = rig.freshOf('every');
    fresh.sim.ds.change(({ flags }) => flags.add('errPwr400VAC'));
    expect((await fresh.dish.status()).healthReasons).toContain('DS: errPwr400VAC');
    expect(await diagnosis(fresh)).toMatchObject({
      problems: [],
      warnings: [expect.stringMatching(/TimeSynced/)],
    });
  });

  test.for([
    ['a cancelled Slew', async (fresh) => (await fresh.slew.cancel(), fresh.slew.ended())],
    ['Abort', (fresh) => outcome(fresh.dish, 'Abort')],
  ])("%s leaves the controller's own stow alone", async ([, interrupt], { expect }) => {
    const fresh = await slewing('plc');
    await until(() => fresh.sim.mount.elevation < 70);
    fresh.sim.stowLocally();
    await interrupt(fresh);
    expect(['stow', 'rest']).toContain(fresh.sim.mount.motion);
    await until(() => fresh.sim.mount.motion === 'rest');
    expect(fresh.sim.mount.pins).toBe('Deployed');
  });

  test("a track ends at the controller's own stow, and does not halt it", async ({ expect }) => {
    const { sim, track, methods } = await tracking('plc');
    const before = methods().length;
    sim.stowLocally();
    expect((await track.ended()).status).toBe('ABORTED');
    expect(methods().slice(before)).toEqual([]);
  });

  test('clean-up does not stop a dish that another client is moving', async ({ expect }) => {
    const fresh = await slewing('plain');
    fresh.sim.ds.change((structure) => structure.handTo('LMC'));
    await fresh.slew.cancel();
    expect(JSON.stringify((await fresh.slew.ended()).progress)).toMatch(/not ours to stop/);
    expect([fresh.sim.mount.motion, count(fresh, 'TakeAuth')]).toEqual(['slew', 1]);
  });

  test('a Slew waits for a servo that is slow to close', async ({ expect }) => {
    const { dish, sim } = await operating('every');
    sim.timing.settling = 0.8;
    await dish.run('Slew', { azimuth: -260, elevation: 85 });
    expect(sim.mount.azimuth).toBeCloseTo(-260, 1);
  });

  test('a Slew that has really stopped short fails, and says where', async ({ expect }) => {
    const { sim, slew } = await slewing('plain');
    sim.ds.change(({ mount }) => mount.rest());
    expect((await slew.ended()).result[1]).toMatch(/stopped short, at azimuth/);
  });

  test('Track waits through Standstill for a table that starts later', async ({ expect }) => {
    const { dish, sim } = await operating('plc');
    const start = taiNow() + 9;
    await dish.run('TrackLoadTable', { table: [start, -265, 85, start + 600, -264, 85] });
    await dish.run('Track');
    expect(sim.mount.onSource).toBe(true);
  });

  test('points that may have been dropped are a gap, and none is sent twice', async ({
    expect,
  }) => {
    const { sim, calls, track } = await tracking('short', { table: sweep(3000) });
    await until(async () => (await track.record()).pointsLoaded === 3000);
    await sleep(1000);
    passTime(sim, 160);
    const { status, gaps } = await track.ended();
    expect(isEachOnce(pointsReceived(calls()), 3000)).toBe(true);
    expect([status, ...gaps.map(({ seconds }) => Math.round(seconds))]).toEqual([
      'COMPLETED',
      2,
      5,
      2,
    ]);
    expect(gaps[0].reason).toMatch(/may have dropped/);
  });

  test('a track needs neither index', async ({ expect }) => {
    const fresh = await operating('plain');
    Object.assign(fresh.sim.ds.quality, { currentIndex: 'Bad', endIndex: 'Bad' });
    placeAt(fresh, 10, 50);
    const record = await (await fresh.dish.track({ table: sweep(60) })).ended();
    expect(record).toMatchObject({ status: 'COMPLETED', gaps: [] });
  });

  test('disputed numbers are never guessed, and doctor fails on them', async ({ expect }) => {
    const fresh = rig.freshOf('hidden');
    const remedy = expect.stringMatching(/LoadModeType is not published.*in the site file/);
    const table = [taiNow() + 60, 0, 45];
    expect((await outcome(fresh.dish, 'TrackLoadTable', { table })).result).toEqual([3, remedy]);
    expect(count(fresh, 'TrackLoadTable')).toBe(0);
    expect((await diagnosis(fresh)).problems).toEqual([remedy]);
  });

  test('cut connections do not use up the sessions, and a client too many is told why', async ({
    expect,
    onTestFinished,
  }) => {
    const { dish, sim, name } = rig.freshOf('few');
    for (let cut = 0; cut < 6; cut++) {
      await dish.run(
        'TrackLoadStaticOff',
        { crossElevation: cut, elevation: 0 },
        { timeLimit: 20 },
      );
      sim.ds.dropConnections();
    }
    await dish.run('TrackLoadStaticOff', { crossElevation: 0, elevation: 0 }, { timeLimit: 20 });
    const monitors = Array.from({ length: 5 }, () => new Monitor(rig.site));
    onTestFinished(() => Promise.all(monitors.map((monitor) => monitor.close())));
    const problems = [];
    for (const monitor of monitors)
      problems.push((await monitor.diagnose(name))[0].problems.join());
    expect(problems).toEqual(['', '', '', '', expect.stringMatching(/no session to spare/)]);
    await dish.run('SetStowMode');
  });

  test('time that is lost to a long lead is a gap', async ({ expect }) => {
    const fresh = await operating('slow');
    placeAt(fresh, 10, 50);
    const { gaps, onSourceSeconds } = await (
      await fresh.dish.track({ table: sweep(100, 0.1) })
    ).ended();
    expect(gaps).toHaveLength(1);
    expect(onSourceSeconds).toBeLessThan(6);
  });

  test('a pointing model is read back, and removed', async ({ expect }) => {
    const { dish, name, sim } = await operating('plc');
    const model = pointingModelFor(name, 'Band_2');
    await dish.run('ApplyPointingModel', model);
    expect((await rig.cli(['pointing-model', name, '2', '--json'])).json).toEqual(model);
    expect(sim.ds.values.staticCorrectionOn).toBe(true);
    expect((await rig.cli(['pointing-model', name, '2', '--remove', '--json'])).json).toEqual([]);
    expect(sim.ds.values.staticCorrectionOn).toBe(false);
  });

  test('a late observation unstows a dish that it found stowed, and none stowed since', async ({
    expect,
  }) => {
    const [found, stowedSince] = [rig.freshOf('plc'), await operating('plc')];
    const dishes = [found.name, stowedSince.name];
    const scans = [{ target: 'azel, 100, 80', duration: 1 }];
    const plan = { name: 'late', band: 2, start: '+12s', minDishes: 1, dishes, scans };
    const handle = await rig.dishflow.observe(plan);
    await until(async () => (await handle.report()).reason?.includes('starts at'));
    stowedSince.sim.stowLocally();
    expect((await handle.ended()).dishes).toMatchObject([
      { status: 'COMPLETED' },
      { onSourceSeconds: 0 },
    ]);
    expect(stowedSince.sim.mount.pins).toBe('Deployed');
  });
});

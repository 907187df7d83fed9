// A subarray that batches take and make ready, before its dishes have workflows.
import { describe, test } from 'vitest';
import { overstatedTime } from '../chaos/judge/claims.js';
import { hang, loseWorker, secondsOf } from '../support/batches.js';
import { motionsWithin } from '../support/mounts.js';
import { outcome, until, useRig } from '../support/rig.js';
import { POLAR } from '../support/tracks.js';

const rig = useRig({
  dishes: 145,
  profile: 'plc',
  habits: ['late-authority'],
  without: ['starts-stowed'],
  quick: true,
  worker: false,
});
const patient = { waitForWorker: true };
const NEARBY = { target: 'azel, -260, 88', duration: 4, band: '2' };
let worker;

async function dishesFor(count) {
  await (worker ??= rig.spawnWorker());
  return Array.from({ length: count }, rig.fresh);
}
const observe = (dishes, more) =>
  rig.dishflow.observe({
    name: 'start',
    dishes: dishes.map(({ name }) => name),
    minDishes: 1,
    patience: 120,
    scans: [{ target: POLAR, duration: 4, band: '2' }],
    ...more,
  });
const countOf = (dish, method) => dish.methods().filter((each) => each === method).length;
const workflowOf = (handle, { name }) =>
  rig.dishflow.temporal.workflow.getHandle(`${handle.id}:${name}`);
const statusesAfter = (dishes, command) =>
  Promise.all(dishes.map(async ({ dish }) => (await outcome(dish, command)).status));

/** So that they have authority already, and set out as soon as they are taken. */
async function atFullPower(count) {
  const dishes = await dishesFor(count);
  await Promise.all(dishes.map((dish) => rig.operating(dish)));
  return dishes;
}

describe.concurrent('a start', { timeout: 240_000 }, () => {
  test('leaves a stowed dish to its workflow, and every record has its steps', async ({
    expect,
  }) => {
    const dishes = await dishesFor(6);
    await dishes[5].dish.run('SetStowMode');
    const handle = await observe(dishes);
    const report = await handle.ended();
    expect(secondsOf(report)).toEqual([4, 4, 4, 4, 4, 4]);
    expect(overstatedTime({ ...rig, reports: [report] })).toEqual([]);
    for (const dish of dishes.slice(0, 5)) {
      const { status, subCommands } = await workflowOf(handle, dish).result();
      expect([status, countOf(dish, 'TakeAuth')]).toEqual(['COMPLETED', 1]);
      expect(subCommands.map(({ command }) => command)).toEqual(
        expect.arrayContaining(['ConfigureBand2', 'Slew', 'TrackLoadTable']),
      );
      const { startTime } = await workflowOf(handle, dish).describe();
      expect(Date.parse(dish.calls()[0].time)).toBeLessThan(startTime.getTime());
    }
  });

  test('does not stop a dish that only has further to go', async ({ expect }) => {
    const dishes = await atFullPower(5);
    await dishes[0].dish.run('Slew', { azimuth: -220, elevation: 88 });
    dishes[0].sim.timing.azimuthRate = 3.5;
    const from = dishes[0].methods().length;
    expect(secondsOf(await (await observe(dishes, { scans: [NEARBY] })).ended())).toEqual([
      4, 4, 4, 4, 4,
    ]);
    const methods = dishes[0].methods().slice(from);
    expect(methods.slice(methods.indexOf('Slew2AbsAzEl'), methods.indexOf('TrackStart'))).toEqual([
      'Slew2AbsAzEl',
      'TrackLoadTable',
    ]);
  });

  test('does not take its own horn for a person, when a dish drops out in it', async ({
    expect,
  }) => {
    const dishes = [...(await dishesFor(1)), ...(await atFullPower(4))];
    dishes[0].sim.ds.change((ds) => (ds.lowPower = false));
    dishes[0].sim.timing.horn = 12;
    expect(secondsOf(await (await observe(dishes, { scans: [NEARBY] })).ended())).toEqual([
      4, 4, 4, 4, 4,
    ]);
  });

  test('can be paused, and lose a dish, while it takes them', async ({ expect }) => {
    const dishes = await dishesFor(6);
    const { met, release } = hang(dishes[0], 'TakeAuth');
    const handle = await observe(dishes);
    await met;
    await Promise.all([handle.removeDish(dishes[1].name), handle.pause()]);
    release();
    await until(async () => (await handle.report()).status === 'PAUSED');
    await until(async () => (await outcome(dishes[1].dish, 'SetStandbyFPMode')).result[0] === 0);
    await handle.resume();
    expect(secondsOf(await handle.ended())).toEqual([4, 0, 4, 4, 4, 4]);
  });

  test('that is cancelled while it takes the dishes leaves them free', async ({ expect }) => {
    const dishes = await dishesFor(5);
    const { met, release } = hang(dishes[0], 'TakeAuth');
    const handle = await observe(dishes);
    await met;
    await handle.cancel();
    expect((await handle.ended()).status).toBe('ABORTED');
    release();
    expect(dishes.map((dish) => countOf(dish, 'Slew2AbsAzEl'))).toEqual([0, 0, 0, 0, 0]);
    expect(new Set(await statusesAfter(dishes, 'SetStandbyLPMode'))).toEqual(
      new Set(['COMPLETED']),
    );
  });

  test('does not stow a dish that a person has taken and left unseen', async ({ expect }) => {
    const dishes = await dishesFor(5);
    const handle = await observe(dishes, { endMode: 'STOW' });
    await until(() => dishes.every(({ sim }) => sim.mount.onSource));
    await handle.pause();
    await until(async () => (await handle.report()).status === 'PAUSED');
    dishes[0].sim.ds.change((ds) => ds.handTo('HHP'));
    dishes[0].sim.ds.change((ds) => ds.handTo('NoAuthority'));
    await handle.cancel();
    await handle.ended();
    expect(dishes.map((dish) => countOf(dish, 'Stow'))).toEqual([0, 1, 1, 1, 1]);
  });
});

// A larger subarray is longer without its workflows.
describe('with the worker to itself', { timeout: 240_000 }, () => {
  test('nothing of its batch is accepted after a Stow, an Abort or maintenance', async ({
    expect,
  }) => {
    const dishes = await atFullPower(50);
    const overrule = async (command, index) => {
      const dish = dishes[index];
      const { met, release } = hang(dish, 'Slew2AbsAzEl');
      await met;
      await dish.dish.run(command);
      const before = dish.calls().length;
      release();
      await until(() => dish.calls().length > before);
      const motions = await motionsWithin(rig, dish, 3);
      return [
        ...motions,
        ...dish
          .calls()
          .slice(before)
          .map(({ response }) => response),
      ];
    };
    const overruled = Promise.all(['Abort', 'SetStowMode', 'SetMaintenanceMode'].map(overrule));
    const report = await (await observe(dishes)).ended();
    expect(await overruled).toEqual([['NoCmdAuth'], ['NoCmdAuth'], ['NoCmdAuth']]);
    expect(secondsOf(report)).toEqual(dishes.map((_dish, index) => (index < 3 ? 0 : 4)));
    expect(report.dishes.slice(0, 2).map(({ status }) => status)).toEqual(['ABORTED', 'ABORTED']);

    // These are on the target already, so their first steps are over before their workflows begin.
    const again = await observe(dishes.slice(3));
    await again.ended();
    const { subCommands } = await workflowOf(again, dishes[3]).result();
    expect(subCommands.map(({ command }) => command)).toContain('Slew');
  });

  test('the dishes of an observation that is terminated stop, and are free', async ({ expect }) => {
    const dishes = await atFullPower(40);
    for (const { sim } of dishes) sim.timing.azimuthRate = 0.2;
    const handle = await observe(dishes, {
      scans: [{ target: 'azel, 90, 50', duration: 4, band: '2' }],
    });
    await until(() => dishes.some(({ sim }) => sim.mount.motion === 'slew'));
    await rig.dishflow.temporal.workflow.getHandle(handle.id).terminate();
    await until(() => dishes.every(({ sim }) => sim.mount.motion === 'rest'), 30_000);
    expect(new Set(await statusesAfter(dishes, 'SetStandbyLPMode'))).toEqual(
      new Set(['COMPLETED']),
    );
  });

  test.for([
    ['killed', 'TakeAuth'],
    ['frozen', 'TakeAuth'],
    ['killed', 'Slew2AbsAzEl'],
    ['frozen', 'Slew2AbsAzEl'],
  ])('a worker that is %s in a %s costs no dish its scan', async ([how, method], { expect }) => {
    const dishes = await dishesFor(5);
    const { met, release } = hang(dishes[0], method);
    const handle = await observe(dishes);
    await met;
    worker = await loseWorker(rig, await worker, how, release);
    const report = await handle.ended(patient);
    expect(secondsOf(report)).toEqual([4, 4, 4, 4, 4]);
    expect(overstatedTime({ ...rig, reports: [report] })).toEqual([]);
  });
});

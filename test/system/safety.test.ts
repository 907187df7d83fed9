import { setTimeout as sleep } from 'node:timers/promises';
import { asyncLocalStorage } from '@temporalio/activity';
import { WorkflowClient } from '@temporalio/client';
import { expect, test, vi } from 'vitest';
import { Monitor } from '../../src/monitor/index.js';
import { Device } from '../../src/opcua/device.js';
import { placeAt } from '../support/exercises.js';
import { accepted, outcome, slowSlew, until, useRig } from '../support/rig.js';
import { POLAR } from '../support/tracks.js';

const rig = useRig({ dishes: 25 });
const workflow = (id) => rig.dishflow.temporal.workflow.getHandle(id);
const afterLastStow = (calls) =>
  calls.slice(calls.findLastIndex(({ method, args }) => method === 'Stow' && args.StowAction) + 1);

test('Stow aborts the running command and the queue, and needs neither receiver', async () => {
  const fresh = await rig.operating();
  const { dish, sim, calls } = fresh;
  const earlier = [await slowSlew(fresh), await dish.submit('SetStandbyLPMode')];
  sim.spf.reachable = sim.spfrx.reachable = false;
  await dish.run('SetStowMode');
  for (const handle of earlier)
    expect(await handle.ended()).toMatchObject({
      status: 'ABORTED',
      result: [7, expect.stringMatching(/SetStowMode/)],
    });
  expect(sim.ds.values.state).toBe('Stowed');
  expect(afterLastStow(calls())).toEqual([]);
});

test('a slow call that arrives after a Stow is refused by the controller', async () => {
  const { dish, sim, calls } = await rig.operating();
  await dish.run('SetStowMode');
  const slow = sim.ds.inject({ kind: 'hang', method: 'Stow' });
  const unstow = await dish.submit('SetStandbyFPMode');
  await slow.met;
  await dish.run('SetStowMode');
  slow.release();
  await until(() => calls().some(({ args }) => args.StowAction === false));
  expect((await unstow.ended()).status).toBe('ABORTED');
  expect(afterLastStow(calls()).map(({ response }) => response)).toEqual(['NoCmdAuth']);
  expect(sim.ds.values.state).toBe('Stowed');
});

test('Stow keeps trying through an outage, past its time limit', async () => {
  const { dish, sim } = await rig.operating();
  sim.ds.reachable = false;
  const stow = await dish.submit('SetStowMode', {}, { timeLimit: 0.1 });
  await until(async () => (await stow.record()).retrying);
  sim.ds.reachable = true;
  expect((await stow.ended()).status).toBe('COMPLETED');
});

test('a dish stowed behind our back stays stowed', async () => {
  const fresh = await rig.operating();
  const earlier = [await slowSlew(fresh), await fresh.dish.submit('SetStandbyFPMode')];
  fresh.sim.stowLocally();
  for (const handle of earlier) expect((await handle.ended()).status).toBe('ABORTED');
  expect(fresh.methods()).not.toContain('Stow');
  await fresh.dish.run('SetStandbyFPMode');
  expect(fresh.sim.ds.values.state).toBe('Standby');
});

test('a dish that is first seen stowed is unstowed by the command that sees it', async () => {
  const { dish, sim } = rig.fresh();
  sim.stowLocally();
  await until(() => sim.mount.pins === 'Deployed');
  await dish.run('SetStandbyFPMode');
  expect(sim.mount.pins).toBe('Retracted');
});

test('an observation for later notes a stow that is there now, though the dish is slow to answer', async ({
  onTestFinished,
}) => {
  const { dish, name, sim } = rig.fresh();
  sim.stowLocally();
  await until(() => sim.mount.pins === 'Deployed');
  const { read } = Device.prototype;
  const slow = vi.spyOn(Device.prototype, 'read').mockImplementation(function (...args) {
    return sleep(1500).then(() => read.apply(this, args));
  });
  onTestFinished(() => slow.mockRestore());
  const scans = [{ target: POLAR, duration: 1 }];
  const plan = { name: 'later', band: 2, start: '+1h', dishes: [name], scans };
  const handle = await rig.dishflow.observe(plan);
  await expect.poll(async () => (await dish.status()).holds).toMatchObject([{ kind: 'stow' }]);
  await handle.cancel();
});

test('a direct stow needs no Temporal, and ends the running command', async () => {
  const fresh = await rig.operating();
  const slew = await slowSlew(fresh);
  const monitor = new Monitor(rig.site);
  expect(await monitor.stow(fresh.name).finally(() => monitor.close())).toBe('the dish is stowed');
  expect((await slew.ended()).status).toBe('ABORTED');
  expect(afterLastStow(fresh.calls()).filter(accepted)).toEqual([]);
});

test('Abort empties the queue, stops, and goes to STANDBY_FP', async () => {
  const fresh = await rig.operating();
  await fresh.dish.run('Scan', { scanId: 1 });
  const earlier = [await slowSlew(fresh), await fresh.dish.submit('SetStandbyLPMode')];
  await fresh.dish.run('Abort');
  for (const handle of earlier) expect((await handle.ended()).status).toBe('ABORTED');
  expect(await fresh.dish.status()).toMatchObject({
    dishMode: 'STANDBY_FP',
    scanID: null,
    pointingState: 'READY',
    trackTable: { endIndex: 0 },
  });
});

test('Abort lets a stow finish', async () => {
  const { dish, sim } = await rig.operating();
  sim.timing.stowPins = 1.5;
  const stow = await dish.submit('SetStowMode');
  await dish.run('Abort');
  expect((await stow.ended()).status).toBe('COMPLETED');
  expect(sim.ds.values.state).toBe('Stowed');
});

test('cancelling a Slew stops the axes', async () => {
  const fresh = await rig.operating();
  const slew = await slowSlew(fresh);
  await slew.cancel();
  expect((await slew.ended()).status).toBe('ABORTED');
  expect(fresh.sim.ds.values.state).toBe('Standstill');
});

test('a Slew that is cancelled while its reply is lost still stops the axes', async () => {
  const fresh = await rig.operating();
  fresh.sim.ds.inject({ kind: 'lose-reply', method: 'Slew2AbsAzEl' });
  const slew = await slowSlew(fresh);
  await slew.cancel();
  expect([(await slew.ended()).status, fresh.sim.ds.values.state]).toEqual([
    'ABORTED',
    'Standstill',
  ]);
});

test('a retry finishes an unstow, but not once the dish has been seen out of stow', async () => {
  const { dish, sim, calls } = rig.fresh();
  await dish.run('SetStowMode');
  sim.ds.change((structure) => structure.handTo('NoAuthority'));
  sim.ds.inject({ kind: 'drop-before', method: 'TakeAuth' });
  await dish.run('SetStandbyFPMode');

  await dish.run('SetStowMode');
  sim.ds.inject({ kind: 'drop-before', method: 'Stow' });
  await dish.run('SetStandbyFPMode');

  await dish.run('SetStowMode');
  const lost = sim.ds.inject({ kind: 'lose-reply', method: 'Stow' });
  const unstow = await dish.submit('SetStandbyFPMode');
  await lost.met;
  await until(async () => {
    const [step] = (await workflow(unstow.id).describe()).raw.pendingActivities.filter(
      ({ heartbeatDetails }) => String(heartbeatDetails?.payloads[0].data).includes('leftStow'),
    );
    return step;
  });
  sim.stowLocally();
  expect((await unstow.ended()).status).toBe('ABORTED');
  expect([
    sim.ds.values.state,
    calls().filter((call) => accepted(call) && call.args.StowAction === false).length,
  ]).toEqual(['Stowed', 3]);
});

test('an unstow is finished even if the answer to its TakeAuth is lost', async () => {
  const { dish, sim } = rig.fresh();
  await dish.run('SetStowMode');
  sim.ds.change((structure) => structure.handTo('NoAuthority'));
  sim.ds.inject({ kind: 'drop-after', method: 'TakeAuth' });
  await dish.run('SetStandbyFPMode');
  expect(sim.ds.values.state).toBe('Standby');
});

test('a Stow that was held up is refused once the dish is back at work', async () => {
  const { dish, sim, calls } = await rig.operating();
  const slow = sim.ds.inject({ kind: 'hang', method: 'Stow' });
  await dish.run('SetStowMode');
  await dish.run('SetStandbyFPMode');
  const before = calls().length;
  slow.release();
  await until(() => calls().length > before);
  expect([calls().at(-1).response, sim.ds.values.state]).toEqual(['NoCmdAuth', 'Standby']);
});

test('a command that outlasts its time limit fails, and says what it was waiting for', async () => {
  const { dish, sim } = rig.fresh();
  sim.timing.feedMode = 1000;
  expect((await outcome(dish, 'SetStandbyFPMode', {}, { timeLimit: 3 })).result).toEqual([
    3,
    expect.stringMatching(/deadline passed/),
  ]);
});

test('a terminated command leaves the dish usable', async () => {
  const fresh = await rig.operating();
  const slew = await slowSlew(fresh);
  await workflow(slew.id).terminate();
  await fresh.dish.run('TrackStop');
  expect(fresh.sim.ds.values.state).toBe('Standstill');
  expect((await slew.ended()).result[1]).toMatch(/terminated/);
});

test('a command that ends while the keeper checks on it is not taken for a terminated one', async ({
  onTestFinished,
}) => {
  const fresh = await rig.operating();
  const slew = await slowSlew(fresh);
  const before = fresh.methods().length;
  const { getHandle } = WorkflowClient.prototype;
  let hasChecked = false;
  const slow = vi.spyOn(WorkflowClient.prototype, 'getHandle').mockImplementation(function (
    id,
    ...rest
  ) {
    const handle = getHandle.call(this, id, ...rest);
    if (id !== slew.id || asyncLocalStorage.getStore()?.info.activityType !== 'keepDishes')
      return handle;
    const describe = async () => {
      placeAt(fresh, 200, 45);
      await handle.result();
      return handle.describe().finally(() => (hasChecked = true));
    };
    return { describe };
  });
  onTestFinished(() => slow.mockRestore());
  await until(() => hasChecked);
  await fresh.dish.run('TrackLoadStaticOff', { crossElevation: 1, elevation: 0 });
  expect(fresh.methods().slice(before)).toEqual(['TrackLoadStaticOff']);
});

test.each(['terminate', 'cancel'])(
  'maintenance and settings outlive a %s of the arbiter',
  async (how) => {
    const { dish, name, sim } = rig.fresh();
    await dish.run('ChangeSettings', { timeLimit: 77 });
    await dish.run('SetMaintenanceMode');
    expect(sim.ds.values).toMatchObject({ state: 'Stowed', authority: 'NoAuthority' });
    await workflow(`dish:${name}`)[how]();
    expect((await outcome(dish, 'SetStandbyFPMode')).result[1]).toMatch(/dishMode MAINTENANCE/);
    await dish.run('Abort');
    expect(await dish.status()).toMatchObject({
      dishMode: 'MAINTENANCE',
      settings: { timeLimit: 77 },
    });
    await dish.run('SetStowMode');
    expect((await dish.status()).dishMode).toBe('STOW');
  },
);

test('the queue outlives a termination of the arbiter', async () => {
  const fresh = await rig.operating();
  const slew = await slowSlew(fresh);
  const next = await fresh.dish.submit('Scan', { scanId: 5 });
  await until(async () => (await next.record()).status === 'QUEUED');
  await workflow(`dish:${fresh.name}`).terminate();
  await slew.cancel();
  const [first, second] = [await slew.ended(), await next.ended()];
  expect(second.status).toBe('COMPLETED');
  expect(second.endedAt >= first.subCommands.at(-1).endedAt).toBe(true);
});

test.each(['HHP', 'EGUI'])('with %s in charge, commands fail at once and say so', async (panel) => {
  const { dish, sim, calls } = rig.fresh();
  sim.takeLocalControl(panel);
  for (const command of ['SetStandbyFPMode', 'SetStowMode'])
    expect((await outcome(dish, command)).result).toEqual([
      3,
      expect.stringContaining(`(${panel}) holds authority`),
    ]);
  expect(calls()).toEqual([]);
  sim.releaseLocalControl();
  await dish.run('SetStandbyFPMode');
});

test('an interlock fails a command, and InterlockAck clears it once its cause has gone', async () => {
  const fresh = await rig.operating();
  const slew = await slowSlew(fresh);
  fresh.sim.tripInterlock();
  expect((await slew.ended()).result).toEqual([3, expect.stringMatching(/interlock/)]);
  expect((await outcome(fresh.dish, 'InterlockAck')).status).toBe('FAILED');
  fresh.sim.clearInterlock();
  await fresh.dish.run('InterlockAck');
  expect((await fresh.dish.status()).dishMode).toBe('STANDBY_FP');
});

test('a controller that reboots in mid-command is recovered from', async () => {
  const { dish, sim, methods } = rig.fresh();
  const held = sim.ds.inject({ kind: 'hang', method: 'SetPowerMode' });
  const handle = await dish.submit('SetStandbyFPMode');
  await held.met;
  sim.ds.reboot();
  expect((await handle.ended()).status).toBe('COMPLETED');
  expect(methods()).toEqual(['TakeAuth', 'TakeAuth', 'SetPowerMode']);
});

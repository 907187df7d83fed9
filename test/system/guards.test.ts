import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { ArbiterLink } from '../../src/temporal/arbiter-link.js';
import { submitStowFor } from '../../src/temporal/submission.js';
import { outcome, slowSlew, until, useRig } from '../support/rig.js';
import { POLAR } from '../support/tracks.js';

const rig = useRig({
  dishes: 6,
  wind: 3,
  // Its steady reading bears an old timestamp throughout, and must count as fresh.
  habits: ['wind-stamped-on-change'],
  editSite: (site) => ({
    ...site,
    wind: { ...site.wind, meanLimit: 100, calmSeconds: 3, staleSeconds: 5 },
  }),
});
const historyLength = async (id) =>
  (await rig.dishflow.temporal.workflow.getHandle(id).describe()).historyLength;

test('the watchdog stows a dish whose client goes quiet, and heartbeats cost no history', async () => {
  const { dish, name, sim } = await rig.operating();
  await dish.watchdog.arm(5);
  const events = await historyLength(`watchdog:${name}`);
  for (let beat = 0; beat < 30; beat++) await Promise.all([dish.watchdog.heartbeat(), sleep(200)]);
  expect(await historyLength(`watchdog:${name}`)).toBe(events);
  expect(sim.ds.values.state).toBe('Standstill');
  await until(() => sim.ds.values.state === 'Stowed');
  await expect(dish.watchdog.heartbeat()).rejects.toThrow(/has fired/);
});

test('a gust stows every dish, and they stay stowed until the wind has stayed down', async () => {
  const [working, serviced] = [await rig.operating(), rig.fresh()];
  await serviced.dish.run('SetMaintenanceMode');
  rig.simulator.weather.speed = 25;
  await until(() =>
    Object.keys(rig.site.dishes).every(
      (name) => rig.simulator.dish(name).ds.values.state === 'Stowed',
    ),
  );
  await until(async () =>
    (await outcome(working.dish, 'SetStandbyFPMode')).result[1].includes('the wind gusted to'),
  );
  expect((await working.dish.status()).wind.state).toBe('HIGH');

  rig.simulator.weather.speed = 2;
  await until(async () => (await working.dish.status()).wind.state === 'CALM');
  expect(working.sim.ds.values.state).toBe('Stowed');
  await working.dish.run('SetStandbyFPMode');
  expect((await serviced.dish.status()).dishMode).toBe('MAINTENANCE');
  expect(await historyLength('wind:guard:dishflow')).toBeLessThan(200);
});

test('wind suspends an observation, which then resumes without the dish that a person stowed', async () => {
  const [kept, stowed] = [rig.fresh(), rig.fresh()];
  const plan = {
    name: 'gusty',
    band: 1,
    dishes: [kept.name, stowed.name],
    minDishes: 1,
    scans: [{ target: POLAR, duration: 15 }],
  };
  const handle = await rig.dishflow.observe(plan);
  await until(() => kept.sim.ds.values.currentIndex > 0 && stowed.sim.ds.values.state === 'Track');
  rig.simulator.weather.speed = 100;
  await until(async () => (await handle.report()).status === 'SUSPENDED');
  await stowed.dish.run('SetStowMode');
  rig.simulator.weather.speed = 2;
  expect((await handle.ended()).dishes).toMatchObject([
    { status: 'COMPLETED', onSourceSeconds: expect.closeTo(15, -0.5) },
    { status: 'ABORTED' },
  ]);
  expect(stowed.sim.ds.values.state).toBe('Stowed');
});

test('stale wind data is shown as such, and stows', async () => {
  const { dish, sim } = rig.fresh();
  await dish.run('SetStandbyFPMode');
  rig.simulator.weather.speed = null;
  await until(() => sim.ds.values.state === 'Stowed');
  expect((await dish.status()).wind).toMatchObject({
    state: 'STALE',
    hold: expect.stringMatching(/no wind data/),
  });
});

test('a moment of data from a dead sensor does not lift the hold', async () => {
  const { dish } = rig.named('SKA001');
  rig.simulator.weather.speed = 2;
  const backAt = Date.now();
  await until(async () => (await dish.status()).wind.hold === null);
  expect(Date.now() - backAt).toBeGreaterThan(rig.site.wind.calmSeconds * 1000 - 100);
});

test('a gust moves neither a dish in maintenance, nor one that is switched on after it', async () => {
  const [serviced, off, other] = ['SKA003', 'SKA002', 'SKA001'].map(rig.named);
  serviced.sim.takeLocalControl();
  serviced.sim.lowerByHand();
  serviced.sim.releaseLocalControl();
  for (const { dish } of [off, other]) await dish.run('SetStandbyFPMode');
  off.sim.ds.reachable = false;
  const before = [serviced, off].map(({ methods }) => methods().length);

  rig.simulator.weather.speed = 25;
  await until(() => other.sim.ds.values.state === 'Stowed');
  await expect.poll(async () => (await off.dish.status()).alarmKinds).toEqual(['stow']);
  expect((await serviced.dish.status()).alarms).toEqual([
    expect.stringMatching(/not stowed for the wind/),
  ]);
  rig.simulator.weather.speed = 2;
  await expect.poll(async () => (await off.dish.status()).alarms).toEqual([]);
  off.sim.ds.reachable = true;
  await off.dish.run('ChangeSettings', { timeLimit: 99 });
  expect([serviced, off].map(({ methods }) => methods().length)).toEqual(before);
  expect(serviced.sim.mount.elevation).toBeLessThan(20);
});

test('a stow of the array spares maintenance, waits for no dish, and leaves a record for each', async () => {
  const [serviced, down, ...rest] = ['SKA003', 'SKA002', 'SKA001', 'SKA004'].map(rig.named);
  for (const { dish } of rest) await dish.run('ConfigureBand1', { operate: true });
  const slews = await Promise.all(rest.map((fresh) => slowSlew(fresh)));
  down.sim.ds.reachable = false;
  const stows = await rig.dishflow.stowAll({ caller: 'a test' });
  const endOf = ({ name }) => stows.find(({ dish }) => dish === name).handle.ended();
  for (const fresh of rest) {
    expect(await endOf(fresh)).toMatchObject({ status: 'COMPLETED', caller: 'a test' });
    expect(fresh.methods().slice(fresh.methods().lastIndexOf('Slew2AbsAzEl') + 1)).toEqual([
      'TakeAuth',
      'Stow',
      'Stow',
    ]);
  }
  for (const slew of slews)
    expect((await slew.ended()).result[1]).toMatch(/pre-empted by SetStowMode StowAll/);
  expect((await endOf(serviced)).result[1]).toMatch(/rejected: .*maintenance hold/);
  expect(serviced.sim.mount.elevation).toBeLessThan(20);
  const priorityOf = async ({ name }) => {
    const { id } = stows.find(({ dish }) => dish === name).handle;
    return (await rig.dishflow.temporal.workflow.getHandle(id).describe()).priority.priorityKey;
  };
  expect(await priorityOf(down)).toBeLessThan(await priorityOf(rest[0]));
  down.sim.ds.reachable = true;
  expect((await endOf(down)).status).toBe('COMPLETED');
});

test('an observation does not resume after the wind on a dish whose stow of the array is held up', async () => {
  const { name, sim, calls } = rig.named('SKA004');
  const scans = [{ target: POLAR, duration: 600 }];
  const handle = await rig.dishflow.observe({ name: 'held up', band: 1, dishes: [name], scans });
  await until(() => sim.ds.values.state === 'Track');
  const before = calls().length;
  sim.ds.inject({ kind: 'hang', method: 'TakeAuth' });
  const stowing = rig.dishflow.stowAll();
  await until(() => rig.named('SKA001').calls().at(-1)?.time > calls().at(-1).time);
  const wind = { id: 'wind:now', by: 'wind' };
  rig.simulator.weather.speed = 25;
  await until(async () => (await rig.dishflow.status([name]))[0].wind.hold);
  // The guard's own order waits behind the first, so this is the stow that it would have made.
  await submitStowFor(rig.dishflow.service, wind, name);
  await until(() => sim.ds.values.state === 'Stowed');
  rig.simulator.weather.speed = 2;
  expect((await handle.ended()).dishes[0].reason).toMatch(/SetStowMode StowAll/);
  await stowing;
  expect(
    calls()
      .slice(before)
      .filter(({ args }) => args.StowAction === false),
  ).toEqual([]);
});

test("a command whose arbiter was slow to answer does not take authority from the array's stow", async () => {
  const { dish, methods } = rig.named('SKA001');
  const allEnded = (stows) => Promise.all(stows.map(({ handle }) => handle.ended()));
  // After this, the next command must take authority afresh.
  await allEnded(await rig.dishflow.stowAll());
  const before = methods().length;
  const { session } = ArbiterLink.prototype;
  let stows;
  const slow = vi.spyOn(ArbiterLink.prototype, 'session').mockImplementationOnce(async function (
    ...args
  ) {
    const answer = await session.apply(this, args);
    stows = await rig.dishflow.stowAll();
    return answer;
  });
  expect((await outcome(dish, 'SetStandbyFPMode')).status).toBe('ABORTED');
  await allEnded(stows);
  slow.mockRestore();
  expect(
    methods()
      .slice(before)
      .filter((method) => method !== 'Stow'),
  ).toEqual(['TakeAuth']);
});

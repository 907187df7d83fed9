import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { outcome, until, useRig } from '../support/rig.js';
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

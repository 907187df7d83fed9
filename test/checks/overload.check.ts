/** The whole array asks more of a small production server than it can do at once. */
import { expect, test } from 'vitest';
import { startProductionServer } from '../support/production.js';
import { until, useRig } from '../support/rig.js';
import { POLAR } from '../support/tracks.js';

const rig = useRig({ dishes: 197, worker: false, startServer: startProductionServer });

test('a stow of 197 observing dishes ends, with a record for each', async () => {
  const { dishflow, simulator, site } = rig;
  const names = Object.keys(site.dishes);
  const worker = await rig.spawnWorker();
  const scans = [{ target: POLAR, duration: 900 }];
  const plan = { name: 'all', dishes: names, band: 2, patience: 300, scans };
  const observation = await dishflow.observe(plan);
  await until(async () => (await observation.report()).scans[0]?.status === 'TRACKING', 300_000);
  await until(() => names.every((name) => simulator.dish(name).mount.motion === 'track'));

  const stows = await dishflow.stowAll({ site });
  const records = await Promise.all(stows.map(({ handle }) => handle.ended()));
  expect(records.map(({ status }) => status)).toEqual(names.map(() => 'COMPLETED'));
  expect((await observation.ended()).reason).toMatch(/pre-empted by SetStowMode|stowed/);
  expect(names.filter((name) => simulator.dish(name).ds.values.state !== 'Stowed')).toEqual([]);
  expect(await worker.end('SIGTERM')).toBe(0);
});

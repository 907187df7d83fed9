// What release 0.1.0 leaves running or stored in a data folder goes on under this build.
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { Dishflow } from '../../src/client/index.js';
import { startSimulator } from '../../src/simulator/index.js';
import { launch, scratch, scratchFile } from '../support/processes.js';
import { accepted, until } from '../support/rig.js';
import { AMPLE_LEAD, isEachOnce, pointsReceived, POLAR, sweep } from '../support/tracks.js';
import { ROOT, run } from './tools.js';

const RELEASE = 'd71d253';

async function buildRelease() {
  const cwd = join(scratch, 'release');
  mkdirSync(cwd);
  await run(['git', 'archive', '--output', join(scratch, 'release.tar'), RELEASE]);
  await run(['tar', 'xf', '../release.tar'], { cwd });
  const [theirs, ours] = [cwd, ROOT].map(
    (root) => JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8')).packages,
  );
  if (
    Object.entries(theirs).every(([path, { version }]) => !path || ours[path]?.version === version)
  )
    symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'));
  else await run(['npm', 'ci'], { cwd });
  if (!existsSync(join(cwd, 'dist'))) await run(['npm', 'run', 'build'], { cwd });
  return cwd;
}

const journal = [];
const simulator = await startSimulator({
  dishes: 9,
  quick: true,
  wind: 2,
  onCall: (call) => journal.push(call),
});
afterAll(() => simulator.stop());
const stateOf = (dish) => simulator.dish(dish).ds.values.state;
const plan = (name, dishes, ...durations) => ({
  name,
  dishes,
  band: 2,
  lead: AMPLE_LEAD,
  scans: durations.map((duration) => ({ target: POLAR, duration })),
});

test('a track, an observation, a campaign, a schedule, settings and maintenance all go on', async () => {
  const release = await buildRelease();
  const store = join(scratch, 'store');
  // That release knows no down-converter.
  const site = scratchFile(
    'site.json',
    JSON.stringify({ dishes: simulator.site.dishes, wind: simulator.site.wind }, (key, value) =>
      key === 'b5dc' ? undefined : value,
    ),
  );
  const args = ['dev', '--site', site, '--port', '0', '--data', 'kept', '--json'];
  const old = launch(args, { DISHFLOW_STORE: store }, join(release, 'dist/cli/main.js'));
  const library = await import(pathToFileURL(join(release, 'dist/client/index.js')).href);
  const before = await library.Dishflow.connect({ local: (await old.ready()).temporal, store });

  await before.dish('SKA001').run('ChangeSettings', { timeLimit: 77, ignoreSpf: true });
  await before.dish('SKA002').run('SetMaintenanceMode');
  await before.dish('SKA003').track({ table: sweep(1400), band: 1 }, { id: 'track' });
  await before.observe(plan('two scans', ['SKA004', 'SKA005'], 50, 5), { id: 'observation' });
  const observations = [plan('first', ['SKA006'], 50), plan('second', ['SKA006'], 5)];
  await before.startCampaign({ name: 'night', observations }, { id: 'campaign' });
  await before.dish('SKA008').run('ConfigureBand1', { operate: true });
  simulator.dish('SKA008').timing.azimuthRate = 1;
  await before.dish('SKA008').submit('Slew', { azimuth: -230, elevation: 50 }, { id: 'slew' });
  await before.dish('SKA008').submit('SetStandbyLPMode', {}, { id: 'queued' });
  simulator.dish('SKA009').ds.reachable = false;
  await before.dish('SKA009').submit('SetStowMode', {}, { id: 'stow' });
  await until(() =>
    ['SKA003', 'SKA004', 'SKA005', 'SKA006'].every((dish) => stateOf(dish) === 'Track'),
  );
  await before.schedules.create(
    'observation',
    plan('again', ['SKA007'], 2),
    { everySeconds: 30 },
    { id: 'schedule' },
  );
  await before.close();
  expect(await old.end()).toBe(0);

  const upgradedAt = new Date().toISOString();
  const current = launch(args, { DISHFLOW_STORE: store });
  const after = await Dishflow.connect({ local: (await current.ready()).temporal, store });
  simulator.dish('SKA009').ds.reachable = true;
  for (const id of ['track', 'slew', 'queued', 'stow']) await after.command(id).result();
  expect(isEachOnce(pointsReceived(journal.filter(({ dish }) => dish === 'SKA003')), 1400)).toBe(
    true,
  );
  expect(await after.observation('observation').ended()).toMatchObject({ status: 'COMPLETED' });
  expect(await after.campaign('campaign').ended()).toMatchObject({ status: 'COMPLETED' });
  await until(() =>
    journal.some(
      (call) =>
        call.dish === 'SKA007' &&
        call.method === 'TrackStart' &&
        accepted(call) &&
        call.time > upgradedAt,
    ),
  );

  expect(await after.dish('SKA001').settings()).toMatchObject({ timeLimit: 77, ignoreSpf: true });
  await after.dish('SKA001').run('SetStandbyFPMode');
  const serviced = after.dish('SKA002');
  expect(await serviced.status()).toMatchObject({
    dishMode: 'MAINTENANCE',
    holds: [{ kind: 'maintenance' }],
  });
  await Promise.all((await after.stowAll()).map(({ handle }) => handle.ended()));
  expect(journal.filter(({ dish, time }) => dish === 'SKA002' && time > upgradedAt)).toEqual([]);
  await serviced.run('SetStowMode');
  await serviced.run('SetStandbyFPMode');

  // The histories that cross the upgrade must replay on a worker that has never seen them.
  await after.close();
  expect(await current.end()).toBe(0);
  const again = launch(args, { DISHFLOW_STORE: store });
  const last = await Dishflow.connect({ local: (await again.ready()).temporal, store });
  for (const dish of ['SKA001', 'SKA002', 'SKA003', 'SKA004', 'SKA006', 'SKA008', 'SKA009'])
    await last.dish(dish).run('SetStandbyLPMode');
  await last.close();
  expect(await again.end()).toBe(0);
  expect(current.stderr + again.stderr).not.toMatch(/nondeterminism|TMPRL1100/i);
});

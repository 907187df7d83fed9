// An upgrade from each earlier release, while 197 dishes track. It goes by the mounts.
import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Dishflow } from 'dishflow';
import { startSimulator } from 'dishflow/simulator';
import { startTemporalServer } from '../../dist/embedded/temporal-server.js';
import { startProductionServer } from '../support/production.js';
import { buildRelease, firstSite, RELEASES } from '../support/releases.js';
import { allHave, CLI, timed } from './rig.js';

const POLAR = 'Sigma Oct, radec, 21:08:46.9, -88:57:23';
const DISHES = 197;
const SCAN_SECONDS = 180;
/** Seconds after the new worker's process starts. The first Stow is waiting for it. */
const STOWS_AT = [0, 5, 10, 20];

async function from(version, folder) {
  const release = await buildRelease(version, process.env.DISHFLOW_TEST_RELEASES ?? folder);
  const startServer = process.argv.includes('--postgres')
    ? startProductionServer
    : startTemporalServer;
  const server = await startServer({ database: join(folder, `${version}.db`), disposable: true });
  const [calls, mountLog] = [new EventEmitter(), []];
  const simulator = await startSimulator({
    dishes: DISHES,
    fast: true,
    onMount: (entry) => mountLog.push(entry),
    onCall: (call) => calls.emit(call.method, call),
  });
  const [site, store] = [join(folder, 'site.json'), join(folder, 'store')];
  await writeFile(site, firstSite(simulator.site));
  const env = { ...process.env, TEMPORAL_ADDRESS: server.address, DISHFLOW_STORE: store };
  env.DISHFLOW_LOG_LEVEL ??= 'error';
  const startWorker = (program) =>
    spawn(process.execPath, [program, 'worker', '--site', site], {
      env,
      stdio: ['ignore', 'ignore', 'inherit'],
    });
  const [before, after] = await Promise.all(
    [release.Dishflow, Dishflow].map((library) =>
      library.connect({ local: server.address, store }),
    ),
  );
  let worker = startWorker(release.program);
  try {
    const names = Object.keys(simulator.site.dishes);
    const scans = [SCAN_SECONDS, 5].map((duration) => ({ target: POLAR, duration }));
    const plan = {
      name: 'bench',
      dishes: names,
      minDishes: 1,
      band: 2,
      lead: 45,
      patience: 120,
      scans,
    };
    const handle = await before.observe(plan);
    const started = async () =>
      Date.now() > Date.parse((await handle.report().catch(() => ({}))).scans?.[0]?.start) + 5000;
    while (!(await started())) await sleep(3000);
    worker.kill('SIGTERM');
    await once(worker, 'exit');

    const startedAt = new Date();
    worker = startWorker(CLI);
    const stowed = names.slice(-STOWS_AT.length);
    const stow = async (seconds, index) => {
      await sleep(1000 * seconds);
      const dish = stowed[index];
      return timed(() =>
        Promise.all([allHave(calls, 'Stow', [dish]), after.dish(dish).submit('SetStowMode')]),
      );
    };
    const stowMs = await Promise.all(STOWS_AT.map(stow));
    console.error(`From ${version}, Stows took ${stowMs.map(Math.round).join(', ')} ms`);
    await after.temporal.workflow.getHandle('array:upgrade:dishflow').result();
    const upgradeSeconds = (Date.now() - startedAt) / 1000;

    const report = await after.observation(handle.id).ended({ waitForWorker: true });
    const others = report.dishes.filter(({ dish }) => !stowed.includes(dish));
    const lost = others.reduce((sum, row) => sum + SCAN_SECONDS + 5 - row.onSourceSeconds, 0);
    const reasons = others.flatMap(({ reason, scans }) => [
      reason,
      ...scans.map((cell) => cell?.reason),
    ]);
    for (const reason of new Set(reasons.filter(Boolean).slice(0, 10))) console.error(reason);
    const end = new Date(
      Date.parse(report.scans[0].start) + 1000 * SCAN_SECONDS - 1000,
    ).toISOString();
    const broken = mountLog.filter(
      ({ dish, time, motion }) =>
        !stowed.includes(dish) &&
        motion !== 'track' &&
        time > startedAt.toISOString() &&
        time < end,
    );
    const name = (what) => `From ${version}: ${what}`;
    return [
      {
        name: name('the slowest Stow, to its controller'),
        value: Math.max(...stowMs) / 1000,
        unit: 's',
        limit: 10,
      },
      { name: name('until all the work is resumed'), value: upgradeSeconds, unit: 's' },
      {
        name: name('time that the other dishes lost, in all'),
        value: lost,
        unit: 's',
        limit: 0.01,
      },
      {
        name: name('times that one of their mounts left its track'),
        value: broken.length,
        unit: '',
        limit: 0,
      },
    ];
  } finally {
    worker.kill('SIGKILL');
    await Promise.all([before.close(), after.close(), simulator.stop(), server.stop()]);
  }
}

export async function upgrade() {
  const folder = await mkdtemp(join(tmpdir(), 'dishflow-bench-'));
  const results = [];
  for (const version of process.env.FROM?.split(',') ?? Object.keys(RELEASES))
    results.push(...(await from(version, folder)));
  await rm(folder, { recursive: true });
  return results;
}

// A Temporal server, instant dishes, a dishflow worker and a worker for the floors.
import { execFileSync, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Dishflow } from 'dishflow';
import { startSimulator } from 'dishflow/simulator';
import { startTemporalServer } from '../../dist/embedded/temporal-server.js';
import { writeSiteFile } from '../../dist/formats/site-file.js';
import { startRelay } from '../support/relay.js';
import { startProductionServer } from '../support/production.js';

export const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const FLOOR_WORKER = fileURLToPath(new URL('floor-worker.js', import.meta.url));

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function timed(work) {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

/** Resolves when each of `names` has accepted this call. An unstow does not count as a Stow. */
export function allHave(calls, method, names) {
  const waiting = new Set(names);
  return new Promise((resolve) => {
    calls.on(method, function hear({ dish, args, response }) {
      if (args.StowAction === false || response === 'NoCmdAuth') return;
      if (waiting.delete(dish) && waiting.size === 0) resolve(calls.off(method, hear));
    });
  });
}

export async function withRig(dishes, measure, { wind, relayed, realTiming, simulated } = {}) {
  const folder = await mkdtemp(join(tmpdir(), 'dishflow-bench-'));
  const startServer = process.argv.includes('--postgres')
    ? startProductionServer
    : startTemporalServer;
  const server = await startServer({
    database: join(folder, 'temporal.db'),
    disposable: true,
    say: console.error,
  });
  const calls = new EventEmitter().setMaxListeners(0);
  const mountLog = [];
  const simulator = await startSimulator({
    dishes,
    fast: !realTiming,
    wind: wind && 2,
    timing: realTiming ? {} : { azimuthRate: 1e9, elevationRate: 1e9 },
    ...simulated,
    onMount: (entry) => mountLog.push(entry),
    onCall: (call) => calls.emit(call.method, call),
  });
  const sitePath = join(folder, 'site.json');
  const site = { ...simulator.site, wind: wind && { ...simulator.site.wind, ...wind } };
  await writeSiteFile(sitePath, site);
  const relay = relayed && (await startRelay(server.address));

  const env = {
    ...process.env,
    TEMPORAL_ADDRESS: (relay ?? server).address,
    DISHFLOW_LOG_LEVEL: 'error',
    DISHFLOW_STORE: join(folder, 'store'),
  };
  const start = (...args) =>
    spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const workers = [start(CLI, 'worker', '--site', sitePath), start(FLOOR_WORKER)];
  const dishflow = await Dishflow.connect({ local: server.address, store: env.DISHFLOW_STORE });
  try {
    await Promise.all(workers.map(({ stdout }) => once(stdout, 'data')));
    const floor = (type, ...args) =>
      timed(() =>
        dishflow.temporal.workflow.execute(type, {
          taskQueue: 'floor',
          workflowId: randomUUID(),
          args,
        }),
      );
    /** The API, in a process of its own as at a site. */
    const serve = async () => {
      const api = start(CLI, 'serve', '--site', sitePath, '--port', '0', '--json');
      workers.push(api);
      const [ready] = await once(api.stdout, 'data');
      return { url: JSON.parse(ready).api, stop: () => api.kill('SIGKILL') };
    };
    const workerMegabytes = () =>
      Number(execFileSync('ps', ['-o', 'rss=', '-p', String(workers[0].pid)])) / 1024;
    return await measure({
      dishflow,
      simulator,
      site,
      sitePath,
      env,
      relay,
      calls,
      mountLog,
      floor,
      serve,
      workerMegabytes,
      workerPid: workers[0].pid,
    });
  } finally {
    for (const worker of workers) worker.kill('SIGKILL');
    relay?.close();
    await Promise.all([dishflow.close(), simulator.stop(), server.stop()]);
    await rm(folder, { recursive: true });
  }
}

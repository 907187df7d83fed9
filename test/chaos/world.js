// Temporal, two workers and 20 dishes, with a relay on every link between them.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { Dishflow } from 'dishflow';
import { startSimulator } from 'dishflow/simulator';
import { startTemporalServer } from '../../dist/embedded/temporal-server.js';
import { writeSiteFile } from '../../dist/formats/site-file.js';
import { HAND_OVER_ALWAYS } from '../support/hand-overs.js';
import { startProductionServer } from '../support/production.js';
import { startRelay } from './relay.js';

const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

export const CALM_SECONDS = 5;

export async function startWorld({ profile, postgres, 'hand-overs': handsOver }) {
  const folder = await mkdtemp(join(tmpdir(), 'dishflow-chaos-'));
  const database = {
    database: join(folder, 'temporal.db'),
    disposable: true,
    dynamicConfig: handsOver && HAND_OVER_ALWAYS,
  };
  let server = await (postgres ? startProductionServer() : startTemporalServer(database));
  const { address } = server;
  const [journal, mountLog] = [[], []];
  const simulator = await startSimulator({
    dishes: 20,
    profile,
    quick: true,
    wind: 3,
    onCall: (call) => journal.push(call),
    onMount: (entry) => mountLog.push(entry),
  });
  const site = structuredClone(simulator.site);
  const names = Object.keys(site.dishes);
  const relays = [];
  for (const device of ['ds', 'spf', 'spfrx']) {
    relays.push(await startRelay(site.dishes.SKA001[device].endpoint));
    for (const dish of Object.values(site.dishes))
      dish[device].endpoint = `opc.tcp://${relays.at(-1).address}`;
  }
  Object.assign(site.wind, { meanLimit: 100, calmSeconds: CALM_SECONDS });
  const temporalLinks = [await startRelay(address), await startRelay(address)];
  await writeSiteFile(join(folder, 'site.json'), site);

  const env = {
    ...process.env,
    DISHFLOW_STORE: folder,
    DISHFLOW_LOG_LEVEL: process.env.DISHFLOW_LOG_LEVEL ?? 'silent',
  };
  const workers = [];
  let closing = false;
  /** As a supervisor would, it starts a worker again whenever one ends. */
  function supervise(slot) {
    workers[slot] = spawn(process.execPath, [CLI, 'worker', '--site', join(folder, 'site.json')], {
      env: { ...env, TEMPORAL_ADDRESS: temporalLinks[slot].address },
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    workers[slot].on('exit', () => setTimeout(() => closing || supervise(slot), 200));
    return once(workers[slot].stdout, 'data');
  }
  process.on('exit', () => workers.forEach((worker) => worker.kill('SIGKILL')));
  await Promise.all([0, 1].map(supervise));

  return {
    names,
    journal,
    mountLog,
    gusts: [],
    simulator,
    workers,
    relays,
    temporalLinks,
    restartDatabase: server.restartDatabase,
    async restartTemporal(afterMs) {
      if (postgres) return server.restart(afterMs);
      await server.kill();
      await sleep(afterMs);
      server = await startTemporalServer({ ...database, port: Number(address.split(':')[1]) });
    },
    dishflow: await Dishflow.connect({ local: address, store: folder }),
    async stop() {
      closing = true;
      for (const worker of workers) worker.kill('SIGKILL');
      await Promise.all([simulator.stop(), server.stop()]);
      await rm(folder, { recursive: true });
    },
  };
}

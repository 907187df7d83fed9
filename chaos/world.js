// Temporal, two workers and 20 dishes, and the faults that can be done to them.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { Dishflow } from 'dishflow';
import { startSimulator } from 'dishflow/simulator';
import { startTemporalServer } from '../dist/embedded/temporal-server.js';
import { writeSiteFile } from '../dist/formats/site-file.js';
import { startRelay } from './relay.js';

const CLI = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

export async function startWorld(pick) {
  const folder = await mkdtemp(join(tmpdir(), 'dishflow-chaos-'));
  const database = { database: join(folder, 'temporal.db'), disposable: true };
  let server = await startTemporalServer(database);
  const { address } = server;
  const journal = [];
  const simulator = await startSimulator({
    dishes: 20,
    fast: true,
    onCall: (call) => journal.push(call),
  });
  const site = structuredClone(simulator.site);
  const names = Object.keys(site.dishes);
  const relays = [];
  for (const device of ['ds', 'spf', 'spfrx']) {
    relays.push(await startRelay(site.dishes.SKA001[device].endpoint));
    for (const dish of Object.values(site.dishes)) dish[device].endpoint = relays.at(-1).endpoint;
  }
  await writeSiteFile(join(folder, 'site.json'), site);

  const env = {
    ...process.env,
    TEMPORAL_ADDRESS: address,
    DISHFLOW_STORE: folder,
    DISHFLOW_LOG_LEVEL: process.env.DISHFLOW_LOG_LEVEL ?? 'silent',
  };
  const workers = [];
  let closing = false;
  /** As a supervisor would, it starts a worker again whenever one ends. */
  function supervise(slot) {
    workers[slot] = spawn(process.execPath, [CLI, 'worker', '--site', join(folder, 'site.json')], {
      env,
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    workers[slot].on('exit', () => setTimeout(() => closing || supervise(slot), 200));
    return once(workers[slot].stdout, 'data');
  }
  process.on('exit', () => workers.forEach((worker) => worker.kill('SIGKILL')));
  await Promise.all([0, 1].map(supervise));

  const anyDish = () => simulator.dish(pick(names));
  const onACall = (kind) => () => void anyDish().ds.inject({ kind });
  const faults = {
    'worker killed': [2, () => pick(workers).kill('SIGKILL')],
    'worker frozen': [
      3,
      () => {
        const worker = pick(workers);
        worker.kill('SIGSTOP');
        setTimeout(() => worker.kill('SIGCONT'), pick([1000, 4500, 8000]));
      },
    ],
    'Temporal killed': [
      1,
      async () => {
        await server.kill();
        await sleep(pick([0, 2000]));
        server = await startTemporalServer({ ...database, port: Number(address.split(':')[1]) });
      },
    ],
    'connections cut': [12, () => pick(relays).cut()],
    'connections silent': [6, () => pick(relays).silence()],
    'reply lost': [26, onACall('lose-reply')],
    'cut after a call': [10, onACall('drop-after')],
    'call delayed': [
      22,
      () => {
        const { met, release } = anyDish().ds.inject({ kind: 'hang' });
        const delay = pick([500, 5000, 12_000]);
        void met.then(() => setTimeout(release, delay));
      },
    ],
    'controller rebooted': [
      18,
      () => {
        const dish = anyDish();
        journal.push({
          time: new Date().toISOString(),
          dish: dish.name,
          device: 'DS',
          method: 'reboot',
          args: {},
        });
        dish.ds.reboot();
      },
    ],
  };

  return {
    names,
    journal,
    simulator,
    faults,
    dishflow: await Dishflow.connect({ local: address, store: folder }),
    async stop() {
      closing = true;
      for (const worker of workers) worker.kill('SIGKILL');
      await Promise.all([simulator.stop(), server.stop()]);
      await rm(folder, { recursive: true });
    },
  };
}

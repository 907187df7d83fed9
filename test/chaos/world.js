// Temporal, two workers and 20 dishes, with a relay on every link between them.
import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import pLimit from 'p-limit';
import { Dishflow } from 'dishflow';
import { startSimulator } from 'dishflow/simulator';
import { startTemporalServer } from '../../dist/embedded/temporal-server.js';
import { writeSiteFile } from '../../dist/formats/site-file.js';
import { HAND_OVER_ALWAYS } from '../support/hand-overs.js';
import { startProductionServer } from '../support/production.js';
import { buildRelease } from '../support/releases.js';
import { startRelay } from '../support/relay.js';

const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

export const CALM_SECONDS = 5;

export async function startWorld({ profile, postgres, release: version, 'hand-overs': handsOver }) {
  const folder = await mkdtemp(join(tmpdir(), 'dishflow-chaos-'));
  const release =
    version && (await buildRelease(version, process.env.DISHFLOW_TEST_RELEASES ?? folder));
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
    // Releases before 0.3.0 cannot read them.
    without: version ? ['enumerations-by-id'] : [],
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
  const [workers, events] = [[], new EventEmitter()];
  let [closing, isOnHold] = [false, false];
  /** As a supervisor would, it starts a worker again whenever one ends. */
  function supervise(slot) {
    workers[slot] = spawn(
      process.execPath,
      [release?.program ?? CLI, 'worker', '--site', join(folder, 'site.json')],
      {
        env: { ...env, TEMPORAL_ADDRESS: temporalLinks[slot].address },
        stdio: ['ignore', 'pipe', 'inherit'],
      },
    );
    const again = () => closing || (isOnHold ? setTimeout(again, 200) : supervise(slot));
    workers[slot].on('exit', () => setTimeout(again, 200));
    return once(workers[slot].stdout, 'data').then(() => events.emit('ready'));
  }
  process.on('exit', () => workers.forEach((worker) => worker.kill('SIGKILL')));
  await Promise.all([0, 1].map(supervise));

  /** Where each mount points, twice a second. */
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  const sampling = setInterval(() => {
    for (const name of names) {
      const { azimuth, elevation } = simulator.dish(name).mount;
      samples[name].push([Date.now(), azimuth, elevation]);
    }
  }, 500);

  /** Times in which dishflow could do nothing for one dish, or for any. */
  const outages = [];
  async function outage(dish, work) {
    const record = { dish, from: new Date().toISOString() };
    outages.push(record);
    await work().finally(() => (record.until = new Date().toISOString()));
  }

  const oneAtATime = pLimit(1);
  async function holdWorkers(work) {
    isOnHold = true;
    for (const worker of workers) worker.kill('SIGKILL');
    await work();
    await writeSiteFile(join(folder, 'site.json'), site);
    isOnHold = false;
    await once(events, 'ready');
  }

  return {
    names,
    site,
    samples,
    outages,
    outage,
    isThisBuild: !release,
    journal,
    mountLog,
    gusts: [],
    /** Times in which a dish was not in the site file. */
    absences: [],
    clockSteps: [],
    simulator,
    workers,
    relays,
    temporalLinks,
    restartDatabase:
      server.restartDatabase && ((ms) => outage(undefined, () => server.restartDatabase(ms))),
    restartTemporal: (afterMs) =>
      outage(undefined, async () => {
        if (postgres) return server.restart(afterMs);
        await server.kill();
        await sleep(afterMs);
        server = await startTemporalServer({ ...database, port: Number(address.split(':')[1]) });
      }),
    /** They come back with the site as it then is. */
    withoutWorkers: (work) => oneAtATime(() => outage(undefined, () => holdWorkers(work))),
    dishflow: await (release?.Dishflow ?? Dishflow).connect({
      local: address,
      store: folder,
      caller: 'the operator',
    }),
    async stop() {
      closing = true;
      clearInterval(sampling);
      for (const worker of workers) worker.kill('SIGKILL');
      await Promise.all([simulator.stop(), server.stop()]);
      await rm(folder, { recursive: true });
    },
  };
}

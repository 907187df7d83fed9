// A whole site for one test: Temporal, workers as processes, and dishes with the PLC's habits.
import { join } from 'node:path';
import pLimit from 'p-limit';
import { Dishflow } from '../../src/client/index.js';
import { startTemporalServer } from '../../src/embedded/temporal-server.js';
import { writeSiteFile } from '../../src/formats/site-file.js';
import { startSimulator } from '../../src/simulator/index.js';
import { cli, launch, scratch } from './processes.js';
import { until } from './rig.js';

let count = 0;

/** A dozen servers and workers that all start at once would leave no processor for the dishes. */
const inTurn = pLimit(1);
export const startSite = (...args) => inTurn(start, ...args);

async function start(dishes, onTestFinished) {
  const folder = join(scratch, String(++count));
  const database = { database: `${folder}.db`, disposable: true };
  const mountLog = [];
  const onMount = (entry) => mountLog.push(entry);
  const journal = [];
  const onCall = (call) => journal.push(call);
  const simulator = await startSimulator({
    dishes,
    profile: 'plc',
    quick: true,
    wind: 2,
    onMount,
    onCall,
  });
  let server = await startTemporalServer(database);
  const { address } = server;
  const site = structuredClone(simulator.site);
  Object.assign(site.wind, { meanLimit: 100, calmSeconds: 5 });
  const dishflow = await Dishflow.connect({ local: address, store: folder });
  const workers = [];
  const stopWorkers = () => Promise.all(workers.splice(0).map((worker) => worker.end('SIGKILL')));
  onTestFinished(async () => {
    await Promise.all([stopWorkers(), dishflow.close()]);
    await Promise.all([simulator.stop(), server.stop()]);
  });
  async function startWorker(queue = 'dishflow', more = {}) {
    await writeSiteFile(`${folder}.json`, site);
    const env = { TEMPORAL_ADDRESS: address, DISHFLOW_STORE: folder, ...more };
    workers.push(
      launch(['worker', '--json', '--site', `${folder}.json`, '--task-queue', queue], env),
    );
    await workers.at(-1).ready();
  }
  await startWorker();
  return {
    ...{ site, dishflow, journal, mountLog, startWorker, stopWorkers, weather: simulator.weather },
    dishes: Object.keys(site.dishes).map((name) => ({
      name,
      dish: dishflow.dish(name),
      sim: simulator.dish(name),
    })),
    store: folder,
    cli: (args, env) => cli(args, { TEMPORAL_ADDRESS: address, DISHFLOW_STORE: folder, ...env }),
    killTemporal: () => server.kill(),
    async startTemporal() {
      server = await startTemporalServer({ ...database, port: Number(address.split(':')[1]) });
    },
  };
}

export const isStowed = ({ sim }) => until(() => sim.mount.pins === 'Deployed');
export const hasStatus = (handle, wanted) =>
  until(async () => (await handle.report().catch(() => ({}))).status === wanted);

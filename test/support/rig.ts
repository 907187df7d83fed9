import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, afterEach, beforeAll, vi } from 'vitest';
import { Dishflow } from '../../src/client/index.js';
import { startTemporalServer } from '../../src/embedded/temporal-server.js';
import { writeSiteFile } from '../../src/formats/site-file.js';
import { startSimulator } from '../../src/simulator/index.js';
import { startWorker } from '../../src/worker/index.js';
import { HAND_OVER_ALWAYS } from './hand-overs.js';
import { cli, launch, scratch } from './processes.js';
import { accepted } from './journal.js';

/** A question costs the worker a task, and a dozen tests that keep asking would make its dishes late. */
const unhurried = (answer) =>
  answer instanceof Promise ? answer.then((met) => met || sleep(120, false)) : answer;

export const until = (condition, timeout = 90_000) =>
  vi.waitUntil(() => unhurried(condition()), { timeout, interval: 50 });
export { accepted };

/**
 * A real Temporal server and simulated dishes, for the tests of one file. With `worker: false` the
 * tests start workers as processes, which they can kill.
 */
export function useRig({
  worker = true,
  editSite = (site) => site,
  startServer = startTemporalServer,
  startDishes = startSimulator,
  handsOver = !!process.env.DISHFLOW_TEST_HAND_OVERS,
  ...simulated
} = {}) {
  const rig = {
    journal: [],
    mountLog: [],
    sitePath: join(scratch, 'site.json'),
    store: join(scratch, 'store'),
  };
  let dishesUsed = 0;

  beforeAll(async () => {
    rig.server = await startServer({
      database: join(scratch, 'temporal.db'),
      disposable: true,
      dynamicConfig: handsOver ? HAND_OVER_ALWAYS : {},
    });
    rig.simulator = await startDishes({
      fast: !simulated.quick,
      onMount: (entry) => rig.mountLog.push(entry),
      onCall: (call) => rig.journal.push(call),
      ...simulated,
    });
    rig.site = editSite({ ...rig.simulator.site, pki: join(scratch, 'pki') });
    await writeSiteFile(rig.sitePath, rig.site);
    rig.options = { local: rig.server.address, store: rig.store };
    rig.env = { TEMPORAL_ADDRESS: rig.server.address, DISHFLOW_STORE: rig.store };
    if (worker) rig.worker = await startWorker({ site: rig.site, ...rig.options });
    rig.dishflow = await Dishflow.connect(rig.options);
  });

  afterAll(async () => {
    await rig.worker?.stop();
    await rig.dishflow?.close();
    await Promise.all([rig.simulator?.stop(), rig.server?.stop()]);
  });

  return Object.assign(rig, {
    cli: (args, env) => cli(args, { ...rig.env, ...env }),
    launch: (args, env) => launch(args, { ...rig.env, ...env }),

    async spawnWorker(env) {
      const process = rig.launch(['worker', '--json', '--site', rig.sitePath], env);
      await process.ready();
      return process;
    },

    /** A dish that no other test has touched. */
    fresh: () => rig.named(`SKA${String(++dishesUsed).padStart(3, '0')}`),

    named(name) {
      const calls = (device = 'DS') =>
        rig.journal.filter((call) => call.dish === name && call.device === device);
      const methods = (device) =>
        calls(device)
          .filter(accepted)
          .map(({ method }) => method);
      return { name, dish: rig.dishflow.dish(name), sim: rig.simulator.dish(name), calls, methods };
    },

    /** The same, in OPERATE on band 2. */
    async operating(fresh = rig.fresh()) {
      await fresh.dish.run('ConfigureBand2', { operate: true });
      return fresh;
    },
  });
}

/** Gives a `spawnWorker` whose workers are killed when their test ends. */
export function useWorkers(rig) {
  const workers = [];
  afterEach(() => Promise.all(workers.splice(0).map((worker) => worker.end('SIGKILL'))));
  return async (env) => workers[workers.push(await rig.spawnWorker(env)) - 1];
}

/** Submits a command, and returns its record however it ends. */
export const outcome = async (dish, ...args) => (await dish.submit(...args)).ended();

/** Starts a slew that lasts for minutes. */
export async function slowSlew({ dish, sim }, options) {
  sim.timing.azimuthRate = 1;
  const handle = await dish.submit('Slew', { azimuth: 200, elevation: 45 }, options);
  await until(() => sim.ds.values.state === 'Slew');
  return handle;
}

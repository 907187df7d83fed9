/** Everything in one process, but for the Temporal server beside it. */
import { join, resolve } from 'node:path';
import { DishflowError } from '../domain/errors.js';
import { readSiteFile, writeSiteFile } from '../formats/site-file.js';
import { startSimulator, type SimulatorOptions } from '../simulator/index.js';
import { startWorker } from '../worker/index.js';
import { claimDataFolder } from './data-folder.js';
import { startTemporalServer, type TemporalServerOptions } from './temporal-server.js';

export interface SystemOptions extends Omit<TemporalServerOptions, 'database'> {
  data: string;
  /** Real dishes. Without it, they are simulated. */
  siteFile?: string;
  simulator?: SimulatorOptions;
  logLevel?: string;
}

export interface System {
  temporal: string;
  ui: string;
  site: string;
  /** Rejects if a part ends by itself. */
  failure: Promise<never>;
  stop(): Promise<void>;
}

export async function startSystem(options: SystemOptions): Promise<System> {
  const data = resolve(options.data);
  const siteFile = resolve(options.siteFile ?? join(data, 'site.json'));
  const started: (() => Promise<void>)[] = [];
  const stop = async (): Promise<void> => {
    for (const stopOne of started.splice(0).reverse()) await stopOne();
  };

  try {
    if (options.siteFile) await readSiteFile(siteFile);
    started.push(await claimDataFolder(data));
    const server = await startTemporalServer({ ...options, database: join(data, 'temporal.db') });
    started.push(() => server.stop());
    if (!options.siteFile) {
      const simulator = await startSimulator(options.simulator);
      started.push(() => simulator.stop());
      await writeSiteFile(siteFile, simulator.site);
    }
    const site = await readSiteFile(siteFile);
    const worker = await startWorker({ site, local: server.address, logLevel: options.logLevel });
    started.push(() => worker.stop());

    const failure = Promise.race([
      server.ended.then(() => 'The Temporal server'),
      worker.finished.then(() => 'The worker'),
    ]).then((part) => {
      throw new DishflowError(`${part} has stopped; start dishflow again`);
    });
    failure.catch(() => undefined);
    return { temporal: server.address, ui: server.ui, site: siteFile, failure, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

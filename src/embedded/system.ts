/** Everything in one process, but for the Temporal server beside it. */
import { join, resolve } from 'node:path';
import { startApi } from '../api/index.js';
import { Dishflow } from '../client/index.js';
import { DEFAULT_TASK_QUEUE } from '../domain/contract/names.js';
import { DishflowError } from '../domain/common/errors.js';
import { queuesOf } from '../domain/site.js';
import { readSiteFile, writeSiteFile } from '../formats/site-file.js';
import { startSimulator, type SimulatorOptions } from '../simulator/index.js';
import { startFront, startGateway, type Release } from '../tango/index.js';
import { startWorker } from '../worker/index.js';
import { claimDataFolder } from './data-folder.js';
import { LambdaHost, type ServerlessOptions } from './lambda-host.js';
import { BUILD_ID, routeToLambda, routeToProcess, WORKER_CONTROLLER } from './serverless.js';
import { startTangoDatabase, startTangoReceivers } from './tango-parts.js';
import {
  environmentWithout,
  startTemporalServer,
  type TemporalServerOptions,
} from './temporal-server.js';

export interface SystemOptions extends Pick<TemporalServerOptions, 'port' | 'disposable' | 'say'> {
  data: string;
  /** Real dishes. Without it, they are simulated. */
  siteFile?: string;
  simulator?: SimulatorOptions;
  /** No worker runs until Temporal invokes the Lambda handler. */
  serverless?: ServerlessOptions;
  /** Adds a Tango database and the front. Simulated receivers are then Tango devices, behind the gateway. */
  tango?: { release?: Release };
  logLevel?: string;
}

export interface System {
  temporal: string;
  ui: string;
  api: string;
  site: string;
  /** The Tango database's `host:port`. */
  tango?: string;
  /** Rejects if a part ends by itself. */
  failure: Promise<never>;
  stop(): Promise<void>;
}

const API_OFFSET = 1001;
/** From Temporal's usual port to Tango's. */
const TANGO_OFFSET = 10_000 - 7233;

export async function startSystem(options: SystemOptions): Promise<System> {
  const { logLevel = 'info', say = () => undefined } = options;
  const data = resolve(options.data);
  const siteFile = resolve(options.siteFile ?? join(data, 'site.json'));
  const started: { stop(): Promise<void> }[] = [];
  const keep = <Part extends { stop(): Promise<void> }>(part: Part): Part => (
    started.push(part),
    part
  );
  const stop = async (): Promise<void> => {
    for (const part of started.splice(0).reverse()) await part.stop();
  };

  try {
    if (options.siteFile) await readSiteFile(siteFile);
    keep({ stop: await claimDataFolder(data) });
    const tangoPort = options.port && options.port + TANGO_OFFSET;
    const tango = options.tango && keep(await startTangoDatabase(data, tangoPort, say)).address;
    if (!options.siteFile) {
      const simulator = keep(await startSimulator(options.simulator));
      const dishes = tango ? keep(await startTangoReceivers(simulator, tango, say)) : simulator;
      await writeSiteFile(siteFile, dishes.site);
    }
    const site = await readSiteFile(siteFile);
    if (tango && !options.siteFile) keep(await startGateway({ site, say }));

    const lambda = options.serverless && keep(new LambdaHost(options.serverless));
    const scaling = lambda && {
      dynamicConfig: WORKER_CONTROLLER,
      environment: await lambda.listen(),
    };
    const server = keep(
      await startTemporalServer({ ...options, ...scaling, database: join(data, 'temporal.db') }),
    );
    const endings = [server.ended.then(() => 'The Temporal server')];
    if (lambda) {
      const settings = {
        TEMPORAL_ADDRESS: server.address,
        TEMPORAL_CONFIG_FILE: join(data, 'no-temporal.toml'),
        DISHFLOW_SITE: siteFile,
        DISHFLOW_BUILD_ID: BUILD_ID,
      };
      lambda.environment = {
        DISHFLOW_LOG_LEVEL: logLevel,
        ...environmentWithout(/^TEMPORAL_|^DISHFLOW_(TASK_QUEUE|DEPLOYMENT)/),
        ...settings,
      };
      await routeToLambda(server, data);
    } else {
      await routeToProcess(server, data);
      for (const taskQueue of new Set([DEFAULT_TASK_QUEUE, ...Object.values(queuesOf(site))]))
        endings.push(
          keep(
            await startWorker({ site, local: server.address, taskQueue, logLevel }),
          ).finished.then(() => 'The worker'),
        );
    }

    const dishflow = await Dishflow.connect({ local: server.address, site });
    keep({ stop: () => dishflow.close() });
    const api = keep(
      await startApi({ dishflow, site, port: options.port && options.port + API_OFFSET }),
    );
    if (tango) keep(await startFront({ dishflow, site, database: tango, say, ...options.tango }));
    const failure = Promise.race(endings).then((part) => {
      throw new DishflowError(`${part} has stopped; start dishflow again`);
    });
    failure.catch(() => undefined);
    return {
      temporal: server.address,
      ui: server.ui,
      api: api.url,
      site: siteFile,
      tango,
      failure,
      stop,
    };
  } catch (error) {
    await stop();
    throw error;
  }
}

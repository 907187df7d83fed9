/** `dishflow/worker`: runs the workflows and activities for a site's dishes. */
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from '@temporalio/client';
import { NativeConnection } from '@temporalio/worker';
import { dependenciesOf, keptDishes, ownDishes } from '../activities/common/dependencies.js';
import { meetNewDishes } from '../activities/dish/found-stowed.js';
import { createActivities } from '../activities/index.js';
import { SiteDevices } from '../devices/dish-devices.js';
import { InputError, messageOf } from '../domain/common/errors.js';
import { queuesOf, siteSchema, type SiteFile } from '../domain/site.js';
import { validate } from '../domain/common/validate.js';
import { TableStore } from '../store/table-store.js';
import { ArrayLink } from '../temporal/array-link.js';
import { registerSearchAttributes } from '../temporal/search-attributes.js';
import {
  temporalSettings,
  TemporalUnreachable,
  type TemporalOptions,
} from '../temporal/settings.js';
import { keepWindGuardRunning } from '../temporal/wind-link.js';
import { reportConnections } from './connection-gauge.js';
import { exporterAddress, serveHealth } from './health.js';
import { reportHolds } from './hold-gauges.js';
import { KEEP_ALIVE, watchLink } from './link-watch.js';
import { installLogging } from './logging.js';
import { Poller } from './poller.js';
import { flushAll, sinksFor } from './sinks.js';
import { IDENTITY, refuseEarlierWorkers, upgradeOnce } from './upgrade.js';
import { WORKFLOW_BUNDLE } from './tuning.js';
import { WindFallback } from './wind-fallback.js';

export interface WorkerOptions extends TemporalOptions {
  site: SiteFile;
  /** Unless `DISHFLOW_LOG_LEVEL` is set; `info` by default. */
  logLevel?: string;
  /** `host:port` at which to serve `/metrics` for Prometheus, and `/health`. */
  metrics?: string;
}

export interface RunningWorker {
  /** Resolves when the worker has stopped, and rejects if it stopped by itself. */
  finished: Promise<void>;
  /** Lets the steps in hand finish, then closes every connection. */
  stop(): Promise<void>;
}

const GUARD_CHECK_MS = 5000;
const WARM_UP_MS = 3000;

export async function startWorker(options: WorkerOptions): Promise<RunningWorker> {
  const site = validate(siteSchema, options.site, 'The site');
  const store = new TableStore(options.store);
  const logger = installLogging(
    options.logLevel ?? 'info',
    options.metrics && (await exporterAddress()),
  );
  const { connection: target, namespace, taskQueue } = temporalSettings(options);
  const connection = await NativeConnection.connect({ ...target, keepAlive: KEEP_ALIVE }).catch(
    (error: unknown) => {
      throw new TemporalUnreachable(target.address, error);
    },
  );
  const service = {
    client: new Client({ connection, namespace }),
    taskQueue,
    queues: queuesOf(site),
  };
  const devices = new SiteDevices(site);
  const dependencies = dependenciesOf(service, devices, store);
  const dishes = ownDishes(dependencies);
  const warm = devices.warmUp(dishes);

  await registerSearchAttributes(service.client).catch(async (error: unknown) => {
    if (!/namespace.*not found/i.test(messageOf(error))) {
      logger.warn(
        `The search attributes could not be checked; commands fail without them: ${messageOf(error)}`,
      );
      return;
    }
    await connection.close();
    throw new InputError(
      `Temporal has no namespace "${namespace}"; create it, or set TEMPORAL_NAMESPACE`,
    );
  });
  const poller = new Poller(service, {
    connection,
    namespace,
    taskQueue,
    activities: createActivities(dependencies),
    identity: IDENTITY,
    sinks: sinksFor(dependencies),
    workflowBundle: WORKFLOW_BUNDLE,
  });
  const reports: (() => void)[] = [];
  const close = async (): Promise<void> => {
    for (const stop of reports) stop();
    if (!(await flushAll(dependencies)))
      logger.error('The store is down, so some samples or entries of the log are lost');
    await devices.close();
    await connection.close().catch(() => undefined);
  };
  try {
    if (options.metrics)
      reports.push(await serveHealth(options.metrics, service, () => poller.isWorking));
    await refuseEarlierWorkers(service);
    await poller.prepare();
  } catch (error) {
    await close();
    throw error;
  }
  await upgradeOnce(service).catch((error: unknown) => {
    logger.warn(`The work of earlier releases will be resumed only on demand: ${messageOf(error)}`);
  });

  // Started ahead of need, so that a stow of the array does not wait for it to find its feet.
  await new ArrayLink(service).start().catch((error: unknown) => {
    logger.warn(`The array's stow could not be made ready: ${messageOf(error)}`);
  });

  const keepGuardsRunning = (): void => {
    Promise.all([
      dependencies.keeper.keepRunning(),
      site.wind && keepWindGuardRunning(service),
    ]).catch((error: unknown) => {
      logger.warn(`The guards could not be checked: ${messageOf(error)}`);
    });
  };
  const guardTimer = setInterval(keepGuardsRunning, GUARD_CHECK_MS);
  keepGuardsRunning();
  // The last worker may have been lost before it could wake the keeper, or have had another site.
  const kept = await keptDishes(dependencies);
  dependencies.keeper.wakeSoon(...kept);

  const stopping = new AbortController();
  void watchLink(service, stopping.signal);
  if (site.wind) void new WindFallback(dependencies, site.wind).run(stopping.signal);
  if (options.metrics)
    reports.push(reportConnections(devices, dishes), reportHolds(service, site, kept));

  const finished = poller.run().finally(() => {
    clearInterval(guardTimer);
    stopping.abort();
    return close();
  });
  // A device that is down must not hold up the report that the rest can be served.
  await Promise.race([warm, sleep(WARM_UP_MS, undefined, { ref: false })]);
  await meetNewDishes(dependencies, dishes).catch(() => undefined);
  logger.info('The worker is polling', {
    taskQueue,
    namespace,
    dishes: dishes.length,
  });
  return {
    finished,
    stop: async () => {
      poller.stop();
      await finished.catch((error: unknown) => {
        logger.warn(`The worker did not stop cleanly: ${messageOf(error)}`);
      });
    },
  };
}

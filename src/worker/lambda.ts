/** The AWS Lambda handler. Temporal invokes it when a task finds no worker. */
import { Client, Connection } from '@temporalio/client';
import { dependenciesOf } from '../activities/common/dependencies.js';
import { createActivities } from '../activities/index.js';
import { SiteDevices } from '../devices/dish-devices.js';
import { DEFAULT_TASK_QUEUE } from '../domain/contract/names.js';
import { InputError } from '../domain/common/errors.js';
import { queuesOf } from '../domain/site.js';
import { readSiteFile } from '../formats/site-file.js';
import { TableStore } from '../store/table-store.js';
import { temporalSettings } from '../temporal/settings.js';
import { keepWindGuardRunning } from '../temporal/wind-link.js';
import { STOP_WHEN_IDLE, unlessIdle } from './idleness.js';
import { runWorker } from './lambda-library.js';
import { runtimeOptions } from './logging.js';
import { flushAll, sinksFor } from './sinks.js';
import { tuning, WORKFLOW_BUNDLE } from './tuning.js';

/** The grace for steps in hand, and a moment to close the sessions. */
const SHUTDOWN_MS = 5000;

const {
  DISHFLOW_SITE,
  DISHFLOW_BUILD_ID: buildId,
  DISHFLOW_DEPLOYMENT: deploymentName = DEFAULT_TASK_QUEUE,
} = process.env;
if (!DISHFLOW_SITE || !buildId)
  throw new InputError('The function needs DISHFLOW_SITE and DISHFLOW_BUILD_ID in its environment');

const site = await readSiteFile(DISHFLOW_SITE);
const devices = new SiteDevices(site);
const { connection: target, namespace, taskQueue } = temporalSettings({});
const { address, tls, apiKey, metadata } = target;
const client = new Client({
  connection: Connection.lazy({ address, tls, apiKey, metadata }),
  namespace,
});
const service = { client, taskQueue, queues: queuesOf(site) };
const dependencies = dependenciesOf(service, devices, new TableStore());

const work = runWorker({ deploymentName, buildId }, (config) => {
  config.workerOptions = {
    ...tuning(),
    taskQueue,
    // Only on demand: Temporal also invokes a version that is not yet current.
    sinks: sinksFor(dependencies),
    plugins: [STOP_WHEN_IDLE],
    workflowBundle: WORKFLOW_BUNDLE,
    activities: createActivities(dependencies),
    // An arbiter never ends, so it could never leave a build that it was pinned to.
    workerDeploymentOptions: { defaultVersioningBehavior: 'AUTO_UPGRADE' },
  };
  config.connectionOptions = target;
  config.namespace = namespace;
  config.runtimeOptions = runtimeOptions('info');
  config.shutdownDeadlineBufferMs = SHUTDOWN_MS;
  // A frozen function would keep sessions of which a PLC has few.
  config.shutdownHooks.push(() => devices.pool.hangUp());
  config.shutdownHooks.push(async () => void (await flushAll(dependencies)));
});

export async function handler(...invocation: Parameters<typeof work>): Promise<void> {
  await Promise.all([
    dependencies.keeper.keepRunning(),
    site.wind && keepWindGuardRunning(service),
  ]);
  await work(...invocation).catch(unlessIdle);
}

/** Hands the task queue to Temporal's own worker controller, and takes it back. */
import { existsSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DEFAULT_TASK_QUEUE } from '../domain/contract/names.js';
import { DishflowError, messageOf } from '../domain/common/errors.js';
import { FUNCTION_ARN } from './lambda-host.js';
import type { TemporalServer } from './temporal-server.js';

export const BUILD_ID = 'dev';

export const WORKER_CONTROLLER = {
  'workercontroller.enabled': true,
  'workercontroller.compute_providers.enabled': ['aws-lambda'],
  'workercontroller.scaling_algorithms.enabled': ['no-sync'],
  'workercontroller.compute_providers.aws.require_role_and_external_id': false,
};

const DEPLOYMENT = ['--deployment-name', DEFAULT_TASK_QUEUE];
const VERSION = [...DEPLOYMENT, '--build-id', BUILD_ID];
const FIRST_POLL_MS = 90_000;

/** Temporal remembers the routing, so the data folder remembers that it must be undone. */
const markerIn = (data: string): string => join(data, 'serverless');

export async function routeToLambda(server: TemporalServer, data: string): Promise<void> {
  const deployment = (...args: string[]): Promise<string> =>
    server.cli('worker', 'deployment', ...args);
  const unlessThere = (error: unknown): void => {
    if (!/already exists/i.test(messageOf(error)))
      throw new DishflowError(`The Lambda function could not be registered (${messageOf(error)})`);
  };
  await writeFile(markerIn(data), '');
  await deployment('create', '--name', DEFAULT_TASK_QUEUE).catch(unlessThere);
  await deployment(
    'create-version',
    ...VERSION,
    '--aws-lambda-function-arn',
    FUNCTION_ARN,
    '--aws-lambda-skip-role-and-external-id',
  ).catch(unlessThere);
  // Temporal invokes the function once, and learns its task queue from its first poll.
  const hasPolled = async (): Promise<boolean> =>
    /"activity"/i.test(
      await deployment('describe-version', ...VERSION, '--output', 'json').catch(() => ''),
    );
  for (const giveUpAt = Date.now() + FIRST_POLL_MS; !(await hasPolled()); await sleep(300))
    if (Date.now() > giveUpAt)
      throw new DishflowError(
        'The Lambda handler never polled Temporal; its log above should say why',
      );
  await deployment('set-current-version', ...VERSION, '--yes', '--allow-no-pollers');
}

export async function routeToProcess(server: TemporalServer, data: string): Promise<void> {
  if (!existsSync(markerIn(data))) return;
  await server.cli(
    'worker',
    'deployment',
    'set-current-version',
    ...DEPLOYMENT,
    '--unversioned',
    '--yes',
    '--allow-no-pollers',
    '--ignore-missing-task-queues',
  );
  await rm(markerIn(data));
}

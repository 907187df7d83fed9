/** Begins the upgrade of a task queue's work, and keeps workers of two releases from sharing it. */
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import type { InjectedSinks } from '@temporalio/worker';
import { FORMAT, type UpgradeSinks } from '../domain/checkpoint/checkpoint.js';
import { DishflowError } from '../domain/common/errors.js';
import { PRIORITY, upgradeId, WORKFLOW_TASK_TIMEOUT } from '../domain/contract/names.js';
import { describeIfAny, unlessUnimplemented, type Service } from '../temporal/service.js';

export const IDENTITY = `${process.pid}@${hostname()} (format ${FORMAT})`;

const ANSWER_MS = 2000;
const START_EVERY_MS = 1000;

export class Superseded extends DishflowError {}

async function startUpgrade({ client, taskQueue }: Service): Promise<void> {
  await client.workflow.start('Upgrade', {
    workflowId: upgradeId(taskQueue),
    taskQueue,
    memo: { format: FORMAT },
    workflowIdConflictPolicy: 'USE_EXISTING',
    workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
    priority: PRIORITY.guard,
    staticSummary: 'Resumes the work of earlier releases',
  });
}

/** True if this release's upgrade has begun. Throws if a later one's has. */
export async function hasUpgraded(service: Service): Promise<boolean> {
  const { memo, status } = (await describeIfAny(service, upgradeId(service.taskQueue))) ?? {};
  if (Number(memo?.format) > FORMAT)
    throw new Superseded(
      `A later release of dishflow has taken over the task queue "${service.taskQueue}"; upgrade this worker`,
    );
  return memo?.format === FORMAT && (status?.name === 'RUNNING' || status?.name === 'COMPLETED');
}

export async function upgradeOnce(service: Service): Promise<void> {
  if (!(await hasUpgraded(service))) await startUpgrade(service);
}

/** Temporal lists a worker for minutes after it has gone, so one that is listed is asked a question. */
async function findEarlierWorker(
  { client }: Service,
  taskQueue: string,
): Promise<string | undefined> {
  const { namespace } = client.options;
  const { pollers = [] } =
    (await client.workflowService
      .describeTaskQueue({ namespace, taskQueue: { name: taskQueue } })
      .catch(unlessUnimplemented)) ?? {};
  const isEarlier = (identity?: string | null): boolean => {
    const [isOurs, format = 0] = /^\d+@\S+(?: \(format (\d+)\))?$/.exec(identity ?? '') ?? [];
    return !!isOurs && Number(format) < FORMAT;
  };
  if (!pollers.some(({ identity }) => isEarlier(identity))) return undefined;
  const question = await client.workflow.start('DescribeSite', {
    workflowId: `DescribeSite-${randomUUID()}`,
    taskQueue,
    workflowExecutionTimeout: ANSWER_MS,
    staticSummary: 'Is a worker of an earlier release still there?',
  });
  await question.result().catch(() => undefined);
  const { events } = await question.fetchHistory();
  return (
    events?.map((event) => event.workflowTaskCompletedEventAttributes?.identity).find(isEarlier) ??
    undefined
  );
}

/** Once the upgrade has begun, an earlier worker can serve nothing, so this one must not give way to it. */
export async function refuseEarlierWorkers(service: Service): Promise<void> {
  if (await hasUpgraded(service)) return;
  const queues = new Set([service.taskQueue, ...Object.values(service.queues ?? {})]);
  const refuseOn = async (taskQueue: string): Promise<void> => {
    const worker = await findEarlierWorker(service, taskQueue);
    if (worker)
      throw new DishflowError(
        `A worker of an earlier release, ${worker}, is still serving the task queue "${taskQueue}"; stop every such worker, and then start this one`,
      );
  };
  await Promise.all([...queues].map(refuseOn));
}

/** A run of an earlier release can turn up later, as when an old worker was started by mistake. */
export function upgradeOnDemand(service: Service): InjectedSinks<UpgradeSinks> {
  let startedAt = 0;
  const fn = (): void => {
    if (Date.now() - startedAt < START_EVERY_MS) return;
    startedAt = Date.now();
    // The run's task is tried again, and will ask again.
    hasUpgraded(service)
      .then(() => startUpgrade(service))
      .catch(() => undefined);
  };
  return { upgrade: { isNeeded: { fn, callDuringReplay: true } } };
}

/** Waiting for a workflow, without waiting for ever on a worker or a server that is not there. */
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  COLD_START_MS,
  describeIfAny,
  millisecondsOf,
  workersOf,
  grpcErrorIn,
} from '../temporal/service.js';
import { explained, GRPC, NoWorkerError, type ClientService } from './errors.js';

const workerPatienceMs = (): number => Number(process.env.DISHFLOW_WORKER_PATIENCE || 3) * 1000;
const RESTART_PATIENCE_MS = 30_000;

const TASK_SCHEDULED = 1;

/** No worker has ever taken up this workflow, and none is asking for work. */
export async function isUnattended(service: ClientService, workflowId: string): Promise<boolean> {
  const { pendingWorkflowTask: task, workflowExecutionInfo: info } =
    (await describeIfAny(service, workflowId))?.raw ?? {};
  const waitingSince =
    millisecondsOf(task?.originalScheduledTime ?? task?.scheduledTime) ?? Infinity;
  const neverTaken = waitingSince - (millisecondsOf(info?.startTime) ?? 0) < 100;
  if (Number(task?.state) !== TASK_SCHEDULED || !neverTaken) return false;
  return !(await workersOf(service, info?.taskQueue)).havePolledSince(waitingSince);
}

/** Resolves as `result` does. With `meanwhile`, rejects soon if no worker takes the workflow up. */
export async function untilEnded<Result>(
  service: ClientService,
  workflowId: string,
  result: () => Promise<Result>,
  meanwhile?: string,
): Promise<Result> {
  const done = new AbortController();
  // The SDK adds a listener for each long poll, and a long run needs many.
  setMaxListeners(0, done.signal);
  const watchForWorker = async (): Promise<never> => {
    await sleep(workerPatienceMs(), undefined, { signal: done.signal });
    if (await isUnattended(service, workflowId).catch(() => false))
      throw new NoWorkerError(service.taskQueue, meanwhile);
    await sleep(COLD_START_MS, undefined, { signal: done.signal });
    return watchForWorker();
  };
  const waits = [service.client.withAbortSignal(done.signal, () => throughRestarts(result))];
  if (meanwhile !== undefined) waits.push(watchForWorker());
  try {
    return await explained(service, Promise.race(waits));
  } finally {
    done.abort();
  }
}

async function throughRestarts<Result>(result: () => Promise<Result>): Promise<Result> {
  for (let lostAt: number | undefined; ;) {
    const askedAt = Date.now();
    try {
      return await result();
    } catch (error) {
      if (lostAt === undefined || Date.now() - askedAt > RESTART_PATIENCE_MS) lostAt = Date.now();
      if (
        grpcErrorIn(error)?.code !== GRPC.UNAVAILABLE ||
        Date.now() - lostAt > RESTART_PATIENCE_MS
      )
        throw error;
      await sleep(500);
    }
  }
}

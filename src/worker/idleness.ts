/** A function is paid for by the second, so it returns when it has no work, and not when its time is up. */
import { setTimeout as sleep } from 'node:timers/promises';
import { PromiseCompletionTimeoutError, type Worker, type WorkerPlugin } from '@temporalio/worker';

/** Long enough for the next step of the same work to arrive. */
const IDLE_MS = 1000 * Number(process.env.DISHFLOW_IDLE_SECONDS || 3);
const CHECK_MS = 20;

async function stopWhenIdle(worker: Worker): Promise<void> {
  for (let busyAt = Date.now(); Date.now() - busyAt < IDLE_MS;) {
    await sleep(CHECK_MS);
    const { runState, numInFlightActivities, numInFlightWorkflowActivations } = worker.getStatus();
    if (runState !== 'RUNNING') return;
    if (numInFlightActivities + numInFlightWorkflowActivations > 0) busyAt = Date.now();
  }
  worker.shutdown();
}

export const STOP_WHEN_IDLE: WorkerPlugin = {
  name: 'dishflow.stopWhenIdle',
  async runWorker(worker, next) {
    await Promise.all([next(worker), stopWhenIdle(worker)]);
  },
};

/** Temporal's handler takes it as an error when its worker stops ahead of time. */
export function unlessIdle(error: unknown): void {
  if (!(error instanceof PromiseCompletionTimeoutError)) throw error;
}

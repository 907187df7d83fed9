/** Recovers from a link to Temporal that dies without a word, as when a firewall forgets it. */
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { WORKFLOW_TASK_TIMEOUT } from '../domain/contract/names.js';
import type { Service } from '../temporal/service.js';
import { POLLS } from './tuning.js';

/**
 * A ping goes only after this long a silence, and the link is dropped if it gets no answer. Temporal
 * closes a link that pings this often, so the watch keeps a healthy one from ever being silent.
 */
export const KEEP_ALIVE = { interval: 1500, timeout: 1500 };
const ASK_EVERY_MS = 700;
const LOST_MS = 2000;
const DRAINS = 2 * (POLLS.workflow + POLLS.activity);

/** Runs until `signal` is aborted. */
export async function watchLink(service: Service, signal: AbortSignal): Promise<void> {
  const { client, taskQueue } = service;
  // Temporal still counts on the old link's polls. Each would swallow a task, and delay it for seconds.
  const startDrain = (): Promise<unknown> =>
    client.workflow.start('DrainPoll', {
      workflowId: `drain:${randomUUID()}`,
      taskQueue,
      workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
      workflowExecutionTimeout: '1m',
      staticSummary: 'Uses up the polls of a link that has died',
    });
  let wasLost = false;
  while (await sleep(ASK_EVERY_MS, true, { signal }).catch(() => false)) {
    const [askedAt, { idle }] = [Date.now(), performance.eventLoopUtilization()];
    const answered = await client.workflowService.getSystemInfo({}).then(
      () => true,
      () => false,
    );
    // A busy worker is slow to hear an answer too, but does not spend that time idle.
    const waitedMs = Math.min(
      Date.now() - askedAt,
      performance.eventLoopUtilization().idle - idle + LOST_MS / 2,
    );
    wasLost ||= !answered || waitedMs > LOST_MS;
    if (!answered || !wasLost) continue;
    wasLost = false;
    await Promise.allSettled(Array.from({ length: DRAINS }, startDrain));
  }
}

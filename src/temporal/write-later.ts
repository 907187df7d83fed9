/** Leaves files with Temporal, for a worker to write once the store is back. */
import { WORKFLOW_TASK_TIMEOUT, type TextFile } from '../domain/contract/names.js';
import type { Service } from './service.js';

/** Each such time has a workflow of its own, so that no history grows too long in a long outage. */
const BATCH_MS = 120_000;

export async function writeLater({ client, taskQueue }: Service, files: TextFile[]): Promise<void> {
  const batch = new Date(Date.now() - (Date.now() % BATCH_MS)).toISOString();
  await client.workflow.signalWithStart('WriteLater', {
    workflowId: `store:${taskQueue}:${batch}`,
    taskQueue,
    workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
    staticSummary: 'Keeps part of the log or of a pointing record, until the store is back',
    signal: 'files',
    signalArgs: [files],
  });
}

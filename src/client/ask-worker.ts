import { randomUUID } from 'node:crypto';
import { ApplicationFailure, TimeoutFailure, WorkflowFailedError } from '@temporalio/client';
import { WORKFLOW_TASK_TIMEOUT } from '../domain/contract/names.js';
import { DishflowError, InputError } from '../domain/common/errors.js';
import { explained, NoWorkerError, type ClientService } from './errors.js';
import { untilEnded } from './waiting.js';

/** Runs a short workflow that only reads. Unanswered, it expires rather than wait for a worker. */
export async function askWorker<Answer>(
  service: ClientService,
  workflowType: string,
  ...args: unknown[]
): Promise<Answer> {
  const workflowId = `${workflowType}-${randomUUID().slice(0, 13)}`;
  const { taskQueue } = service;
  const options = {
    workflowId,
    taskQueue,
    args,
    workflowExecutionTimeout: '45s',
    workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
  } as const;
  const handle = await explained(
    service,
    service.client.workflow.start(workflowType, {
      ...options,
      staticSummary: 'Reads, and changes nothing',
    }),
  );
  try {
    return (await untilEnded(service, workflowId, () => handle.result(), '')) as Answer;
  } catch (error) {
    if (error instanceof WorkflowFailedError && error.cause instanceof TimeoutFailure)
      throw new NoWorkerError(taskQueue);
    throw asUserError(error);
  }
}

/** The reason inside a failed workflow, as the kind of error that it was thrown as. */
export function asUserError(error: unknown): unknown {
  const failure = applicationFailureIn(error);
  if (!failure) return error;
  return failure.type === 'InputError'
    ? new InputError(failure.message)
    : new DishflowError(failure.message);
}

export function applicationFailureIn(error: unknown): ApplicationFailure | undefined {
  if (error instanceof ApplicationFailure) return error;
  return error instanceof Error ? applicationFailureIn(error.cause) : undefined;
}

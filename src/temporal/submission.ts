import { setTimeout as sleep } from 'node:timers/promises';
import {
  WorkflowExecutionAlreadyStartedError,
  type WorkflowStartOptions,
} from '@temporalio/client';
import type { CommandRequest } from '../domain/command/record.js';
import { WORKFLOW_TASK_TIMEOUT } from '../domain/contract/names.js';
import { summaryLine } from '../domain/common/text.js';
import { ArbiterLink } from './arbiter-link.js';
import { keywords } from './search-attributes.js';
import { queueOf, type Service } from './service.js';

const STOW_HEAD_START_MS = 150;

export interface Submission {
  id: string;
  command: string;
  request: CommandRequest;
  /** By default an id is never used twice. */
  idReuse?: WorkflowStartOptions['workflowIdReusePolicy'];
}

/** Starts a command and takes its place in line. False when the id is taken. Needs no worker. */
export async function submitCommand(
  service: Service,
  { id, command, request, idReuse }: Submission,
): Promise<boolean> {
  try {
    await service.client.workflow.start(command, {
      workflowId: id,
      taskQueue: queueOf(service, request.dish),
      args: [request],
      workflowIdReusePolicy: idReuse ?? 'REJECT_DUPLICATE',
      workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
      typedSearchAttributes: keywords({
        Dish: request.dish,
        Command: command,
        CommandStatus: 'QUEUED',
      }),
      staticSummary: summaryLine(
        `${command} on ${request.dish}${request.caller ? `, for ${request.caller}` : ''}`,
      ),
    });
  } catch (error) {
    if (error instanceof WorkflowExecutionAlreadyStartedError) return false;
    throw error;
  }
  // A Stow tells the arbiter itself. Clearing a queue is work, which must not get ahead of it.
  if (command === 'SetStowMode') await sleep(STOW_HEAD_START_MS);
  // The workflow would queue itself, but workers take up new workflows in no fixed order.
  await new ArbiterLink(service, request.dish).enqueue({ id, command });
  return true;
}

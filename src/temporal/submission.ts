import { setTimeout as sleep } from 'node:timers/promises';
import {
  WorkflowExecutionAlreadyStartedError,
  type WorkflowStartOptions,
} from '@temporalio/client';
import type { CommandRequest } from '../domain/command/record.js';
import { PRIORITY, WORKFLOW_TASK_TIMEOUT } from '../domain/contract/names.js';
import { summaryLine } from '../domain/common/text.js';
import {
  originOf,
  stowIdOf,
  type ArrayStowMemo,
  type StowOrder,
} from '../domain/guards/array-stow.js';
import { automaticKind, isUrgent, type Session } from '../domain/dish/ticket.js';
import type { Origin } from '../domain/log/origin.js';
import { ArrayLink } from './array-link.js';
import { ArbiterLink } from './arbiter-link.js';
import { keywords } from './search-attributes.js';
import { queueOf, type Service } from './service.js';

const STOW_HEAD_START_MS = 150;

export interface Submission {
  id: string;
  command: string;
  request: CommandRequest;
  origin?: Origin;
  arrayStow?: ArrayStowMemo;
  /** By default an id is never used twice. */
  idReuse?: WorkflowStartOptions['workflowIdReusePolicy'];
  /** By default it follows from the command. */
  priority?: WorkflowStartOptions['priority'];
}

/** Starts a command and takes its place in line. False when the id is taken. Needs no worker. */
export async function submitCommand(
  service: Service,
  { id, command, request, origin, arrayStow, idReuse, priority }: Submission,
): Promise<boolean> {
  const { dish } = request;
  const arbiter = new ArbiterLink(service, dish);
  const hasRoom = arbiter.hasRoom({ id, command }).catch(() => true);
  if (command === 'SetMaintenanceMode')
    await new ArrayLink(service, queueOf(service, dish)).tell({
      dish,
      begins: true,
      at: Date.now(),
    });
  try {
    await service.client.workflow.start(command, {
      workflowId: id,
      taskQueue: queueOf(service, request.dish),
      args: [request],
      memo: { ...(origin && { origin }), ...(arrayStow && { arrayStow }) },
      workflowIdReusePolicy: idReuse ?? 'REJECT_DUPLICATE',
      workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
      priority: priority ?? (isUrgent({ id, command }) ? PRIORITY.urgent : PRIORITY.usual),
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
  // The workflow would queue itself, but workers take up new workflows in no fixed order. Far
  // more than the line can hold are waiting for a worker by the time that there is no room.
  const automatic = automaticKind(command, request.input);
  if (await hasRoom) await arbiter.enqueue({ id, command, automatic, ...arrayStow });
  return true;
}

/** One dish's record of a stow of the array. It finishes the work, and is all of it if need be. */
export function submitStowFor(
  service: Service,
  order: Omit<StowOrder, 'at'> & Partial<StowOrder>,
  dish: string,
  { session, ...options }: { session?: Session } & Pick<Submission, 'idReuse' | 'priority'> = {},
): Promise<boolean> {
  const gathered = order.commands?.[dish];
  // It counts from its order, so that it cannot end a maintenance that has begun since.
  const arrayStow = { session, submittedAt: order.at === 0 ? undefined : order.at };
  if (gathered)
    return submitCommand(service, { ...gathered, command: 'SetStowMode', arrayStow, ...options });
  return submitCommand(service, {
    id: stowIdOf(order, dish),
    command: 'SetStowMode',
    request: { dish, input: { keepMaintenance: true }, caller: originOf(order).caller },
    origin: originOf(order),
    arrayStow: { automatic: order.by === 'wind' ? 'wind' : 'other', session },
    ...options,
  });
}

/** Pages of workflows, newest first, with the running ones ahead. It needs no worker. */
import { defaultPayloadConverter } from '@temporalio/client';
import { InputError } from '../domain/errors.js';
import { between, validate } from '../domain/validate.js';
import { GRPC, grpcErrorIn, type ClientService } from './errors.js';
import { withSearchAttributes } from './submit.js';

export interface PageOptions {
  limit?: number;
  /** The `next` of the page before. */
  cursor?: string;
}

export interface Page<Item> {
  items: Item[];
  next: string | null;
}

export interface Listed {
  id: string;
  type: string;
  name: string;
  running: boolean;
  startedAt: string;
}

export async function listWorkflows(
  service: ClientService,
  filter: string,
  { limit = 100, cursor = '' }: PageOptions,
): Promise<Page<Listed>> {
  const { client } = service;
  const pageSize = validate(between(1, 1000).int(), limit, 'The limit');
  const { executions, nextPageToken } = await withSearchAttributes(service, () =>
    client.workflowService
      .listWorkflowExecutions({
        namespace: client.options.namespace,
        query: `(${filter}) AND ExecutionStatus != 'ContinuedAsNew'`,
        pageSize,
        nextPageToken: Buffer.from(cursor, 'base64url'),
      })
      .catch((error: unknown) => {
        const code = grpcErrorIn(error)?.code;
        throw cursor && code !== GRPC.DEADLINE_EXCEEDED && !/connect/i.test(String(error))
          ? new InputError('The cursor is not one that a page gave')
          : error;
      }),
  );
  const items = executions.map(({ execution, type, memo, closeTime, startTime }) => {
    const id = execution?.workflowId ?? '';
    const name: unknown =
      memo?.fields?.name && defaultPayloadConverter.fromPayload(memo.fields.name);
    return {
      id,
      type: type?.name ?? '',
      name: typeof name === 'string' ? name : id,
      running: !closeTime,
      startedAt: new Date(Number(startTime?.seconds) * 1000).toISOString(),
    };
  });
  return {
    items,
    next: nextPageToken.length > 0 ? Buffer.from(nextPageToken).toString('base64url') : null,
  };
}

/** Pages of workflows, newest first, with the running ones ahead. It needs no worker. */
import { createHash } from 'node:crypto';
import { defaultPayloadConverter } from '@temporalio/client';
import { InputError } from '../domain/common/errors.js';
import { between, validate } from '../domain/common/validate.js';
import { describeIfAny } from '../temporal/service.js';
import { explained, type ClientService } from './errors.js';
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

const TERMINATED = 5;

/** With a checksum, as Temporal answers a damaged token with an error that is retried. */
function cursorFor(token: Uint8Array): string {
  return `${Buffer.from(token).toString('base64url')}.${createHash('sha256').update(token).digest('hex').slice(0, 8)}`;
}

function tokenIn(cursor: string): Buffer {
  const token = Buffer.from(cursor.split('.')[0] ?? '', 'base64url');
  if (cursor !== '' && cursorFor(token) !== cursor)
    throw new InputError('The cursor is not one that a page gave');
  return token;
}

export async function listWorkflows(
  service: ClientService,
  filter: string,
  { limit = 100, cursor = '' }: PageOptions,
): Promise<Page<Listed>> {
  const { client } = service;
  const pageSize = validate(between(1, 1000).int(), limit, 'The limit');
  const { executions, nextPageToken } = await withSearchAttributes(service, () =>
    client.workflowService.listWorkflowExecutions({
      namespace: client.options.namespace,
      query: `(${filter}) AND ExecutionStatus != 'ContinuedAsNew'`,
      pageSize,
      nextPageToken: tokenIn(cursor),
    }),
  );
  // An upgrade ends one run of the work, and it goes on in another.
  const isLatest = await Promise.all(
    executions.map(async ({ execution, status }) => {
      if (Number(status) !== TERMINATED) return true;
      const latest = await explained(service, describeIfAny(service, execution?.workflowId ?? ''));
      return latest?.runId === execution?.runId;
    }),
  );
  const items = executions
    .filter((_run, index) => isLatest[index])
    .map(({ execution, type, memo, closeTime, startTime }) => {
      const id = execution?.workflowId ?? '';
      const noted = (key: string): string | undefined => {
        const payload = memo?.fields?.[key];
        const value: unknown = payload && defaultPayloadConverter.fromPayload(payload);
        return typeof value === 'string' ? value : undefined;
      };
      const submittedAt = Date.parse(noted('submittedAt') ?? '') / 1000;
      return {
        id,
        type: type?.name ?? '',
        name: noted('name') ?? id,
        running: !closeTime,
        startedAt: new Date(
          Math.floor(submittedAt || Number(startTime?.seconds)) * 1000,
        ).toISOString(),
      };
    });
  return {
    items,
    next: nextPageToken.length > 0 ? cursorFor(nextPageToken) : null,
  };
}

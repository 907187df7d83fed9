import { ServiceError } from '@temporalio/client';
import type { LimitFunction } from 'p-limit';
import type { CommandRecord } from '../domain/command/record.js';
import { DishflowError, InputError } from '../domain/common/errors.js';
import type { Origin } from '../domain/log/origin.js';
import { LogWriter } from '../store/log-writer.js';
import type { TableStore } from '../store/table-store.js';
import { grpcErrorIn, type Service } from '../temporal/service.js';
import { TemporalUnreachable } from '../temporal/settings.js';

/** A command ended in some other way than COMPLETED. */
export class CommandError extends DishflowError {
  override name = 'CommandError';

  constructor(readonly record: CommandRecord) {
    super(record.result?.[1] ?? `${record.command} is ${record.status}`);
  }
}

export class NoWorkerError extends DishflowError {
  override name = 'NoWorkerError';

  constructor(taskQueue: string, meanwhile = '') {
    super(
      `No worker is serving the task queue "${taskQueue}"; start one with "dishflow worker"${meanwhile}`,
    );
  }
}

export interface ClientService extends Service {
  address: string;
  store: TableStore;
  origin: Origin;
  log: LogWriter;
  /** By dish: one submission at a time, so that commands queue in the order of the calls. */
  inOrder: Map<string, LimitFunction>;
}

export const GRPC = {
  CANCELLED: 1,
  INVALID_ARGUMENT: 3,
  DEADLINE_EXCEEDED: 4,
  NOT_FOUND: 5,
  PERMISSION_DENIED: 7,
  RESOURCE_EXHAUSTED: 8,
  UNAVAILABLE: 14,
  UNAUTHENTICATED: 16,
};

/** Turns Temporal's failures into errors that say what to do. */
export async function explained<T>(
  { address, client }: ClientService,
  work: Promise<T>,
): Promise<T> {
  try {
    return await work;
  } catch (error) {
    const { code, details = '' } =
      (error instanceof DishflowError ? undefined : grpcErrorIn(error)) ?? {};
    if (code === GRPC.UNAVAILABLE || code === GRPC.DEADLINE_EXCEEDED)
      throw new TemporalUnreachable(address, error);
    if (code === GRPC.RESOURCE_EXHAUSTED)
      throw new DishflowError(
        `Temporal at ${address} is over one of its limits (${details}); try again shortly`,
      );
    if (code === GRPC.PERMISSION_DENIED || code === GRPC.UNAUTHENTICATED) {
      throw new DishflowError(
        `Temporal at ${address} refused us (${details}); check its API key and TLS settings`,
      );
    }
    if (/namespace.*not found/i.test(`${details} ${String(error)}`)) {
      throw new InputError(
        `Temporal has no namespace "${client.options.namespace}"; create it, or set TEMPORAL_NAMESPACE`,
      );
    }
    // The SDK's own message says only that the call failed.
    if (error instanceof ServiceError && details) error.message += `: ${details}`;
    throw error;
  }
}

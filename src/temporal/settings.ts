import { loadClientConnectConfig, type ClientConnectConfig } from '@temporalio/envconfig';
import { DEFAULT_TASK_QUEUE } from '../domain/contract/names.js';
import { DishflowError, InputError, messageOf } from '../domain/common/errors.js';

export interface TemporalOptions {
  /** `host:port`. These two override Temporal's standard environment variables and `temporal.toml`. */
  address?: string;
  namespace?: string;
  /** `DISHFLOW_TASK_QUEUE`, or `dishflow`, by default. */
  taskQueue?: string;
  /** `host:port` of a development server. Every other setting, TLS and API key included, is ignored. */
  local?: string;
  /** The table store: a folder or `s3://…`. `DISHFLOW_STORE`, or the user's data folder, by default. */
  store?: string;
}

export interface TemporalSettings {
  connection: ClientConnectConfig['connectionOptions'] & { address: string };
  namespace: string;
  taskQueue: string;
}

export function temporalSettings(options: TemporalOptions): TemporalSettings {
  if (options.local) {
    return {
      connection: { address: options.local },
      namespace: 'default',
      taskQueue: options.taskQueue ?? DEFAULT_TASK_QUEUE,
    };
  }
  try {
    const { connectionOptions, namespace } = loadClientConnectConfig();
    return {
      connection: {
        ...connectionOptions,
        address: options.address ?? connectionOptions.address ?? '127.0.0.1:7233',
      },
      namespace: options.namespace ?? namespace ?? 'default',
      taskQueue: options.taskQueue ?? (process.env.DISHFLOW_TASK_QUEUE || DEFAULT_TASK_QUEUE),
    };
  } catch (error) {
    // Only the first line: the rest quotes the file, which may hold an API key.
    throw new InputError(
      `Temporal's settings cannot be read: ${messageOf(error).split('\n')[0] ?? ''}`,
    );
  }
}

export class TemporalUnreachable extends DishflowError {
  override name = 'TemporalUnreachable';

  constructor(address: string, cause?: unknown) {
    super(
      `Temporal cannot be reached at ${address}; start it with "dishflow dev", or set TEMPORAL_ADDRESS`,
      { cause },
    );
  }
}

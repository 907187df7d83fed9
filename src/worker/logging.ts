import {
  makeTelemetryFilterString,
  Runtime,
  type Logger,
  type LogLevel,
  type LogMetadata,
  type RuntimeOptions,
} from '@temporalio/worker';
import { destination, pino, stdTimeFunctions } from 'pino';

const LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'silent'];

/** Temporal's own account of things that a command's record already tells, and tells better. */
const ROUTINE =
  /^(Activity failed|Workflow failed|Worker state changed|Activity completed as cancelled)/;

const COMMAND_BUCKETS = [0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 120, 300];

let installed: Logger | undefined;

/** Once for a process. */
export function installLogging(defaultLevel: string, metricsAddress?: string): Logger {
  return (installed ??= Runtime.install(runtimeOptions(defaultLevel, metricsAddress)).logger);
}

/** The worker's logs and Temporal's go to standard error, as JSON lines. */
export function runtimeOptions(defaultLevel: string, metricsAddress?: string): RuntimeOptions {
  const asked = process.env.DISHFLOW_LOG_LEVEL?.toLowerCase() ?? '';
  const sink = pino(
    {
      level: LEVELS.includes(asked) ? asked : defaultLevel,
      base: undefined,
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { error: String },
    },
    destination({ dest: 2, sync: true }),
  );
  const log = (
    level: LogLevel,
    message: string,
    { taskToken: _token, ...fields }: LogMetadata = {},
  ): void => {
    sink[ROUTINE.test(message) ? 'debug' : (level.toLowerCase() as Lowercase<LogLevel>)](
      fields,
      message,
    );
  };
  const at = (level: LogLevel) => (message: string, fields?: LogMetadata) =>
    log(level, message, fields);
  const logger = {
    log,
    trace: at('TRACE'),
    debug: at('DEBUG'),
    info: at('INFO'),
    warn: at('WARN'),
    error: at('ERROR'),
  };
  return {
    logger,
    // Whoever starts the worker decides when it stops.
    shutdownSignals: [],
    telemetryOptions: {
      logging: {
        filter: makeTelemetryFilterString({ core: 'ERROR', other: 'ERROR' }),
        forward: {},
      },
      ...(metricsAddress && {
        metrics: {
          prometheus: {
            bindAddress: metricsAddress,
            useSecondsForDurations: true,
            countersTotalSuffix: true,
            histogramBucketOverrides: { dishflow_command_seconds: COMMAND_BUCKETS },
          },
        },
      }),
    },
  };
}

import {
  makeTelemetryFilterString,
  Runtime,
  type Logger,
  type LogLevel,
  type LogMetadata,
} from '@temporalio/worker';
import { destination, pino, stdTimeFunctions } from 'pino';

const LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'silent'];

/** Temporal's own account of things that a command's record already tells, and tells better. */
const ROUTINE =
  /^(Activity failed|Workflow failed|Worker state changed|Activity completed as cancelled)/;

let installed: Logger | undefined;

/** Sends the worker's logs and Temporal's to standard error, as JSON lines. Once for a process. */
export function installLogging(defaultLevel: string): Logger {
  if (installed) return installed;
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
  installed = {
    log,
    trace: at('TRACE'),
    debug: at('DEBUG'),
    info: at('INFO'),
    warn: at('WARN'),
    error: at('ERROR'),
  };
  Runtime.install({
    logger: installed,
    // Whoever starts the worker decides when it stops.
    shutdownSignals: [],
    telemetryOptions: {
      logging: {
        filter: makeTelemetryFilterString({ core: 'ERROR', other: 'ERROR' }),
        forward: {},
      },
    },
  });
  return installed;
}

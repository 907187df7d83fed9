import {
  InputError,
  NoWorkerError,
  ResultCode,
  TemporalUnreachable,
  type CommandRecord,
} from '../../client/index.js';
import { messageOf } from '../../domain/common/errors.js';
import {
  dishNames,
  optionalSite,
  requiredSite,
  withDishflow,
  withMonitor,
  type CommonOptions,
} from '../context.js';
import { EXIT, type Exit } from '../exit.js';
import { note, plain, printResult, table } from '../output.js';

export interface StowOptions extends CommonOptions {
  all?: boolean;
  direct?: boolean;
  wait: boolean;
}

/** Through Temporal, this is the whole command record. */
type StowReport = Pick<CommandRecord, 'dish' | 'command' | 'status' | 'result'>;

export async function stow(typed: string[], options: StowOptions): Promise<Exit> {
  if (Boolean(options.all) === typed.length > 0)
    throw new InputError('Name the dishes to stow, or give --all');
  const reports = await (
    options.direct ? directly(typed, options) : throughTemporal(typed, options)
  ).catch((error: unknown) => {
    if (error instanceof TemporalUnreachable || error instanceof NoWorkerError)
      error.message += '; or stow without it, with --direct';
    throw error;
  });
  printResult(options, reports, () =>
    table(
      ['DISH', 'STATUS', 'RESULT'],
      reports.map(({ dish, status, result }) => [dish, status, result?.[1] ?? '']),
    ),
  );
  if (reports.some(({ result }) => result?.[0] === ResultCode.REJECTED)) return EXIT.badInput;
  return reports.every(({ result }) => !result || result[0] === ResultCode.OK)
    ? EXIT.done
    : EXIT.failed;
}

/** Each dish is reported as it ends, so that one that is down does not hide the rest. */
function told(report: StowReport): StowReport {
  if (report.result) note(`${report.dish}  ${plain(report.result[1])}`);
  return report;
}

async function throughTemporal(typed: string[], options: StowOptions): Promise<StowReport[]> {
  const site = await optionalSite(options);
  return withDishflow(async (dishflow) => {
    // A misspelt name is reported on its own line, and never keeps the other dishes from stowing.
    const names = options.all
      ? Object.keys((site ?? (await dishflow.site())).dishes)
      : dishNames(typed);
    // People may be at work on a dish in maintenance, so only naming it ends that mode.
    const input = { keepMaintenance: Boolean(options.all) };
    const handles = await Promise.all(
      names.map((name) => dishflow.dish(name).submit('SetStowMode', input)),
    );
    if (!options.wait) return Promise.all(handles.map((handle) => handle.record()));
    return Promise.all(
      handles.map(async (handle, index) => {
        const slow = setTimeout(() => {
          void handle.record().then(
            ({ retrying }) =>
              retrying && note(`${names[index] ?? ''}  still trying: ${plain(retrying)}`),
            () => undefined,
          );
        }, 10_000);
        return told(await handle.ended().finally(() => clearTimeout(slow)));
      }),
    );
  }, site);
}

async function directly(typed: string[], options: StowOptions): Promise<StowReport[]> {
  const site = await requiredSite(options, 'stow --direct');
  const names = options.all ? Object.keys(site.dishes) : dishNames(typed);
  return withMonitor(site, (monitor) =>
    Promise.all(
      names.map(async (dish) => {
        const about = { dish, command: 'SetStowMode' };
        try {
          const done = await monitor.stow(dish, { acceptedIsEnough: !options.wait });
          return told({
            ...about,
            status: 'COMPLETED',
            result: [ResultCode.OK, `SetStowMode completed: ${done}`],
          });
        } catch (error) {
          const [status, code] =
            error instanceof InputError
              ? (['REJECTED', ResultCode.REJECTED] as const)
              : (['FAILED', ResultCode.FAILED] as const);
          return told({
            ...about,
            status,
            result: [code, `SetStowMode ${status.toLowerCase()}: ${messageOf(error)}`],
          });
        }
      }),
    ),
  );
}

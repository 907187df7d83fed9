import {
  Dishflow,
  InputError,
  NoWorkerError,
  ResultCode,
  TemporalUnreachable,
  type CommandRecord,
  type DishStow,
  type Site,
} from '../../client/index.js';
import { Log } from '../../client/log.js';
import { messageOf, NotAllowed } from '../../domain/common/errors.js';
import type { Monitor } from '../../monitor/index.js';
import {
  cliOrigin,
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
    const submit = async (dish: string): Promise<DishStow> => ({
      dish,
      handle: await dishflow.dish(dish).submit('SetStowMode'),
    });
    // A misspelt name is reported on its own line, and never keeps the other dishes from stowing.
    const stows = await (options.all
      ? dishflow.stowAll({ site })
      : Promise.all(dishNames(typed).map(submit)));
    const follow = async (stow: DishStow): Promise<StowReport> => {
      if ('error' in stow) throw stow.error;
      const { dish, handle } = stow;
      if (!options.wait) return handle.record();
      const slow = setTimeout(() => {
        void handle.record().then(
          ({ retrying }) => retrying && note(`${dish}  still trying: ${plain(retrying)}`),
          () => undefined,
        );
      }, 10_000);
      return told(await handle.ended().finally(() => clearTimeout(slow)));
    };
    const [reports] = await Promise.all([
      Promise.all(stows.map(follow)),
      options.all && site && nameThoseLeft(dishflow, site),
    ]);
    return reports;
  }, site);
}

async function nameThoseLeft(dishflow: Dishflow, site: Site): Promise<void> {
  const served = await dishflow.site().catch(() => undefined);
  if (!served) return note('No worker has said whether it serves dishes that this site file lacks');
  const left = Object.keys(served.dishes).filter((dish) => !Object.hasOwn(site.dishes, dish));
  if (left.length > 0) note(`Not stowed, as they are not in this site file: ${left.join(', ')}`);
}

async function directly(typed: string[], options: StowOptions): Promise<StowReport[]> {
  const site = await requiredSite(options, 'stow --direct');
  const names = options.all ? Object.keys(site.dishes) : dishNames(typed);
  const connecting = Dishflow.connect({ site }).catch(() => undefined);
  const stowOne = async (monitor: Monitor, dish: string): Promise<StowReport> => {
    const ended = (status: StowReport['status'], code: ResultCode, why: string): StowReport =>
      told({
        dish,
        command: 'SetStowMode',
        status,
        result: [code, `SetStowMode ${status.toLowerCase()}: ${why}`],
      });
    try {
      const how = {
        acceptedIsEnough: !options.wait,
        dishflow: connecting,
        keepMaintenance: options.all,
      };
      return ended('COMPLETED', ResultCode.OK, await monitor.stow(dish, how));
    } catch (error) {
      if (error instanceof InputError)
        return ended('REJECTED', ResultCode.REJECTED, messageOf(error));
      if (error instanceof NotAllowed)
        return ended('REJECTED', ResultCode.NOT_ALLOWED, messageOf(error));
      return ended('FAILED', ResultCode.FAILED, messageOf(error));
    }
  };
  try {
    const at = Date.now();
    const reports = await withMonitor(site, (monitor) =>
      Promise.all(names.map((dish) => stowOne(monitor, dish))),
    );
    await noteDirectStow(reports, at, await connecting).catch((error: unknown) =>
      note(plain(messageOf(error))),
    );
    return reports;
  } finally {
    await (await connecting)?.close();
  }
}

/** Afterwards, so that the store delays nothing. */
async function noteDirectStow(
  reports: StowReport[],
  at: number,
  dishflow?: Dishflow,
): Promise<void> {
  const log = dishflow?.as(cliOrigin()).log ?? Log.open(undefined, cliOrigin());
  await Promise.all(
    reports.flatMap(({ dish, result }) => [
      log.write({ at, kind: 'order', dish, text: 'SetStowMode, straight to the controller' }),
      log.write({ kind: 'outcome', dish, text: result?.[1] ?? '', origin: undefined }),
    ]),
  );
}

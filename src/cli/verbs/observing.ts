/** plan, observe, campaign, and what can be done to them while they run. */
import {
  CampaignHandle,
  InputError,
  ObservationHandle,
  Plan,
  type BlockOptions,
  type CampaignEntryPlan,
  type Dishflow,
  type Recurrence,
  type Report,
  type RunKind,
} from '../../client/index.js';
import { parseDuration, parseTime } from '../../domain/common/durations.js';
import { position } from '../../domain/command/inputs.js';
import { validate } from '../../domain/common/validate.js';
import { optionalSite, withDishflow, type CommonOptions } from '../context.js';
import { EXIT, type Exit } from '../exit.js';
import { LiveLine, note, plain, printResult, table } from '../output.js';
import { liveSummary, renderDryRun, renderReport } from '../render-plans.js';
import { clockTime } from '../render.js';
import { numbersFor } from './sky.js';
import { announce } from './commands.js';

interface SubmitOptions extends CommonOptions, BlockOptions {
  id?: string;
  start?: string;
  wait: boolean;
  every?: string;
  cron?: string;
}

export async function plan(
  file: string,
  options: CommonOptions & BlockOptions & { start?: string; from?: string },
): Promise<Exit> {
  if (options.start !== undefined) parseTime(options.start, '--start');
  const read = await Plan.read(file, options);
  const from =
    options.from === undefined
      ? undefined
      : validate(position, numbersFor(options.from, '--from', 'azimuth', 'elevation'), '--from');
  const dryRun = await read.dryRun({
    start: options.start,
    from,
    site: await optionalSite(options),
  });
  printResult(options, dryRun, renderDryRun);
  if (options.json) for (const problem of dryRun.problems) note(plain(problem));
  return dryRun.ok ? EXIT.done : read.isWellFormed ? EXIT.failed : EXIT.badInput;
}

const toSecond = (iso: string): string => `${iso.slice(0, 19)}Z`;

function recurrenceOf({ every, cron }: SubmitOptions): Recurrence | undefined {
  if (every !== undefined && cron !== undefined)
    throw new InputError('Give --every or --cron, not both');
  if (every !== undefined) return { everySeconds: parseDuration(every, '--every') };
  return cron === undefined ? undefined : { cron };
}

async function submit(kind: RunKind, file: string, options: SubmitOptions): Promise<Exit> {
  const { id, start } = options;
  if (start !== undefined) parseTime(start, '--start');
  const recurrence = recurrenceOf(options);
  const read = await Plan.read(file, options);
  const site = await optionalSite(options);
  read.check(site);
  for (const part of read.leftToOthers) note(`Left to others: ${plain(part)}`);
  for (const warning of [...read.warnings, ...read.warningsAt(site)])
    note(`Warning: ${plain(warning)}`);
  return withDishflow(async (dishflow) => {
    if (recurrence) {
      const schedule = await dishflow.schedules.create(kind, read, recurrence, { id, start });
      const nextTimes = await dishflow.schedules.nextTimes(schedule);
      printResult(options, { schedule, nextTimes }, () =>
        [`Scheduled as ${plain(schedule)}. It runs next at:`, ...nextTimes.map(toSecond)].join(
          '\n  ',
        ),
      );
      return EXIT.done;
    }
    const handle = await (kind === 'campaign'
      ? dishflow.startCampaign(read, { id, start })
      : dishflow.observe(read, { id, start }));
    announce(dishflow, handle.id);
    const report = await (options.wait ? follow(handle) : handle.report());
    printResult(options, report, renderReport);
    if (report.reason?.startsWith('bad input')) return EXIT.badInput;
    return report.status === 'FAILED' || report.status === 'ABORTED' ? EXIT.failed : EXIT.done;
  });
}

export const observe = (file: string, options: SubmitOptions): Promise<Exit> =>
  submit('observation', file, options);
export const campaign = (file: string, options: SubmitOptions): Promise<Exit> =>
  submit('campaign', file, options);

function follow(handle: ObservationHandle | CampaignHandle): Promise<Report> {
  const live = new LiveLine();
  const told = new Set<string>();
  const onReport = (report: Report): void => {
    for (const { time, message } of report.progress) {
      if (!told.has(time + message)) live.above(`${clockTime(time)}  ${plain(message)}`);
      told.add(time + message);
    }
    live.show(report.endedAt ? '' : liveSummary(report));
  };
  return handle.ended({ onReport });
}

function control(
  options: CommonOptions,
  act: (dishflow: Dishflow) => Promise<string>,
): Promise<Exit> {
  return withDishflow(async (dishflow) => {
    printResult(options, { done: await act(dishflow) }, ({ done }) => plain(done));
    return EXIT.done;
  });
}

export const pause = (id: string, options: CommonOptions): Promise<Exit> =>
  control(options, (dishflow) => dishflow.observation(id).pause());
export const resume = (id: string, options: CommonOptions): Promise<Exit> =>
  control(options, (dishflow) => dishflow.observation(id).resume());
export const skip = (id: string, scan: string | undefined, options: CommonOptions): Promise<Exit> =>
  control(options, (dishflow) =>
    dishflow.observation(id).skip(scan === undefined ? undefined : Number(scan)),
  );

interface AddOptions extends CommonOptions, BlockOptions {
  priority?: number;
  urgent?: boolean;
  retries?: number;
  from?: string;
  until?: string;
}

export const add = (id: string, what: string, options: AddOptions): Promise<Exit> =>
  control(options, async (dishflow) => {
    const handle = await dishflow.find(id);
    if (!(handle instanceof CampaignHandle)) return dishflow.observation(id).addDish(what);
    const read = await Plan.read(what, options);
    for (const warning of read.warnings) note(`Warning: ${plain(warning)}`);
    const { start, endBy, ...observation } = (await read.resolve(
      dishflow.tables,
    )) as CampaignEntryPlan & { start?: string; endBy?: string };
    const { priority, urgent, retries, from = start, until = endBy } = options;
    return handle.add({ ...observation, priority, urgent, retries, window: { from, until } });
  });

export const remove = (id: string, what: string, options: CommonOptions): Promise<Exit> =>
  control(options, async (dishflow) => {
    const handle = await dishflow.find(id);
    return handle instanceof CampaignHandle
      ? handle.withdraw(what)
      : dishflow.observation(id).removeDish(what);
  });

export function observations(options: CommonOptions & { limit: number }): Promise<Exit> {
  return withDishflow(async (dishflow) => {
    const { items } = await dishflow.runs(undefined, options);
    const rows = items.map(({ startedAt, type, running, id }) => [
      startedAt.slice(0, 19),
      type,
      running ? 'running' : 'ended',
      id,
    ]);
    printResult(options, items, () =>
      rows.length > 0 ? table(['STARTED', 'KIND', 'STATE', 'ID'], rows) : 'No observations yet',
    );
    return EXIT.done;
  });
}

export function schedules(options: CommonOptions & { delete?: string }): Promise<Exit> {
  return withDishflow(async (dishflow) => {
    if (options.delete !== undefined) await dishflow.schedules.delete(options.delete);
    const left = (await dishflow.schedules.list()).filter(({ id }) => id !== options.delete);
    printResult(options, left, () =>
      left.length > 0
        ? table(
            ['SCHEDULE', 'KIND', 'NEXT'],
            left.map(({ id, kind, nextTimes }) => [id, kind, nextTimes.map(toSecond).join('  ')]),
          )
        : 'No schedules',
    );
    return EXIT.done;
  });
}

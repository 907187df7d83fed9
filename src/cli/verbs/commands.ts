/** run, show, cancel, commands, settings, pointing-model, watchdog */
import {
  CommandHandle,
  ResultCode,
  type CommandRecord,
  type Dishflow,
  type WaitOptions,
} from '../../client/index.js';
import { receiverBand } from '../../domain/command/inputs.js';
import { checkRequest, commandNamed } from '../../domain/command/table.js';
import { parseDuration } from '../../domain/common/durations.js';
import { InputError, NotFound } from '../../domain/common/errors.js';
import { dishOf } from '../../domain/site.js';
import { validate } from '../../domain/common/validate.js';
import { readCommandInput } from '../../formats/command-input.js';
import { dishNames, optionalSite, withDishflow, type CommonOptions } from '../context.js';
import { EXIT, type Exit } from '../exit.js';
import { note, paint, plain, printResult, table } from '../output.js';
import { renderReport } from '../render-plans.js';
import { renderEvent, renderPointingModels, renderRecord, renderRecords } from '../render.js';

export interface RunOptions extends CommonOptions {
  id?: string;
  wait: boolean;
  timeLimit?: string;
}

export const liveProgress: WaitOptions = {
  onEvent: (event) => {
    if (event.type === 'progress' || event.type === 'retrying') note(renderEvent(event));
  },
};

export function announce(dishflow: Dishflow, id: string): void {
  const link = dishflow.linkTo(id);
  note(paint('dim', `Submitted as ${plain(id)}${link ? `: ${link}` : ''}`));
}

export function exitOf({ status, result }: CommandRecord): Exit {
  if (result === null || status === 'COMPLETED') return EXIT.done;
  return result[0] === ResultCode.REJECTED ? EXIT.badInput : EXIT.failed;
}

/** The record for `--no-wait`, with a warning if nothing has taken the command up. */
export async function recordSoFar<Kept extends CommandRecord>(
  handle: CommandHandle<Kept>,
): Promise<Kept> {
  const record = await handle.record();
  if (record.status === 'STAGING')
    note(
      `No worker has taken up ${plain(handle.id)} yet; if none is running, start one with "dishflow worker"`,
    );
  return record;
}

export async function run(
  dish: string,
  typed: string,
  argument: string | undefined,
  options: RunOptions,
): Promise<Exit> {
  const command = commandNamed(typed);
  const [name = ''] = dishNames([dish], await optionalSite(options));
  const timeLimit =
    options.timeLimit === undefined ? undefined : parseDuration(options.timeLimit, '--time-limit');
  const { input } = checkRequest(command, {
    dish: name,
    input: await readCommandInput(argument),
    timeLimit,
  });
  return withDishflow(async (dishflow) => {
    const handle = await dishflow
      .dish(name)
      .submit(command, input as never, { id: options.id, timeLimit });
    announce(dishflow, handle.id);
    const record = await (options.wait ? handle.ended(liveProgress) : recordSoFar(handle));
    printResult(options, record, () => renderRecord(record, false));
    return exitOf(record);
  });
}

export function show(id: string, options: CommonOptions): Promise<Exit> {
  return withDishflow(async (dishflow) => {
    const handle = await dishflow.find(id);
    if (handle instanceof CommandHandle) printResult(options, await handle.record(), renderRecord);
    else printResult(options, await handle.report(), renderReport);
    const link = dishflow.linkTo(id);
    if (link) note(paint('dim', link));
    return EXIT.done;
  });
}

export function cancel(id: string, options: CommonOptions): Promise<Exit> {
  return withDishflow(async (dishflow) => {
    const handle = await dishflow.find(id);
    await handle.cancel();
    note(paint('dim', `The request to cancel ${plain(id)} is on record`));
    // Waits for the ending only if a worker is there to write it.
    if (!(handle instanceof CommandHandle)) {
      const soFar = await handle.report();
      printResult(options, soFar.progress.length > 0 ? await handle.ended() : soFar, renderReport);
      return EXIT.done;
    }
    const soFar = await recordSoFar(handle);
    const record = soFar.status === 'STAGING' ? soFar : await handle.ended();
    if (record.result && record.status !== 'ABORTED')
      note(`It had already ended, as ${record.status}`);
    printResult(options, record, renderRecord);
    return EXIT.done;
  });
}

/** Nothing on record could also mean a misspelt name. */
async function checkDishExists(
  dishflow: Dishflow,
  name: string,
  options: CommonOptions,
): Promise<void> {
  dishOf((await optionalSite(options)) ?? (await dishflow.site()), name);
}

export async function commands(
  dish: string,
  options: CommonOptions & { limit: number },
): Promise<Exit> {
  const [name = ''] = dishNames([dish], await optionalSite(options));
  return withDishflow(async (dishflow) => {
    const records = await dishflow.dish(name).commands(options.limit);
    if (records.length === 0) await checkDishExists(dishflow, name, options);
    printResult(options, records, renderRecords);
    return EXIT.done;
  });
}

export async function settings(
  dish: string,
  argument: string | undefined,
  options: CommonOptions,
): Promise<Exit> {
  const [name = ''] = dishNames([dish]);
  const changes = await readCommandInput(argument);
  return withDishflow(async (dishflow) => {
    await checkDishExists(dishflow, name, options);
    if (changes !== undefined) await dishflow.dish(name).run('ChangeSettings', changes as never);
    printResult(options, await dishflow.dish(name).settings(), (current) =>
      table(
        ['SETTING', 'VALUE'],
        Object.entries(current).map(([key, value]) => [key, String(value)]),
      ),
    );
    return EXIT.done;
  });
}

export async function pointingModel(
  dish: string,
  typed: string | undefined,
  options: CommonOptions & { remove?: boolean },
): Promise<Exit> {
  const [name = ''] = dishNames([dish]);
  const band =
    typed === undefined ? undefined : validate(receiverBand, typed.toLowerCase(), 'The band');
  if (options.remove && !band) throw new InputError('Name the band whose model is to be removed');
  return withDishflow(async (dishflow) => {
    await checkDishExists(dishflow, name, options);
    if (options.remove) await dishflow.dish(name).run('RemovePointingModel', { band });
    const stored = await dishflow.dish(name).pointingModels();
    if (!band || options.remove) printResult(options, stored, renderPointingModels);
    else {
      const model = stored.find((each) => each.band === `Band_${band}`);
      if (!model) throw new NotFound(`${name} has no pointing model stored for band ${band}`);
      printResult(options, model, () => renderPointingModels([model]));
    }
    return EXIT.done;
  });
}

export async function watchdog(
  dish: string,
  options: CommonOptions & { arm?: string; disarm?: boolean },
): Promise<Exit> {
  const [name = ''] = dishNames([dish], await optionalSite(options));
  if (options.arm !== undefined && options.disarm)
    throw new InputError('Give --arm or --disarm, not both');
  const timeout = options.arm === undefined ? undefined : parseDuration(options.arm, '--arm');
  return withDishflow(async (dishflow) => {
    const { watchdog: dog } = dishflow.dish(name);
    await (options.disarm
      ? dog.disarm()
      : timeout === undefined
        ? dog.heartbeat()
        : dog.arm(timeout));
    printResult(
      options,
      { dish: name, armed: !options.disarm },
      ({ armed }) =>
        `The watchdog of ${name} is ${armed ? 'armed, and timing from now' : 'disarmed'}`,
    );
    return EXIT.done;
  });
}

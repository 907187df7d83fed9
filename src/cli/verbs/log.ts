/** log, report and alarms. The first two need only the store. */
import { randomUUID } from 'node:crypto';
import { Log, type LogQuery, type Period } from '../../client/index.js';
import { StoreUnreachable } from '../../domain/common/errors.js';
import type { LogEntry } from '../../domain/log/rows.js';
import { dishNumbered } from '../../domain/site.js';
import { jsonList, logCsv, timeCsv } from '../../formats/record-csv.js';
import { cliOrigin, optionalSite, withDishflow, type CommonOptions } from '../context.js';
import { EXIT, type Exit } from '../exit.js';
import { note, plain, printAll, printResult } from '../output.js';
import { renderAlarms, renderEntry, renderTimeReport } from '../render-log.js';

type Options = CommonOptions & { csv?: boolean };

async function dishIn(options: CommonOptions & { dish?: string }): Promise<string | undefined> {
  const site = await optionalSite(options);
  return options.dish && dishNumbered(options.dish, site);
}

export async function log(options: Options & LogQuery): Promise<Exit> {
  const { from, until, run, json, csv } = options;
  const book = Log.open();
  const entries = book.entries({ from, until, run, dish: await dishIn(options) });
  if (json ?? csv) return printAll(json ? jsonList(entries) : logCsv(entries));
  async function* lines(): AsyncGenerator<string> {
    let isEmpty = true;
    for await (const entry of entries) {
      isEmpty = false;
      yield `${renderEntry(entry)}\n`;
    }
    if (isEmpty) note(`The log in ${plain(book.place)} has no such entries`);
  }
  return printAll(lines());
}

export async function add(words: string[], options: Options & LogQuery): Promise<Exit> {
  const [text, about] = [
    words.join(' '),
    { dish: await dishIn(options), run: options.run, id: randomUUID() },
  ];
  const leaveWithTemporal = async (error: unknown): Promise<LogEntry> => {
    if (!(error instanceof StoreUnreachable)) throw error;
    const entry = await withDishflow((dishflow) => dishflow.log.add(text, about)).catch(() =>
      Promise.reject(error),
    );
    note('The store cannot be written, so Temporal keeps the note until a worker can write it');
    return entry;
  };
  const entry = await Log.open(undefined, cliOrigin()).add(text, about).catch(leaveWithTemporal);
  printResult(options, entry, renderEntry);
  return EXIT.done;
}

export async function report(options: Options & Period): Promise<Exit> {
  const { from, until, json, csv } = options;
  const book = Log.open();
  const times = await book.report({ from, until, site: await optionalSite(options) });
  for (const warning of times.warnings) note(`Warning: ${plain(warning)}`);
  if (times.dishes.length === 0)
    note(
      `The store ${plain(book.place)} knows of no dish; set DISHFLOW_STORE to the workers' store`,
    );
  if (csv && !json) return printAll(timeCsv(times));
  printResult(options, times, renderTimeReport);
  return EXIT.done;
}

export async function alarms(options: CommonOptions & { acknowledge?: string }): Promise<Exit> {
  const own = await optionalSite(options);
  return withDishflow(async (dishflow) => {
    const site = own ?? (await dishflow.site());
    if (options.acknowledge !== undefined)
      await dishflow.acknowledge(options.acknowledge, { site });
    printResult(options, await dishflow.alarms({ site }), renderAlarms);
    return EXIT.done;
  });
}

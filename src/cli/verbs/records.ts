/** flags, pointing and prune: what is kept in the store. */
import {
  flagsCsv,
  PointingRecord,
  pointingCsv,
  TemporalUnreachable,
  type PointingOptions,
  type PruneOptions,
} from '../../client/index.js';
import { parseDuration } from '../../domain/common/durations.js';
import { jsonList } from '../../formats/record-csv.js';
import { withDishflow, type CommonOptions } from '../context.js';
import { EXIT, type Exit } from '../exit.js';
import { note, plain, printAll, printResult } from '../output.js';

/** Whoever reduces the data may have the store, and no route to Temporal. */
async function recordOf(id: string): Promise<PointingRecord> {
  const record = await withDishflow((dishflow) => dishflow.pointingRecord(id)).catch(
    async (error: unknown) => {
      const stored = error instanceof TemporalUnreachable && (await PointingRecord.fromStore(id));
      if (!stored) throw error;
      note('Temporal cannot be reached, so this is the latest record with that id in the store');
      return stored;
    },
  );
  if (record.caveat) note(`Warning: ${plain(id)}: ${record.caveat}`);
  return record;
}

export async function flags(id: string, { json }: CommonOptions): Promise<Exit> {
  const all = await (await recordOf(id)).flags();
  return printAll(json ? jsonList(all) : flagsCsv(all));
}

export async function pointing(
  id: string,
  dishes: string[],
  {
    json,
    from,
    until,
    ...options
  }: CommonOptions & Pick<PointingOptions, 'from' | 'until'> & { every?: string },
): Promise<Exit> {
  const every = options.every === undefined ? undefined : parseDuration(options.every, '--every');
  const samples = (await recordOf(id)).samples({ dishes, from, until, every });
  return printAll(json ? jsonList(samples) : pointingCsv(samples));
}

export function prune(options: CommonOptions & PruneOptions): Promise<Exit> {
  return withDishflow(async (dishflow) => {
    const pruned = await dishflow.prune(options);
    printResult(
      options,
      pruned,
      ({ dryRun, tables, records, bytes, logBytes, needed }) =>
        `${dryRun ? 'Would remove' : 'Removed'} ${tables} tables and ${records} pointing records (${(bytes / 1e6).toFixed(1)} MB), and ${(logBytes / 1e6).toFixed(1)} MB of the log, from ${plain(dishflow.tables.place)}. Running or scheduled work still needs ${needed} more.`,
    );
    return EXIT.done;
  });
}

/** Finds what the store no longer needs. Files that are not dishflow's own are never touched. */
import { PRUNED, type EntryRow } from '../domain/log/rows.js';
import { holdsIn } from '../domain/log/standing.js';
import { FOR_EVER, HOUR_MS } from '../domain/time/spans.js';
import type { Stored } from './backends.js';
import { CHECKPOINT_FOLDER, checkpointsFolder } from './checkpoint-store.js';
import { fileNameFor, hourOf, LOG_FOLDER, LogFiles } from './log-files.js';
import { folderHolding, POINTING_FOLDER, recordsFolder } from './pointing-store.js';
import { fileOf, type TableStore } from './table-store.js';

export interface Needs {
  tables: Set<string>;
  /** The ids of running work. */
  records: Set<string>;
}

/** A table, a whole pointing record, or a checkpoint. */
export interface Item {
  kind: 'table' | 'record' | 'checkpoint';
  name: string;
  files: Stored[];
}

const TABLE_FILE = /^[0-9a-f]{64}\.table$/;
const CHECKPOINT_FILE = /^checkpoints\/[0-9a-f]{32}\/[0-9a-f]{32}\.json\.gz$/;
const RECORD_FILE = /^pointing\/[0-9a-f]{32}\/[\w-]+\/([\w-]+\.(samples|flags|watched)|closed)$/;

export async function itemsIn({ backend }: TableStore): Promise<Item[]> {
  const records = new Map<string, Stored[]>();
  for (const file of await backend.list(POINTING_FOLDER)) {
    const folder = folderHolding(file);
    if (RECORD_FILE.test(file.name))
      (records.get(folder) ?? records.set(folder, []).get(folder))?.push(file);
  }
  const tables = (await backend.list('')).filter(({ name }) => TABLE_FILE.test(name));
  const checkpoints = (await backend.list(CHECKPOINT_FOLDER)).filter(({ name }) =>
    CHECKPOINT_FILE.test(name),
  );
  return [
    ...checkpoints.map((file): Item => ({
      kind: 'checkpoint',
      name: `${file.name}/`,
      files: [file],
    })),
    ...tables.map((file): Item => ({ kind: 'table', name: file.name, files: [file] })),
    ...[...records].map(([name, files]): Item => ({ kind: 'record', name, files })),
  ];
}

export function neededAmong(items: Item[], { tables, records }: Needs): Set<Item> {
  const names = new Set([
    ...[...tables].map(fileOf),
    ...[...records].flatMap((id) => [recordsFolder(id), checkpointsFolder(id)]),
  ]);
  return new Set(items.filter(({ name }) => names.has(name.replace(/[^/]+\/$/, ''))));
}

/** A record that is only partly removed must not pass for a whole one, so `closed` goes first. */
export async function removeItem({ backend }: TableStore, { files }: Item): Promise<void> {
  const isMark = ({ name }: Stored): number => Number(name.endsWith('/closed'));
  for (const { name } of [...files].sort((a, b) => isMark(b) - isMark(a)))
    await backend.remove(name);
}

/** Removes the hours of the log that ended before a time, and returns their bytes. */
export async function pruneLog(
  { backend }: TableStore,
  before: number,
  dryRun: boolean,
): Promise<number> {
  const until = before - (before % HOUR_MS);
  const old = (await backend.list(LOG_FOLDER)).filter((file) => hourOf(file) < until);
  if (old.length > 0 && !dryRun) {
    // A hold that still stood then goes on costing time, so its beginning is kept.
    const holds = holdsIn(await new LogFiles(backend).standing({ from: 0, until: until - 1 }));
    const kept: EntryRow[] = [
      ...holds.flatMap(({ begun, until: end }) => (end === FOR_EVER ? begun : [])),
      { id: `pruned ${until}`, at: until, kind: 'missing', text: PRUNED },
    ];
    const text = kept.map((row) => `${JSON.stringify(row)}\n`).join('');
    await backend.write(fileNameFor('standing', until, 'pruned'), Buffer.from(text));
    for (const { name } of old) await backend.remove(name);
  }
  return old.reduce((sum, { bytes }) => sum + bytes, 0);
}

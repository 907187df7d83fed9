/** Removes old tables and pointing records from the store, but none that running or scheduled work needs. */
import { setTimeout as sleep } from 'node:timers/promises';
import { WorkflowNotFoundError } from '@temporalio/client';
import { duration } from '../domain/common/fields.js';
import { validate } from '../domain/common/validate.js';
import {
  itemsIn,
  neededAmong,
  pruneLog,
  removeItem,
  type Item,
  type Needs,
} from '../store/pruning.js';
import { explained, type ClientService } from './errors.js';

export interface PruneOptions {
  /** Seconds, or a duration such as `30d`, since it was last written. */
  olderThan?: number | string;
  /** The same for the log, which is kept for 400 days by default. */
  logOlderThan?: number | string;
  /** Count, and remove nothing. */
  dryRun?: boolean;
}

export interface Pruned {
  dryRun: boolean;
  tables: number;
  records: number;
  bytes: number;
  logBytes: number;
  /** Old enough to go, but still needed. */
  needed: number;
}

const USERS = ['FollowTrack', 'Observation', 'ObservationDish', 'Campaign'];
/** Temporal's lists trail what has been submitted, by up to a second or two. */
const LISTING_LAG_MS = 3000;

const tablesIn = (text: string): string[] => text.match(/sha256:[0-9a-f]{64}/g) ?? [];

/** Whatever a workflow may yet use is named in the payloads of its present run. */
function tablesInHistory(value: unknown): string[] {
  if (value instanceof Uint8Array) return tablesIn(Buffer.from(value).toString('latin1'));
  return typeof value === 'object' && value ? Object.values(value).flatMap(tablesInHistory) : [];
}

async function findNeeds({ client }: ClientService, needs: Needs): Promise<void> {
  for await (const { scheduleId } of client.schedule.list()) {
    const { action } = await client.schedule.getHandle(scheduleId).describe();
    for (const table of tablesIn(JSON.stringify(action.args ?? []))) needs.tables.add(table);
  }
  const types = USERS.map((type) => `WorkflowType = '${type}'`).join(' OR ');
  for await (const { workflowId } of client.workflow.list({
    query: `ExecutionStatus = 'Running' AND (${types})`,
  })) {
    needs.records.add(workflowId);
    const history = await client.workflow
      .getHandle(workflowId)
      .fetchHistory()
      .catch((error: unknown) => {
        if (!(error instanceof WorkflowNotFoundError)) throw error;
      });
    for (const table of tablesInHistory(history)) needs.tables.add(table);
  }
}

export async function prune(
  service: ClientService,
  { olderThan = '30d', logOlderThan = '400d', dryRun = false }: PruneOptions,
): Promise<Pruned> {
  const before = Date.now() - 1000 * validate(duration(0, 1e10), olderThan, 'The age');
  const logAge = validate(duration(0, 1e10), logOlderThan, "The log's age");
  const needs: Needs = { tables: new Set(), records: new Set() };
  await explained(service, findNeeds(service, needs));
  await sleep(LISTING_LAG_MS);
  await explained(service, findNeeds(service, needs));

  const old = (await itemsIn(service.store)).filter(({ files }) =>
    files.every(({ writtenAt }) => writtenAt < before),
  );
  const needed = neededAmong(old, needs);
  const gone = old.filter((item) => !needed.has(item));
  if (!dryRun) for (const item of gone) await removeItem(service.store, item);
  const count = (kind: Item['kind']): number => gone.filter((item) => item.kind === kind).length;
  const bytes = gone.flatMap(({ files }) => files).reduce((sum, file) => sum + file.bytes, 0);
  const logBytes = await pruneLog(service.store, Math.max(0, Date.now() - 1000 * logAge), dryRun);
  return {
    dryRun,
    tables: count('table'),
    records: count('record'),
    bytes,
    logBytes,
    needed: needed.size,
  };
}

import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { z } from 'zod';
import {
  DishflowError,
  InputError,
  NotFound,
  StoreUnreachable,
} from '../../domain/common/errors.js';
import { pointing } from '../../domain/contract/shapes.js';
import { tableOptions } from '../../formats/plan-file.js';
import { summaryOf, type ReadTable, type TableOptions } from '../../formats/table-file.js';
import { MEGABYTE } from '../../formats/text-file.js';
import { Refusal } from '../problem.js';
import type { Route, Services } from '../route.js';

const MOST_BYTES = 64 * MEGABYTE;
const MOST_AT_ONCE = 2;
const THREAD = new URL('../../../dist/api/table-thread.js', import.meta.url);

const summary = z.object({
  id: z.string(),
  points: z.int(),
  timeBase: z.enum(['relative', 'absolute']),
  first: pointing,
  last: pointing,
  warnings: z.array(z.string()),
});

async function parseElsewhere(bytes: Buffer, options: TableOptions): Promise<ReadTable> {
  try {
    const [table] = (await once(
      new Worker(THREAD, { workerData: { bytes, options } }),
      'message',
    )) as [ReadTable];
    return table;
  } catch (error) {
    // An error loses its class on the way from a thread.
    throw error instanceof Error && error.name === 'InputError'
      ? new InputError(error.message)
      : error;
  }
}

export function tableRoutes({ dishflow: { tables } }: Services): Route[] {
  let uploading = 0;
  return [
    {
      method: 'post',
      path: '/tables',
      summary: 'Check and store a track table, in any form that a file may have',
      query: tableOptions,
      body: z.union([z.array(z.unknown()), z.looseObject({ table: z.array(z.unknown()) })]),
      alsoTakes: ['text/csv'],
      status: 201,
      returns: summary,
      async handle(call) {
        const options = call.query(tableOptions);
        if (uploading >= MOST_AT_ONCE)
          throw new Refusal(
            429,
            `${MOST_AT_ONCE} tables are being read already; try again shortly`,
            { 'Retry-After': '2' },
          );
        uploading++;
        try {
          const table = await parseElsewhere(await call.bytes(MOST_BYTES), options);
          const id = await tables.put(table);
          call.http.header('Location', `/tables/${id}`);
          return { id, ...summaryOf(table) };
        } finally {
          uploading--;
        }
      },
    },
    {
      method: 'get',
      path: '/tables/{id}',
      summary: 'What a stored table holds',
      returns: summary,
      async handle(call) {
        const id = call.param('id');
        const table = await tables.get(id).catch((error: unknown) => {
          throw error instanceof DishflowError && !(error instanceof StoreUnreachable)
            ? new NotFound(error.message)
            : error;
        });
        return { id, ...summaryOf(table) };
      },
    },
  ];
}

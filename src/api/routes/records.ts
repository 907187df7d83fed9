/** Flags and pointing, as JSON or CSV. */
import { z } from 'zod';
import { flagsCsv, pointingCsv, type PointingSample } from '../../client/index.js';
import { time } from '../../domain/common/fields.js';
import { flag, pointingSample } from '../../domain/contract/shapes.js';
import { dishOf } from '../../domain/site.js';
import { jsonList } from '../../formats/record-csv.js';
import { formatQuery, isCsv, streamed } from '../formats.js';
import type { Call, Route, Services } from '../route.js';

const pointingQuery = formatQuery.extend({
  dishes: z.string().optional().describe('Names, with commas between'),
  from: time.optional(),
  until: time.optional(),
  every: z.coerce
    .number()
    .min(0)
    .max(86_400)
    .optional()
    .describe('Seconds between samples, at least'),
});
const RECENT = { seconds: 300, every: 0.5 };

export function recordRoutes({ dishflow, site }: Services): Route[] {
  async function recentPointing(call: Call): Promise<PointingSample[]> {
    const name = call.param('dish').toUpperCase().slice(0, 64);
    dishOf(site, name);
    const from = new Date(Date.now() - 1000 * RECENT.seconds).toISOString();
    const samples: PointingSample[] = [];
    for (const id of await dishflow.dish(name).latestTracks()) {
      const record = await dishflow.pointingRecord(id).catch(() => undefined);
      for await (const sample of record?.samples({ dishes: [name], from, every: RECENT.every }) ??
        [])
        samples.push(sample);
    }
    return samples.sort((a, b) => a.tai - b.tai);
  }

  const routesOf = (collection: string, what: string): Route[] => [
    {
      method: 'get',
      path: `/${collection}/{id}/flags`,
      summary: `When each dish of ${what} was not seen on source`,
      query: formatQuery,
      returns: z.array(flag),
      alsoGives: 'text/csv',
      async handle(call) {
        const csv = isCsv(call, 'json');
        const record = await dishflow.pointingRecord(call.param('id'));
        return streamed((csv ? flagsCsv : jsonList)(await record.flags()), csv, record.caveat);
      },
    },
    {
      method: 'get',
      path: `/${collection}/{id}/pointing`,
      summary: `The recorded pointing of ${what}; CSV unless JSON is asked for`,
      query: pointingQuery,
      returns: z.array(pointingSample),
      alsoGives: 'text/csv',
      async handle(call) {
        const [csv, { dishes, ...options }] = [isCsv(call, 'csv'), call.query(pointingQuery)];
        const record = await dishflow.pointingRecord(call.param('id'));
        const samples = record.samples({ ...options, dishes: dishes?.split(',') });
        return streamed((csv ? pointingCsv : jsonList)(samples), csv, record.caveat);
      },
    },
  ];

  return [
    ...routesOf('observations', 'an observation'),
    ...routesOf('commands', 'a track'),
    {
      method: 'get',
      path: '/dishes/{dish}/pointing',
      summary: "The last five minutes of a dish's tracks and observations, at 2 Hz or less",
      returns: z.array(pointingSample),
      handle: recentPointing,
    },
  ];
}

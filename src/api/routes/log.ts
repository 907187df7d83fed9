/** The log, the report of time, and the alarms. */
import { z } from 'zod';
import { logQuery, noteSchema, period } from '../../client/log.js';
import { validate } from '../../domain/common/validate.js';
import { alarm, logEntry, night, timeReport } from '../../domain/contract/shapes.js';
import type { Alarm } from '../../domain/dish/alarms.js';
import type { LogEntry } from '../../domain/log/rows.js';
import { jsonList, logCsv, timeCsv } from '../../formats/record-csv.js';
import { formatQuery, isCsv, streamed } from '../formats.js';
import type { Route, Services } from '../route.js';

const entriesQuery = logQuery.extend({
  ...formatQuery.shape,
  limit: z.coerce.number().int().min(1).max(10_000).default(1000).describe('The latest so many'),
});
const reportQuery = period.extend(formatQuery.shape);
/** Every open console asks for the alarms, so one reading serves all that ask within this time. */
const ALARMS_GOOD_MS = 2000;
const TEMPORAL_MS = 10_000;

export function logRoutes({ dishflow, site }: Services): Route[] {
  let reading: Promise<Alarm[]> | undefined;
  function readAlarms(): Promise<Alarm[]> {
    const own = dishflow.temporal.withDeadline(Date.now() + TEMPORAL_MS, () =>
      dishflow.alarms({ site }),
    );
    const forget = (): unknown =>
      setTimeout(() => reading === own && (reading = undefined), ALARMS_GOOD_MS).unref();
    own.then(forget, forget);
    return own;
  }

  return [
    {
      method: 'get',
      path: '/log',
      summary: 'What happened, oldest first; by default in the last 24 hours',
      query: entriesQuery,
      returns: z.array(logEntry),
      alsoGives: 'text/csv',
      async handle(call) {
        const [csv, { limit, ...query }] = [isCsv(call, 'json'), call.query(entriesQuery)];
        const entries: LogEntry[] = [];
        for await (const entry of dishflow.log.entries({ ...query, newestFirst: true }))
          if (entries.push(entry) > limit) break;
        const caveat =
          entries.length > limit ? `only the latest ${limit} entries are given` : undefined;
        return streamed((csv ? logCsv : jsonList)(entries.slice(0, limit).reverse()), csv, caveat);
      },
    },
    {
      method: 'post',
      path: '/log',
      summary: "Add an operator's note",
      body: noteSchema,
      returns: logEntry,
      async handle(call) {
        const { text, ...about } = validate(noteSchema, await call.json(), 'The note');
        return call.dishflow.log.add(text, { ...about, ...call.submitOptions });
      },
    },
    {
      method: 'get',
      path: '/report',
      summary: "Where each dish's time went, by cause; by default in the last 24 hours",
      query: reportQuery,
      returns: timeReport,
      alsoGives: 'text/csv',
      async handle(call) {
        const report = await dishflow.log.report({ ...call.query(reportQuery), site });
        const caveat = report.warnings.join('; ');
        return isCsv(call, 'json') ? streamed(timeCsv(report), true, caveat) : report;
      },
    },
    {
      method: 'get',
      path: '/night',
      summary: 'The same in steps of time, with the wind, to be drawn',
      query: period,
      returns: night,
      handle: (call) => dishflow.log.night({ ...call.query(period), site }),
    },
    {
      method: 'get',
      path: '/alarms',
      summary: 'The alarms of every dish, worst first',
      returns: z.array(alarm),
      handle: () => (reading ??= readAlarms()),
    },
    {
      method: 'post',
      path: '/alarms/{id}/acknowledge',
      summary: 'Say in the log that an alarm has been seen. That does not end it',
      returns: logEntry,
      handle: (call) =>
        call.dishflow.acknowledge(call.param('id'), { site }).finally(() => (reading = undefined)),
    },
  ];
}

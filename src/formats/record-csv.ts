/** The pointing record, the log and the report of time, as CSV: one row of names, which carry the units and time scales, and no comments. */
import Papa from 'papaparse';
import { taiFromUnix } from '../domain/common/time.js';
import type { LogEntry } from '../domain/log/rows.js';
import type { Flag, PointingSample } from '../domain/pointing/record.js';
import { CAUSES } from '../domain/time/spans.js';
import type { TimeReport } from '../domain/time/time-report.js';

type Cell = string | number | null | undefined;
type Columns<Row> = Record<string, (row: Row) => Cell>;

const ROWS_AT_ONCE = 1000;

const to = (digits: number, value?: number | null): Cell =>
  typeof value === 'number' ? Number(value.toFixed(digits)) : null;
const taiOf = (iso: string): Cell => to(3, taiFromUnix(Date.parse(iso) / 1000));

const FLAG_COLUMNS: Columns<Flag> = {
  dish: (flag) => flag.dish,
  scan: (flag) => flag.scan,
  from: (flag) => flag.from,
  until: (flag) => flag.until,
  reason: (flag) => flag.reason.replace(/\p{Cc}/gu, ' '),
  unwatched: (flag) => Number(flag.unwatched ?? false),
  from_tai_s: (flag) => taiOf(flag.from),
  until_tai_s: (flag) => taiOf(flag.until),
  uncorrected: (flag) => Number(flag.uncorrected ?? false),
  cause: (flag) => flag.cause,
  stoppage: (flag) => Number(flag.stoppage ?? false),
};

const LOG_COLUMNS: Columns<LogEntry> = {
  time: (entry) => entry.time,
  who: (entry) => entry.who,
  via: (entry) => entry.via,
  proven: (entry) => Number(entry.proven),
  kind: (entry) => entry.kind,
  dish: (entry) => entry.dish,
  run: (entry) => entry.run,
  text: (entry) => entry.text.replace(/\p{Cc}/gu, ' '),
};

type DishRow = TimeReport['dishes'][number];
const TIME_COLUMNS: Columns<DishRow> = {
  dish: (row) => row.dish,
  ...Object.fromEntries(
    CAUSES.map((cause) => [
      `${cause.replace(/[A-Z]/g, '_$&').toLowerCase()}_s`,
      (row: DishRow) => row.time[cause],
    ]),
  ),
  of_which_idle_s: (row) => row.idleSeconds,
};

const POINTING_COLUMNS: Columns<PointingSample> = {
  dish: (row) => row.dish,
  scan: (row) => row.scan,
  time_utc: (row) => row.time,
  time_tai_s: (row) => to(4, row.tai),
  achieved_azimuth_deg: (row) => to(7, row.azimuth),
  achieved_elevation_deg: (row) => to(7, row.elevation),
  desired_azimuth_deg: (row) => to(7, row.desiredAzimuth),
  desired_elevation_deg: (row) => to(7, row.desiredElevation),
  on_source: (row) => Number(row.onSource),
  target_offset_xel_arcsec: (row) => row.fromTarget?.crossElevation,
  target_offset_el_arcsec: (row) => row.fromTarget?.elevation,
  static_offset_xel_arcsec: (row) => to(3, row.staticOffsets.crossElevation),
  static_offset_el_arcsec: (row) => to(3, row.staticOffsets.elevation),
  refraction_arcsec: (row) => row.refraction,
};

/** Text that a spreadsheet would take for a formula gets a quote before it. */
const linesOf = (rows: Cell[][]): string =>
  rows.length > 0
    ? `${Papa.unparse(rows, { escapeFormulae: /^\s*[=+\-@]/, newline: '\n' })}\n`
    : '';

/** Nothing is given before the first rows have been read, so an error comes ahead of any output. */
async function* csvOf<Row>(
  columns: Columns<Row>,
  rows: AsyncIterable<Row> | Row[],
): AsyncGenerator<string> {
  const cellsOf = Object.values(columns);
  const batch: Cell[][] = [Object.keys(columns)];
  for await (const row of rows)
    if (batch.push(cellsOf.map((cellOf) => cellOf(row))) === ROWS_AT_ONCE)
      yield linesOf(batch.splice(0));
  yield linesOf(batch);
}

export const flagsCsv = (flags: Flag[]): AsyncGenerator<string> => csvOf(FLAG_COLUMNS, flags);

export const pointingCsv = (samples: AsyncIterable<PointingSample>): AsyncGenerator<string> =>
  csvOf(POINTING_COLUMNS, samples);

export const logCsv = (entries: AsyncIterable<LogEntry> | LogEntry[]): AsyncGenerator<string> =>
  csvOf(LOG_COLUMNS, entries);

/** The last row is the mean over the dishes. */
export const timeCsv = (report: TimeReport): AsyncGenerator<string> =>
  csvOf(TIME_COLUMNS, [...report.dishes, { ...report, dish: 'array' }]);

/** One JSON list, in pieces. */
export async function* jsonList(rows: AsyncIterable<unknown> | unknown[]): AsyncGenerator<string> {
  let [text, count] = ['[', 0];
  for await (const row of rows) {
    text += (count > 0 ? ',' : '') + JSON.stringify(row);
    if (++count % ROWS_AT_ONCE > 0) continue;
    yield text;
    text = '';
  }
  yield `${text}]\n`;
}

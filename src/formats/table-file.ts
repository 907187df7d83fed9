/** Track tables, as people save them. */
import { unixFromIso, zoneIn, zoneSeconds } from '../domain/common/durations.js';
import { InputError, messageOf } from '../domain/common/errors.js';
import {
  findTableFault,
  lastPoint,
  pointAt,
  pointCount,
  tableWarnings,
} from '../domain/track/points.js';
import { MOST_TABLE_POINTS, type Table } from '../domain/track/course.js';
import { cellsOf, COMMENT, linesOf, NumberReader, withoutComment } from './cells.js';
import { asKind } from './file-kinds.js';
import { findLayout, repeatsHeader, type Layout } from './table-layout.js';
import { COLUMNS, type Refuse } from './table-words.js';
import { convertAngles, convertTimes, unwrapAzimuths, type TableOptions } from './table-units.js';
import { MEGABYTE, readTextFile } from './text-file.js';

export type { TableOptions };
export const MOST_TABLE_BYTES = 256 * MEGABYTE;
const TOO_MANY = `it has more than the limit of ${MOST_TABLE_POINTS} points; split it`;

const LOAD_KEYS = ['table', 'mode', 'resume', 'replace'];

export interface ReadTable extends Table {
  warnings: string[];
  /** Those of them that are about how the file was read. A track finds the others for itself. */
  doubts: string[];
}

interface Rows {
  points: Float64Array;
  /** The line of each point. */
  lines?: Uint32Array;
  layout?: Layout;
  /** The times were written as dates; `zoned` if each gave its own zone. */
  dated?: 'zoned' | 'plain';
}

export async function readTableFile(path: string, options: TableOptions = {}): Promise<ReadTable> {
  return parseTable(
    await readTextFile(path, 'The table', MOST_TABLE_BYTES),
    options,
    `The table ${path}`,
  );
}

export function parseTable(
  text: string,
  options: TableOptions = {},
  subject = 'The table',
): ReadTable {
  return asKind(text, 'track table', subject, () => tableIn(text, options, subject));
}

function tableIn(text: string, options: TableOptions, subject: string): ReadTable {
  const refuse: Refuse = (reason, line) => {
    throw new InputError(
      `${subject} cannot be used: ${line === undefined ? '' : `line ${line}: `}${reason}`,
    );
  };
  const isList = /^\s*(\[\s*([-\d[\]]|$)|\{)/.test(text.slice(0, 1000));
  const { points, lines, layout, dated } = isList
    ? listRows(text, refuse)
    : textRows(text, findLayout(text, options.columns, refuse), refuse);
  if (pointCount(points) < 2) refuse('a track needs two points or more');

  const [firstTime] = pointAt(points, 0);
  const { meanings, otherClock, warnings = [] } = layout ?? {};
  const timeBase = convertTimes(points, meanings?.time ?? {}, !!dated, options, warnings, refuse);
  const isSeconds =
    !dated &&
    (options.time === 'unix' ||
      pointAt(points, 0)[0] === firstTime ||
      meanings?.time.count === 'unix');
  if (otherClock && timeBase === 'absolute' && dated !== 'zoned' && !isSeconds)
    refuse(
      `it speaks of ${otherClock.word}, and the times would be read as UTC; put their clock in the heading, as in "time (SAST)" or "time (UTC)"`,
      otherClock.line,
    );
  convertAngles(points, meanings ?? {}, options, refuse);
  const anyWrap = options.wrap === 'auto';
  if (anyWrap) unwrapAzimuths(points, refuse);

  const fault = findTableFault(points);
  if (fault) {
    const isDirection =
      fault.message.startsWith('azimuth') && Math.abs(pointAt(points, fault.index)[1] - 180) <= 180;
    const reason = `${fault.message}${isDirection ? '; if the azimuths run from 0° to 360°, give --wrap auto' : ''}`;
    refuse(lines ? reason : `point ${fault.index + 1}: ${reason}`, lines?.[fault.index]);
  }
  const doubts = warnings.filter((warning) => warning.includes('--'));
  return { points, timeBase, anyWrap, doubts, warnings: [...warnings, ...tableWarnings(points)] };
}

/** The observatory's flat list; also as rows, or as the input of TrackLoadTable. */
function listRows(text: string, refuse: Refuse): Rows {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    refuse(`it is not JSON (${messageOf(error).replace(/\s+/g, ' ').slice(0, 120)})`);
  }
  const list = Array.isArray(parsed) ? parsed : (parsed as { table?: unknown }).table;
  if (!Array.isArray(list)) return refuse('JSON must be the list [t, az, el, …]');
  const extra = Array.isArray(parsed)
    ? undefined
    : Object.keys(parsed as object).find((key) => !LOAD_KEYS.includes(key));
  if (extra)
    refuse(`the key "${extra.slice(0, 40)}" is not understood; a list is in seconds and degrees`);
  const uneven = list.findIndex((row) => Array.isArray(row) && row.length !== 3);
  if (uneven >= 0) refuse(`point ${uneven + 1} does not have three numbers`);
  const values: unknown[] = Array.isArray(list[0]) ? list.flat() : list;
  if (values.length > 3 * MOST_TABLE_POINTS) refuse(TOO_MANY);
  const odd = values.findIndex((value) => typeof value !== 'number');
  if (odd >= 0)
    refuse(`point ${Math.floor(odd / 3) + 1}: the ${COLUMNS[odd % 3] ?? ''} is not a number`);
  if (values.length % 3 !== 0)
    refuse(`the list must be [t, az, el, …], but has ${values.length} numbers`);
  return { points: new Float64Array(values as number[]) };
}

function countLines(text: string): number {
  let count = 1;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

function textRows(text: string, layout: Layout, refuse: Refuse): Rows {
  const { delimiter, firstDataLine, width, positions, meanings } = layout;
  const { clock } = meanings.time;
  const room = Math.min(countLines(text), MOST_TABLE_POINTS);
  const [points, lines] = [new Float64Array(3 * room), new Uint32Array(room)];
  const numbers = new NumberReader();
  let count = 0;
  let dated: boolean | undefined;
  let [zoned, shifted] = [true, false];

  /** As if it were UTC, where the heading gives the clock. */
  const dateIn = (cell: string, line: number): number => {
    const [unix = NaN, zone] = [unixFromIso(cell), zoneIn(cell)];
    const own = zone === undefined ? undefined : zoneSeconds(zone);
    if (Number.isNaN(unix)) return NaN;
    if (own !== undefined && clock !== undefined && clock !== 0 && own !== clock)
      refuse(`the time is marked ${zone ?? ''}, and its heading gives another clock`, line);
    zoned &&= own !== undefined;
    shifted ||= !!own;
    if (clock === undefined && shifted && !zoned)
      refuse('some times give a zone, and others do not', line);
    return own !== undefined && clock === own ? unix + own : unix;
  };

  for (const line of linesOf(text)) {
    if (line.number < firstDataLine) continue;
    if (COMMENT.test(line.text)) {
      if (/az|time|angle/i.test(line.text)) repeatsHeader(line, layout, refuse);
      continue;
    }
    const cells = cellsOf(withoutComment(line.text), delimiter);
    dated ??= unixFromIso(cells[positions.time] ?? '') !== undefined;
    const values = COLUMNS.map((column) => {
      const cell = cells[positions[column]] ?? '';
      return dated && column === 'time' ? dateIn(cell, line.number) : numbers.read(cell);
    });

    const bad = COLUMNS[values.findIndex((value) => !Number.isFinite(value))];
    if (bad && repeatsHeader(line, layout, refuse)) continue;
    if (bad) {
      const cell = cells[positions[bad]];
      refuse(
        cell
          ? `the ${bad} "${cell.slice(0, 40)}" is not ${bad === 'time' ? 'a number or an ISO 8601 time, like the rest' : 'a number'}`
          : `the ${bad} is missing`,
        line.number,
      );
    }
    if (cells.length > width || (delimiter === ' ' && cells.length < width))
      refuse(`it has ${cells.length} cells, where ${width} are expected`, line.number);
    if (numbers.isAmbiguous)
      refuse(
        'decimals are written with both points and commas, so a number such as 1,000 is unclear; use one of them',
        line.number,
      );
    if (count === MOST_TABLE_POINTS) refuse(TOO_MANY);
    points.set(values, 3 * count);
    lines[count++] = line.number;
  }
  return {
    points: points.subarray(0, 3 * count),
    lines,
    layout,
    dated: dated ? (zoned ? 'zoned' : 'plain') : undefined,
  };
}

export function summaryOf(table: Table & { warnings?: string[] }) {
  const { points, timeBase, warnings = tableWarnings(points) } = table;
  return {
    points: pointCount(points),
    timeBase,
    first: pointAt(points, 0),
    last: lastPoint(points),
    warnings,
  };
}

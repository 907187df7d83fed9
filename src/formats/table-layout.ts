/** Works out, from its first lines, how a table file is laid out. */
import { unixFromIso } from '../domain/common/durations.js';
import {
  cellsOf,
  COMMENT,
  DELIMITERS,
  linesOf,
  NumberReader,
  withoutComment,
  type Delimiter,
  type Line,
} from './cells.js';

export const COLUMNS = ['time', 'azimuth', 'elevation'] as const;
export type Column = (typeof COLUMNS)[number];

export interface Layout {
  delimiter: Delimiter;
  firstDataLine: number;
  /** How many cells a row has, and where ours are among them. */
  width: number;
  positions: Record<Column, number>;
  /** The words of each heading, which may give a unit or a time scale. */
  words: Record<Column, string[]>;
}

export type Refuse = (reason: string, line?: number) => never;

const MOST_TITLE_LINES = 1000;
const NAMES: Record<Column, RegExp> = {
  azimuth: /^(az|azi|azim|azimuth|azimut)(deg|rad)?$/,
  elevation: /^(el|elev|elevation|alt|altitude)(deg|rad)?$/,
  time: /^(t|ts|time|times|timestamp|datetime|date|utc|tai|taioffset|unix|unixtime|epoch|mjd|iso|sec|secs|seconds|elapsed)$/,
};

const wordsOf = (heading: string): string[] =>
  heading
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .match(/[a-z]+|°/g) ?? [];
const names = (heading: string, column: Column): boolean =>
  wordsOf(heading).some((word) => NAMES[column].test(word));
const columnOf = (heading: string): Column | undefined =>
  (['azimuth', 'elevation', 'time'] as const).find((column) => names(heading, column));
const isValue = (cell: string): boolean =>
  !Number.isNaN(new NumberReader().read(cell)) || unixFromIso(cell) !== undefined;

/** The way of splitting a line that gives the most values; of equals, the least common character. */
function bestSplit(text: string): { delimiter: Delimiter; cells: string[]; values: number } {
  const splits = DELIMITERS.map((delimiter) => {
    const cells = cellsOf(withoutComment(text), delimiter);
    const values = cells.filter(isValue).length;
    const tidy =
      delimiter === ','
        ? !cells.some((cell) => /\d[\s;|]+[\d+-]/.test(cell) && !isValue(cell))
        : true;
    return { delimiter, cells, values, score: tidy ? values + Math.min(cells.length, 3) / 10 : 0 };
  });
  return splits.reduce((best, split) => (split.score > best.score ? split : best));
}

/** Generous, so that a first row with a slip in it is refused, and not taken for a title. */
function looksLikeData({ text }: Line): boolean {
  if (COMMENT.test(text)) return false;
  const { cells, values, delimiter } = bestSplit(text);
  const leads = isValue(cells[0] ?? '');
  return delimiter === ' '
    ? values >= 2 && (leads || values >= cells.length - 1)
    : values >= 2 || (leads && cells.length > 1);
}

function headingsIn({ text }: Line, delimiter: Delimiter): string[] | undefined {
  return [delimiter, ...DELIMITERS]
    .map((each) => cellsOf(text.replace(COMMENT, ''), each))
    .find((cells) => COLUMNS.every((column) => cells.some((cell) => columnOf(cell) === column)));
}

/** `order` is the user's own account of the columns, such as `t,-,az,el`. */
export function findLayout(text: string, order: string | undefined, refuse: Refuse): Layout {
  const above: Line[] = [];
  let first: Line | undefined;
  for (const line of linesOf(text)) {
    const headed =
      above.length > 0 &&
      headingsIn(above.at(-1) ?? line, ',') &&
      !COMMENT.test(line.text) &&
      /\d|nan/i.test(line.text);
    if (looksLikeData(line) || (headed && !COMMENT.test(above.at(-1)?.text ?? ''))) first = line;
    if (first ?? above.push(line) > MOST_TITLE_LINES) break;
  }
  if (!first) return refuse('it has no rows of time, azimuth and elevation');
  const { delimiter, cells } = bestSplit(first.text);

  const headerLine = above.findLast(
    (line) =>
      headingsIn(line, delimiter) &&
      !(COMMENT.test(line.text) && (headingsIn(line, delimiter)?.length ?? 0) > cells.length),
  );
  const header = headerLine && headingsIn(headerLine, delimiter);
  const headings = order?.split(',') ?? header ?? [...COLUMNS];
  const last = above.findLast((line) => !COMMENT.test(line.text));
  const lastCells = last ? cellsOf(last.text, delimiter) : [];
  const remedy = 'name them in the file, or give their order, as in --columns time,az,el';
  if (!order && !header) {
    const likeAHeader =
      lastCells.length === cells.length &&
      (delimiter !== ' ' || lastCells.some((cell) => columnOf(cell)));
    if (likeAHeader)
      refuse(
        `the header does not name time, azimuth and elevation columns; ${remedy}`,
        last?.number,
      );
    if (cells.length > COLUMNS.length)
      refuse(`there are ${cells.length} columns and no header; ${remedy}`, first.number);
  }

  // A row of units may stand below the names.
  const units =
    last && last.number > (headerLine?.number ?? Infinity) && lastCells.length === headings.length
      ? lastCells
      : [];
  const positionOf = (column: Column): number => {
    const found = headings.flatMap((heading, index) => (columnOf(heading) === column ? index : []));
    if (found.length === 1) return found[0] ?? 0;
    return refuse(
      `${found.length === 0 ? 'no column' : 'more than one column'} could be the ${column}; ${remedy}, with - for one to skip`,
      order ? undefined : headerLine?.number,
    );
  };
  const byColumn = <Value>(valueOf: (column: Column) => Value): Record<Column, Value> => ({
    time: valueOf('time'),
    azimuth: valueOf('azimuth'),
    elevation: valueOf('elevation'),
  });
  const positions = byColumn(positionOf);
  const words = byColumn((column) =>
    [headings, header ?? [], units].flatMap((row) => wordsOf(row[positions[column]] ?? '')),
  );
  return { delimiter, firstDataLine: first.number, width: headings.length, positions, words };
}

export const repeatsHeader = (line: Line, delimiter: Delimiter): boolean =>
  headingsIn(line, delimiter) !== undefined;

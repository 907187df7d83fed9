/** Works out, from its first lines, how a table file is laid out. */
import { unixFromIso } from '../domain/common/durations.js';
import { someOf } from '../domain/common/text.js';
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
import { ecsvWords, isEcsv } from './ecsv.js';
import {
  clockMentioned,
  doubtfulRemarks,
  doubtsOfUsualOrder,
  findHeader,
  headingsIn,
  NAME_THEM,
  statementsIn,
  unitsIn,
} from './table-header.js';
import {
  columnNamed,
  columnOf,
  COLUMNS,
  isLabel,
  isUnderstood,
  meaningIn,
  meaningOf,
  OTHER_CLOCK,
  wordsOf,
  type Column,
  type Meaning,
  type Refuse,
  type Said,
} from './table-words.js';

export interface Layout {
  delimiter: Delimiter;
  firstDataLine: number;
  /** How many cells a row has, and where ours are among them. */
  width: number;
  positions: Record<Column, number>;
  meanings: Record<Column, Meaning>;
  headings?: string[];
  /** A clock that a comment speaks of, and that nothing gives as the table's. */
  otherClock?: { word: string; line: number };
  warnings: string[];
}

const MOST_TITLE_LINES = 1000;
/** Columns that only label a row. */
const LABELS =
  /^(|notes?|comments?|remarks?|names?|labels?|id|index|idx|n|no|nr|row|point|unnamed|scan|source|target)$/;
/** Columns that would change what ours mean. */
const QUALIFIERS = /^(zone|timezone|tz|scale|timesys|units?|frame|equinox|hemisphere)$/;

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

/** A title may have figures in it, as "Night 3 2027" does. The header below it shows that it is no row. */
function titleLinesOf(text: string): number {
  for (const line of linesOf(text)) {
    if (headingsIn(line, ',')) return line.number;
    const { cells, values } = bestSplit(line.text);
    const isRow = values >= COLUMNS.length && (values === cells.length || isValue(cells[0] ?? ''));
    if ((isRow && !COMMENT.test(line.text)) || line.number > MOST_TITLE_LINES) break;
  }
  return 0;
}

function topOf(text: string, refuse: Refuse): { above: Line[]; first: Line } {
  const above: Line[] = [];
  const titleLines = titleLinesOf(text);
  let first: Line | undefined;
  for (const line of linesOf(text)) {
    const headed =
      above.length > 0 &&
      !COMMENT.test(line.text) &&
      /\d|nan/i.test(line.text) &&
      headingsIn(above.at(-1) ?? line, ',') &&
      !unitsIn(line, ',', 3);
    const isRow = looksLikeData(line) || (headed && !COMMENT.test(above.at(-1)?.text ?? ''));
    if (isRow && line.number > titleLines) first = line;
    if (first ?? above.push(line) > MOST_TITLE_LINES) break;
  }
  return first ? { above, first } : refuse('it has no rows of time, azimuth and elevation');
}

const byColumn = <Value>(valueOf: (column: Column) => Value): Record<Column, Value> => ({
  time: valueOf('time'),
  azimuth: valueOf('azimuth'),
  elevation: valueOf('elevation'),
});

/** `order` is the user's own account of the columns, such as `t,-,az,el`. */
export function findLayout(text: string, order: string | undefined, refuse: Refuse): Layout {
  const top = topOf(text, refuse);
  const { delimiter, cells } = bestSplit(top.first.text);
  const yaml = isEcsv(text) ? top.above.filter((line) => line.text.startsWith('#')) : [];
  const above = top.above.slice(yaml.length);
  const header = findHeader(above, delimiter, cells.length);
  const headings = order?.split(',') ?? header?.headings ?? [...COLUMNS];
  const width = headings.length;

  const warnings =
    order || header ? [] : doubtsOfUsualOrder(above, delimiter, cells.length, refuse);
  if (!order && !header && cells.length > COLUMNS.length)
    refuse(`there are ${cells.length} columns and no header; ${NAME_THEM}`, top.first.number);
  const positions = byColumn((column) => {
    const found = headings.flatMap((heading, index) => (columnOf(heading) === column ? index : []));
    if (found.length === 1) return found[0] ?? 0;
    return refuse(
      `${found.length === 0 ? 'no column' : 'more than one column'} could be the ${column}; ${NAME_THEM}, with - for one to skip`,
      order ? undefined : header?.line.number,
    );
  });
  if (!order)
    warnings.push(
      ...unusedColumns(headings, Object.values(positions), header?.line.number, refuse),
    );

  const others = above.filter((line) => line !== header?.line);
  const rowsOfUnits = others.flatMap((line) => {
    const isBelowNames =
      line.number > (header?.line.number ?? Infinity) && !COMMENT.test(line.text);
    const plain = cellsOf(line.text, delimiter);
    const units =
      unitsIn(line, delimiter, width) ??
      (isBelowNames && plain.length === width ? plain : undefined);
    return units ? { line, units } : [];
  });
  const prose = others.filter((line) => !rowsOfUnits.some((row) => row.line === line));
  // With an order given, the file's own names may be any, but their units still count.
  const ownLine =
    header?.line ??
    above.findLast(
      (line) => !COMMENT.test(line.text) && cellsOf(line.text, delimiter).length === width,
    );
  const own = header?.headings ?? (order && ownLine ? cellsOf(ownLine.text, delimiter) : []);
  const described = yaml.length > 0 ? ecsvWords(yaml, refuse) : undefined;

  const labels: string[] = [];
  const meanings = byColumn((column) => {
    const heading = own[positions[column]] ?? '';
    const bracketed = wordsOf(/[[(].*/.exec(heading)?.[0] ?? '');
    const matters = (word: string): boolean =>
      bracketed.includes(word) ||
      (order
        ? isUnderstood(word, column) || (column === 'time' && OTHER_CLOCK.test(word))
        : !isLabel(word, column));
    const name = described ? heading.replace(/^.*\./, '') : heading;
    if (!order)
      labels.push(
        ...(name.match(/[^\s_]+/g) ?? []).filter((part) => !wordsOf(part).every(matters)),
      );
    const said: Said[] = [
      { words: wordsOf(name).filter(matters), line: ownLine?.number },
      { words: order ? wordsOf(headings[positions[column]] ?? '') : [] },
      { words: described?.(heading, column === 'time') ?? [] },
      ...rowsOfUnits.map(({ line, units }) => ({
        words: wordsOf(units[positions[column]] ?? ''),
        line: line.number,
      })),
      ...statementsIn(prose, column),
    ];
    return meaningIn(column, said, refuse);
  });
  if (labels.length > 0)
    warnings.push(
      `nothing is made of ${someOf(labels.map((label) => `"${label.slice(0, 40)}"`))} in the headings; --columns confirms that`,
    );
  warnings.push(...doubtfulRemarks(prose));
  const otherClock = meanings.time.clock === undefined ? clockMentioned(prose) : undefined;
  return {
    delimiter,
    firstDataLine: top.first.number,
    width,
    positions,
    meanings,
    headings: header?.headings,
    otherClock,
    warnings,
  };
}

function unusedColumns(
  headings: string[],
  used: number[],
  line: number | undefined,
  refuse: Refuse,
): string[] {
  const unused = headings.filter(
    (heading, index) => !used.includes(index) && !LABELS.test(wordsOf(heading)[0] ?? ''),
  );
  const qualifier = unused.find((heading) =>
    wordsOf(heading).some((word) => QUALIFIERS.test(word)),
  );
  if (qualifier)
    refuse(
      `the column "${qualifier.slice(0, 40)}" may change what the others mean; say it in their headings, or skip it with --columns`,
      line,
    );
  if (unused.length === 0) return [];
  return [
    `nothing is done with ${someOf(unused.map((heading) => `"${heading.slice(0, 40)}"`))}; --columns, with - for each column to skip, confirms that`,
  ];
}

/** Whether a line among the rows is the header again. It is refused if it is another, as where two files were joined. */
export function repeatsHeader(
  line: Line,
  { delimiter, width, headings }: Layout,
  refuse: Refuse,
): boolean {
  const again = headingsIn(line, delimiter, width);
  const plain = (cells: readonly string[]): string =>
    cells
      .map((cell) =>
        wordsOf(cell).map((word) =>
          columnNamed(word) && !meaningOf(word, 'time') ? columnNamed(word) : word,
        ),
      )
      .join('|');
  if (again && plain(again) !== plain(headings ?? COLUMNS))
    refuse('this header differs from the first; make them two tables', line.number);
  if (!again && COLUMNS.some((column) => statementsIn([line], column).length > 0))
    refuse(
      'it states a unit or a clock among the rows; put that above them, or make them two tables',
      line.number,
    );
  return again !== undefined;
}

/** What the lines above a table's first row say of its columns. */
import { cellsOf, COMMENT, DELIMITERS, type Delimiter, type Line } from './cells.js';
import {
  columnNamed,
  columnOf,
  COLUMNS,
  isUnderstood,
  meaningOf,
  OTHER_CLOCK,
  wordsOf,
  type Column,
  type Refuse,
  type Said,
} from './table-words.js';

export interface Header {
  line: Line;
  headings: string[];
}

export const NAME_THEM = 'name them in the file, or give their order, as in --columns time,az,el';

const LABEL = /^\s*(col(umn)?s?|fields?|format|header|order|data)\b\s*(are)?\s*[:=]?\s*/i;
const bare = ({ text }: Line): string => text.replace(COMMENT, '');
const isComment = ({ text }: Line): boolean => COMMENT.test(text);
const namesAll = (cells: string[]): boolean =>
  COLUMNS.every((column) => cells.some((cell) => columnOf(cell) === column));

/** Each way in which a line could be split into cells. */
function splitsOf(line: Line, delimiter: Delimiter): string[][] {
  const text = bare(line).replace(LABEL, '');
  return [
    ...[delimiter, ...DELIMITERS].map((each) => cellsOf(text, each)),
    text.trim().split(/ {2,}/),
  ];
}

/** Headings of several words, with nothing but spaces between: each begins at a column's name. */
function grouped(line: Line): string[] {
  const groups: string[] = [];
  for (const word of bare(line).replace(LABEL, '').trim().split(/\s+/)) {
    const column = columnOf(word);
    if (
      groups.length === 0 ||
      (column && !/^[[(]/.test(word) && column !== columnOf(groups.at(-1) ?? ''))
    )
      groups.push(word);
    else groups.push(`${groups.pop() ?? ''} ${word}`);
  }
  return groups;
}

const isAllUnderstood = (headings: string[]): boolean =>
  headings.every((heading) =>
    wordsOf(heading).every(
      (word) => !/^(and|at|on)$/.test(word) && isUnderstood(word, columnOf(heading) ?? 'time'),
    ),
  );

/** `width` is the number of cells in a row, where that is known. */
export function headingsIn(line: Line, delimiter: Delimiter, width?: number): string[] | undefined {
  const splits = splitsOf(line, delimiter).filter(namesAll);
  const fitting = splits.find(({ length }) => length === (width ?? length));
  if (fitting ?? splits.length === 0) return fitting;
  const groups = grouped(line);
  if (groups.length === width && namesAll(groups) && (!isComment(line) || isAllUnderstood(groups)))
    return groups;
  // A row may leave its last cells empty, unless it is parted by spaces.
  return isComment(line) || delimiter === ' ' ? undefined : splits[0];
}

/** As in `# column 2: elevation`, with a line for each. */
function numberedHeader(above: Line[], width: number): Header | undefined {
  const headings = Array<string>(width).fill('');
  let last: Line | undefined;
  for (const line of above.filter(isComment)) {
    const [, number, heading] =
      /^\s*(?:col(?:umn)?\.?\s*)?[$([]?(\d+)[)\]]?[\s:=.-]+(\D.*)/i.exec(bare(line)) ?? [];
    if (!heading || !(Number(number) >= 1 && Number(number) <= width)) continue;
    [headings[Number(number) - 1], last] = [heading, line];
  }
  return last && namesAll(headings) ? { line: last, headings } : undefined;
}

export function findHeader(above: Line[], delimiter: Delimiter, width: number): Header | undefined {
  for (const line of above.toReversed()) {
    const headings = headingsIn(line, delimiter, width);
    if (headings) return { line, headings };
  }
  return numberedHeader(above, width);
}

/** With no header, the columns are time, azimuth and elevation. Returns any doubt that the lines above cast on that. */
export function doubtsOfUsualOrder(
  above: Line[],
  delimiter: Delimiter,
  width: number,
  refuse: Refuse,
): string[] {
  const lastPlain = above.findLast((line) => !isComment(line));
  for (const line of new Set([lastPlain, above.at(-1)].filter((each) => each !== undefined))) {
    const cells = splitsOf(line, delimiter).find(({ length }) => length === width);
    const isParted =
      delimiter !== ' ' && !isComment(line) && cellsOf(line.text, delimiter).length === width;
    const isLikeOne =
      isParted || cells?.some((cell) => columnOf(cell) ?? /^(ra|dec|ha|za|lon|lat)\b/i.test(cell));
    if (isLikeOne && !unitsIn(line, delimiter, width))
      refuse(
        `the header does not name time, azimuth and elevation columns; ${NAME_THEM}`,
        line.number,
      );
  }

  const mentions = above.flatMap((line) =>
    wordsOf(bare(line)).flatMap((word) => {
      const column = /^(t|az.*|el(ev.*)?|alt.*|time.*)$/.test(word) && columnNamed(word);
      return column ? { column, line } : [];
    }),
  );
  const order = [...new Set(mentions.map(({ column }) => column))];
  if (order.join() === COLUMNS.filter((column) => order.includes(column)).join()) return [];
  const { number = 1 } = mentions.findLast(({ column }) => column === order.at(-1))?.line ?? {};
  const said = `it speaks of ${order.join(', ')} in that order, and is not a header that can be read`;
  if (order.length === COLUMNS.length) refuse(`${said}; ${NAME_THEM}`, number);
  return [
    `line ${number}: ${said}, so the columns were taken as time, azimuth and elevation; --columns confirms or changes that`,
  ];
}

/** A row of units, with a cell for each column. A remark such as "5 min, 2 deg, calm" is not one. */
export function unitsIn(line: Line, delimiter: Delimiter, width: number): string[] | undefined {
  const isUnit = (cell: string): boolean =>
    !columnOf(cell.replace(/sec\w*|utc|tai|mjd|unix|sast/i, '')) &&
    (['time', 'azimuth'] as const).some(
      (column) =>
        wordsOf(cell).some((word) => meaningOf(word, column)) &&
        wordsOf(cell).every((word) => isUnderstood(word, column)),
    );
  const hasFigure = (cell: string): boolean =>
    /(^|[\s=:])[+-]?\d/.test(cell.replace(/8601|[+-]\d\d:\d\d/, ''));
  return splitsOf({ ...line, text: bare(line).replace(/^\s*units?\s*[:=]?/i, '') }, delimiter).find(
    (cells) => cells.length === width && cells.filter(isUnit).length >= 2 && !cells.some(hasFigure),
  );
}

const MENTION =
  /\b(time ?(?:zone|scale|system|units?)|angle units?|times?|timestamps?|tz|timesys|angles?|az\w*|el(?:ev\w*)?|alt\w*)(?: +(?:are|is|all|given|measured|values?))* *(?:\bin\b|[:=([]) *(\p{L}[^\s,;)\]]*|°)/giu;
/** What may come before the subject of a statement. After any other word, it is some other time or angle. */
const OPENING = /(^|[,;:.(–—-]|\b(all|the|and|with|these|note|units?))\s*$/i;
const FIGURE = /^[)\]]?\s*[:=]?\s*[+-]?\d/;

interface Mention extends Said {
  /** A `value` is one of its own, as in "Slew time (min): 2". A `doubt` could be either. */
  kind: 'statement' | 'value' | 'doubt';
  text: string;
}

function mentionsIn(line: Line, column: Column): Mention[] {
  const whole = bare(line);
  return [...whole.matchAll(MENTION)].flatMap(
    ({ 0: text, 1: subject = '', 2: object = '', index }) => {
      const isAboutTime = /^t/i.test(subject);
      const isOurs =
        column === 'time' ? isAboutTime : !isAboutTime && (columnOf(subject) ?? column) === column;
      const words = wordsOf(object);
      const isSetting = /zone|scale|sys|unit|tz/i.test(subject);
      const counts =
        isSetting ||
        words.some((word) => meaningOf(word, column) ?? (isAboutTime && OTHER_CLOCK.test(word)));
      if (!isOurs || !counts) return [];
      const opens = OPENING.test(whole.slice(0, index));
      const hasFigure =
        !isSetting && (/[:=][+-]?\d/.test(object) || FIGURE.test(whole.slice(index + text.length)));
      const isPlural = /s$/i.test(subject);
      const kind =
        opens && !hasFigure ? 'statement' : hasFigure && !(opens && isPlural) ? 'value' : 'doubt';
      return { kind, text, words, line: line.number };
    },
  );
}

/** What titles and comments state outright of a column, as in "times are in minutes" or "time zone: SAST". */
export const statementsIn = (lines: Line[], column: Column): Said[] =>
  lines.flatMap((line) => mentionsIn(line, column)).filter(({ kind }) => kind === 'statement');

/** A warning for each line that was taken for a remark, and might have been a statement. */
export function doubtfulRemarks(lines: Line[]): string[] {
  return lines.flatMap((line) => {
    const doubt = COLUMNS.flatMap((column) => mentionsIn(line, column)).find(
      ({ kind }) => kind === 'doubt',
    );
    return doubt
      ? `line ${line.number}: "${doubt.text.slice(0, 40)}" was taken for a remark; if it is about a column, put the unit in that column's heading`
      : [];
  });
}

/** A line that speaks of a clock other than UTC, without saying that it is the table's. */
export function clockMentioned(lines: Line[]): { word: string; line: number } | undefined {
  for (const line of lines) {
    const word =
      /\b(SAST|TAI|GPS|TT|TDB|UT1|LST|[Ll]ocal [Tt]ime|(UTC|GMT) ?[+-]0?[1-9]\d?)\b/.exec(
        line.text,
      )?.[0];
    if (word) return { word, line: line.number };
  }
  return undefined;
}

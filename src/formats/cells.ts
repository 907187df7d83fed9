/** Lines and cells of text that a person, a script or a spreadsheet wrote. */
import Papa from 'papaparse';

export const DELIMITERS = ['\t', ';', '|', ',', ' '] as const;
export type Delimiter = (typeof DELIMITERS)[number];

/** A spreadsheet's #N/A, #DIV/0! or ##### is a bad value, and must not pass for a comment. */
const HASH = String.raw`#(?!(?:N/A|[A-Z/0]+[!?]|#*"?[,;\t]"?[-\d]))`;
export const COMMENT = new RegExp(String.raw`^[\s"]*(${HASH}|//|%|!|\x60{3})+`);
const TRAILING_COMMENT = new RegExp(String.raw`\s*${HASH}.*`);

export const withoutComment = (text: string): string =>
  text.includes('#') ? text.replace(TRAILING_COMMENT, '') : text;

export interface Line {
  number: number;
  text: string;
}

/** One at a time, as a table may have millions. Lines with no cell filled are left out. */
export function* linesOf(text: string): Generator<Line> {
  for (let [from, number] = [0, 1]; from < text.length; number++) {
    const end = text.indexOf('\n', from);
    const line = text.slice(from, end < 0 ? undefined : end);
    if (!/^[\s,;|"]*$/.test(line)) yield { number, text: line };
    from += line.length + 1;
  }
}

/** Trimmed, and without the empty ones that a spreadsheet adds at the end. */
export function cellsOf(line: string, delimiter: Delimiter): string[] {
  const split = (): string[] => {
    // A date and its time, or a name and its unit, stay together.
    if (delimiter === ' ')
      return (
        line
          .match(/"[^"]*"|\d{4}[-/]\d\d[-/]\d\d \d+:\S+(?: UTC)?|\S+(?:\s[[(][^\])]*[\])])?/g)
          ?.map((cell) => cell.replaceAll('"', '')) ?? []
      );
    if (!line.includes('"')) return line.split(delimiter);
    return (Papa.parse<string[]>(line, { delimiter }).data[0] ?? []).map((cell) =>
      cell.replace(/^\s*"(.*)"\s*$/, '$1'),
    );
  };
  const cells = split().map((cell) => cell.trim());
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const GROUPED = {
  point: /^[+-]?\d{1,3}([,'\s]\d{3})+\.\d*$/,
  comma: /^[+-]?\d{1,3}([.'\s]\d{3})+,\d*$/,
};

/** Reads the numbers of one file, and notices if they disagree on what a comma means. */
export class NumberReader {
  private readonly marks = new Set<'point' | 'comma'>();

  get isAmbiguous(): boolean {
    return this.marks.size > 1;
  }

  /** NaN for anything but a finite decimal number. */
  read(cell: string): number {
    if (PLAIN.test(cell)) {
      if (cell.includes('.')) this.marks.add('point');
      return Number(cell);
    }
    const text = cell.replace(/^[−–]/, '-').replace(/^'|\s*°$/g, '');
    const mark = text.includes(',') && !GROUPED.point.test(text) ? 'comma' : 'point';
    const bare = GROUPED[mark].test(text)
      ? text.replace(mark === 'comma' ? /[.'\s]/g : /[,'\s]/g, '')
      : text;
    const plain = bare.replace(',', '.');
    if (!PLAIN.test(plain)) return NaN;
    if (plain.includes('.')) this.marks.add(mark);
    return Number(plain);
  }
}

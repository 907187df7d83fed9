/** Results go to standard output; progress and errors to standard error. */
import { once } from 'node:events';
import { styleText } from 'node:util';
import { EXIT, type Exit } from './exit.js';

export interface OutputOptions {
  json?: boolean;
}

type Style = Parameters<typeof styleText>[0];

export function paint(style: Style, text: string): string {
  const coloured = process.stdout.isTTY && process.stderr.isTTY && !process.env.NO_COLOR;
  return coloured ? styleText(style, text) : text;
}

/** Text from users, files and devices must not be able to drive the terminal. */
export function plain(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** Resolves when the reader of standard output has left, as `head` does. The work goes on without it. */
export const readerLeft = new Promise<void>((resolve) =>
  process.stdout.on('error', () => resolve()),
);
process.stderr.on('error', () => undefined);

export async function printAll(pieces: AsyncIterable<string>): Promise<Exit> {
  for await (const piece of pieces) {
    if (process.stdout.write(piece)) continue;
    const isRead = once(process.stdout, 'drain').then(
      () => true,
      () => false,
    );
    if (!(await isRead)) break;
  }
  return EXIT.done;
}

export function note(text: string): void {
  process.stderr.write(`${text}\n`);
}

export function printResult<Value>(
  { json }: OutputOptions,
  value: Value,
  render: (value: Value) => string,
): void {
  print(json ? JSON.stringify(value) : render(value));
}

const GOOD = /^(COMPLETED|OK|TRACK|OPERATE|CALM)$/;
const BAD = /^(FAILED|REJECTED|UNREACHABLE|INCOMPATIBLE|HIGH)$/;
const DOUBTFUL = /^(ABORTED|DEGRADED|UNKNOWN|STALE|CALMING|MAINTENANCE|DROPPED)$/;

/** Colours a status word, and leaves any other text alone. */
export function tinted(word: string, padded = word): string {
  if (GOOD.test(word)) return paint('green', padded);
  if (BAD.test(word)) return paint('red', padded);
  return DOUBTFUL.test(word) ? paint('yellow', padded) : padded;
}

export function table(headings: string[], rows: string[][]): string {
  const cells = rows.map((row) => row.map(plain));
  const widths = headings.map((heading, column) =>
    Math.max(heading.length, ...cells.map((row) => row[column]?.length ?? 0)),
  );
  const line = (row: string[]): string =>
    row
      .map((cell, column) =>
        tinted(cell, column < row.length - 1 ? cell.padEnd(widths[column] ?? 0) : cell),
      )
      .join('  ')
      .trimEnd();
  return [paint('bold', line(headings)), ...cells.map(line)].join('\n');
}

/** The last line of a terminal, rewritten in place. Elsewhere it is left out. */
export class LiveLine {
  private text = '';

  show(text: string): void {
    this.text = text;
    if (process.stderr.isTTY)
      process.stderr.write(`\r\x1b[K${text.slice(0, (process.stderr.columns || 80) - 1)}`);
  }

  above(line: string): void {
    const { text } = this;
    this.show('');
    note(line);
    this.show(text);
  }
}

/** YAML and JSON files, with every problem placed on its line. */
import { isNode, LineCounter, parseDocument, type Document } from 'yaml';
import type { z } from 'zod';
import { InputError } from '../domain/common/errors.js';
import { check, describeProblem, type Problem } from '../domain/common/validate.js';
import { MEGABYTE, readTextFile } from './text-file.js';
import { valueOf } from './yaml-value.js';

export const MOST_DOCUMENT_BYTES = 4 * MEGABYTE;
/** Parsing costs by the value, so they are counted first. */
const MOST_VALUES = 250_000;
const VALUE_MARK = /"[^"\n]*"|'[^'\n]*'|([,[{\n])/g;

function hasMoreValues(text: string, most: number): boolean {
  const marks = new RegExp(VALUE_MARK);
  let count = 0;
  let last = -1;
  for (let found; count <= most && (found = marks.exec(text));) {
    // A comma and the line end after it part only one value from the next.
    if (found[1] && /\S/.test(text.slice(last + 1, found.index))) count++;
    if (found[1]) last = found.index;
  }
  return count > most;
}

const MOST_PROBLEMS_SHOWN = 20;

export class SourceDocument {
  readonly value: unknown;
  private readonly lines = new LineCounter();
  private readonly parsed: Document;

  /** `subject` names the file in errors. JSON is YAML, so one parser reads both. */
  constructor(
    text: string,
    readonly subject: string,
    mostValues = MOST_VALUES,
  ) {
    if (hasMoreValues(text, mostValues))
      throw new InputError(
        `${subject} has over ${mostValues} values, which is the limit; split it`,
      );
    // Text copied from a web page has no-break spaces.
    const plain = text.replaceAll('\u00a0', ' ');
    // Pretty errors quote the source, which may hold a secret written there by mistake.
    this.parsed = parseDocument(plain, {
      lineCounter: this.lines,
      prettyErrors: false,
      // Whatever version the file claims, 010 is ten and 5:30 is text.
      schema: 'core',
      resolveKnownTags: false,
      merge: false,
      // The library's own search for repeated keys takes time with the square of their number.
      uniqueKeys: false,
      logLevel: 'error',
    });
    const [error] = this.parsed.errors;
    if (error) {
      const cause = error.code.toLowerCase().replaceAll('_', ' ');
      throw new InputError(
        `${subject} is not valid YAML or JSON at line ${this.lines.linePos(error.pos[0]).line} (${cause})`,
      );
    }
    const value = valueOf(this.parsed.contents, MOST_DOCUMENT_BYTES, (reason, node) => {
      throw new InputError(
        `${subject} is not valid YAML at line ${this.lines.linePos(node?.range?.[0] ?? 0).line}: ${reason}`,
      );
    });
    if (value === null || value === undefined) throw new InputError(`${subject} is empty`);
    this.value = value;
  }

  static async read(path: string, subject: string): Promise<SourceDocument> {
    return new SourceDocument(
      await readTextFile(path, subject, MOST_DOCUMENT_BYTES),
      `${subject} ${path}`,
    );
  }

  /** The line of the value at `path`, or of the nearest thing that holds it. */
  lineOf(path: readonly PropertyKey[]): number {
    const node = this.parsed.getIn(path, true);
    if (isNode(node) && node.range) return this.lines.linePos(node.range[0]).line;
    return path.length > 0 ? this.lineOf(path.slice(0, -1)) : 1;
  }

  describe(problem: Problem): string {
    return `line ${this.lineOf(problem.at ?? problem.path)}, ${describeProblem(problem)}`;
  }

  refuse(problems: Problem[]): never {
    const shown = problems.slice(0, MOST_PROBLEMS_SHOWN).map((problem) => this.describe(problem));
    if (problems.length > shown.length) shown.push(`and ${problems.length - shown.length} more`);
    throw new InputError(`${this.subject} is not valid: ${shown.join('; ')}`);
  }

  validate<Schema extends z.ZodType>(schema: Schema): z.output<Schema> {
    const checked = check(schema, this.value);
    return 'value' in checked ? checked.value : this.refuse(checked.problems);
  }
}

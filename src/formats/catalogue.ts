/** katpoint catalogues: a description on each line. */
import { InputError, messageOf } from '../domain/common/errors.js';
import { suggestion } from '../domain/common/text.js';
import { aliasesIn, namesAFrame, parseTarget } from '../domain/track/target.js';
import { cellsOf, COMMENT, linesOf } from './cells.js';
import { MEGABYTE, readTextFile } from './text-file.js';

interface Entry {
  line: number;
  aliases: string[];
  description: string;
}

/** As in katpoint, letter case, spaces and underscores do not tell names apart. */
const keyOf = (name: string): string => name.toLowerCase().replace(/[\s_]/g, '');

function fieldsOf(text: string): string[] {
  const delimiter = (['\t', ';'] as const).find(
    (each) => namesAFrame(cellsOf(text, each)[1]) && !cellsOf(text, each)[0]?.endsWith(','),
  );
  const cells = cellsOf(text, delimiter ?? ',');
  // A spreadsheet that did not split the line keeps it whole, in one quoted cell.
  if (cells.length === 1) return text.replace(/^"|"?[;\s]*$/g, '').split(',');
  return cells.map((cell) => cell.replace(/(\d),(\d)/g, '$1.$2').replaceAll(',', ' '));
}

export class Catalogue {
  private readonly entries: Entry[] = [];

  constructor(
    text: string,
    private readonly subject = 'The catalogue',
  ) {
    for (const { number, text: line } of linesOf(text)) {
      if (COMMENT.test(line)) continue;
      const fields = fieldsOf(line.replace(/\s+#.*/, '')).map((field) => field.trim());
      // Titles and headings are passed over. An entry is checked when it is asked for.
      if (this.entries.length === 0 && !fields.slice(0, 2).some(namesAFrame)) continue;
      this.entries.push({
        line: number,
        aliases: aliasesIn(fields[0] ?? ''),
        description: fields.slice(0, 5).join(', '),
      });
    }
    if (this.entries.length === 0)
      throw new InputError(
        `${subject} has no targets; each line should be like "3C273, radec, 12:29:06.7, 02:03:08.6"`,
      );
  }

  static async read(path: string): Promise<Catalogue> {
    return new Catalogue(
      await readTextFile(path, 'The catalogue', 16 * MEGABYTE),
      `The catalogue ${path}`,
    );
  }

  /** The description of the target with this name or alias. A description is returned as it is. */
  describe(typed: string): string {
    if (typed.includes(',')) return typed;
    const found = this.entries.filter(({ aliases }) =>
      aliases.some((alias) => keyOf(alias) === keyOf(typed)),
    );
    const places = found.map(({ line, description }) => {
      try {
        return JSON.stringify({ ...parseTarget(description), name: '' });
      } catch (error) {
        throw new InputError(`${this.subject}, line ${line}: ${messageOf(error)}`);
      }
    });
    if (new Set(places).size > 1)
      throw new InputError(
        `${this.subject} has "${typed}" in different places, on lines ${found.map(({ line }) => line).join(' and ')}; use another of its names`,
      );
    return found[0]?.description ?? this.bodyNamed(typed);
  }

  private bodyNamed(typed: string): string {
    try {
      return `${parseTarget(typed).name}, special`;
    } catch {
      throw new InputError(
        `${this.subject} has no target "${typed.slice(0, 64)}"${suggestion(
          typed,
          this.entries.flatMap(({ aliases }) => aliases),
        )}`,
      );
    }
  }
}

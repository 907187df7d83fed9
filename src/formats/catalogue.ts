/** katpoint catalogues, with a description on each line, and files of satellites' elements. */
import { InputError, messageOf } from '../domain/common/errors.js';
import { suggestion } from '../domain/common/text.js';
import { byEpoch, epochOf } from '../domain/track/elements.js';
import {
  aliasesIn,
  asDescription,
  namesAFrame,
  OTHER_EPOCH,
  parseTarget,
} from '../domain/track/target.js';
import { cellsOf, COMMENT, linesOf, type Line } from './cells.js';
import { asKind } from './file-kinds.js';
import { isOmm, ommEntries } from './omm.js';
import { MEGABYTE, readTextFile } from './text-file.js';

interface Source {
  line: number;
  fields: string[];
  /** What the heading or comment above it says, which its own fields may be at odds with. */
  notes: Notes;
  /** Why it could not be read. */
  fault?: string;
}

type Notes = Partial<Record<'epoch' | 'swapped' | 'hours' | 'degrees' | 'radians', Line>>;

/** Each one means a search of every name. */
const MOST_SUGGESTIONS = 3;
/** As many as fit in a description. */
const MOST_EPOCHS = 12;
const ELEMENTS = /^[12] [\w ]{5}[A-Z ]/;
const PLAIN_NUMBER = /^[+−-]?[\d.]+$/;

/** As in katpoint, letter case, spaces and underscores do not tell names apart. */
const keyOf = (name: string): string => name.toLowerCase().replace(/^\*|[\s_,]/g, '');

const isElements = (line: Line | undefined, number = ''): boolean =>
  !!line &&
  line.text.length > 60 &&
  line.text.startsWith(number) &&
  ELEMENTS.test(line.text) &&
  !line.text.includes(',');

/** Whatever stands just above a satellite's elements is its name, unless it is a remark or another target. */
const isTitle = (line: Line): boolean =>
  !isElements(line) &&
  !/^\s*(#|\/\/|%)+\s/.test(line.text) &&
  !namesAFrame(line.text.split(',')[1]);

const namesOf = (names: string[]): string =>
  names.map((name) => name.replace(/[,\s]+/g, ' ').trim()).join('|');

function fieldsOf(line: string): string[] {
  // A # in a name is part of the name.
  const text = line.includes('#') ? line.replace(/^([^,;\t]*[,;\t].*?)\s+#.*/, '$1') : line;
  if (!/[\t;"]/.test(text)) return text.split(',');
  const delimiter = (['\t', ';'] as const).find(
    (each) => namesAFrame(cellsOf(text, each)[1]) && !cellsOf(text, each)[0]?.endsWith(','),
  );
  const cells = cellsOf(text, delimiter ?? ',');
  // A spreadsheet that did not split the line keeps it whole, in one quoted cell.
  if (cells.length === 1)
    return (cells[0] ?? '')
      .replace(/^"(.*)"[;\s]*$|;[;\s]*$/, '$1')
      .split(',')
      .map((field) => field.trim());
  return cells.map((cell) => cell.replace(/(\d),(\d)/g, '$1.$2').replaceAll(',', ' '));
}

function withNotes(notes: Notes, line: Line): Notes {
  const { text } = line;
  const ofRa = (unit: string): boolean =>
    new RegExp(String.raw`\bra\w*\W*(in )?(decimal )?(${unit})\b|\bra_?(${unit})\b`, 'i').test(
      text,
    );
  const epoch =
    /\b(B\d{4}|FK4|J(?!2000)\d{4}(?![\d+-])|(epoch|equinox)\W+[BJ]?(?!2000)\d{4})/i.test(text);
  return {
    ...notes,
    ...(/\bJ2000\b|\bICRS\b/i.test(text) && { epoch: undefined }),
    ...(epoch && !/\bJ2000\b/i.test(text) && { epoch: line }),
    ...(/(^|[,;\t])\W*(dec\w*|el(evation)?|alt|lat\w*|b)\b[^,;\t]*[,;\t]\W*(ra\w{0,6}|az(imuth)?|lon\w*|l)\b/i.test(
      text,
    ) && { swapped: line }),
    ...(ofRa('h|hrs?|hours?') && { hours: line }),
    ...(ofRa('deg(rees?)?') && { degrees: line }),
    ...(/\bradians\b|[[(_]rad\b/i.test(text) && { radians: line }),
  };
}

/** Why the entry cannot be taken as katpoint would take it. */
function conflictIn({ fields, notes }: Source): string | undefined {
  const [tags = '', longitude = ''] = fields
    .slice(namesAFrame(fields[1]) ? 1 : 0)
    .map((field) => field.trim());
  const isEquatorial = /^radec/i.test(tags);
  const conflicts: [Line | undefined | false, string][] = [
    [
      isEquatorial && !/2000|ICRS/i.test(tags) && notes.epoch,
      `gives another epoch (${OTHER_EPOCH.exec(notes.epoch?.text ?? '')?.[0] ?? ''}); give J2000 positions, and tag them J2000`,
    ],
    [notes.swapped, 'puts the latitude first; katpoint has the longitude first'],
    [
      isEquatorial && PLAIN_NUMBER.test(longitude) && notes.hours,
      'says hours, and a plain number is degrees; write it as 12.5h',
    ],
    [
      isEquatorial && /^[\d:.]+:[\d.]+$/.test(longitude) && notes.degrees,
      'says degrees, and colons mean hours; write it as 187:30:00d',
    ],
    [
      PLAIN_NUMBER.test(longitude) && notes.radians,
      'says radians, and a plain number is degrees; convert them',
    ],
  ];
  const [line, why = ''] = conflicts.find(([found]) => found) ?? [];
  return line ? `line ${line.number} ${why}` : undefined;
}

export class Catalogue {
  private readonly byName = new Map<string, Source[]>();
  private readonly described = new Map<string, string>();
  private suggestionsLeft = MOST_SUGGESTIONS;

  constructor(
    text: string,
    private readonly subject = 'The catalogue',
  ) {
    asKind(text, 'catalogue', subject, () => {
      if (isOmm(text) ? this.indexOmm(text) : this.index(text)) return;
      throw new InputError(
        `${subject} has no targets; each line should be like "3C273, radec, 12:29:06.7, 02:03:08.6"`,
      );
    });
  }

  static async read(path: string): Promise<Catalogue> {
    return new Catalogue(
      await readTextFile(path, 'The catalogue', 16 * MEGABYTE),
      `The catalogue ${path}`,
    );
  }

  /**
   * The description of the target with this name or alias. A description is returned as it is.
   * A satellite has the epochs that are nearest to `around`, in Unix seconds.
   */
  describe(typed: string, around = Date.now() / 1000): string {
    const found = this.byName.get(keyOf(typed));
    if (!found && asDescription(typed).includes(',')) return typed;
    const key = `${Math.round(around / 3600)} ${typed}`;
    const description =
      this.described.get(key) ??
      (found ? this.agreed(typed, found, around) : this.bodyNamed(typed));
    this.described.set(key, description);
    return description;
  }

  private indexOmm(text: string): boolean {
    for (const { line, names, elements } of ommEntries(text)) {
      const [fault, lines] = typeof elements === 'string' ? [elements, []] : [undefined, elements];
      this.add({ line, fields: [namesOf(names), 'tle', ...lines], notes: {}, fault });
    }
    return this.byName.size > 0;
  }

  /** False if it has no entry of a known type. An entry is checked only when it is asked for. */
  private index(text: string): boolean {
    let [notes, hasTargets] = [{} as Notes, false];
    const lines = [...linesOf(text)];
    for (const [index, line] of lines.entries()) {
      const [title, second] = [lines[index - 1], lines[index + 1]];
      if (second && isElements(line, '1') && isElements(second, '2')) {
        const name = title && isTitle(title) ? title.text.replace(/^0 (?=\S)/, '') : '';
        const elements = [line.text.trimEnd(), second.text.trimEnd()];
        const fields = [namesOf([name, line.text.slice(2, 7)]), 'tle', ...elements];
        this.add({ line: second.number, fields, notes });
        hasTargets = true;
      }
      if (isElements(line) || (isTitle(line) && isElements(second, '1'))) continue;
      if (COMMENT.test(line.text)) {
        notes = withNotes(notes, line);
        continue;
      }
      const fields = fieldsOf(line.text);
      const isTarget = fields.slice(0, 2).some(namesAFrame);
      hasTargets ||= isTarget && !/^\s*[{"-]?\w+"?:\s/m.test(line.text) && !/^\s*-/.test(line.text);
      if (isTarget || /^\s*[+−-]?\d/.test(fields[2] ?? ''))
        this.add({ line: line.number, fields, notes });
      else notes = withNotes(notes, line);
    }
    return hasTargets;
  }

  private add(entry: Source): void {
    for (const key of new Set(aliasesIn(entry.fields[0] ?? '').map(keyOf))) {
      const others = this.byName.get(key);
      if (others) others.push(entry);
      else this.byName.set(key, [entry]);
    }
  }

  private agreed(typed: string, found: Source[], around: number): string {
    const targets = found.map((entry) => {
      try {
        const conflict = entry.fault ?? conflictIn(entry);
        if (conflict) throw new InputError(conflict);
        return parseTarget(entry.fields.join(','));
      } catch (error) {
        throw new InputError(`${this.subject}, line ${entry.line}: ${messageOf(error)}`);
      }
    });
    const fields = found[0]?.fields.map((field) => field.trim()) ?? [];
    if (new Set(targets.map((target) => JSON.stringify({ ...target, name: '' }))).size === 1)
      return fields.join(', ');
    const sets = targets.flatMap((target) => (target.frame === 'tle' ? [target.elements] : []));
    if (
      sets.length === found.length &&
      new Set(sets.map(([line]) => line.slice(2, 7))).size === 1
    ) {
      // Of two with one epoch, the later is a correction.
      const distinct = new Map(sets.map((each) => [epochOf(each), each]));
      const nearest = byEpoch([...distinct.values()], around).slice(0, MOST_EPOCHS);
      return [...fields.slice(0, 2), ...nearest.flat()].join(', ');
    }
    const lines = found.slice(0, 10).map(({ line }) => line);
    throw new InputError(
      `${this.subject} has "${typed}" in different places, on lines ${lines.join(' and ')}; use another of its names`,
    );
  }

  private bodyNamed(typed: string): string {
    try {
      return `${parseTarget(typed).name}, special`;
    } catch {
      const entries = this.suggestionsLeft-- > 0 ? new Set([...this.byName.values()].flat()) : [];
      const names = [...entries].flatMap(({ fields }) => aliasesIn(fields[0] ?? ''));
      throw new InputError(
        `${this.subject} has no target "${typed.slice(0, 64)}"${suggestion(typed, names)}`,
      );
    }
  }
}

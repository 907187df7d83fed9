/** Measured pointing offsets, with katpoint's names for the columns. */
import type { Measurement } from '../calibration/model-fit.js';
import { InputError } from '../domain/common/errors.js';
import { listOf, someOf } from '../domain/common/text.js';
import { ARCSEC_PER_DEGREE, RADIANS_PER_DEGREE } from '../domain/limits.js';
import { cellsOf, COMMENT, DELIMITERS, linesOf, NumberReader, withoutComment } from './cells.js';
import { asKind } from './file-kinds.js';
import { meaningOf, wordsOf } from './table-words.js';
import { MEGABYTE, readTextFile } from './text-file.js';

export interface Offsets {
  measurements: Measurement[];
  warnings: string[];
}

const NEEDED = ['azimuth', 'elevation', 'delta_azimuth', 'delta_elevation'];
const COLUMNS = [...NEEDED, 'delta_azimuth_std', 'delta_elevation_std'];
const MOST_ROWS = 100_000;

/** A heading's name, and the degrees in the unit that it gives. */
function headingOf(cell: string): { name: string; degrees: number } {
  const words = wordsOf(cell).map((word) => ({ az: 'azimuth', el: 'elevation' })[word] ?? word);
  const unit = words.length > 1 ? meaningOf(words.at(-1) ?? '', 'azimuth')?.unit : undefined;
  return { name: words.slice(0, unit ? -1 : undefined).join('_'), degrees: unit ?? 1 };
}

function headerIn(text: string) {
  for (const { number, text: line } of linesOf(text)) {
    for (const delimiter of /delta/i.test(line) ? DELIMITERS : []) {
      const headings = cellsOf(line.replace(COMMENT, ''), delimiter).map(headingOf);
      if (NEEDED.every((name) => headings.some((heading) => heading.name === name)))
        return { number, delimiter, headings };
    }
  }
  return undefined;
}

function offsetsIn(text: string, subject: string): Offsets {
  const refuse = (why: string, line?: number): never => {
    throw new InputError(`${subject} cannot be used: ${line ? `line ${line}: ` : ''}${why}`);
  };
  const header =
    headerIn(text) ??
    refuse(`no header names ${listOf(NEEDED)}, in degrees or with a unit such as [arcsec]`);
  const { delimiter, headings } = header;
  const names = headings.map(({ name }) => name);
  const twice = COLUMNS.find((name) => names.indexOf(name) !== names.lastIndexOf(name));
  if (twice) refuse(`two columns are named ${twice}`, header.number);

  const numbers = new NumberReader();
  const [measurements, failed]: [Measurement[], string[]] = [[], []];
  for (const { number, text: line } of linesOf(text)) {
    if (number <= header.number || COMMENT.test(line)) continue;
    const cells = cellsOf(withoutComment(line), delimiter);
    // Files that were joined have it again.
    if (cells.map((cell) => headingOf(cell).name).join() === names.join()) continue;
    if (cells.length > names.length || (delimiter === ' ' && cells.length < names.length))
      refuse(`it has ${cells.length} cells, where ${names.length} are expected`, number);
    const [azimuth = NaN, elevation = NaN, ...deltas] = COLUMNS.map((name) => {
      const [cell = '', heading] = [cells[names.indexOf(name)], headings[names.indexOf(name)]];
      const value = numbers.read(cell) * (heading?.degrees ?? 1);
      const isBad = Number.isNaN(value) && !/^(-?nan|)$/i.test(cell);
      return isBad ? refuse(`the ${name} "${cell.slice(0, 40)}" is not a number`, number) : value;
    });
    if (numbers.isAmbiguous) refuse('decimals are written with both points and commas', number);
    if (elevation < 0 || elevation > 90.5 || Math.abs(azimuth) > 360)
      refuse('the position is not one that a dish can have', number);
    const [across = NaN, up = NaN, ...errors] = deltas.map((delta) => delta * ARCSEC_PER_DEGREE);
    const offset = {
      crossElevation: across * Math.cos(elevation * RADIANS_PER_DEGREE),
      elevation: up,
    };
    // As in katpoint, the error in azimuth is taken to be on the sky already.
    const error = { crossElevation: errors[0] ?? NaN, elevation: errors[1] ?? NaN };
    if (Number.isNaN(azimuth + offset.crossElevation + up)) failed.push(String(number));
    else if (measurements.push({ azimuth, elevation, offset, error }) > MOST_ROWS)
      refuse(`it has over ${MOST_ROWS} rows, which is the limit`);
  }
  if (measurements.length === 0) refuse('it has no row with a position and both offsets');
  const left = `line${failed.length > 1 ? 's' : ''} ${someOf(failed)}: left out, for lack of a value`;
  return { measurements, warnings: failed.length > 0 ? [left] : [] };
}

export const parseOffsets = (text: string, subject = 'The file of offsets'): Offsets =>
  asKind(text, 'file of offsets', subject, () => offsetsIn(text, subject));

export const readOffsetsFile = async (path: string): Promise<Offsets> =>
  parseOffsets(await readTextFile(path, 'The file', 64 * MEGABYTE), `The file ${path}`);

import { InputError, messageOf } from '../domain/common/errors.js';
import { MEGABYTE, readTextFile } from './text-file.js';

const MOST_BYTES = 2 * MEGABYTE;

/** A command's input: JSON, or `@` and the path of a JSON file. */
export async function readCommandInput(argument: string | undefined): Promise<unknown> {
  if (argument === undefined) return undefined;
  const path = argument.startsWith('@') ? argument.slice(1) : undefined;
  const text =
    path === undefined ? argument : await readTextFile(path, 'The input file', MOST_BYTES);
  try {
    return JSON.parse(text);
  } catch (error) {
    const remedy =
      path === undefined ? `; quote it, as in '{"azimuth": 10}', or name a file with @` : '';
    throw new InputError(
      `${path === undefined ? 'The input' : `The input file ${path}`} is not JSON (${messageOf(error).replace(/\s+/g, ' ')})${remedy}`,
    );
  }
}

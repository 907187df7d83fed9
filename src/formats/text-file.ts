/** The one place that turns a user's file into text, however it was saved. */
import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { InputError, messageOf } from '../domain/common/errors.js';
import { binaryKindOf } from './file-kinds.js';

export const MEGABYTE = 1024 * 1024;

const FILE_ERRORS: Record<string, string> = {
  ENOENT: 'does not exist; check the path',
  EISDIR: 'is a folder; name a file',
  EACCES: 'may not be read by this user',
};

/** `subject` begins each error, as in "The site file". */
export async function readTextFile(
  path: string,
  subject: string,
  mostBytes: number,
): Promise<string> {
  const tooLarge = (): InputError =>
    new InputError(`${subject} ${path} is over the limit of ${mostBytes / MEGABYTE} MB`);
  const chunks: Buffer[] = [];
  try {
    if ((await stat(path)).size > mostBytes) throw tooLarge();
    // A pipe has no size, so the limit is also kept while reading.
    let size = 0;
    for await (const chunk of createReadStream(path, {
      highWaterMark: MEGABYTE,
    }) as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > mostBytes) throw tooLarge();
      chunks.push(chunk);
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code = '' } = error as NodeJS.ErrnoException;
    throw new InputError(
      `${subject} ${path} ${FILE_ERRORS[code] ?? `cannot be read (${messageOf(error)})`}`,
    );
  }
  const bytes = Buffer.concat(chunks);
  const text = decodeText(bytes, `${subject} ${path}`);
  if (!isUtf8(bytes) && !bytes.includes(0))
    process.emitWarning(
      `${subject} ${path} is not UTF-8, so it was read as Windows-1252; if names look wrong, save it as UTF-8`,
    );
  if (text.includes('\0'))
    throw new InputError(`${subject} ${path} is not text; save it as plain text in UTF-8`);
  return text;
}

/** With no byte-order mark, and with `\n` for every kind of line end. */
export function decodeText(bytes: Uint8Array, subject = 'The body'): string {
  const sort = binaryKindOf(bytes);
  if (sort) throw new InputError(`${subject} is ${sort}`);
  const text = decode(bytes).replace(/^\uFEFF+/, '');
  // Old Windows tools end a file with Ctrl-Z.
  const whole = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  return whole.includes('\r') ? whole.replace(/\r\r?\n|\r/g, '\n') : whole;
}

function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  // Without a mark, UTF-16 still shows in the zero byte of its first, ASCII, character.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0))
    return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0))
    return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Numbers and keys are ASCII in every code page, so at worst a comment or a name reads oddly.
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

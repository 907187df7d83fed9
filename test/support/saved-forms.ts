const utf16 = (text) => Buffer.from(text, 'utf16le');

/** One text, as different editors save it. */
export const SAVED_FORMS = {
  'UTF-8': (text) => text,
  'UTF-8 with a mark, and CRLF': (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`,
  'CR alone': (text) => text.replaceAll('\n', '\r'),
  'UTF-16 LE': (text) => utf16(`\uFEFF${text}`),
  'UTF-16 BE': (text) => utf16(`\uFEFF${text}`).swap16(),
  'UTF-16 with no mark': utf16,
  'Windows-1252': (text) => Buffer.from(text.replaceAll('−', '-'), 'latin1'),
};

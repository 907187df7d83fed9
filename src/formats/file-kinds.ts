/** Tells a file that was given in the wrong place what it is. */
import { InputError } from '../domain/common/errors.js';

const key = (name: string): RegExp =>
  new RegExp(String.raw`(^|[{,-])[ \t]{0,80}"?(${name})"?\s*:`, 'm');

/** The first whose signs are all there. */
const KINDS = [
  { kind: 'web page', signs: [/^\s*<(!doctype html|html)/i], remedy: 'download the file itself' },
  { kind: 'rich-text document', signs: [/^\{\\rtf/], remedy: 'save it as plain text' },
  { kind: 'NodeSet', signs: [/<UANodeSet/], remedy: 'give it to "dishflow sim --nodeset"' },
  { kind: 'notebook', signs: [key('cell_type')], remedy: 'open it in Jupyter' },
  {
    kind: 'pointing model',
    signs: [key('coefficients'), key('antenna')],
    remedy: 'load it with "dishflow run DISH ApplyPointingModel @FILE"',
  },
  {
    kind: 'Configure document of TMC',
    signs: [/ska-(low-)?tmc-configure/],
    remedy: 'send its dish settings with "dishflow run DISH ConfigureBand @FILE"',
  },
  {
    kind: 'pointing solution',
    signs: [key('offsets'), key('unit|scan')],
    remedy: 'give it to "dishflow offsets"',
  },
  {
    kind: 'file of offsets',
    signs: [/delta_az/i, /delta_el/i],
    remedy: 'give it to "dishflow fit-pointing"',
  },
  {
    kind: 'plan',
    signs: [key('scans|observations|observation_loop|dish_allocations|scan_sequence')],
    remedy: 'give it to "dishflow plan"',
  },
  { kind: 'site file', signs: [key('dishes'), key('endpoint')], remedy: 'name it with --site' },
  {
    kind: 'band configuration',
    signs: [key('receiver_band')],
    remedy: 'send it with "dishflow run DISH ConfigureBand @FILE"',
  },
  {
    kind: 'catalogue',
    signs: [
      /[,;\t]\s*"?(radec|gal|azel|special|tle)\b|^2 \d{5} [\d ]{3}\.\d{4} |\bMEAN_MOTION\b/im,
    ],
    remedy: "name it with --catalogue, or as a plan's catalogue",
  },
  {
    kind: 'track table',
    signs: [
      /^(\s*\[){1,2}\s*\d[\d.]*\s*,|^ {0,20}[\d.:TZ-]{1,40}( [\d:.]{1,20})?([,;\t ]{1,20}-?[\d.]{1,30}){2} *$/m,
    ],
    remedy: 'check it with "dishflow table check"',
  },
] as const;

type FileKind = (typeof KINDS)[number]['kind'];

const SEARCHED = 200_000;

/** For a file that could not be read as `wanted`. Throws if it is plainly something else. */
export function blameKind(text: string, wanted: FileKind, subject: string): void {
  const start = text.slice(0, SEARCHED);
  const found = KINDS.find(({ signs }) => signs.every((sign) => sign.test(start)));
  if (found && found.kind !== wanted)
    throw new InputError(`${subject} is a ${found.kind}, and not a ${wanted}; ${found.remedy}`);
}

/** Reads a file as `wanted`. If that fails, and it is of another kind, that is the error. */
export function asKind<Value>(
  text: string,
  wanted: FileKind,
  subject: string,
  read: () => Value,
): Value {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) blameKind(text, wanted, subject);
    throw error;
  }
}

/* eslint-disable no-control-regex -- files begin with such marks */
const AS_CSV = 'save the sheet as CSV';
const BINARY_KINDS: [RegExp, string][] = [
  [/^PK\x03\x04[^]*(xl\/|spreadsheet)/, `a workbook; ${AS_CSV}`],
  [
    /^PK\x03\x04[^]*(word\/|opendocument\.text)/,
    "a word processor's document; save it as plain text",
  ],
  [/^PK\x03\x04/, `a zip archive or a workbook; unpack it, or ${AS_CSV}`],
  [/^\xd0\xcf\x11\xe0/, `an old Excel workbook or Word document; ${AS_CSV}`],
  [/^\x1f\x8b/, 'compressed with gzip; unpack it'],
  [/^%PDF-/, 'a PDF; copy its text into a plain file'],
  [/^SIMPLE {2}=/, 'a FITS file; write its table as ECSV or CSV'],
  [/^(\x89HDF|\x93NUMPY|PAR1)/, 'a binary table; write it as ECSV or CSV'],
];

/** What it is and what to do, for a file that is known not to be text. */
export function binaryKindOf(bytes: Uint8Array): string | undefined {
  const start = Buffer.from(bytes.subarray(0, SEARCHED)).toString('latin1');
  return BINARY_KINDS.find(([sign]) => sign.test(start))?.[1];
}

/** Satellites' elements as CCSDS OMM, in CSV, JSON, XML or key-value text. Each becomes two lines. */
import { unixFromIso } from '../domain/common/durations.js';
import { withChecksum, type Elements } from '../domain/track/elements.js';
import { cellsOf, COMMENT, DELIMITERS, linesOf, NumberReader } from './cells.js';

type Fields = Partial<Record<string, string>>;

export interface OmmEntry {
  line: number;
  names: string[];
  /** Or why there are none. */
  elements: Elements | string;
}

const ANGLES = ['INCLINATION', 'RA_OF_ASC_NODE', 'ARG_OF_PERICENTER', 'MEAN_ANOMALY'];
const NEEDED = [...ANGLES, 'ECCENTRICITY', 'MEAN_MOTION', 'BSTAR'];
/** `"KEY": value`, `<KEY>value` or `KEY = value`. */
const PAIR =
  /"(\w+)"\s*:\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,{}[\]]+))|<(\w+)(?: [^>]*)?>([^<\n]+)|^[ \t]*(\w+)[ \t]*=(.*)/gm;
const ENTITIES: Fields = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export const isOmm = (text: string): boolean =>
  /\bMEAN_MOTION\b/i.test(text.slice(0, 20_000)) &&
  /\bRA_OF_ASC_NODE\b/i.test(text.slice(0, 20_000));

function rowsIn(text: string): [line: number, fields: Fields][] | undefined {
  const lines = [...linesOf(text)].filter((line) => !COMMENT.test(line.text));
  const at = lines.slice(0, 20).findIndex((line) => /MEAN_MOTION\b.*\w/i.test(line.text));
  for (const delimiter of DELIMITERS) {
    const keys = cellsOf(lines[at]?.text.slice(0, 5000).toUpperCase() ?? '', delimiter);
    if (!keys.includes('MEAN_MOTION') || !keys.includes('EPOCH')) continue;
    return lines.slice(at + 1).map(({ number, text: row }) => {
      const cells = cellsOf(row, delimiter);
      return [number, Object.fromEntries(keys.map((key, index) => [key, cells[index]]))];
    });
  }
  return undefined;
}

/** A key that comes again begins the next record. */
function recordsIn(text: string): [line: number, fields: Fields][] {
  const records: [number, Fields][] = [];
  for (const { number, text: line } of linesOf(text))
    for (const [, inJson, quoted, bare, inXml, content, inText, rest] of line.matchAll(PAIR)) {
      const key = (inJson ?? inXml ?? inText ?? '').toUpperCase();
      if (key === 'COMMENT' || key === 'USER_DEFINED') continue;
      const value =
        quoted?.replace(/\\(.)/g, '$1') ??
        content?.replace(/&(\w+);/g, (whole, name: string) => ENTITIES[name] ?? whole) ??
        rest?.replace(/\s*\[[\w*/]*\]\s*$/, '') ??
        bare;
      if (!value?.trim()) continue;
      const last = records.at(-1)?.[1];
      if (last && !Object.hasOwn(last, key)) last[key] = value.trim();
      else records.push([number, { [key]: value.trim() }]);
    }
  return records;
}

/** As ` 27777-3`, which is 0.27777 × 10⁻³. */
function withExponent(value: number): string {
  const [digits = '', power = ''] = Math.abs(value).toExponential(4).split('e');
  const exponent = Number(power) + 1;
  if (value === 0 || exponent < -9) return ' 00000-0';
  return `${value < 0 ? '-' : ' '}${digits.replace('.', '')}${exponent > 0 ? '+' : '-'}${Math.abs(exponent)}`;
}

function elementsOf(fields: Fields): Elements | string {
  const number = (key: string): number => new NumberReader().read(fields[key] ?? '');
  const epoch = unixFromIso(fields.EPOCH ?? '');
  const missing = epoch === undefined ? 'EPOCH' : NEEDED.find((key) => Number.isNaN(number(key)));
  if (missing) return `its ${missing} is missing, or cannot be read`;
  const { MEAN_ELEMENT_THEORY: theory = 'SGP4', REF_FRAME: frame = 'TEME' } = fields;
  const { TIME_SYSTEM: clock = 'UTC' } = fields;
  if (
    !/^(SGP\/)?SGP4$/i.test(theory) ||
    frame !== 'TEME' ||
    clock !== 'UTC' ||
    number('EPHEMERIS_TYPE') === 4
  )
    return 'its elements are not for plain SGP4, in TEME and UTC';

  const year = new Date(1000 * (epoch ?? 0)).getUTCFullYear();
  const day = ((epoch ?? 0) - Date.UTC(year, 0, 0) / 1000) / 86_400;
  // The number is only a label here, and newer ones are too long for its place.
  const id = (/^\d{1,5}$/.exec(fields.NORAD_CAT_ID ?? '')?.[0] ?? '').padStart(5, '0');
  const [inclination, node, perigee, anomaly] = ANGLES.map((key) =>
    (((number(key) % 360) + 360) % 360).toFixed(4).padStart(8),
  );
  const eccentricity = number('ECCENTRICITY').toFixed(7).replace(/^0\./, '');
  const motion = number('MEAN_MOTION').toFixed(8).padStart(11);
  // SGP4 makes no use of the mean motion's derivatives.
  const time = `${String(year).slice(2)}${day.toFixed(8).padStart(12, '0')}`;
  return [
    withChecksum(
      `1 ${id}U          ${time}  .00000000  00000-0 ${withExponent(number('BSTAR'))} 0    0`,
    ),
    withChecksum(
      `2 ${[id, inclination, node, eccentricity, perigee, anomaly, motion].join(' ')}    0`,
    ),
  ];
}

export const ommEntries = (text: string): OmmEntry[] =>
  (rowsIn(text) ?? recordsIn(text)).map(([line, fields]) => ({
    line,
    names: [fields.OBJECT_NAME, fields.NORAD_CAT_ID, fields.OBJECT_ID].flatMap(
      (name) => name ?? [],
    ),
    elements: elementsOf(fields),
  }));

/** Angles as people type them, and as they come from SIMBAD, a paper or a word processor. */

export interface Axis {
  name: string;
  /** The unit of a sexagesimal angle that gives none. A plain number is always degrees, as in katpoint. */
  usual: 'hours' | 'degrees';
  /** It has hemispheres, and is never in hours. */
  isLatitude?: true;
  /** What may stand before it, as in "Dec = ". */
  labels: RegExp;
}

const NUMBER = String.raw`\d+(?:\.\d*)?|\.\d+`;
const DECIMAL = new RegExp(String.raw`^(${NUMBER})(e[+-]?\d+)? ?(h|d|deg|°)?$`);
const SEXAGESIMAL = new RegExp(
  String.raw`^(\d+) ?([:hd° ]) ?(${NUMBER})(?: ?([:m' ]) ?(${NUMBER})?)? ?(h|d|s|")?$`,
);

const TYPOGRAPHY: [RegExp, string][] = [
  [/[\u200b\u2060\ufeff]/g, ''],
  [/\s+/g, ' '],
  [/[‐‑‒–—−﹣－]/g, '-'],
  [/＋/g, '+'],
  [/[º˚∘◦]/g, '°'],
  [/[′’‘´ʹ]/g, "'"],
  [/[″”“ʺ]|''/g, '"'],
  [/[：∶]/g, ':'],
  [/ʰ/g, 'h'],
  [/ᵐ/g, 'm'],
  [/ˢ/g, 's'],
  [/ᵈ/g, 'd'],
  // Papers put the unit over the decimal point: 06s.7, or 08."6.
  [/(\d)(?:([s"'°])\.|\.([s"'°]))(\d+)/g, '$1.$4$2$3'],
];

export const inPlainType = (typed: string): string =>
  TYPOGRAPHY.reduce((text, [odd, plain]) => text.replace(odd, plain), typed).trim();

/** Degrees, or why the text is not an angle. */
export function degreesFrom(typed: string, axis: Axis): number | string {
  const [, label, rest = ''] =
    /^(?:([^\d+.-]{2,}?|[^\d+.NS-]) ?[=:]? ?(?=[\d+.-]))?(.*)$/.exec(inPlainType(typed)) ?? [];
  const isHemisphere = /^[NS] $/.test(label ?? '');
  if (label && !isHemisphere && !axis.labels.test(label.trim()))
    return `it is marked "${label.trim()}"`;

  // The sign is taken from the text, since -00 is not below zero.
  const [, sign, signless = ''] =
    /^([+-]?) ?(.*)$/.exec(isHemisphere ? `${label ?? ''}${rest}` : rest) ?? [];
  const side = axis.isLatitude ? hemisphereOf(signless) : { text: signless };
  if (typeof side === 'string') return side;
  if (side.hemisphere && sign) return 'it has both a sign and a hemisphere';
  const size = sizeOf(side.text.toLowerCase(), axis);
  return typeof size === 'number' && (sign === '-' || side.hemisphere === 'S') ? -size : size;
}

/** A last S is seconds where the minutes are marked m in the same letter case. */
function hemisphereOf(text: string): { text: string; hemisphere?: string } | string {
  const [, before, inner = '', after] =
    /^(?:([NS]) ?)?(.*?)(?: ?(N|S|n|s|[Nn]orth|[Ss]outh))?$/.exec(text) ?? [];
  if (!after) return { text: inner, hemisphere: before };
  const endsInSeconds = /^s$/i.test(after) && /m ?[\d.]+$/i.test(inner);
  if (endsInSeconds && (after === 's' || inner.includes('M')))
    return { text: inner, hemisphere: before };
  if (endsInSeconds || (after === 's' && /\d$/.test(inner)))
    return `its last "${after}" could be seconds or south; write a sign instead`;
  return before
    ? 'it has two hemispheres'
    : { text: inner, hemisphere: after.charAt(0).toUpperCase() };
}

function sizeOf(text: string, { usual, isLatitude }: Axis): number | string {
  const inUnit = (size: number, inHours: boolean): number | string =>
    inHours && isLatitude ? 'it is in hours' : size * (inHours ? 15 : 1);
  const [, digits, exponent = '', unit] = DECIMAL.exec(text) ?? [];
  if (digits) return inUnit(Number(digits + exponent), unit === 'h');

  const [, whole, first = '', minutes = '', second = '', seconds, last = ''] =
    SEXAGESIMAL.exec(text) ?? [];
  if (!whole) return 'it is not an angle';
  if (Number(minutes) >= 60 || Number(seconds) > 60) return 'its minutes or seconds are 60 or more';
  if (seconds && minutes.includes('.')) return 'its minutes have a fraction, and seconds follow';
  if (!seconds && /[s"]/.test(last)) return 'its minutes are missing';
  const marks = first + last;
  if (marks.includes('h') && /[d°]/.test(marks)) return 'it is marked as both hours and degrees';
  if (usual === 'hours' && /^[: ]/.test(first) && /['"]/.test(second + last))
    return 'it could be hours or degrees';
  const inHours = marks.includes('h') || (usual === 'hours' && !/[d°]/.test(marks));
  return inUnit(Number(whole) + Number(minutes) / 60 + Number(seconds ?? 0) / 3600, inHours);
}

/** Two angles in one piece of text, as in `12 29 06.7 +02 03 08.6`. */
export function pairIn(typed: string): [string, string] | undefined {
  const text = inPlainType(typed);
  const [, first, second] =
    /^(.*?\d\S*?) ((?:(?:dec\w*\.?|δ|b|el) ?[=:]? ?)?[+-].*)$/i.exec(text) ??
    /^(\d+ \d+ [\d.]+) (\d+ \d+ [\d.]+ ?[NS]?)$/.exec(text) ??
    /^(\S*[:.h°d]\S*) (\S*[:.°d]\S*(?: [NS])?)$/.exec(text) ??
    [];
  return first && second ? [first, second] : undefined;
}

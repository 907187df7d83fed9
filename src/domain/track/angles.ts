const NUMBER = String.raw`\d+(?:\.\d*)?|\.\d+`;
const DECIMAL = new RegExp(`^(${NUMBER})(e[+-]?\\d+)?\\s*(h|d|deg|°)?$`);
const SEXAGESIMAL = new RegExp(
  String.raw`^(\d+)\s*([:hd°\s])\s*(${NUMBER})(?:\s*[:m'′\s]\s*(${NUMBER})?)?\s*(h|d|s|"|″)?$`,
);

/**
 * Degrees, from `-12.5`, `12.5h`, `-00:04:24` or `12h29m06.7s`. Sexagesimal with no unit of its own
 * is in `usual`, and a plain number is always degrees, as in katpoint.
 */
export function degreesFrom(typed: string, usual: 'hours' | 'degrees'): number | undefined {
  // The sign is taken from the text, since -00 is not below zero.
  const [, sign, text = ''] = /^([+−-]?)\s*(.*)$/.exec(typed.trim().toLowerCase()) ?? [];
  const signed = (value: number): number => (sign === '-' || sign === '−' ? -value : value);

  const [, digits, exponent = '', unit] = DECIMAL.exec(text) ?? [];
  if (digits) return signed(Number(digits + exponent) * (unit === 'h' ? 15 : 1));

  const [, whole, separator = '', minutes, seconds = 0, suffix = ''] = SEXAGESIMAL.exec(text) ?? [];
  if (!whole || Number(minutes) >= 60 || Number(seconds) > 60) return undefined;
  const marks = separator + suffix;
  const inHours = marks.includes('h') || (usual === 'hours' && !/[d°]/.test(marks));
  return signed(
    (Number(whole) + Number(minutes) / 60 + Number(seconds) / 3600) * (inHours ? 15 : 1),
  );
}

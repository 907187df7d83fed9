/** A satellite's two-line elements. */

export type Elements = readonly [string, string];

const LENGTH = 69;

const checksumOf = (line: string): number =>
  Array.from(line.slice(0, -1)).reduce(
    (sum, mark) => sum + (mark === '-' ? 1 : Number(mark) || 0),
    0,
  ) % 10;

export const withChecksum = (line: string): string => `${line}${checksumOf(`${line} `)}`;

const SHAPES = [
  /^1 [\w ]{5}[A-Z ] .{8} \d\d[\d ]{3}\.\d{8} [ +-]\.\d{8} [ +-][\d ]{5}[ +-]\d [ +-][\d ]{5}[ +-]\d [\d ] [\d ]{5}$/,
  /^2 [\w ]{5} [\d ]{3}\.\d{4} [\d ]{3}\.\d{4} [\d ]{7} [\d ]{3}\.\d{4} [\d ]{3}\.\d{4} [\d ]{2}\.\d{8}[\d ]{6}$/,
];

/** Why they cannot be used, if they cannot. Every column has its place, so spaces count. */
export function faultIn(elements: Elements): string | undefined {
  for (const [index, line] of elements.entries()) {
    const name = `line ${index + 1} of its elements`;
    if (line.length !== LENGTH)
      return `${name} has ${line.length} characters, and should have ${LENGTH}, with every space kept`;
    if (!SHAPES[index]?.test(line)) return `${name} is not in the two-line format`;
    if (String(checksumOf(line)) !== line.at(-1)) return `${name} fails its checksum`;
  }
  const [first, second] = elements;
  return first.slice(2, 7) === second.slice(2, 7)
    ? undefined
    : 'its two lines are of different satellites';
}

/** Unix seconds. */
export function epochOf([line]: Elements): number {
  const year = Number(line.slice(18, 20));
  return (
    Date.UTC(year + (year < 57 ? 2000 : 1900), 0, 0) / 1000 + 86_400 * Number(line.slice(20, 32))
  );
}

/** A low orbit is quick across the sky, and drag soon spoils its elements. */
export const isLowOrbit = ([, line]: Elements): boolean => Number(line.slice(52, 63)) > 6.4;

/** Nearest first, to a time in Unix seconds. */
export const byEpoch = (sets: readonly Elements[], time: number): Elements[] =>
  [...sets].sort((a, b) => Math.abs(epochOf(a) - time) - Math.abs(epochOf(b) - time));

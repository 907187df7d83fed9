/** Releases of a device number and spell their enumerations differently, so they are matched by label. */

const OTHER_LABELS: Partial<Record<string, string>> = { NORMAL: 'OK', DATACAPTURE: 'OPERATE' };

const plain = (label: string): string => label.toUpperCase().replace(/[^A-Z0-9]/g, '');
const means = (label: string, member: string): boolean =>
  (OTHER_LABELS[plain(label)] ?? plain(label)) === plain(member);

/** A label that we have no member for is UNKNOWN. A number with no label has no meaning at all. */
export function memberFor(
  members: readonly string[],
  label: string | undefined,
): string | undefined {
  if (label === undefined) return undefined;
  return (
    members.find((member) => means(label, member)) ?? members.find((member) => member === 'UNKNOWN')
  );
}

export function numberFor(labels: readonly string[], member: string): number | undefined {
  const number = labels.findIndex((label) => means(label, member));
  if (number >= 0) return number;
  // SPF has one label for both.
  return member === 'NONE' ? numberFor(labels, 'UNKNOWN') : undefined;
}

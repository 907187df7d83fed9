/** A leg goes into the history with each of its batches, so each scan says only how it differs from the last. */
import type { Leg } from './leg.js';

export type AbridgedLeg = Omit<Leg, 'scans'> & { scans: unknown[] };

const hasFields = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function changesFrom(last: unknown, next: unknown): unknown {
  if (!hasFields(last) || !hasFields(next)) return next;
  if (Object.keys(last).some((name) => last[name] !== undefined && next[name] === undefined))
    return next;
  const changed = Object.keys(next)
    .filter((name) => JSON.stringify(last[name]) !== JSON.stringify(next[name]))
    .map((name) => [name, changesFrom(last[name], next[name])] as const);
  return { sameBut: Object.fromEntries(changed) };
}

function withChanges(last: unknown, changes: unknown): unknown {
  if (!hasFields(last) || !hasFields(changes) || !hasFields(changes.sameBut)) return changes;
  const changed = Object.entries(changes.sameBut).map(
    ([name, change]) => [name, withChanges(last[name], change)] as const,
  );
  return { ...last, ...Object.fromEntries(changed) };
}

export const abridged = ({ scans, ...leg }: Leg): AbridgedLeg => ({
  ...leg,
  scans: scans.map((scan, index) => changesFrom(scans[index - 1], scan)),
});

export function unabridged({ scans, ...leg }: AbridgedLeg): Leg {
  let last: unknown;
  return { ...leg, scans: scans.map((scan) => (last = withChanges(last, scan))) as Leg['scans'] };
}

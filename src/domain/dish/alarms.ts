/** Alarms as an operator meets them: each has an id, by which it is acknowledged. */
import type { ArbiterMemo } from './arbiter-memo.js';
import { holdStatus } from './hold-status.js';
import type { AlarmKind } from './status.js';

export const ALARMS_WORST_FIRST = ['stop', 'stow', 'wind'] as const satisfies AlarmKind[];

export interface Alarm {
  /** An alarm that ends and comes back has another. */
  id: string;
  dish: string;
  kind: AlarmKind;
  since: string;
  text: string;
  acknowledged: { time: string; who: string | null } | null;
}

export function alarmsOf(
  dish: string,
  memo: ArbiterMemo,
  wind: { hold?: string | null; since?: number },
): Alarm[] {
  const { alarms, alarmKinds } = holdStatus(memo, wind.hold);
  const raisedAt = {
    ...memo.raisedAt,
    wind: Math.max(wind.since ?? 0, memo.holds.maintenance?.since ?? 0),
  };
  return alarmKinds.map((kind, index) => ({
    id: `${dish}-${kind}-${raisedAt[kind] ?? 0}`,
    dish,
    kind,
    since: new Date(raisedAt[kind] ?? 0).toISOString(),
    text: alarms[index] ?? '',
    acknowledged: null,
  }));
}

export const worstFirst = (a: Alarm, b: Alarm): number =>
  ALARMS_WORST_FIRST.indexOf(a.kind) - ALARMS_WORST_FIRST.indexOf(b.kind) ||
  Number(!!a.acknowledged) - Number(!!b.acknowledged) ||
  a.id.localeCompare(b.id);

/** The holds and alarms that began or ended between two of an arbiter's memos, for the log. */
import type { EntryRow } from '../log/rows.js';
import type { ArbiterMemo } from './arbiter-memo.js';
import { stands } from './holds.js';
import { ALARM_KINDS } from './ticket.js';

/** What the time under each is put down to. A dish that is only parked loses none. */
const HOLDS = { maintenance: 'maintenance', local: 'person', stow: undefined } as const;

export function changesBetween(
  dish: string,
  before: Partial<ArbiterMemo> | undefined,
  after: ArbiterMemo,
  now: number,
): { rows: Omit<EntryRow, 'id'>[]; raisedAt: ArbiterMemo['raisedAt'] } {
  const known = before?.raisedAt ? before : {};
  const rows: Omit<EntryRow, 'id'>[] = [];
  for (const kind of ['maintenance', 'local', 'stow'] as const) {
    const [hold, cause] = [after.holds[kind], HOLDS[kind]];
    const begins = stands(hold);
    if (begins === stands(known.holds?.[kind])) continue;
    rows.push({
      // A stow that nobody saw is dated early, for safety.
      at: begins && cause && hold.since > 0 ? Math.min(now, hold.since) : now,
      kind: 'hold',
      dish,
      text: `The ${kind} hold ${begins ? `begins: ${hold.reason}` : 'ends'}`,
      hold: cause && { cause, of: dish, begins },
    });
  }
  const raisedAt: ArbiterMemo['raisedAt'] = {};
  for (const kind of ALARM_KINDS) {
    const [reason, since] = [after.alarms[kind], known.raisedAt?.[kind]];
    if (reason) raisedAt[kind] = since ?? now;
    const text = `The ${kind} alarm ${reason ? `begins: ${reason}` : 'ends'}`;
    if (!!reason !== (since !== undefined)) rows.push({ at: now, kind: 'alarm', dish, text });
  }
  return { rows, raisedAt };
}

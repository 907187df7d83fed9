/** A dish's holds, alarms and motion, as people are shown them. */
import type { ArbiterMemo } from './arbiter-memo.js';
import { HOLD_KINDS, howItEnds, stands, withWind } from './holds.js';
import type { DishStatus } from './status.js';
import { ALARM_KINDS } from './ticket.js';

const isoOf = (time: number): string | null => (time > 0 ? new Date(time).toISOString() : null);

export function holdStatus(
  kept: Pick<ArbiterMemo, 'holds' | 'alarms' | 'motion'>,
  windHold?: string | null,
  isSeenMoving = false,
): Pick<DishStatus, 'holds' | 'alarms' | 'alarmKinds' | 'motion' | 'safeToApproach'> {
  const { motion } = kept;
  const { holds } = withWind({ holds: kept.holds, outOfStowAt: 0 }, windHold);
  const wind =
    windHold && stands(holds.maintenance)
      ? `the dish is in maintenance, and so is not stowed for the wind: ${windHold}`
      : undefined;
  const reasons = { ...kept.alarms, wind };
  const raised = [...ALARM_KINDS, 'wind' as const].filter((kind) => reasons[kind]);
  return {
    motion: motion && { owner: motion.turn ?? motion.table ?? null, since: isoOf(motion.since) },
    safeToApproach: stands(holds.maintenance) ? !motion && !isSeenMoving : null,
    holds: HOLD_KINDS.flatMap((kind) => {
      const hold = holds[kind];
      if (!stands(hold)) return [];
      return { kind, since: isoOf(hold.since), reason: hold.reason, ends: howItEnds(kind) };
    }),
    alarms: raised.flatMap((kind) => reasons[kind] ?? []),
    alarmKinds: raised,
  };
}

/** A dish's holds and alarms, as people are shown them. */
import { HOLD_KINDS, howItEnds, stands, withWind, type Standing } from './holds.js';
import type { DishStatus } from './status.js';
import { ALARM_KINDS, type Alarms } from './ticket.js';

export function holdStatus(
  kept: { holds: Standing['holds']; alarms: Alarms },
  windHold?: string | null,
): Pick<DishStatus, 'holds' | 'alarms' | 'alarmKinds'> {
  const { holds } = withWind({ holds: kept.holds, outOfStowAt: 0 }, windHold);
  const wind =
    windHold && stands(holds.maintenance)
      ? `the dish is in maintenance, and so is not stowed for the wind: ${windHold}`
      : undefined;
  const reasons = { ...kept.alarms, wind };
  const raised = [...ALARM_KINDS, 'wind' as const].filter((kind) => reasons[kind]);
  return {
    holds: HOLD_KINDS.flatMap((kind) => {
      const hold = holds[kind];
      if (!stands(hold)) return [];
      const since = hold.since > 0 ? new Date(hold.since).toISOString() : null;
      return { kind, since, reason: hold.reason, ends: howItEnds(kind) };
    }),
    alarms: raised.flatMap((kind) => reasons[kind] ?? []),
    alarmKinds: raised,
  };
}

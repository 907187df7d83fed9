import { Runtime } from '@temporalio/worker';
import pLimit from 'p-limit';
import { holdStatus } from '../domain/dish/hold-status.js';
import { HOLD_KINDS } from '../domain/dish/holds.js';
import { ALARM_KINDS } from '../domain/dish/ticket.js';
import { GUARD_SILENT } from '../domain/guards/wind.js';
import type { Site } from '../domain/site.js';
import { ArbiterLink } from '../temporal/arbiter-link.js';
import type { Service } from '../temporal/service.js';
import { readWind } from '../temporal/wind-link.js';

const EVERY_MS = 10_000;
const READ_AT_ONCE = 4;

/** Reads memos, and so wakes no workflow. Returns how to stop. */
export function reportHolds(service: Service, site: Site, dishes: string[]): () => void {
  const { metricMeter } = Runtime.instance();
  const gauge = (name: string, meaning: string) =>
    metricMeter.createGauge(name, 'int', undefined, meaning);
  const gauges = {
    holds: gauge('dishflow_hold', '1 while this hold stands'),
    alarms: gauge('dishflow_alarm', '1 while this alarm stands'),
  };
  const moving = gauge(
    'dishflow_may_be_moving',
    '1 until the dish is seen at rest, by whether it has an owner',
  );
  const safe = gauge(
    'dishflow_safe_to_approach',
    '1 while the dish is in maintenance, and has been seen at rest',
  );
  const guard = gauge('dishflow_wind_guard_up', '1 while the wind guard reports');
  const kinds = { holds: HOLD_KINDS, alarms: [...ALARM_KINDS, 'wind'] };
  const some = pLimit(READ_AT_ONCE);
  const report = async (): Promise<void> => {
    if (some.activeCount > 0) return;
    const wind = await readWind(service, site.wind);
    if (wind) guard.set(Number(wind.problem !== GUARD_SILENT), { taskQueue: service.taskQueue });
    const reportOn = async (dish: string): Promise<void> => {
      const shown = holdStatus(await new ArbiterLink(service, dish).read(), wind?.hold);
      const standing: Record<keyof typeof kinds, string[]> = {
        holds: shown.holds.map(({ kind }) => kind),
        alarms: shown.alarmKinds,
      };
      for (const isOwned of [true, false])
        moving.set(Number(!!shown.motion && !!shown.motion.owner === isOwned), {
          dish,
          owned: String(isOwned),
        });
      safe.set(Number(shown.safeToApproach === true), { dish });
      for (const what of ['holds', 'alarms'] as const)
        for (const kind of kinds[what])
          gauges[what].set(Number(standing[what].includes(kind)), { dish, kind });
    };
    await Promise.all(dishes.map((dish) => some(reportOn, dish)));
  };
  // Temporal's own metrics tell of a failure to reach it.
  const tryToReport = (): void => void report().catch(() => undefined);
  tryToReport();
  const timer = setInterval(tryToReport, EVERY_MS);
  return () => clearInterval(timer);
}

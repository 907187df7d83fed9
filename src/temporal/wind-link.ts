import { PRIORITY, WIND_GUARD_ID, WORKFLOW_TASK_TIMEOUT } from '../domain/contract/names.js';
import type { WindSite } from '../domain/site.js';
import {
  currentWind,
  type Excess,
  type WindReport,
  type WindStatus,
} from '../domain/guards/wind.js';
import { describeIfAny, type Service } from './service.js';

/** Each task queue serves its own dishes, and so has its own guard. */
const guardId = ({ taskQueue }: Service): string => `${WIND_GUARD_ID}:${taskQueue}`;

/** A wind for which this process stowed dishes by itself, and that the guard has yet to report. */
export const unreportedWind = new WeakMap<Service, Excess>();

const readings = new WeakMap<Service, Promise<WindReport | undefined>>();

/** An array's dishes all ask at once, and share the answer that is on its way. */
export function readWindReport(service: Service): Promise<WindReport | undefined> {
  const reading =
    readings.get(service) ??
    describeIfAny(service, guardId(service))
      .then((guard) => guard?.memo?.wind as WindReport | undefined)
      .finally(() => readings.delete(service));
  readings.set(service, reading);
  return reading;
}

export async function readWind(
  service: Service,
  wind: WindSite | undefined,
): Promise<WindStatus | null> {
  if (!wind) return null;
  const status = currentWind(await readWindReport(service), Date.now(), wind);
  const missed = unreportedWind.get(service);
  return missed && !status.hold ? { ...status, state: 'HIGH', hold: missed.reason } : status;
}

export async function tellWindGuard(service: Service, missed: Excess): Promise<void> {
  await service.client.workflow.getHandle(guardId(service)).signal('missed', missed);
}

/** Starts the guard unless it runs. One that was terminated hands on what it knew. */
export async function keepWindGuardRunning(service: Service): Promise<void> {
  const last = await describeIfAny(service, guardId(service));
  if (last?.status.name === 'RUNNING') return;
  const report = last?.memo?.wind;
  await service.client.workflow.start('WindGuard', {
    workflowId: guardId(service),
    taskQueue: service.taskQueue,
    args: report ? [report] : [],
    memo: report ? { wind: report } : {},
    workflowIdConflictPolicy: 'USE_EXISTING',
    workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
    priority: PRIORITY.guard,
    staticSummary: 'Stows every dish in high wind',
  });
}

import { PRIORITY, WIND_GUARD_ID, WORKFLOW_TASK_TIMEOUT } from '../domain/contract/names.js';
import type { WindSite } from '../domain/site.js';
import {
  currentWind,
  type Excess,
  type WindReport,
  type WindStatus,
} from '../domain/guards/wind.js';
import { describeIfAny, describeShared, type Service } from './service.js';

/** Each task queue serves its own dishes, and so has its own guard. */
const guardId = ({ taskQueue }: Service): string => `${WIND_GUARD_ID}:${taskQueue}`;

/** A wind for which this process stowed dishes by itself, and that the guard has yet to report. */
export const unreportedWind = new WeakMap<Service, Excess>();

export async function readWindReport(service: Service): Promise<WindReport | undefined> {
  return (await describeShared(service, guardId(service)))?.memo?.wind as WindReport | undefined;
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

import { PRIORITY, WIND_GUARD_ID, WORKFLOW_TASK_TIMEOUT } from '../domain/contract/names.js';
import type { WindSite } from '../domain/site.js';
import { currentWind, type WindReport, type WindStatus } from '../domain/guards/wind.js';
import { describeIfAny, type Service } from './service.js';

/** Each task queue serves its own dishes, and so has its own guard. */
const guardId = ({ taskQueue }: Service): string => `${WIND_GUARD_ID}:${taskQueue}`;

export async function readWind(
  service: Service,
  wind: WindSite | undefined,
): Promise<WindStatus | null> {
  if (!wind) return null;
  const guard = await describeIfAny(service, guardId(service));
  return currentWind(guard?.memo?.wind as WindReport | undefined, Date.now(), wind);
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

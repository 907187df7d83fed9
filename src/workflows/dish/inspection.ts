import { scheduleActivity } from '@temporalio/workflow';
import type { DishStatus } from '../../domain/dish/status.js';
import type { Site } from '../../domain/site.js';
import { ending } from '../common/outcome.js';
import { localFirst, watching } from '../common/steps.js';

/** The status of some dishes, or of all, read now. It does not queue behind their commands. */
export async function ReadStatus(request: unknown): Promise<DishStatus[]> {
  const { statuses, elsewhere, order } = await localFirst('Read the devices', 30_000).readStatus(
    request,
  );
  const readOn = async ([taskQueue, dishes]: [string, string[]]): Promise<DishStatus[]> => {
    const options = {
      taskQueue,
      summary: `Read the devices on ${taskQueue}`,
      scheduleToCloseTimeout: '20s',
    } as const;
    const answer = await scheduleActivity<{ statuses: DishStatus[] }>(
      'readStatus',
      [{ dishes }],
      options,
    ).catch(() => {
      throw ending(
        'DeviceRefusal',
        `No worker answers on the task queue "${taskQueue}", which serves ${dishes.join(', ')}`,
      );
    });
    return answer.statuses;
  };
  const all = [statuses, ...(await Promise.all(Object.entries(elsewhere).map(readOn)))].flat();
  return all.sort((a, b) => order.indexOf(a.dish) - order.indexOf(b.dish));
}

export function DescribeSite(request?: unknown): Promise<Site> {
  return localFirst('Read the site file').describeSite(request);
}

/** Does nothing, but on each of a worker's three kinds of poll. */
export async function DrainPoll(): Promise<void> {
  await watching('Nothing').findEnded([]);
}

import { sleep } from '@temporalio/workflow';
import { sending } from '../common/steps.js';

/** Temporal's lists trail what has happened, by up to a second or two. */
const LIST_LAG_MS = 3000;

/** Has each run that began under an earlier release go on from its checkpoint. One for each task queue. */
export async function Upgrade(): Promise<void> {
  const upgradeAll = async (): Promise<void> => {
    while (await sending('Resume the work of earlier releases').resumeOutdated());
  };
  await upgradeAll();
  await sleep(LIST_LAG_MS, { summary: 'Until the lists have caught up' });
  await upgradeAll();
}

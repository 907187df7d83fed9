import { randomUUID } from 'node:crypto';
import { readJournal } from '../../dist/temporal/journal.js';

/** Settings for Temporal, under which it tells every workflow to continue as new from its second task on. */
export const HAND_OVER_ALWAYS = {
  'limit.historyCount.suggestContinueAsNew': 4,
  // Otherwise it would hold each new run back until the last was a second old.
  'history.workflowIdReuseMinimalInterval': '0s',
};

/** As an upgrade does. False if no worker has taken up the workflow's present run. */
export async function resetToStart({ service, temporal }, workflowId) {
  const { firstTaskEnd } = (await readJournal(service, workflowId)) ?? {};
  if (!firstTaskEnd) return false;
  await temporal.workflowService.resetWorkflowExecution({
    namespace: 'default',
    workflowExecution: { workflowId },
    workflowTaskFinishEventId: firstTaskEnd,
    requestId: randomUUID(),
    resetReapplyType: 2,
    resetReapplyExcludeTypes: [1, 2, 3, 4],
  });
  return true;
}

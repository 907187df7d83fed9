import { fileURLToPath } from 'node:url';
import type { WorkerOptions } from '@temporalio/worker';
import { refuseStaleTasks } from '../activities/common/task-lease.js';
import { Pacing } from './pacing.js';

export const WORKFLOW_BUNDLE = {
  codePath: fileURLToPath(new URL('../../dist/workflow-bundle.js', import.meta.url)),
};

/** Each open poll of a frozen worker swallows one task until that task times out. */
export const POLLS = { workflow: 8, activity: 4 };
const PLENTY = { type: 'fixed-size', numSlots: 1000 } as const;

export function tuning(pacing = new Pacing()): Partial<WorkerOptions> {
  return {
    interceptors: { activity: [refuseStaleTasks, pacing.discountStows] },
    // After a worker dies, the next message to one of its arbiters waits this long for another.
    stickyQueueScheduleToStartTimeout: '1s',
    // A cancellation reaches an activity with its next heartbeat.
    maxHeartbeatThrottleInterval: '1s',
    tuner: {
      workflowTaskSlotSupplier: pacing,
      activityTaskSlotSupplier: PLENTY,
      localActivityTaskSlotSupplier: PLENTY,
      nexusTaskSlotSupplier: PLENTY,
    },
    maxCachedWorkflows: 1000,
    maxConcurrentWorkflowTaskPolls: POLLS.workflow,
    maxConcurrentActivityTaskPolls: POLLS.activity,
    nonStickyToStickyPollRatio: 0.5,
    // Steps that send are short and finish. Those that only watch are taken up by another worker.
    shutdownGraceTime: '2s',
    shutdownForceTime: '10s',
  };
}

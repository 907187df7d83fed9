import { fileURLToPath } from 'node:url';
import type { WorkerOptions } from '@temporalio/worker';
import { refuseStaleTasks } from '../activities/common/task-lease.js';

export const WORKFLOW_BUNDLE = {
  codePath: fileURLToPath(new URL('../../dist/workflow-bundle.js', import.meta.url)),
};

export const TUNING = {
  interceptors: { activity: [refuseStaleTasks] },
  // After a worker dies, the next message to one of its arbiters waits this long for another.
  stickyQueueScheduleToStartTimeout: '1s',
  // A cancellation reaches an activity with its next heartbeat.
  maxHeartbeatThrottleInterval: '1s',
  // A command's task waits for its arbiter's, so slots must never run out with only commands in them.
  maxConcurrentWorkflowTaskExecutions: 1000,
  maxConcurrentLocalActivityExecutions: 1000,
  maxConcurrentActivityTaskExecutions: 1000,
  maxCachedWorkflows: 1000,
  // Each open poll of a frozen worker swallows one task until that task times out.
  maxConcurrentWorkflowTaskPolls: 8,
  maxConcurrentActivityTaskPolls: 4,
  nonStickyToStickyPollRatio: 0.5,
  // Steps that send are short and finish. Those that only watch are taken up by another worker.
  shutdownGraceTime: '2s',
  shutdownForceTime: '10s',
} satisfies Partial<WorkerOptions>;

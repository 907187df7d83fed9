/** Tells each local activity when its workflow task times out. Temporal itself would let it run on. */
import {
  defaultPayloadConverter,
  workflowInfo,
  type WorkflowInterceptors,
} from '@temporalio/workflow';
import { TASK_EXPIRY_HEADER } from '../../domain/contract/names.js';

export function interceptors(): WorkflowInterceptors {
  // The clock moves on within a task as its local activities end, so its first reading is kept.
  let task = { historyLength: -1, expiresAt: 0 };
  return {
    outbound: [
      {
        scheduleLocalActivity(input, next) {
          const { historyLength, taskTimeoutMs } = workflowInfo();
          if (historyLength !== task.historyLength)
            task = { historyLength, expiresAt: Date.now() + taskTimeoutMs };
          const expiry = defaultPayloadConverter.toPayload(task.expiresAt);
          return next({ ...input, headers: { ...input.headers, [TASK_EXPIRY_HEADER]: expiry } });
        },
      },
    ],
  };
}

/** Left to itself, the SDK gives the next run the memo that this one started with. */
import { workflowInfo, type WorkflowInterceptors } from '@temporalio/workflow';

export const interceptors = (): WorkflowInterceptors => ({
  outbound: [
    {
      continueAsNew(input, next) {
        const { memo, startTime } = workflowInfo();
        const kept = { submittedAt: startTime.toISOString(), ...memo };
        return next({ ...input, options: { ...input.options, memo: kept } });
      },
    },
  ],
});

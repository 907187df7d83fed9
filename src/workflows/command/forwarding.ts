import { makeContinueAsNewFunc } from '@temporalio/workflow';
import { causeOf } from '../common/steps.js';

/** A command that was started on a task queue that cannot reach its dish moves to the one that can. */
export async function forwardIfMisplaced(
  error: unknown,
  request: unknown,
  carried: object,
): Promise<void> {
  const cause = causeOf(error);
  if (cause?.type === 'WrongQueue')
    await makeContinueAsNewFunc({ taskQueue: cause.message })(request, carried);
}

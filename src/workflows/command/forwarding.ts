import { handOver } from '../common/checkpoint.js';
import { causeOf } from '../common/steps.js';

/** A command that was started on a task queue that cannot reach its dish moves to the one that can. */
export async function forwardIfMisplaced(error: unknown, request: unknown): Promise<void> {
  const cause = causeOf(error);
  if (cause?.type === 'WrongQueue') await handOver(request, cause.message);
}

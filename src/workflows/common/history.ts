import { CancellationScope, workflowInfo } from '@temporalio/workflow';

/** A worker that takes a workflow over must replay this much before it can act. */
const MOST_EVENTS = 1000;

/** Time to continue as new. Never while cancelled, as the next run would not know of it. */
export function historyIsLong(): boolean {
  const { historyLength, continueAsNewSuggested } = workflowInfo();
  return (
    !CancellationScope.current().consideredCancelled &&
    (historyLength > MOST_EVENTS || continueAsNewSuggested)
  );
}

/** What the last run handed on. The same argument from a client is ignored. */
export function handedOn<State>(carried?: State): State | undefined {
  return workflowInfo().continuedFromExecutionRunId ? carried : undefined;
}

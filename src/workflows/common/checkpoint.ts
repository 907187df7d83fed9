/**
 * A workflow's side of its checkpoint: finding the one to begin from, keeping a recent one in its
 * history, and handing one to its next run. Each workflow has its own copy of this module.
 */
import {
  CancellationScope,
  condition,
  defaultPayloadConverter,
  defineSignal,
  makeContinueAsNewFunc,
  patched,
  proxySinks,
  scheduleLocalActivity,
  setHandler,
  workflowInfo,
  type WorkflowInterceptors,
} from '@temporalio/workflow';
import type { Submitted } from '../../domain/checkpoint/beginnings.js';
import {
  CHECKPOINT_HEADER,
  FORMAT,
  FORMAT_PATCH,
  isCurrent,
  type Checkpoint,
  type UpgradeSinks,
} from '../../domain/checkpoint/checkpoint.js';
import { localFirst } from './steps.js';

/** A worker that takes a workflow over must replay this much before it can act. */
const MOST_EVENTS = 1000;
const SAVE_MS = 2000;

const root = CancellationScope.current();
let unheard: NonNullable<Checkpoint['unheard']> = [];
let kept: { state: () => unknown; size: 'small' | 'large' } | undefined;
let saving: Promise<unknown> | undefined;
let resumed = false;

/** The last run stopped at no point of its own choosing, so a step of it may have been under way. */
export const isResumed = (): boolean => resumed;

export function submitted(): Submitted {
  const { workflowId: id, workflowType: type, startTime } = workflowInfo();
  return { id, type, startedAt: startTime.getTime() };
}

/** The state to go on from, if any. A checkpoint from a client is ignored. */
export async function restore<State>(
  given?: unknown,
  when: 'if reset' | 'unless handed' = 'if reset',
): Promise<State | undefined> {
  const { runId, originalExecutionRunId, continuedFromExecutionRunId, memo } = workflowInfo();
  if (memo?.format !== FORMAT && !patched(FORMAT_PATCH)) {
    proxySinks<UpgradeSinks>().upgrade.isNeeded();
    throw new Error('This run began under an earlier release, and waits for the upgrade');
  }
  const handed = continuedFromExecutionRunId ? given : undefined;
  if ((Object(handed) as Checkpoint).format > FORMAT)
    throw new Error('This run belongs to a later release; upgrade this worker');
  // A run that was reset to a later task replays its first, which had no marker.
  const wasReset = runId !== originalExecutionRunId && patched('reset');
  resumed = wasReset || (handed ? !isCurrent(handed) : when === 'unless handed');

  return CancellationScope.nonCancellable(async () => {
    const found = resumed
      ? await localFirst('Find the checkpoint').findCheckpoint()
      : (handed as Checkpoint | undefined);
    unheard = found?.unheard ?? [];
    if (found?.cancelled) {
      await localFirst('Take on the cancellation').cancelItself();
      await root.cancelRequested.catch(() => undefined);
    }
    return found?.state as State | undefined;
  });
}

/** Takes the messages with these names, or all, that the last run had not acted on. */
export function takeUnheard(...names: string[]): [name: string, message: unknown][] {
  const taken = unheard.filter(([name]) => names.length === 0 || names.includes(name));
  unheard = unheard.filter((message) => !taken.includes(message));
  return taken;
}

/** The handler first gets those that came to the last run. */
export function onSignal(
  name: string,
  description: string,
  handle: (message: unknown) => void | Promise<void>,
): void {
  for (const [, message] of takeUnheard(name)) void handle(message);
  setHandler(defineSignal<[unknown]>(name), handle, { description });
}

/**
 * From now on, each activity and each child is recorded together with a checkpoint that knows of it.
 * A small one is a header of the activity, which costs no event. A large one is a step of its own.
 */
export function keepCheckpoints(size: 'small' | 'large', state: () => unknown): void {
  kept = { size, state };
}

const checkpoint = (): Checkpoint => ({
  format: FORMAT,
  state: kept?.state(),
  unheard,
  cancelled: root.consideredCancelled,
});

/** For a change that no activity follows. It is recorded with the present task, once that has settled. */
export function saveCheckpoint(): void {
  saving ??= CancellationScope.nonCancellable(async () => {
    await condition(() => true);
    saving = undefined;
    const options = {
      summary: 'Keep a checkpoint',
      startToCloseTimeout: SAVE_MS,
      retry: { maximumAttempts: 3 },
    };
    await scheduleLocalActivity('keepCheckpoint', [checkpoint()], options).catch(() => undefined);
  });
}

export function historyIsLong(mostEvents = MOST_EVENTS): boolean {
  const { historyLength, continueAsNewSuggested } = workflowInfo();
  return (
    !CancellationScope.current().consideredCancelled &&
    (historyLength > mostEvents || continueAsNewSuggested)
  );
}

export const handOver = (request: unknown, taskQueue?: string): Promise<never> =>
  makeContinueAsNewFunc({ taskQueue })(request, checkpoint());

export const interceptors = (): WorkflowInterceptors => ({
  outbound: [
    {
      scheduleActivity(input, next) {
        if (kept?.size === 'large') saveCheckpoint();
        if (kept?.size !== 'small') return next(input);
        const header = { [CHECKPOINT_HEADER]: defaultPayloadConverter.toPayload(checkpoint()) };
        return next({ ...input, headers: { ...input.headers, ...header } });
      },
      startChildWorkflowExecution(input, next) {
        saveCheckpoint();
        return next(input);
      },
      // Left to itself, the SDK gives the next run the memo that this one started with.
      continueAsNew(input, next) {
        const { memo, startTime } = workflowInfo();
        const handed = { submittedAt: startTime.toISOString(), ...memo };
        return next({ ...input, options: { ...input.options, memo: handed } });
      },
    },
  ],
});

/** What the last run of a workflow with no checkpoints handed on. The same from a client is ignored. */
export const handedOn = <State>(carried?: State): State | undefined =>
  workflowInfo().continuedFromExecutionRunId ? carried : undefined;

/** An observation's side of its batches: who is in each, and who drops out. One runs at a time. */
import {
  ActivityFailure,
  CancellationScope,
  isCancellation,
  proxyActivities,
  workflowInfo,
} from '@temporalio/workflow';
import type { Activities } from '../../activities/index.js';
import { HEARTBEAT_TIMEOUT_MS } from '../../domain/contract/names.js';
import {
  CUT_SHORT,
  type BatchedDish,
  type BatchPart,
  type BatchResult,
  type BatchWork,
} from '../../domain/observation/batch.js';
import type { LegLedger } from '../../domain/observation/leg-ledger.js';
import { pathFor } from '../../domain/observation/leg.js';
import { freshFollowing, type Following } from '../../domain/track/following.js';
import type { Member } from '../../domain/observation/members.js';
import { describeSome, idOf } from './dish-workflows.js';

export type Batched = Member & { batch: BatchedDish };

export const isBatched = (member: Member): member is Batched =>
  !!member.batch && !member.batch.dropsOut;

/** The other task queues wait this long for one that has no worker. */
const NO_WORKER_MS = 5000;

/** Calls `run` for each task queue, with its share of the dishes, and the activities to run a batch there. */
export async function onEachQueue<Each extends Member>(
  members: Each[],
  queues: Record<string, string> = {},
  summary: string,
  run: (group: Each[], activities: Activities) => Promise<void>,
): Promise<void> {
  function runOn(taskQueue: string | undefined): Promise<void> {
    const group = members.filter(({ dish }) => queues[dish] === taskQueue);
    const isOwnQueue = (taskQueue ?? workflowInfo().taskQueue) === workflowInfo().taskQueue;
    const activities = proxyActivities<Activities>({
      taskQueue,
      summary: `${summary}, for ${describeSome(group)}`,
      scheduleToStartTimeout: isOwnQueue ? undefined : NO_WORKER_MS,
      startToCloseTimeout: '1h',
      heartbeatTimeout: HEARTBEAT_TIMEOUT_MS,
      retry: { maximumAttempts: 1 },
      cancellationType: 'WAIT_CANCELLATION_COMPLETED',
    });
    return run(group, activities);
  }
  await Promise.all([...new Set(members.map(({ dish }) => queues[dish]))].map(runOn));
}

/** Returns the dishes that it finished. The others drop out, unless this was cancelled in good order. */
export async function runBatch(
  work: BatchWork,
  among: Member[],
  queues: Record<string, string> | undefined,
  ownPart: (member: Batched) => Partial<BatchPart> = () => ({}),
): Promise<[Batched, BatchResult][]> {
  const scope = CancellationScope.current();
  for (const { batch } of among.filter(isBatched))
    if (batch.inDoubt) dropOut(batch, 'the observation was resumed in the middle of a batch');
  const members = scope.consideredCancelled ? [] : among.filter(isBatched);
  const sends = work.kind !== 'look';
  const finished: [Batched, BatchResult][] = [];

  await onEachQueue(members, queues, work.summary, async (group, activities) => {
    const batches = group.map(({ batch }) => Object.assign(batch, { inDoubt: sends }));
    const parts = group.map((member) => {
      const { sessionId, takenAt } = member.batch;
      return { dish: member.dish, id: idOf(member), sessionId, takenAt, ...ownPart(member) };
    });
    const results = await activities.runBatch(work, parts).catch(unlessLost);

    for (const [index, member] of group.entries()) {
      const [batch, result] = [batches[index], results?.[member.dish]];
      // It has left, or has been given an order meanwhile.
      if (member.batch !== batch || batch.dropsOut) continue;
      const { trouble = 'its batch was lost' } = result ?? {};
      batch.inDoubt &&= !result || !!result.inDoubt;
      if (result?.step.lines.length) batch.steps.push(result.step);
      if (result && !result.trouble) finished.push([member, result]);
      else if (batch.inDoubt || trouble !== CUT_SHORT || !scope.consideredCancelled)
        dropOut(batch, trouble);
    }
  });
  return finished;
}

export function dropOut(batch: BatchedDish, why: string): void {
  batch.dropsOut = true;
  batch.steps.push({ at: Date.now(), lines: [`Going on alone: ${why}`], subCommands: [] });
}

/** Changes a dish's `Following`. Its path is the leg's, and so is not kept for each dish. */
export function changeTrack(
  { dish, batch }: Batched,
  accounts: LegLedger,
  change: (following: Following) => void,
): void {
  const path = pathFor(dish, accounts.state.leg);
  const following = { ...freshFollowing(path, Date.now()), ...batch.following };
  change(following);
  const { path: _path, ...kept } = following;
  batch.following = kept;
  accounts.hear(dish, following.intervals);
}

export function unlessLost(error: unknown): undefined {
  if (!(error instanceof ActivityFailure) && !isCancellation(error)) throw error;
}

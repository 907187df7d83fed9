/** Replaces the runs that this build cannot replay. Each is read again just before, so this can be repeated. */
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Context } from '@temporalio/activity';
import type { WorkflowExecutionInfo } from '@temporalio/client';
import { defineSearchAttributeKey } from '@temporalio/common';
import pLimit from 'p-limit';
import { FORMAT, formatOf } from '../../domain/checkpoint/checkpoint.js';
import { isOutdated } from '../../domain/checkpoint/journal.js';
import { COMMAND_NAMES } from '../../domain/command/table.js';
import { messageOf } from '../../domain/common/errors.js';
import { arbiterId, PRIORITY } from '../../domain/contract/names.js';
import { isUrgent } from '../../domain/dish/ticket.js';
import { ArbiterLink } from '../../temporal/arbiter-link.js';
import { readJournal } from '../../temporal/journal.js';
import { quoted } from '../../temporal/search-attributes.js';
import {
  describeIfAny,
  isRunning,
  unlessEnded,
  unlessUnimplemented,
} from '../../temporal/service.js';
import { attempt, LONGEST_SLICE_MS } from '../common/attempt.js';
import { ownDishes, type Dependencies } from '../common/dependencies.js';

/** In the order in which they are resumed. Other types replay as they are. */
const RESUMED = ['Observation', 'Campaign', ...COMMAND_NAMES, 'FollowTrack', 'ObservationDish'];
export const isResumedType = (type: string): boolean => type === 'Dish' || RESUMED.includes(type);
const GUARDS = ['WindGuard', 'Watchdog'];
const REASON = 'dishflow was upgraded, and the work goes on in the next run';
/** Few, so that a Stow never finds the whole array's work ahead of it. */
const AT_ONCE = { terminated: 16, started: 6 };
const FIRST_TASK_MS = 3000;
/** RESET_REAPPLY_TYPE_NONE, and the signals, updates, Nexus events and cancellations to leave out. */
const REAPPLY_NOTHING: object = { resetReapplyType: 2, resetReapplyExcludeTypes: [1, 2, 3, 4] };

const PATCHES = defineSearchAttributeKey('TemporalChangeVersion', 'KEYWORD_LIST');

const isMarked = ({ memo, typedSearchAttributes }: Omit<WorkflowExecutionInfo, 'raw'>): boolean =>
  formatOf(memo, typedSearchAttributes.get(PATCHES) ?? []) >= FORMAT;

export function upgradeActivities(dependencies: Dependencies) {
  const { service } = dependencies;
  const { client } = service;
  const { namespace, identity } = client.options;

  async function listRunning(): Promise<WorkflowExecutionInfo[]> {
    const runs = [];
    const query = `TaskQueue = ${quoted(service.taskQueue)} AND ExecutionStatus = 'Running'`;
    for await (const run of client.workflow.list({ query })) runs.push(run);
    return runs;
  }

  /** Release 0.1.0 gave nothing a priority. */
  async function givePriority(
    workflowId: string,
    priority: { priorityKey: number },
  ): Promise<void> {
    const description = await describeIfAny(service, workflowId);
    if (description?.status.name !== 'RUNNING' || description.priority?.priorityKey) return;
    await client.workflowService
      .updateWorkflowExecutionOptions({
        namespace,
        identity,
        workflowExecution: { workflowId },
        workflowExecutionOptions: { priority },
        updateMask: { paths: ['priority'] },
      })
      // It only goes first in a backlog, and an earlier Temporal cannot be told.
      .catch(() => undefined);
  }

  /** A reset would hide an arbiter's holds for a moment. The memo of one that is terminated can still be read. */
  async function endRun({ workflowId, runId }: WorkflowExecutionInfo): Promise<void> {
    const handle = client.workflow.getHandle(workflowId, runId);
    if (!isMarked(await handle.describe())) await handle.terminate(REASON).catch(unlessEnded);
  }

  async function startArbiter(dish: string): Promise<void> {
    if ((await describeIfAny(service, arbiterId(dish)))?.status.name !== 'TERMINATED') return;
    await new ArbiterLink(service, dish).report({});
    await untilTakenUp(arbiterId(dish));
  }

  /** A reset keeps the start time, the first run's id, the parent and the schedule. */
  async function resume({ workflowId, type }: WorkflowExecutionInfo): Promise<void> {
    const journal = await readJournal(service, workflowId);
    if (!journal || !isOutdated(journal) || !(await isRunning(service, workflowId))) return;
    // With no run named, a repeat that comes late is based on the new run, and loses nothing.
    await client.workflowService.resetWorkflowExecution({
      namespace,
      identity,
      workflowExecution: { workflowId },
      workflowTaskFinishEventId: journal.firstTaskEnd as never,
      reason: REASON,
      requestId: randomUUID(),
      ...REAPPLY_NOTHING,
    });
    if (isUrgent({ id: workflowId, command: type }))
      await givePriority(workflowId, PRIORITY.urgent);
    await untilTakenUp(workflowId);
  }

  async function untilTakenUp(workflowId: string): Promise<void> {
    const giveUpAt = Date.now() + FIRST_TASK_MS;
    do await sleep(100);
    while (
      Date.now() < giveUpAt &&
      (await describeIfAny(service, workflowId))?.raw.pendingWorkflowTask
    );
  }

  return {
    /** True if its time ran out first. */
    resumeOutdated: (): Promise<boolean> =>
      attempt(service, null, async ({ startedAt }) => {
        const isOver = (): boolean =>
          Date.now() - startedAt > LONGEST_SLICE_MS || Context.current().cancellationSignal.aborted;
        const failures: unknown[] = [];
        // One that fails holds up no other.
        const each = async <Item>(
          items: Item[],
          atOnce: number,
          work: (item: Item) => Promise<void>,
        ): Promise<void> => {
          const some = pLimit(atOnce);
          const tryOn = async (item: Item): Promise<unknown> =>
            isOver() || work(item).catch((error: unknown) => failures.push(error));
          await Promise.all(items.map((item) => some(tryOn, item)));
        };
        const running = (await listRunning().catch(unlessUnimplemented)) ?? [];
        const runs = running.filter((run) => !isMarked(run));
        const ofTypes = (types: readonly string[]): WorkflowExecutionInfo[] =>
          types.flatMap((wanted) => runs.filter(({ type }) => type === wanted));
        const urgent = RESUMED.filter((command) => isUrgent({ id: '', command }));

        // Every Stow waits for its arbiter, and any message starts the next one.
        await each(ofTypes(['Dish']), AT_ONCE.terminated, endRun);
        await each(ofTypes(GUARDS), AT_ONCE.started, ({ workflowId }) =>
          givePriority(workflowId, PRIORITY.guard),
        );
        await each(ofTypes([...new Set([...urgent, ...RESUMED])]), AT_ONCE.started, resume);
        await each(ofTypes(['ObservationGuard']), AT_ONCE.terminated, endRun);
        await each(ownDishes(dependencies), AT_ONCE.started, startArbiter);
        await dependencies.keeper.wake();
        if (failures.length > 0)
          throw new Error(
            `${failures.length} runs could not be resumed yet: ${messageOf(failures[0])}`,
          );
        return isOver();
      }),
  };
}

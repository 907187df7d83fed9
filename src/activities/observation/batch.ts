/** The activity that takes a task queue's dishes through one step of their observation. */
import { randomUUID } from 'node:crypto';
import { Context } from '@temporalio/activity';
import { PRIORITY, WORKFLOW_TASK_TIMEOUT } from '../../domain/contract/names.js';
import { unabridged } from '../../domain/observation/abridged-leg.js';
import {
  CUT_SHORT,
  type BatchPart,
  type BatchResult,
  type BatchWork,
  type Handover,
} from '../../domain/observation/batch.js';
import type { Leg } from '../../domain/observation/leg.js';
import type { Roster } from '../../domain/observation/orders.js';
import { attempt } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';
import { PartRunner } from './part-runner.js';
import { together } from './together.js';

/** How much longer than most a dish may take. Those that must travel differ more. */
const GRACE_MS = { prepare: 3000, finish: 3000, tune: 1500, look: 1500, load: 1500, halt: 1500 };
/** What a slew may take beyond its time at full rate. */
const SETTLING_MS = 6000;
/** The observation's last steps would otherwise wait behind a task for each dish. */
const HEAD_START_MS_PER_DISH = 10;
const UNANSWERED: Omit<BatchResult, 'step'> = { trouble: 'it did not answer', inDoubt: true };

const inFull = (work: BatchWork): BatchWork<Leg> =>
  ('leg' in work && work.leg ? { ...work, leg: unabridged(work.leg) } : work) as BatchWork<Leg>;

export function batchActivities(dependencies: Dependencies) {
  const { service, keeper } = dependencies;

  /** From here, as nothing else would end the workflows of an observation that is terminated now. */
  async function dismiss(parts: BatchPart[], results: Record<string, BatchResult>) {
    keeper.wakeSoon(...parts.map(({ dish }) => dish));
    const [roster, handovers]: [Roster, Record<string, Handover>] = [{}, {}];
    for (const { id, dish, steps = [] } of parts) {
      const result = results[dish];
      if (!result || result.trouble) continue;
      roster[id] = dish;
      handovers[dish] = { steps: [...steps, result.step], isReleased: true };
    }
    const count = Object.keys(roster).length;
    if (count === 0) return;
    await service.client.workflow.start('Dismissal', {
      workflowId: `dismissal:${randomUUID()}`,
      taskQueue: service.taskQueue,
      args: [roster, handovers],
      startDelay: HEAD_START_MS_PER_DISH * count,
      workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
      priority: PRIORITY.oneOfMany,
      staticSummary: 'Ends the workflows of dishes that an observation has let go',
    });
  }

  return {
    /** By dish. If it is cancelled, it returns what it has. It must not be retried. */
    runBatch: (work: BatchWork, parts: BatchPart[]): Promise<Record<string, BatchResult>> =>
      attempt(service, null, async (current) => {
        const signal = Context.current().cancellationSignal;
        const dishes = parts.map((part) => new PartRunner(dependencies, current, part));
        const whole = inFull(work);
        const graceMs = GRACE_MS[work.kind];
        // A dish that drops out is stopped first, so one that only had further to go is waited for.
        const moreMs = ({ arrivesAt }: PartRunner): number => {
          const leftMs = arrivesAt + SETTLING_MS - Date.now();
          return work.kind === 'prepare' && leftMs <= 1000 * work.patience ? leftMs : 0;
        };
        const outcomes = await together(dishes, { graceMs, signal, moreMs }, (dish, stop) =>
          dish.run(whole, stop),
        );
        const results: Record<string, BatchResult> = {};
        for (const [index, { part, step }] of dishes.entries()) {
          const outcome = outcomes[index] ?? UNANSWERED;
          const trouble = outcome.trouble && signal.aborted ? CUT_SHORT : outcome.trouble;
          results[part.dish] = {
            ...outcome,
            trouble,
            step: { ...step, at: step.at || Date.now() },
          };
        }
        if (work.kind === 'finish') await dismiss(parts, results);
        return results;
      }),
  };
}

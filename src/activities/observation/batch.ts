/** The activity that takes a task queue's dishes through one step of their observation. */
import { Context } from '@temporalio/activity';
import { unabridged } from '../../domain/observation/abridged-leg.js';
import {
  CUT_SHORT,
  type BatchPart,
  type BatchResult,
  type BatchWork,
} from '../../domain/observation/batch.js';
import type { Leg } from '../../domain/observation/leg.js';
import { FINISH, type Order } from '../../domain/observation/orders.js';
import { signalIfRunning } from '../../temporal/service.js';
import { attempt } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';
import { PartRunner } from './part-runner.js';
import { eachOf } from './messages.js';
import { together } from './together.js';

/** How much longer than most a dish may take. Those that must travel differ more. */
const GRACE_MS = { prepare: 3000, finish: 3000, tune: 1500, look: 1500, load: 1500, halt: 1500 };
const UNANSWERED: Omit<BatchResult, 'step'> = { trouble: 'it did not answer', inDoubt: true };

const inFull = (work: BatchWork): BatchWork<Leg> =>
  ('leg' in work && work.leg ? { ...work, leg: unabridged(work.leg) } : work) as BatchWork<Leg>;

export function batchActivities(dependencies: Dependencies) {
  const { service, keeper } = dependencies;

  /** From here, as nothing else would end the workflows of an observation that is terminated now. */
  async function tellReleased(parts: BatchPart[], results: Record<string, BatchResult>) {
    keeper.wakeSoon(...parts.map(({ dish }) => dish));
    await eachOf(parts, async ({ id, dish, steps = [] }) => {
      const result = results[dish];
      if (!result || result.trouble) return;
      const handover = { steps: [...steps, result.step], isReleased: true };
      await signalIfRunning(service, id, 'order', { ...FINISH, handover } satisfies Order);
    });
  }

  return {
    /** By dish. If it is cancelled, it returns what it has. It must not be retried. */
    runBatch: (work: BatchWork, parts: BatchPart[]): Promise<Record<string, BatchResult>> =>
      attempt(service, null, async (current) => {
        const signal = Context.current().cancellationSignal;
        const dishes = parts.map((part) => new PartRunner(dependencies, current, part));
        const whole = inFull(work);
        const outcomes = await together(
          dishes,
          { graceMs: GRACE_MS[work.kind], signal },
          (dish, stop) => dish.run(whole, stop),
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
        if (work.kind === 'finish') await tellReleased(parts, results);
        return results;
      }),
  };
}

/** What a new arbiter takes over from the dish's last one, which someone must have terminated. */
import { arbiterId } from '../../domain/contract/names.js';
import { freshArbiterState, type ArbiterState } from '../../domain/dish/arbiter-state.js';
import { FRESH_STANDING } from '../../domain/dish/holds.js';
import { holdsIn } from '../../domain/release-0.1/arbiter-state.js';
import type { ArbiterMemo } from '../../temporal/arbiter-link.js';
import { quoted } from '../../temporal/search-attributes.js';
import { attempt } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';

const REPLAY_MS = 10_000;

export function recoveryActivities({ service, devices }: Dependencies) {
  const { client } = service;

  /** For an arbiter that was started by hand, or by release 0.1.0, and so was not told. Newest first. */
  async function searchForRuns(dish: string, ownRun: string): Promise<string[]> {
    const runs = [];
    const query = `WorkflowId = ${quoted(arbiterId(dish))} AND ExecutionStatus != 'ContinuedAsNew'`;
    for await (const run of client.workflow.list({ query }))
      if (run.runId !== ownRun) runs.push(run);
    return runs
      .sort((a, b) => b.startTime.getTime() - a.startTime.getTime())
      .map(({ runId }) => runId);
  }

  async function stateOf(dish: string, runId: string): Promise<ArbiterState | undefined> {
    const handle = client.workflow.getHandle(arbiterId(dish), runId);
    const memo = (await handle.describe()).memo?.dish as ArbiterMemo | undefined;
    if (!memo) return undefined;
    // A replay gives the queue too. Where the history cannot replay, the memo has the rest.
    const replayed = client.withDeadline(Date.now() + REPLAY_MS, () =>
      handle.query<ArbiterState | null>('state'),
    );
    const holds = memo.holds ?? holdsIn(memo.memory, 0);
    return (
      (await replayed.catch(() => null)) ??
      freshArbiterState(memo.memory, { ...FRESH_STANDING, holds })
    );
  }

  return {
    /** `predecessor` is null where there was none. The result is null for a dish that the site lacks. */
    recoverArbiter: (
      dish: string,
      runId: string,
      predecessor?: string | null,
    ): Promise<ArbiterState | null> =>
      attempt(service, null, async () => {
        const runs =
          predecessor === undefined ? await searchForRuns(dish, runId) : [predecessor ?? []].flat();
        for (const run of runs) {
          const state = await stateOf(dish, run);
          if (state) return state;
        }
        return Object.hasOwn(devices.site.dishes, dish) ? freshArbiterState() : null;
      }),
  };
}

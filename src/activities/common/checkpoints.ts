/** Keeping a checkpoint, and finding the one that a run goes on from. */
import { Context } from '@temporalio/activity';
import type { Checkpoint, StoredCheckpoint } from '../../domain/checkpoint/checkpoint.js';
import type { Journal } from '../../domain/checkpoint/journal.js';
import { checkpointOf } from '../../domain/checkpoint/read.js';
import { messageOf, StoreUnreachable } from '../../domain/common/errors.js';
import { dishOfArbiter } from '../../domain/contract/names.js';
import { freshArbiterState } from '../../domain/dish/arbiter-state.js';
import { within } from '../../opcua/deadline.js';
import { readJournal } from '../../temporal/journal.js';
import { quoted } from '../../temporal/search-attributes.js';
import { cancelIfRunning } from '../../temporal/service.js';
import { attempt } from './attempt.js';
import type { Dependencies } from './dependencies.js';

const SMALL_BYTES = 16_000;
/** The workflow's next order waits for the store, and may be to stop the dishes. */
const STORE_MS = 500;

function caller(): { workflowId: string; runId: string } {
  const { workflowId = '', runId = '' } = Context.current().info.workflowExecution ?? {};
  return { workflowId, runId };
}

export function checkpointActivities({ service, devices, store }: Dependencies) {
  /** An arbiter that was started by hand, or by release 0.1.0, was not told of its predecessor. */
  async function searchForPredecessor({ id, startedAt }: Journal): Promise<string | undefined> {
    const query = `WorkflowId = ${quoted(id)} AND ExecutionStatus != 'ContinuedAsNew'`;
    let latest = { runId: undefined as string | undefined, time: 0 };
    for await (const { runId, startTime } of service.client.workflow.list({ query })) {
      const time = startTime.getTime();
      if (time > latest.time && time < startedAt) latest = { runId, time };
    }
    return latest.runId;
  }

  async function predecessorOf(journal: Journal): Promise<Journal | undefined> {
    const told = journal.memo.predecessor as string | undefined;
    const runId = told === undefined ? await searchForPredecessor(journal) : told;
    return runId ? readJournal(service, journal.id, runId) : undefined;
  }

  return {
    /** Its result is what the history keeps. If the store fails, that is the whole of it. */
    async keepCheckpoint(checkpoint: Checkpoint): Promise<Checkpoint | StoredCheckpoint> {
      const [json, { workflowId }] = [JSON.stringify(checkpoint), caller()];
      if (json.length < SMALL_BYTES) return checkpoint;
      try {
        const stored = await within(
          STORE_MS,
          store.checkpoints.put(workflowId, json),
          () => new Error(),
        );
        store.checkpoints.removeOlder(workflowId).catch(() => undefined);
        return stored;
      } catch {
        return checkpoint;
      }
    },

    /** It waits for as long as it takes: work that cannot be resumed must not pass for work that failed. */
    findCheckpoint: (): Promise<Checkpoint> =>
      attempt(service, null, async () => {
        const { workflowId: id, runId } = caller();
        try {
          const own = await readJournal(service, id, runId);
          if (!own) throw new Error('Temporal does not have this run');
          // The run hears its own signals for itself.
          const checkpoint = await checkpointOf(
            { ...own, events: [], firstTaskEnd: undefined },
            {
              journalOf: (run) => readJournal(service, id, run),
              fetch: (stored) => store.checkpoints.get(stored),
              predecessorOf,
            },
          );
          const isNewArbiter =
            own.type === 'Dish' &&
            !checkpoint.state &&
            Object.hasOwn(devices.site.dishes, dishOfArbiter(id));
          return isNewArbiter ? { ...checkpoint, state: freshArbiterState() } : checkpoint;
        } catch (error) {
          throw new StoreUnreachable(`its checkpoint cannot be read: ${messageOf(error)}`);
        }
      }),

    cancelItself: (): Promise<void> =>
      attempt(service, null, () => cancelIfRunning(service, caller().workflowId)),
  };
}

/** Getting a turn on a dish, and giving it back. */
import type { ArbiterState, ClaimAnswer, Release, Ticket } from '../../domain/dish/arbiter.js';
import { freshArbiterState } from '../../domain/dish/arbiter.js';
import { checkRequest, COMMAND_NAMES, commandNamed } from '../../domain/command/table.js';
import { arbiterId, type Interruption } from '../../domain/contract/names.js';
import { FRESH_MEMORY, type MemoryChanges } from '../../domain/dish/memory.js';
import { InputError } from '../../domain/common/errors.js';
import { ArbiterLink, stillStands, type ArbiterMemo } from '../../temporal/arbiter-link.js';
import { quoted } from '../../temporal/search-attributes.js';
import { endedAmong } from '../../temporal/service.js';
import { attempt } from '../common/attempt.js';
import { mustServe, type Dependencies } from '../common/dependencies.js';

export type TurnTicket = Ticket & { submittedAt: number };

export interface Admission {
  dish: string;
  timeLimit?: number;
  answer: ClaimAnswer;
}

const RECOVERY_QUERY_MS = 10_000;

export function turnActivities(dependencies: Dependencies) {
  const { service, devices } = dependencies;
  const arbiterOf = (dish: string): ArbiterLink => new ArbiterLink(service, dish);

  async function claim(dish: string, ticket: TurnTicket): Promise<ClaimAnswer> {
    const arbiter = arbiterOf(dish);
    if (ticket.command === 'SetStowMode') {
      // Stow never asks the arbiter. Its first step gives notice.
      return {
        verdict: 'granted',
        memory: FRESH_MEMORY,
        sessionId: null,
        clockStart: ticket.submittedAt,
        stowWasKnown: true,
      };
    }
    const answer = await arbiter.claim(ticket);
    if (
      answer.verdict !== 'reserved' ||
      (await stillStands(service, answer.reservation, answer.holder))
    )
      return answer;
    await arbiter.abandon(answer.reservation);
    return claim(dish, ticket);
  }

  return {
    /** Checks a request, which may come from any Temporal client, and asks for the dish. */
    takeTurn: (ticket: TurnTicket, request: unknown): Promise<Admission> =>
      attempt(service, null, async () => {
        const command = commandNamed(ticket.command);
        if (!(COMMAND_NAMES as string[]).includes(ticket.command))
          throw new InputError(`The workflow type must be spelt ${command}`);
        const { dish, timeLimit } = checkRequest(command, request);
        mustServe(dependencies, dish);
        return { dish, timeLimit, answer: await claim(dish, ticket) };
      }),

    claimTurn: (dish: string, ticket: TurnTicket): Promise<ClaimAnswer> =>
      attempt(service, null, () => claim(dish, ticket)),

    /** With `commit`, waits until the changes are kept, and says why if they were not. */
    releaseTurn: (
      dish: string,
      release: Release,
      commit: boolean,
    ): Promise<Interruption | undefined> =>
      attempt(service, null, async () => {
        if (commit) return arbiterOf(dish).commit(release);
        await arbiterOf(dish).release(release);
        return undefined;
      }),

    amendDish: (dish: string, id: string, changes: MemoryChanges): Promise<void> =>
      attempt(service, null, () => arbiterOf(dish).amend(id, changes)),

    findEnded: (workflowIds: string[]): Promise<string[]> =>
      attempt(service, null, () => endedAmong(service, workflowIds)),

    /** The state of the dish's last arbiter, which someone must have terminated. Null: no such dish. */
    recoverArbiter: (dish: string, runId: string): Promise<ArbiterState | null> =>
      attempt(service, null, async () => {
        const { client } = service;
        const runs = [];
        for await (const run of client.workflow.list({
          query: `WorkflowId = ${quoted(arbiterId(dish))} AND ExecutionStatus != 'ContinuedAsNew'`,
        })) {
          if (run.runId !== runId) runs.push(run);
        }
        for (const run of runs.sort((a, b) => b.startTime.getTime() - a.startTime.getTime())) {
          const handle = client.workflow.getHandle(run.workflowId, run.runId);
          const memo = (await handle.describe()).memo?.dish as ArbiterMemo | undefined;
          if (!memo) continue;
          // A replay gives the queue too. Where the history cannot replay, the memo has the rest.
          const replayed = client.withDeadline(Date.now() + RECOVERY_QUERY_MS, () =>
            handle.query<ArbiterState | null>('state'),
          );
          return (await replayed.catch(() => null)) ?? freshArbiterState(memo.memory);
        }
        return Object.hasOwn(devices.site.dishes, dish) ? freshArbiterState() : null;
      }),
  };
}

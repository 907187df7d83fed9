import type { CommandRecord } from '../../domain/command/record.js';
import type { Verdict } from '../../activities/release-0.1/index.js';
import type { CommandPlan } from '../../domain/command/plan.js';
import { ResultCode } from '../../domain/vocabulary.js';
import { CommandLog } from '../command/log.js';
import { Executor } from './executor.js';
import { forwardIfMisplaced } from '../command/forwarding.js';
import { handedOn } from '../common/history.js';
import { endedBy, ending, outcomeOf } from '../common/outcome.js';
import { localFirst } from '../common/steps.js';
import { Turn, type TurnState } from './turn.js';

const REFUSALS = {
  'not-allowed': 'NotAllowed',
  failed: 'DeviceRefusal',
  aborted: 'DishStowed',
} as const;

/** Every dish command, under its own workflow type: wait for the dish, plan, act, let go. */
export async function command(
  request: unknown,
  carried?: { record: CommandRecord; turn: TurnState },
): Promise<CommandRecord> {
  const log = new CommandLog(request, handedOn(carried)?.record);
  const turn = new Turn(undefined, handedOn(carried)?.turn);
  const executor = new Executor(turn, log);
  let plan: CommandPlan | undefined;
  try {
    await turn.whileHeld(async () => {
      const { dish, timeLimit, answer } = await localFirst('Check, and ask for the dish').takeTurn(
        turn.ticket,
        request,
      );
      await turn.wait(dish, { first: answer, timeLimit, onQueued: (ahead) => log.queued(ahead) });
      plan = await planCommand(turn, turn.ticket.command, request);
      log.started();
      await executor.carryOut(plan);
    });
    const outcome = {
      status: 'COMPLETED',
      code: ResultCode.OK,
      reason: plan?.remark ?? '',
    } as const;
    await turn.release({ changes: plan?.changes, outcome });
    return log.completed(outcome.reason);
  } catch (error) {
    await forwardIfMisplaced(error, request, { record: log.record, turn: turn.state });
    const outcome = turn.earlierOutcome ?? outcomeOf(error);
    if (outcome.status === 'COMPLETED') return log.completed(outcome.reason);
    await executor.cleanUp(error, plan?.undo);
    // Cancelled before its first step, it may still hold the place that its client took for it.
    if (!endedBy(error, 'InputError')) await turn.release({ dish: log.record.dish, outcome });
    throw log.ended(outcome);
  }
}

async function planCommand(turn: Turn, name: string, request: unknown): Promise<CommandPlan> {
  const { memory, stowWasKnown, job } = turn;
  const planJob = { command: name, request, memory, stowWasKnown, deadline: job.deadline };
  const { verdict, stowed } = await localFirst('Read the dish, and plan').planCommand(planJob);
  if (stowed !== undefined) turn.sawStow(stowed);
  return planOf(verdict);
}

function planOf(verdict: Verdict): CommandPlan {
  if (verdict.kind === 'run') return verdict.plan;
  throw ending(REFUSALS[verdict.kind], verdict.reason);
}

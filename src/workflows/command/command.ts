import { patched, workflowInfo } from '@temporalio/workflow';
import { stowStructure } from '../../domain/command/plan.js';
import type { CommandRecord } from '../../domain/command/record.js';
import { readArrayStowMemo } from '../../domain/contract/messages.js';
import { isStowTicket } from '../../domain/dish/ticket.js';
import { ResultCode } from '../../domain/vocabulary.js';
import { handedOn } from '../common/history.js';
import { localFirst } from '../common/steps.js';
import { Turn, type TurnState } from '../dish/turn.js';
import { HOLDS_PATCH, replay } from '../release-0.1/index.js';
import { Executor } from './executor.js';
import { forwardIfMisplaced } from './forwarding.js';
import { CommandLog } from './log.js';

/** Every dish command, under its own workflow type: wait for the dish, plan, act, let go. */
export async function command(
  request: unknown,
  carried?: { record: CommandRecord; turn: TurnState },
): Promise<CommandRecord> {
  if (!patched(HOLDS_PATCH)) return replay('command', request, carried);
  const log = new CommandLog(request, handedOn(carried)?.record);
  const turn = new Turn(
    log,
    readArrayStowMemo(workflowInfo().memo?.arrayStow),
    handedOn(carried)?.turn,
  );
  try {
    const { changes, remark = '' } = await turn.whileHeld(async () => {
      await turn.admit(
        await localFirst('Check, and ask for the dish').admitCommand(turn.ticket, request),
      );
      const plan = turn.planFrom(
        await localFirst('Read the dish, and plan').ruleOnCommand(turn.planningJob, request),
      );
      log.started();
      await new Executor(turn, log).carryOut(plan);
      return plan;
    });
    turn.hasSetMoving = false;
    await turn.finish(changes, { status: 'COMPLETED', code: ResultCode.OK, reason: remark });
    return log.completed(remark);
  } catch (error) {
    await forwardIfMisplaced(error, request, { record: log.record, turn: turn.state });
    const outcome = await turn.end(error);
    if (outcome.status !== 'COMPLETED') throw log.ended(outcome);
    if (isStowTicket(turn.ticket) && !log.record.startedAt) {
      log.started();
      log.subCommandCompleted(log.subCommandStarted(stowStructure), stowStructure.goal);
    }
    return log.completed(outcome.reason);
  }
}

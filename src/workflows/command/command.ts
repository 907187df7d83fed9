import { workflowInfo } from '@temporalio/workflow';
import type { CommandState } from '../../domain/checkpoint/states.js';
import { stowStructure } from '../../domain/command/plan.js';
import type { CommandRecord } from '../../domain/command/record.js';
import { readArrayStowMemo } from '../../domain/contract/messages.js';
import { isStowTicket } from '../../domain/dish/ticket.js';
import { ResultCode } from '../../domain/vocabulary.js';
import { keepCheckpoints, restore } from '../common/checkpoint.js';
import { localFirst, REPEATED } from '../common/steps.js';
import { Turn } from '../dish/turn.js';
import { Executor } from './executor.js';
import { forwardIfMisplaced } from './forwarding.js';
import { CommandLog } from './log.js';

/** Every dish command, under its own workflow type: wait for the dish, plan, act, let go. */
export async function command(request: unknown, checkpoint?: unknown): Promise<CommandRecord> {
  const earlier = await restore<CommandState>(checkpoint);
  const log = new CommandLog(request, earlier?.record);
  const turn = new Turn(log, readArrayStowMemo(workflowInfo().memo?.arrayStow), earlier?.turn);
  const executor = new Executor(turn, log);
  let plan = earlier?.plan;
  keepCheckpoints('small', (): CommandState => ({ record: log.record, turn: turn.state, plan }));
  try {
    const { changes, remark = '' } = await turn.whileHeld(async () => {
      await turn.admit(
        await localFirst('Check, and ask for the dish').admitCommand(turn.ticket, request),
      );
      if (!plan) {
        await turn.stopWhatItTookOver();
        plan = turn.planFrom(
          await localFirst('Read the dish, and plan').ruleOnCommand(turn.planningJob, request),
        );
        log.started();
        executor.begin(plan);
      }
      await executor.carryOut(plan, plan === earlier?.plan ? REPEATED : undefined);
      return plan;
    });
    turn.hasSetMoving = false;
    await turn.finish(changes, { status: 'COMPLETED', code: ResultCode.OK, reason: remark });
    return log.completed(remark);
  } catch (error) {
    await forwardIfMisplaced(error, request);
    const outcome = await turn.end(error);
    if (outcome.status !== 'COMPLETED') throw log.ended(outcome);
    if (isStowTicket(turn.ticket) && !log.record.startedAt) {
      log.started();
      log.subCommandCompleted(log.subCommandStarted(stowStructure), stowStructure.goal);
    }
    return log.completed(outcome.reason);
  }
}

/** Carries out a plan. It knows no command by name: those are rows of the command table. */
import { CancellationScope, isCancellation } from '@temporalio/workflow';
import type { SliceJob, SliceOutcome, StagesProgress } from '../../activities/release-0.1/index.js';
import {
  stopOwnMotion,
  type Awaited,
  type CommandPlan,
  type SubCommand,
} from '../../domain/command/plan.js';
import type { CommandLog } from '../command/log.js';
import { endedBy, ending, outcomeOf } from '../common/outcome.js';
import { sending, causeOf, localFirst, watching } from '../common/steps.js';
import type { Turn } from './turn.js';

const CLEAN_UP_MS = 30_000;
const WATCH_MS = 20_000;
/** Long enough for the horn. */
const STOW_AT_ONCE_MS = 20_000;

export class Executor {
  constructor(
    private readonly turn: Turn,
    private readonly log: CommandLog,
  ) {}

  async carryOut(plan: CommandPlan): Promise<void> {
    const { stages, awaited, notes = [], travelSeconds = 0 } = plan;
    this.turn.deadline += travelSeconds * 1000;
    for (const note of notes) this.log.say(note);
    for (const stage of stages) {
      const running = this.fanOut(stage);
      if (awaited && stage === stages.at(-1))
        this.log.say(`Awaiting ${awaited[0].toLowerCase()} change to ${awaited[1]}`);
      await running;
    }
    if (awaited) await this.awaitState(awaited);
  }

  /** The same as one activity, which is cheaper and shows less. */
  async carryOutAsOne(
    { stages, notes = [], travelSeconds = 0 }: CommandPlan,
    summary: string,
  ): Promise<void> {
    const { turn, log } = this;
    turn.deadline += travelSeconds * 1000;
    for (const note of [...notes, summary]) log.say(note);
    const id = `${turn.ticket.id}@${Date.now()}`;
    let left: StagesProgress = { stages, cursors: [], structure: turn.structure };
    while (left.stages.length > 0) {
      left = await turn.calling(sending(summary).runStages({ ...turn.job, ...left, id }));
      turn.structure = left.structure;
      turn.sawStow(left.structure.stowed, true);
    }
  }

  /** Leaves nothing of an unfinished command moving, or on its way to the controller. */
  async cleanUp(error: unknown, undo?: SubCommand): Promise<void> {
    // Whatever took the dish from us is stopping it, and a Stop of ours would halt a stow.
    if (undo && (isCancellation(error) || endedBy(error, 'DeadlinePassed'))) await this.halt(undo);
  }

  async halt(undo = stopOwnMotion): Promise<void> {
    const { turn, log } = this;
    const { deadline } = turn;
    turn.deadline = Date.now() + CLEAN_UP_MS;
    try {
      await CancellationScope.nonCancellable(async () => {
        if (turn.inDoubt) {
          const sessionId = await sending('DS Stop, and TakeAuth').fenceOffCalls(turn.job);
          turn.structure = { sessionId, stowed: turn.structure.stowed };
          turn.inDoubt = false;
        }
        await this.run(undo);
      });
    } catch (failure) {
      if (endedBy(failure, 'DishStowed'))
        log.say('No Stop was sent, as the dish is stowed or stowing');
      else
        log.say(
          `The axes could not be stopped, and may still be moving: ${outcomeOf(failure).reason}`,
        );
    } finally {
      turn.deadline = deadline;
    }
  }

  /** Runs sub-commands together. The first to fail ends the others, and is the reason given. */
  private async fanOut(stage: SubCommand[]): Promise<void> {
    const scope = new CancellationScope();
    const failures: unknown[] = [];
    const runOne = (subCommand: SubCommand): Promise<void> =>
      this.run(subCommand).catch((error: unknown) => {
        failures.push(error);
        scope.cancel();
      });
    await scope.run(() => Promise.all(stage.map(runOne)));
    if (failures.length > 0) throw failures[0];
  }

  async run(subCommand: SubCommand): Promise<void> {
    const entry = this.log.subCommandStarted(subCommand);
    try {
      await this.inSlices(entry.id, subCommand);
      this.log.subCommandCompleted(entry, subCommand.goal);
    } catch (error) {
      this.log.subCommandEnded(entry, outcomeOf(error));
      const cause = causeOf(error);
      if (cause && endedBy(error, 'DeviceRefusal', 'DeadlinePassed')) {
        throw ending(
          endedBy(error, 'DeviceRefusal') ? 'DeviceRefusal' : 'DeadlinePassed',
          `${entry.command} on ${entry.device}: ${cause.message}`,
        );
      }
      throw error;
    }
  }

  private async inSlices(id: string, subCommand: SubCommand): Promise<void> {
    const { turn } = this;
    // Stow outlasts any outage, so only the time for which the controller answered is counted.
    let stowAllowanceMs = turn.deadline - turn.ticket.submittedAt;
    let outcome: Omit<SliceOutcome, 'spentMs'> = { state: 'due', cursor: { step: 0 } };
    while (outcome.state !== 'done') {
      const job = {
        ...turn.job,
        id,
        subCommand,
        cursor: outcome.cursor,
        structure: turn.structure,
        notice: turn.isStow && !('structure' in outcome) ? turn.ticket : undefined,
      };
      const slice: SliceOutcome = await (outcome.state === 'waiting'
        ? this.watch(job)
        : this.send(job, turn.isStow && outcome.state === 'due'));
      if (slice.warning) this.log.say(`Warning: ${slice.warning}`);
      if (slice.structure) {
        turn.structure = slice.structure;
        turn.sawStow(slice.structure.stowed, true);
      }
      stowAllowanceMs -= slice.spentMs;
      if (turn.isStow && slice.state !== 'done' && stowAllowanceMs < 0) {
        throw ending(
          'DeadlinePassed',
          slice.cursor.refusal ?? 'the dish was not seen to reach stow in time',
        );
      }
      outcome = slice;
    }
  }

  private send(job: SliceJob, atOnce: boolean): Promise<SliceOutcome> {
    const { device, command } = job.subCommand;
    const summary = `${device} ${command}`;
    const step = atOnce ? localFirst(summary, STOW_AT_ONCE_MS) : sending(summary);
    const sent = step.runSubCommand(job);
    return device === 'DS' ? this.turn.calling(sent) : sent;
  }

  private watch(job: SliceJob): Promise<SliceOutcome> {
    return watching(`Await ${job.subCommand.device} ${job.subCommand.command}`).awaitSubCommand(
      job,
    );
  }

  private async awaitState(awaited: Awaited): Promise<void> {
    const { dish, memory, structure, deadline } = this.turn;
    const job = {
      dish,
      awaited,
      settings: memory.settings,
      stowExpected: structure.stowed,
      deadline,
    };
    const summary = `Await ${awaited.join(' ')}`;
    let reached = await localFirst(summary).awaitDishState({ ...job, sliceMs: 0 });
    // A lost worker may have seen it already, and given the dish to a command that has changed it.
    if (!reached) await this.turn.confirm();
    while (!reached)
      reached = await watching(summary).awaitDishState({ ...job, sliceMs: WATCH_MS });
  }
}

/** Carries out a plan. It knows no command by name: those are rows of the command table. */
import { CancellationScope, CancelledFailure } from '@temporalio/workflow';
import type { Cursor, PlanProgress, PlanSlice } from '../../activities/index.js';
import type { Awaited, CommandPlan, SubCommand } from '../../domain/command/plan.js';
import { isStopTicket, isStowTicket } from '../../domain/dish/ticket.js';
import { endedBy, ending, outcomeOf, type Ending } from '../common/outcome.js';
import { causeOf, localFirst, sending, watching } from '../common/steps.js';
import type { Turn } from '../dish/turn.js';
import type { CommandLog } from './log.js';
import { StageLog } from './stage-log.js';

const WATCH_MS = 20_000;
/** Long enough for a horn that sounds before TakeAuth answers. */
const STOW_AT_ONCE_MS = 20_000;
/** Failures whose message does not say which sub-command met them. */
const UNATTRIBUTED: Ending[] = ['DeviceRefusal', 'PersonAtDish', 'DeadlinePassed'];

const TITLE_CHARACTERS = 300;

const namesOf = (stages: SubCommand[][]): string =>
  stages
    .flat()
    .map(({ device, command }) => `${device} ${command}`)
    .join(', ');

export class Executor {
  constructor(
    private readonly turn: Turn,
    private readonly log: CommandLog,
  ) {}

  /**
   * Each sub-command is a step of its own, so that the record shows it as it runs. It is taken out of
   * the plan when it is done. Those of the first stage begin at `from`.
   */
  async carryOut(plan: CommandPlan, from?: Cursor): Promise<void> {
    const { stages, awaited } = plan;
    for (; stages[0]; stages.shift(), from = undefined) {
      const running = this.fanOut(stages[0], from);
      if (awaited && stages.length === 1)
        this.log.say(`Awaiting ${awaited[0].toLowerCase()} change to ${awaited[1]}`);
      await running;
      // The Stop has got through, and what follows it has the usual time.
      if (isStopTicket(this.turn.ticket)) this.turn.allowTime();
    }
    if (awaited) await this.awaitState(awaited);
  }

  /** The whole plan is one step. With 197 dishes, one for each sub-command would cost too much. */
  async carryOutWhole(plan: CommandPlan, summary: string): Promise<void> {
    this.begin(plan);
    this.log.say(summary);
    const stages = new StageLog(this.log, plan.stages);
    const id = `${this.turn.ticket.id}@${Date.now()}`;
    try {
      await this.execute(id, { stages: plan.stages, cursors: [] }, summary, stages);
    } catch (error) {
      const [details] = causeOf(error)?.details ?? [];
      stages.completed((details as Partial<PlanSlice> | undefined)?.stageEnds);
      stages.cutShort(outcomeOf(error));
      throw error;
    }
  }

  begin({ notes = [], travelSeconds = 0, undo }: CommandPlan): void {
    const { turn } = this;
    if (turn.deadline !== null) turn.deadline += travelSeconds * 1000;
    turn.hasSetMoving ||= undo !== undefined;
    for (const note of notes) this.log.say(note);
  }

  /** Runs sub-commands together. The first to fail ends the others, and is the reason given. */
  private async fanOut(stage: SubCommand[], from?: Cursor): Promise<void> {
    const scope = new CancellationScope();
    const failures: unknown[] = [];
    const runOne = (subCommand: SubCommand): Promise<void> =>
      this.runLogged(subCommand, from).then(
        () => void stage.splice(stage.indexOf(subCommand), 1),
        (error: unknown) => {
          failures.push(error);
          scope.cancel();
        },
      );
    await scope.run(() => Promise.all(stage.map(runOne)));
    if (failures.length > 0) throw failures[0];
  }

  private async runLogged(subCommand: SubCommand, from?: Cursor): Promise<void> {
    const { device, command, goal } = subCommand;
    const entry = this.log.subCommandStarted(subCommand);
    try {
      await this.execute(
        entry.id,
        { stages: [[subCommand]], cursors: from ? [from] : [] },
        `${device} ${command}`,
      );
      this.log.subCommandCompleted(entry, goal);
    } catch (error) {
      this.log.subCommandEnded(entry, outcomeOf(error));
      const type = UNATTRIBUTED.find((each) => endedBy(error, each));
      throw type
        ? ending(type, `${command} on ${device}: ${causeOf(error)?.message ?? ''}`)
        : error;
    }
  }

  /** A slice that may send is waited for if it is cancelled. One that only watches is just dropped. */
  private async execute(
    id: string,
    { stages, cursors }: Omit<PlanProgress, 'state'>,
    summary: string,
    log?: StageLog,
  ): Promise<void> {
    const { turn } = this;
    const callsStructure = stages.flat().some(({ device }) => device === 'DS');
    const isStow = isStowTicket(turn.ticket);
    let left: PlanProgress = { stages, cursors, state: 'due' };
    for (let isFirst = true; left.stages.length > 0; isFirst = false) {
      if (CancellationScope.current().consideredCancelled) throw new CancelledFailure('cancelled');
      const watches = left.state === 'waiting' && turn.deadline !== null;
      const job = { ...turn.job, ...left, id, structure: turn.structure, whole: !!log, watches };
      const title = log
        ? `${summary} (${namesOf(left.stages)})`.slice(0, TITLE_CHARACTERS)
        : summary;
      const send = isStow && isFirst ? localFirst(title, STOW_AT_ONCE_MS) : sending(title);
      const running = (
        watches ? watching(`Await ${log ? namesOf(left.stages.slice(0, 1)) : summary}`) : send
      ).runPlan(job);
      const { structure, warnings, stageEnds, inDoubt, ...progress } = await (callsStructure &&
      !watches
        ? turn.calling(running)
        : running);
      if (callsStructure) turn.saw(structure);
      if (callsStructure && !watches) turn.inDoubt ||= inDoubt;
      for (const warning of warnings) this.log.say(`Warning: ${warning}`);
      log?.completed(stageEnds);
      left = progress;
    }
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

/** Runs a slice of a plan on the devices. It is safe to repeat, on any worker. */
import { CancelledFailure } from '@temporalio/common';
import type { Slice } from '../../devices/procedure/runner.js';
import type { Cursor } from '../../devices/procedure/step.js';
import {
  runSlice,
  type Runner,
  type SliceResult,
  type StructureKnowledge,
} from '../../devices/sub-command.js';
import type { SubCommand } from '../../domain/command/plan.js';
import { DishflowError } from '../../domain/common/errors.js';
import { isStopTicket, isStowTicket, requestOf } from '../../domain/dish/ticket.js';
import { ArbiterLink } from '../../temporal/arbiter-link.js';
import { attempt, LONGEST_SLICE_MS, type Attempt } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';
import { withLeave } from '../dish/leave.js';
import { sessionsOf, type TurnJob } from '../dish/sessions.js';
import { keepStopping, keepStowing } from './alarms.js';

export interface PlanProgress {
  /** What is left. The cursors are those of the first stage. */
  stages: SubCommand[][];
  cursors: (Cursor | null)[];
  /** `waiting`: nothing need be sent until a device has done its part. */
  state: 'due' | 'waiting';
}

export interface PlanJob extends TurnJob, PlanProgress {
  id: string;
  structure: StructureKnowledge;
  /** Go on through the stages, where one slice for each would cost too much. */
  whole: boolean;
  /** Send nothing. */
  watches: boolean;
}

export interface PlanSlice extends PlanProgress {
  structure: StructureKnowledge;
  warnings: string[];
  /** When each stage that it finished did so, in Unix milliseconds. */
  stageEnds: number[];
  /** A call of an earlier attempt may still be on its way. */
  inDoubt: boolean;
}

/** Cancelling waits for a slice that sends, so one that has set the axes moving is short. */
const SENDING_SLICE_MS = 400;

function sliceFor(
  current: Attempt,
  { whole, watches, deadline }: PlanJob,
  { command }: SubCommand,
): Slice {
  if (watches) return { ...current.slice(LONGEST_SLICE_MS), permit: undefined };
  const isPatient = deadline === null ? !current.isLocal : whole && command !== 'Slew';
  return current.slice(
    isPatient ? LONGEST_SLICE_MS : Date.now() - current.startedAt + SENDING_SLICE_MS,
  );
}

/** A Stow that was held up in the network could arrive after the next command has unstowed the dish. */
function mayHaveStrayStow(
  { isRetry, isLocal }: Attempt,
  { ticket, stages, cursors }: PlanJob,
): boolean {
  const followsLocalTry = isStowTicket(ticket) && !isLocal && cursors.length === 0;
  const isRepeat = isRetry || followsLocalTry || ticket.session !== undefined;
  return isRepeat && stages.flat().some(({ command }) => command === 'Stow');
}

export function executionActivities(dependencies: Dependencies) {
  const { service, devices } = dependencies;

  async function runStages(
    current: Attempt,
    job: PlanJob,
    adapt = (runner: Runner) => runner,
  ): Promise<PlanSlice> {
    const { dish, id, ticket } = job;
    const warnings: string[] = [];
    const stageEnds: number[] = [];
    const inDoubt = mayHaveStrayStow(current, job);
    let { structure, cursors } = job;

    /** The first to fail, or to need what a watching slice cannot give, ends the others' wait. */
    async function runStage(stage: SubCommand[]): Promise<SliceResult[]> {
      let isOver = false;
      const run = async (subCommand: SubCommand, index: number): Promise<SliceResult> => {
        const slice = sliceFor(current, job, subCommand);
        const runner = adapt({
          slice: withLeave(dependencies, dish, requestOf(ticket), {
            permit: slice.permit,
            pause: async () => !isOver && slice.pause(),
            holdOff: async () => !isOver && slice.holdOff(),
          }),
          sessions: sessionsOf(service, dish, ticket),
          // No command can unstow a dish in maintenance, and its crew are spared the horn.
          staysStowed: async () =>
            isStowTicket(ticket) &&
            (await new ArbiterLink(service, dish).memo()).memory.maintenance,
          traces: current,
        });
        const cursor = current.cursorFrom(cursors[index] ?? undefined);
        const running = runSlice(devices.of(dish), { id, subCommand, structure, cursor }, runner);
        running.catch(() => (isOver = true));
        const result = await running;
        isOver ||= result.state === 'due';
        structure = result.structure ?? structure;
        if (result.warning) warnings.push(result.warning);
        return result;
      };
      const running = stage.map(run);
      const all = Promise.all(running);
      await Promise.allSettled([all, ...running]);
      return all;
    }

    try {
      for (const [index, stage] of job.stages.entries()) {
        const results = await runStage(stage);
        const left = results.filter(({ state }) => state !== 'done');
        cursors = left.length > 0 ? results.map(({ cursor }) => cursor) : [];
        if (left.length === 0) {
          stageEnds.push(Date.now());
          continue;
        }
        const state = left.every((result) => result.state === 'waiting') ? 'waiting' : 'due';
        return {
          stages: job.stages.slice(index),
          cursors,
          state,
          structure,
          warnings,
          stageEnds,
          inDoubt,
        };
      }
      return { stages: [], cursors, state: 'due', structure, warnings, stageEnds, inDoubt };
    } catch (error) {
      if (error instanceof DishflowError) error.details = { stageEnds };
      // Cancelled between two calls, it can vouch that none of its own is on its way.
      if (!current.isCancelled || !(error instanceof CancelledFailure) || job.watches) throw error;
      return {
        stages: job.stages,
        cursors: [],
        state: 'due',
        structure: { ...structure, stowed: structure.stowed && !current.kept.leftStow },
        warnings,
        stageEnds: [],
        inDoubt: current.isRetry,
      };
    }
  }

  return {
    runPlan: (job: PlanJob): Promise<PlanSlice> =>
      attempt(service, job.deadline, (current) => {
        if (isStowTicket(job.ticket))
          return keepStowing(dependencies, current, job, (adapt) => runStages(current, job, adapt));
        const work = runStages(current, job);
        return isStopTicket(job.ticket) ? keepStopping(dependencies, current, job, work) : work;
      }),
  };
}

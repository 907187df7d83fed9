/** A whole plan as one activity, for arrays: with 197 dishes, one for each sub-command costs too much. */
import { runSlice, type StructureKnowledge } from '../../devices/sub-command.js';
import type { Cursor } from '../../devices/procedure/step.js';
import type { SubCommand } from '../../domain/command/plan.js';
import { attempt, LONGEST_SLICE_MS } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';
import { sessionsOf, type TurnJob } from './sub-commands.js';

export interface StagesProgress {
  /** What is left. The cursors are those of the first stage. */
  stages: SubCommand[][];
  cursors: (Cursor | null)[];
  structure: StructureKnowledge;
}

export type StagesJob = StagesProgress & TurnJob & { id: string };

export function stageActivities({ service, devices }: Dependencies) {
  return {
    runStages: (job: StagesJob): Promise<StagesProgress> =>
      attempt(service, job.deadline, async (current) => {
        let { structure, cursors } = job;
        const failures: unknown[] = [];
        const whole = current.slice(LONGEST_SLICE_MS);
        const slice = {
          ...whole,
          pause: async () => failures.length === 0 && whole.pause(),
          holdOff: async () => failures.length === 0 && whole.holdOff(),
        };
        const run = (subCommand: SubCommand, index: number) =>
          runSlice(
            devices.of(job.dish),
            {
              id: job.id,
              subCommand,
              structure,
              cursor: current.cursorFrom(cursors[index] ?? undefined),
            },
            { slice, sessions: sessionsOf(service, job) },
          ).catch((error: unknown) => void failures.push(error));

        for (const [index, stage] of job.stages.entries()) {
          const results = await Promise.all(stage.map(run));
          if (failures.length > 0) throw failures[0];
          structure = results.find((result) => result?.structure)?.structure ?? structure;
          if (results.some((result) => result?.state !== 'done'))
            return {
              stages: job.stages.slice(index),
              cursors: results.map((result) => result?.cursor ?? null),
              structure,
            };
          cursors = [];
        }
        return { stages: [], cursors, structure };
      }),
  };
}

/** A whole plan as one activity, for arrays: with 197 dishes, one for each sub-command costs too much. */
import type { DishDevices } from '../devices/dish-devices.js';
import { runSlice, type StructureKnowledge } from '../devices/sub-command.js';
import type { Cursor } from '../devices/procedure.js';
import type { SubCommand } from '../domain/commands/plan.js';
import { DeviceRefusal, ControllerRestarted } from '../domain/errors.js';
import { attempt } from './attempt.js';
import type { Dependencies } from './dependencies.js';
import { sessionsOf, WATCHING_SLICE_MS, type TurnJob } from './sub-commands.js';

export interface StagesProgress {
  /** What is left. The cursors are those of the first stage. */
  stages: SubCommand[][];
  cursors: (Cursor | undefined)[];
  structure: StructureKnowledge;
}

export type StagesJob = StagesProgress & TurnJob & { id: string };

/** A controller is back in low power after a restart, so what earlier stages did must be planned again. */
async function explained(
  failure: unknown,
  { DS }: DishDevices,
  stage: SubCommand[],
): Promise<unknown> {
  const needsPower = stage.some(({ command }) => command === 'SetPointMode' || command === 'Slew');
  const now =
    needsPower && failure instanceof DeviceRefusal
      ? await DS.read().catch(() => undefined)
      : undefined;
  return now?.get('lowPower') && now.get('authority') === 'LMC'
    ? new ControllerRestarted('the controller restarted')
    : failure;
}

export function stageActivities({ service, devices }: Dependencies) {
  return {
    runStages: (job: StagesJob): Promise<StagesProgress> =>
      attempt(service, job.deadline, async (current) => {
        const fresh: Cursor = { step: 0, repeated: current.isRetry };
        let { structure } = job;
        let cursors = current.isRetry ? [] : job.cursors;
        const failures: unknown[] = [];
        const slice = {
          permit: () => current.permit(),
          pause: async () => failures.length === 0 && current.pause(WATCHING_SLICE_MS),
        };
        const run = (subCommand: SubCommand, index: number) =>
          runSlice(
            devices.of(job.dish),
            { id: job.id, subCommand, structure, cursor: cursors[index] ?? fresh },
            slice,
            sessionsOf(service, job),
          ).catch((error: unknown) => void failures.push(error));

        for (const [index, stage] of job.stages.entries()) {
          const results = await Promise.all(stage.map(run));
          if (failures.length > 0) throw await explained(failures[0], devices.of(job.dish), stage);
          structure = results.find((result) => result?.structure)?.structure ?? structure;
          if (results.some((result) => result?.state !== 'done'))
            return {
              stages: job.stages.slice(index),
              cursors: results.map((result) => result?.cursor),
              structure,
            };
          cursors = [];
        }
        return { stages: [], cursors, structure };
      }),
  };
}

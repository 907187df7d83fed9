/** Reading the dish before a command and after it. */
import { setTimeout as sleep } from 'node:timers/promises';
import { inUse, readParts, readWhatItGives } from '../../devices/dish-devices.js';
import { STATUS_LAG_MS } from '../../devices/procedure/step.js';
import { can } from '../../domain/command/abilities.js';
import { LOCK_OUT_SECONDS } from '../../domain/command/modes.js';
import { movesDish, ruleOn, underHolds } from '../../domain/command/ruling.js';
import type { Awaited } from '../../domain/command/plan.js';
import type { DeviceRow, DishView } from '../../domain/command/row.js';
import { checkRequest, rowOf, type CommandName } from '../../domain/command/table.js';
import type { DishMemory, DishSettings } from '../../domain/dish/memory.js';
import { configuredBand, dishMode } from '../../domain/dish/state.js';
import { isStopTicket } from '../../domain/dish/ticket.js';
import { DeadlinePassed, DeviceUnreachable, DishStowed } from '../../domain/common/errors.js';
import { leastLeadOf } from '../../domain/site.js';
import { attempt } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';
import { putToHolds, windHold, type Planned, type PlanningJob } from '../dish/holds.js';
import { TOO_LATE_TO_STOW } from '../dish/leave.js';
import { viewForLoad } from './loaded-points.js';
import { offTheSun } from './sun-radius.js';
import { keepStopping } from './alarms.js';

export interface AwaitJob {
  dish: string;
  awaited: Awaited;
  settings: DishSettings;
  stowExpected: boolean;
  deadline: number | null;
  sliceMs: number;
}

export async function viewDish(
  { devices }: Dependencies,
  name: string,
  memory: DishMemory,
  { reads, can: abilities }: Partial<Pick<DeviceRow, 'reads' | 'can'>> = {},
): Promise<DishView> {
  // What stops the dish waits for no value.
  const read = abilities?.includes('stop') ? readWhatItGives : readParts;
  const parts = await read(inUse(devices.of(name), memory.settings, reads));
  const { B5DC } = inUse(devices.of(name), memory.settings);
  return {
    ...memory,
    ...parts,
    name,
    mode: dishMode(parts, memory.maintenance),
    band: configuredBand(parts),
    hasDownConverter: B5DC !== undefined,
    lead: leastLeadOf(devices.site),
  };
}

/** Asked after the dish has been read, so that a silent device is what gets the blame. */
export function refuseIfLate(deadline: number | null): void {
  if (Date.now() > (deadline ?? Infinity))
    throw new DeadlinePassed(
      'its deadline passed before it could start, so the dish was not moved',
    );
}

export function planningActivities(dependencies: Dependencies) {
  const { service, devices } = dependencies;

  /** An Abort may have cut an unstow short. The pins cannot be stopped, so it sees where they end. */
  async function viewForAbort(view: () => Promise<DishView>): Promise<DishView> {
    const dish = await view();
    const { operatingMode, authority, unstowing } = dish.ds;
    const mayLag = operatingMode === 'STOW' && authority === 'LMC' && !unstowing;
    return mayLag ? sleep(STATUS_LAG_MS).then(view) : dish;
  }

  return {
    ruleOnCommand(job: PlanningJob, request: unknown): Promise<Planned> {
      const { ticket, memory, standing, deadline } = job;
      const name = ticket.command as CommandName;
      const row = rowOf(name);
      // A dish that is switched off must not stow when its crew switch it on.
      const planBy = can(ticket, 'lock out')
        ? ticket.submittedAt + 1000 * LOCK_OUT_SECONDS.toPlan
        : undefined;
      return attempt(service, planBy ?? deadline, async (current) => {
        const { dish, input } = checkRequest(name, request);
        if (!('plan' in row)) {
          refuseIfLate(deadline);
          return { ruling: { kind: 'run', plan: row.planBlind(input) }, standing };
        }
        const view = (): Promise<DishView> => viewDish(dependencies, dish, memory, row);
        const viewing = name === 'Abort' ? viewForAbort(view) : view();
        const [found, wind] = await Promise.all([
          isStopTicket(ticket) ? keepStopping(dependencies, current, job, viewing) : viewing,
          movesDish(row, input) ? windHold(dependencies) : undefined,
        ]);
        refuseIfLate(deadline);
        if (name === 'Abort' && found.ds.unstowing && !found.maintenance)
          throw new DeviceUnreachable('the stow pins are on their way out');
        const seen =
          name === 'TrackLoadTable' ? await viewForLoad(service, ticket.id, input, found) : found;
        const ruling = await offTheSun(dependencies, ruleOn(name, input, seen), found);
        if (ruling.kind === 'not-allowed' && found.mode === 'STARTUP')
          throw new DeviceUnreachable('the dish is starting up');
        const isIdle = ruling.kind === 'run' && ruling.plan.stages.length === 0;
        if (!isIdle && Date.now() > (planBy ?? Infinity))
          throw new DeadlinePassed(TOO_LATE_TO_STOW);
        const moves = movesDish(row, input, found) && !isIdle;
        return putToHolds(dependencies, job, { ds: found.ds, wind, moves }, (holds, asked) =>
          underHolds(ruling, holds, asked),
        );
      });
    },

    /** False when the slice ends first. */
    awaitDishState: ({
      dish,
      awaited: [attribute, value],
      settings,
      stowExpected,
      deadline,
      sliceMs,
    }: AwaitJob): Promise<boolean> =>
      attempt(service, deadline, async (current) => {
        do {
          const parts = await readParts(inUse(devices.of(dish), settings));
          if ((attribute === 'dishMode' ? dishMode(parts, false) : configuredBand(parts)) === value)
            return true;
          if (parts.ds.operatingMode === 'STOW' && !stowExpected)
            throw new DishStowed('the dish was stowed while this command ran, and stays stowed');
        } while (await current.pause(sliceMs));
        return false;
      }),
  };
}

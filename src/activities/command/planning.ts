/** Reading the dish before a command and after it. */
import { inUse, readParts, readWhatItGives } from '../../devices/dish-devices.js';
import { ruleOn, movesDish, type Ruling } from '../../domain/command/ruling.js';
import type { Awaited } from '../../domain/command/plan.js';
import type { DeviceRow, DishView } from '../../domain/command/row.js';
import { checkRequest, rowOf, type CommandName } from '../../domain/command/table.js';
import type { DishMemory, DishSettings } from '../../domain/dish/memory.js';
import { configuredBand, dishMode } from '../../domain/dish/state.js';
import { DeadlinePassed, DeviceUnreachable, DishStowed } from '../../domain/common/errors.js';
import { GUARD_SILENT } from '../../domain/guards/wind.js';
import { keepWindGuardRunning, readWind } from '../../temporal/wind-link.js';
import { attempt, type Attempt } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';

export interface PlanJob {
  command: string;
  request: unknown;
  memory: DishMemory;
  stowWasKnown: boolean;
  deadline: number | null;
}

export interface Planned {
  verdict: Ruling;
  /** Left out when the structure was not read. */
  stowed?: boolean;
}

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
  { reads, stops }: Partial<Pick<DeviceRow, 'reads' | 'stops'>> = {},
): Promise<DishView> {
  const read = stops ? readWhatItGives : readParts;
  const parts = await read(inUse(devices.of(name), memory.settings, reads));
  return {
    ...memory,
    ...parts,
    name,
    mode: dishMode(parts, memory.maintenance),
    band: configuredBand(parts),
  };
}

/** Why the wind forbids moving, if it does. */
export async function windHold({ service, devices }: Dependencies): Promise<string | undefined> {
  const wind = await readWind(service, devices.site.wind);
  if (wind?.hold !== GUARD_SILENT) return wind?.hold ?? undefined;
  await keepWindGuardRunning(service);
  throw new DeviceUnreachable(GUARD_SILENT);
}

/** Asked after the dish has been read, so that a silent device is what gets the blame. */
export function refuseIfLate({ isLate }: Attempt): void {
  if (isLate)
    throw new DeadlinePassed(
      'its deadline passed before it could start, so the dish was not moved',
    );
}

export function planningActivities(dependencies: Dependencies) {
  const { service, devices } = dependencies;
  return {
    planCommand: ({
      command,
      request,
      memory,
      stowWasKnown,
      deadline,
    }: PlanJob): Promise<Planned> =>
      attempt(service, deadline, async (current) => {
        const name = command as CommandName;
        const { dish, input } = checkRequest(name, request);
        const row = rowOf(name);
        if (!('plan' in row)) {
          refuseIfLate(current);
          return { verdict: { kind: 'run', plan: row.planBlind(input) } };
        }
        const [view, hold] = await Promise.all([
          viewDish(dependencies, dish, memory, row),
          movesDish(row, input) ? windHold(dependencies) : undefined,
        ]);
        refuseIfLate(current);
        const verdict = ruleOn(name, input, view, { windHold: hold, stowWasKnown });
        if (verdict.kind === 'not-allowed' && view.mode === 'STARTUP')
          throw new DeviceUnreachable('the dish is starting up');
        return { verdict, stowed: view.ds.operatingMode === 'STOW' || view.ds.stowing };
      }),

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

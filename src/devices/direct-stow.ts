/** Stows a dish with no Temporal and no worker. */
import { setTimeout as sleep } from 'node:timers/promises';
import { stowStructure } from '../domain/command/plan.js';
import { CallRefused, DeadlinePassed, DeviceUnreachable } from '../domain/common/errors.js';
import type { DishDevices } from './dish-devices.js';
import { UNSHARED } from './ds/authority.js';
import { isPutAway } from './ds/steps.js';
import { STATUS_LAG_MS } from './procedure/step.js';
import { runSlice, type Runner, type SubCommandJob } from './sub-command.js';

export interface DirectStowOptions {
  /** How long to keep trying a controller that does not answer. */
  patienceMs: number;
  /** Return once the controller has accepted, without waiting for the dish to arrive. */
  acceptedIsEnough: boolean;
}

const ARRIVAL_MS = 300_000;
const POLL_MS = 100;

/** Resolves with what was done; rejects with why not. */
export async function stowDirectly(
  devices: DishDevices,
  { patienceMs, acceptedIsEnough }: DirectStowOptions,
  afterEachTry: () => unknown,
): Promise<string> {
  const began = Date.now();
  let heardAt = began;
  let job: SubCommandJob = {
    id: 'direct',
    subCommand: stowStructure,
    cursor: { step: 0 },
    structure: { sessionId: null, stowed: false },
  };
  const endSlice = (): Promise<boolean> => Promise.resolve(false);
  const runner: Runner = {
    slice: { permit: () => Promise.resolve(), pause: endSlice, holdOff: endSlice },
    sessions: UNSHARED,
    // The dish may be in maintenance, where the horn would sound among its crew for nothing.
    staysStowed: () => sleep(STATUS_LAG_MS).then(async () => isPutAway(await devices.DS.read())),
  };

  for (;;) {
    try {
      const {
        state,
        cursor,
        structure = job.structure,
      } = await runSlice(devices, job, runner).finally(() => void afterEachTry());
      if (state === 'done') return 'the dish is stowed';
      if (acceptedIsEnough && state === 'waiting' && !cursor.refusal)
        return 'the controller has accepted Stow';
      job = { ...job, cursor, structure };
      heardAt = Date.now();
      if (heardAt - began > ARRIVAL_MS)
        throw new DeadlinePassed(cursor.refusal ?? 'the dish has not reached stow in 5 minutes');
    } catch (error) {
      const mayPass = error instanceof DeviceUnreachable || error instanceof CallRefused;
      if (!mayPass || Date.now() - heardAt > patienceMs) throw error;
      job = { ...job, cursor: { step: 0, repeated: true } };
    }
    await sleep(POLL_MS);
  }
}

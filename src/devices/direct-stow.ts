/** Stows a dish with no Temporal and no worker. */
import { setTimeout as sleep } from 'node:timers/promises';
import { stowStructure } from '../domain/commands/plan.js';
import { DeadlinePassed, DeviceUnreachable } from '../domain/errors.js';
import type { DishDevices } from './dish-devices.js';
import { UNSHARED } from './ds-authority.js';
import type { Cursor } from './procedure.js';
import { runSlice } from './sub-command.js';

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
): Promise<string> {
  const began = Date.now();
  let heardAt = began;
  let progress = {
    cursor: { step: 0 } as Cursor,
    structure: { sessionId: null as number | null, stowed: false },
  };
  const slice = { permit: () => Promise.resolve(), pause: () => Promise.resolve(false) };

  for (;;) {
    try {
      const job = { id: 'direct', subCommand: stowStructure, ...progress };
      const {
        state,
        cursor,
        structure = job.structure,
      } = await runSlice(devices, job, slice, UNSHARED);
      if (state === 'done') return 'the dish is stowed';
      if (acceptedIsEnough) return 'the controller has accepted Stow';
      progress = { cursor, structure };
      heardAt = Date.now();
      if (heardAt - began > ARRIVAL_MS)
        throw new DeadlinePassed(
          'the controller accepted Stow, but the dish has not arrived in 5 minutes',
        );
    } catch (error) {
      if (!(error instanceof DeviceUnreachable) || Date.now() - heardAt > patienceMs) throw error;
      progress.cursor = { step: 0, repeated: true };
    }
    await sleep(POLL_MS);
  }
}

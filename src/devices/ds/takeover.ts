/** A person can take a dish and give it up again between two readings. All they leave is a vacancy. */
import { setTimeout as sleep } from 'node:timers/promises';
import { isVacated, type DsState } from '../../domain/dish/state.js';
import type { DsModel } from '../../domain/models/ds.js';
import type { Device } from '../../opcua/device.js';
import { STATUS_LAG_MS } from '../procedure/step.js';
import { HORN_MS } from './authority.js';
import { dsState } from './state.js';

/**
 * For whoever had authority, since `takenAt`. A status may be late to show it, and some controllers
 * show it only after the horn.
 */
export async function wasTakenOver(
  DS: Device<DsModel>,
  first: DsState,
  takenAt = 0,
): Promise<boolean> {
  if (!isVacated(first)) return false;
  do {
    await sleep(STATUS_LAG_MS);
    if (!isVacated(dsState(await DS.read()))) return false;
  } while (Date.now() - takenAt < HORN_MS);
  return true;
}

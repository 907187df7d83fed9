/** A person can take a dish and give it up again between two readings. All they leave is a vacancy. */
import { setTimeout as sleep } from 'node:timers/promises';
import { isVacated, type DsState } from '../../domain/dish/state.js';
import type { DsModel } from '../../domain/models/ds.js';
import type { Device } from '../../opcua/device.js';
import { STATUS_LAG_MS } from '../procedure/step.js';
import { dsState } from './state.js';

/** For whoever had authority. A status may be late to show it, so it is read twice. */
export async function wasTakenOver(DS: Device<DsModel>, first: DsState): Promise<boolean> {
  if (!isVacated(first)) return false;
  await sleep(STATUS_LAG_MS);
  return isVacated(dsState(await DS.read()));
}

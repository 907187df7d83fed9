/** Some controllers give no sign of their own stow. It can then be told only by how the dish moves. */
import { setTimeout as sleep } from 'node:timers/promises';
import { ELEVATION } from '../../domain/limits.js';
import type { DsModel } from '../../domain/models/ds.js';
import type { Device } from '../../opcua/device.js';
import { isAtRest, isStowing, isTracking, positionOf, type DsReading } from './state.js';
import { LASTING_MS } from '../procedure/step.js';

const APART_MS = 200;
/** Degrees per second: above the sky's rate and the servo's noise, and far below a drive's. */
const STILL = 0.02;
/** Degrees. A set point further than this from its axis is a target, not a ramp. */
const RAMP_LEAD = 1;

function sampleOf(now: DsReading) {
  const [position, setPoint] = [positionOf(now), now.find('elevationTarget')];
  if (!position || setPoint === undefined || isAtRest(now) || isTracking(now)) return undefined;
  const mayRamp = Math.abs(setPoint - position.elevation) < RAMP_LEAD;
  return mayRamp ? { ...position, setPoint, seconds: now.takenAt / 1000 } : undefined;
}

/**
 * Whether the dish is stowing, by any sign. In a silent stow the set point ramps up with the axis,
 * and the azimuth comes to rest. A dish that shows no such ramp is answered for at once.
 */
export async function isOnItsWayToStow(
  device: Device<DsModel>,
  first: DsReading,
): Promise<boolean> {
  let now = first;
  let last = { across: Infinity, up: -Infinity };
  while (!isStowing(now)) {
    const before = sampleOf(now);
    if (!before || now.takenAt - first.takenAt > LASTING_MS) return false;
    await sleep(APART_MS);
    now = await device.readWhatItGives();
    const after = sampleOf(now);
    if (!after) continue;

    const rateOf = (value: keyof typeof after): number =>
      (after[value] - before[value]) / (after.seconds - before.seconds);
    const [across, up] = [Math.abs(rateOf('azimuth')), rateOf('setPoint')];
    const isClosingOnStow = up >= 0 && after.setPoint > ELEVATION.max;
    if (across < STILL && (up > STILL || isClosingOnStow)) return true;
    const isTurningToStow = across < last.across - STILL || up > last.up + STILL;
    if (Math.abs(up) < STILL || !isTurningToStow) return false;
    last = { across, up };
  }
  return true;
}

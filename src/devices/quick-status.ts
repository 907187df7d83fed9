/** The few values that a dish's mode and pointing rest on. A whole array can be read so, several times a second. */
import { configuredBand, dishMode, powerState } from '../domain/dish/state.js';
import type { DishStatus } from '../domain/dish/status.js';
import type { DishMemory } from '../domain/dish/memory.js';
import { inUse, type DishDevices } from './dish-devices.js';
import { pointingOf } from './dish-status.js';
import { dsState } from './ds/state.js';
import { spfrxState, spfState } from './receiver-drivers.js';

const STRUCTURE = [
  'clock',
  'azimuth',
  'elevation',
  'desiredAzimuth',
  'desiredElevation',
  'state',
  'onSource',
  'lowPower',
  'stowPins',
  'indexerBand',
  'indexerMoving',
  'authority',
] as const;

const QUICK_KEYS = [
  'dishMode',
  'pointingState',
  'configuredBand',
  'powerState',
  'authority',
  'achievedPointing',
  'desiredPointing',
] as const;
export type QuickStatus = Pick<DishStatus, (typeof QUICK_KEYS)[number]>;

export const quickStatusIn = (status: DishStatus): QuickStatus =>
  Object.fromEntries(QUICK_KEYS.map((key) => [key, status[key]])) as QuickStatus;

/**
 * A receiver that was silent in the `last` status is not waited for. `signs` changes with anything
 * else that was read, and so says when a whole status is due.
 */
export async function readQuickStatus(
  all: DishDevices,
  { settings, maintenance }: DishMemory,
  last: DishStatus,
): Promise<{ quick: QuickStatus; signs: string }> {
  const { DS, SPF, SPFRx } = inUse(all, settings);
  const answers = (device: 'SPF' | 'SPFRx'): boolean =>
    last.devices[device].connection === 'CONNECTED';
  const [ds, spf, spfrx] = await Promise.all([
    DS.read(STRUCTURE),
    SPF &&
      (answers('SPF')
        ? SPF.read(['operatingMode', 'healthState', 'bandInFocus', 'powerState'])
        : null),
    SPFRx &&
      (answers('SPFRx') ? SPFRx.read(['operatingMode', 'healthState', 'configuredBand']) : null),
  ]);
  const parts = { ds: dsState(ds), spf: spf && spfState(spf), spfrx: spfrx && spfrxState(spfrx) };
  const { achievedPointing, desiredPointing } = pointingOf(ds);
  const quick = {
    dishMode: dishMode(parts, maintenance),
    pointingState: parts.ds.pointingState,
    configuredBand: configuredBand(parts),
    powerState: powerState(parts),
    authority: parts.ds.authority,
    achievedPointing,
    desiredPointing,
  };
  const signs = [
    parts.ds.operatingMode,
    parts.ds.authority,
    parts.ds.indexerPosition,
    ...[spf?.find('operatingMode'), spf?.find('healthState')],
    ...[spfrx?.find('operatingMode'), spfrx?.find('healthState')],
  ].join();
  return { quick, signs };
}

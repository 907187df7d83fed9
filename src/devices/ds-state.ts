/** The dish's DS vocabulary, defined over the controller's variables. */
import type { DsState } from '../domain/dish-state.js';
import { ELEVATION } from '../domain/limits.js';
import { CONTROLLER_BANDS, type DscState, type DsModel } from '../domain/models/ds.js';
import {
  BANDS,
  type DsOperatingMode,
  type IndexerPosition,
  type PointingState,
} from '../domain/vocabulary.js';
import type { Reading } from '../opcua/reading.js';

export type DsReading = Reading<DsModel>;

export const stateIs =
  (...states: DscState[]) =>
  (now: DsReading): boolean =>
    states.includes(now.get('state'));

export const isStowed = stateIs('Stowed', 'Locked_Stowed');
export const isLocked = stateIs('Locked', 'Locked_Stowed');
export const isMoving = stateIs('Stopping', 'Slew', 'Jog', 'Track');
export const isPointing = stateIs('Standstill', 'Stopping', 'Slew', 'Jog', 'Track');
export const isTracking = stateIs('Track');

/** No state says "stowing". But no command of ours aims above 90°, and stow does. */
export function isStowing(now: DsReading): boolean {
  if (isStowed(now)) return false;
  const aimedAtStow =
    now.get('state') === 'Slew' &&
    (now.find('elevationTarget') ?? 0) > ELEVATION.max + 0.1 &&
    now.get('elevation') < ELEVATION.max;
  return aimedAtStow || now.find('stowPins') === 'Deploying' || now.find('autoStow') === true;
}

export function operatingMode(now: DsReading): DsOperatingMode {
  if (now.get('state') === 'StartUp') return 'STARTUP';
  if (now.get('state') === 'Locked') return 'ESTOP';
  if (isStowed(now)) return 'STOW';
  if (isPointing(now)) return 'POINT';
  if (!stateIs('Standby', 'Activating', 'Deactivating')(now)) return 'UNKNOWN';
  return now.get('lowPower') ? 'STANDBY_LP' : 'STANDBY_FP';
}

export function pointingState(now: DsReading): PointingState {
  if (isTracking(now) && now.get('onSource')) return 'TRACK';
  return isMoving(now) ? 'SLEW' : 'READY';
}

export function indexerPosition(now: DsReading): IndexerPosition {
  if (now.get('indexerMoving')) return 'MOVING';
  const position = now.get('indexerBand');
  if (position === 'Optical') return 'OPTICAL';
  if (position === 'Band_6') return 'B6';
  return BANDS.find((band) => CONTROLLER_BANDS[band] === position) ?? 'UNKNOWN';
}

export function dsState(now: DsReading): DsState {
  return {
    operatingMode: operatingMode(now),
    pointingState: pointingState(now),
    indexerPosition: indexerPosition(now),
    lowPower: now.get('lowPower'),
    tracking: isTracking(now),
    stowing: isStowing(now),
    authority: now.get('authority'),
    clock: now.get('clock'),
    azimuth: now.get('azimuth'),
    elevation: now.get('elevation'),
    table: { currentIndex: now.get('currentIndex'), endIndex: now.get('endIndex') },
  };
}

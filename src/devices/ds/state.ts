/** The dish's DS vocabulary, defined over the controller's variables. */
import type { DsState } from '../../domain/dish/state.js';
import { ELEVATION, pointingErrorArcsec } from '../../domain/limits.js';
import { CONTROLLER_BANDS, type DscState, type DsModel } from '../../domain/models/ds.js';
import type { RingIndices } from '../../domain/track/ring.js';
import type { StaticOffsets } from '../../domain/track/track-record.js';
import {
  BANDS,
  type AzEl,
  type DsOperatingMode,
  type IndexerPosition,
  type PointingState,
} from '../../domain/vocabulary.js';
import type { Reading } from '../../opcua/reading.js';
import { ClockReading } from './clock.js';

export type DsReading = Reading<DsModel>;

/** False while the state is unknown. */
export const stateIs =
  (...states: DscState[]) =>
  (now: DsReading): boolean =>
    states.some((state) => state === now.find('state'));

export const isStowed = stateIs('Stowed', 'Locked_Stowed');
export const isLocked = stateIs('Locked', 'Locked_Stowed');
export const isMoving = stateIs('Stopping', 'Slew', 'Jog', 'Track');
export const isPointing = stateIs('Standstill', 'Stopping', 'Slew', 'Jog', 'Track');
export const isTracking = stateIs('Track');

/** Known to be, by its state or else by its axes. */
export function isAtRest(now: DsReading): boolean {
  if (now.find('state') !== undefined) return !isMoving(now);
  return now.find('azimuthMoving') === false && now.find('elevationMoving') === false;
}

/** The state stays Stowed while the pins retract, so the pins have the last word. */
export function isPinned(now: DsReading): boolean {
  const pins = now.find('stowPins');
  if (pins === undefined || pins === 'Unknown') return isStowed(now);
  return pins === 'Deployed' && (isStowed(now) || now.find('state') === undefined);
}

/** No state says "stowing". But no command of ours aims above 90°, and stow does. */
export function isStowing(now: DsReading): boolean {
  if (isStowed(now)) return false;
  const aimedAtStow =
    !isAtRest(now) &&
    (now.find('elevationTarget') ?? 0) > ELEVATION.max + 0.1 &&
    (now.find('elevation') ?? 0) < ELEVATION.max;
  return aimedAtStow || now.find('stowPins') === 'Deploying' || now.find('autoStow') === true;
}

export function operatingMode(now: DsReading): DsOperatingMode {
  if (now.find('state') === 'StartUp') return 'STARTUP';
  if (now.find('state') === 'Locked') return 'ESTOP';
  if (isStowed(now) || isPinned(now)) return 'STOW';
  if (isPointing(now)) return 'POINT';
  const lowPower = now.find('lowPower');
  if (lowPower === undefined || !stateIs('Standby', 'Activating', 'Deactivating')(now))
    return 'UNKNOWN';
  return lowPower ? 'STANDBY_LP' : 'STANDBY_FP';
}

const pairOf = (azimuth?: number, elevation?: number): AzEl | undefined =>
  azimuth === undefined || elevation === undefined ? undefined : { azimuth, elevation };

export const positionOf = (now: DsReading): AzEl | undefined =>
  pairOf(now.find('azimuth'), now.find('elevation'));

export const desiredOf = (now: DsReading): AzEl | undefined =>
  pairOf(now.find('desiredAzimuth'), now.find('desiredElevation'));

export const offsetsOf = (now: DsReading): StaticOffsets => ({
  crossElevation: now.find('offsetCrossElevation') ?? 0,
  elevation: now.find('offsetElevation') ?? 0,
});

export function errorArcsec(now: DsReading): number | undefined {
  const [achieved, desired] = [positionOf(now), desiredOf(now)];
  return achieved && desired && pointingErrorArcsec(achieved, desired);
}

const USUAL_THRESHOLD_ARCSEC = 10;

/** By the controller's flag, or else by the error. */
export function isOnSource(now: DsReading): boolean {
  const threshold = now.find('onSourceThreshold') ?? USUAL_THRESHOLD_ARCSEC;
  return now.find('onSource') ?? (errorArcsec(now) ?? Infinity) <= threshold;
}

export function pointingState(now: DsReading): PointingState {
  if (isTracking(now) && isOnSource(now)) return 'TRACK';
  if (isMoving(now)) return 'SLEW';
  return isAtRest(now) ? 'READY' : 'UNKNOWN';
}

export const isIndexerMoving = (now: DsReading): boolean =>
  now.find('indexerMoving') ?? now.find('indexerState') === 'Slew';

/** Unless it is known to be off. */
export const indexerDriveMayBeOn = (now: DsReading): boolean =>
  !['Standby', 'Stowed', 'Locked', 'Locked_Stowed'].includes(now.find('indexerState') ?? '');

export function indexerPosition(now: DsReading): IndexerPosition {
  if (isIndexerMoving(now)) return 'MOVING';
  const position = now.find('indexerBand');
  if (position === 'Optical') return 'OPTICAL';
  if (position === 'Band_6') return 'B6';
  return BANDS.find((band) => CONTROLLER_BANDS[band] === position) ?? 'UNKNOWN';
}

export function ringOf(now: DsReading): RingIndices | null {
  const [currentIndex, endIndex] = [now.find('currentIndex'), now.find('endIndex')];
  return currentIndex === undefined || endIndex === undefined ? null : { currentIndex, endIndex };
}

/** Some controllers show the wait for a table's first point as a standstill. `lastTime` is in TAI. */
export function mayAwaitPoints(now: DsReading, lastTime?: number): boolean {
  const { currentIndex = 0, endIndex = 0 } = ringOf(now) ?? {};
  const [clock, isOurs] = [now.find('clock'), now.find('authority') === 'LMC'];
  const hasPoints =
    lastTime === undefined || clock === undefined
      ? endIndex > Math.max(1, currentIndex)
      : clock < lastTime;
  return isPointing(now) && isOurs && hasPoints;
}

/** Throws, naming the value, unless the reading has what the operating mode rests on. */
export function mustKnowMode(now: DsReading): void {
  if (operatingMode(now) !== 'UNKNOWN') return;
  now.get('state');
  now.get('lowPower');
}

/** The clock and the position are read on use, so that an unknown one stops only what needs it. */
export function dsState(now: DsReading, stowing = isStowing(now)): DsState {
  return {
    operatingMode: operatingMode(now),
    pointingState: pointingState(now),
    indexerPosition: indexerPosition(now),
    indexerDriveOn: indexerDriveMayBeOn(now),
    lowPower: now.find('lowPower') ?? null,
    tracking: isTracking(now),
    stowing,
    unstowing: now.find('stowPins') === 'Retracting',
    locked: isLocked(now),
    authority: now.find('authority') ?? null,
    table: ringOf(now),
    get clock() {
      return now.get('clock');
    },
    get clockOffset() {
      return new ClockReading(now).aheadOf();
    },
    get azimuth() {
      return now.get('azimuth');
    },
    get elevation() {
      return now.get('elevation');
    },
  };
}

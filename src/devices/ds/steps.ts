/** The controller's methods, each with how to tell that it is needed, under way or done. */
import type { SubCommandArguments, TrackOptions } from '../../domain/command/plan.js';
import { DishStowed } from '../../domain/common/errors.js';
import { FULL_RATES } from '../../domain/limits.js';
import { CONTROLLER_BANDS, type DsModel } from '../../domain/models/ds.js';
import type { Band } from '../../domain/vocabulary.js';
import {
  indexerDriveMayBeOn,
  indexerPosition,
  isAtRest,
  isIndexerMoving,
  isLocked,
  isMoving,
  isPinned,
  isPointing,
  isStowed,
  isTracking,
  pointingState,
  stateIs,
  type DsReading,
} from './state.js';
import { isOnItsWayToStow } from './silent-stow.js';
import type { Step } from '../procedure/step.js';

type DsStep = Step<DsModel>;
type Args = SubCommandArguments['DS'];

const near = (a: number | undefined, b: number, tolerance: number): boolean =>
  a !== undefined && Math.abs(a - b) <= tolerance;

export const STOWED_MEANWHILE = 'the dish was stowed while this command ran, and stays stowed';

/** For a call that would halt a stow, or turn it aside. */
const unlessStowing: DsStep['isWanted'] = async (now, device) => {
  if (await isOnItsWayToStow(device, now)) throw new DishStowed(STOWED_MEANWHILE);
  return true;
};

const URGENT_TRIES = 3;

export const isPutAway = (now: DsReading): boolean =>
  isPinned(now) && now.find('authority') === 'NoAuthority';

/** An unstow may be on its way, or not show yet, so even a stowed dish is told. */
export const stow = (staysStowed: () => Promise<boolean>): DsStep => {
  const pinsMayBeMoving = (now: DsReading): boolean =>
    now.has('stowPins') && (now.find('stowPins') ?? 'Retracting') === 'Retracting';
  return {
    moves: 'stow',
    send: { call: 'Stow', args: { StowAction: true } },
    isWanted: async (now) => !(isPutAway(now) && (await staysStowed())),
    awaits: isPinned,
    harmlessIf: (now) => isPinned(now) && !pinsMayBeMoving(now),
    tries: URGENT_TRIES,
    busy: pinsMayBeMoving,
    stalled: (now) =>
      now.find('stowPins') === 'MotionTimeOut' && 'the stow pins report MotionTimeOut',
  };
};

export const unstow: DsStep = {
  moves: 'axes',
  send: (now) =>
    now.declares('Stow', 'StowAction')
      ? { call: 'Stow', args: { StowAction: false } }
      : { call: 'MoveStowPin', args: { StowPinDeploy: false } },
  holds: (now) => !isStowed(now) && now.find('stowPins') !== 'Retracting',
  underway: (now) => now.find('stowPins') === 'Retracting',
  stalled: (now) =>
    now.find('stowPins') === 'Deployed' &&
    'DS accepted the unstow, but the stow pins are still deployed',
};

/** Always sent: a dish that reads as at rest may have just been started, or be waiting to track. */
export const stop: DsStep = {
  send: { call: 'Stop', args: { Axis: 'AzEl' } },
  isWanted: unlessStowing,
  awaits: isAtRest,
  harmlessIf: isAtRest,
  tries: URGENT_TRIES,
};

/** On the way to switching them off. */
export const stopDrives: DsStep = { ...stop, holds: (now) => !isPointing(now) };

export const deactivate: DsStep = {
  send: { call: 'DeActivate', args: { Axis: 'AzEl' } },
  holds: stateIs('Standby'),
  underway: stateIs('Deactivating'),
  // The axes may still be braking, behind a status that is late to show it.
  tries: URGENT_TRIES,
};

export const activate: DsStep = {
  send: { call: 'Activate', args: { Axis: 'AzEl' } },
  holds: isPointing,
  underway: stateIs('Activating'),
};

export const setPower = (low: boolean, limitKw: number): DsStep => ({
  send: { call: 'SetPowerMode', args: { LowPowerOn: low, PowerLimKw: limitKw } },
  holds: (now) => now.get('lowPower') === low,
});

export const turnIndexer = (band: Band | 'B6'): DsStep[] => {
  const inFocus = (now: DsReading): boolean => indexerPosition(now) === band;
  return [
    {
      send: { call: 'Activate', args: { Axis: 'Fi' } },
      holds: (now) =>
        inFocus(now) || ['Standstill', 'Stopping', 'Slew'].includes(now.get('indexerState')),
      underway: (now) => now.get('indexerState') === 'Activating',
    },
    {
      moves: 'indexer',
      send: { call: 'Move2Band', args: { Band: CONTROLLER_BANDS[band] } },
      holds: inFocus,
      underway: isIndexerMoving,
      stalled: (now) =>
        !isIndexerMoving(now) && `the indexer stopped at ${indexerPosition(now)}, not ${band}`,
    },
  ];
};

export const deactivateIndexer: DsStep[] = [
  {
    send: { call: 'Stop', args: { Axis: 'Fi' } },
    holds: (now) => !isIndexerMoving(now),
  },
  {
    send: { call: 'DeActivate', args: { Axis: 'Fi' } },
    holds: (now) => !indexerDriveMayBeOn(now),
    underway: (now) => now.find('indexerState') === 'Deactivating',
    awaits: (now) => now.find('indexerState') === undefined || !indexerDriveMayBeOn(now),
  },
];

/** Degrees: closer than the first, a slew is not worth sending; within the second, it has arrived. */
const SAME_PLACE = 1e-5;
const ARRIVED = 0.01;

export const slew = ({ azimuth, elevation, rates = FULL_RATES }: Args['Slew']): DsStep => {
  const restsWithin = (tolerance: number) => (now: DsReading) =>
    !isMoving(now) &&
    near(now.get('azimuth'), azimuth, tolerance) &&
    near(now.get('elevation'), elevation, tolerance);
  return {
    moves: 'axes',
    send: {
      call: 'Slew2AbsAzEl',
      args: {
        Pos_Az: azimuth,
        Pos_El: elevation,
        Speed_Az: rates.azimuth,
        Speed_El: rates.elevation,
      },
    },
    holds: restsWithin(SAME_PLACE),
    awaits: restsWithin(ARRIVED),
    underway: stateIs('Slew'),
    fenced: true,
    stalled: (now) =>
      !isMoving(now) &&
      `the dish stopped short, at azimuth ${now.get('azimuth').toFixed(3)}°, elevation ${now.get('elevation').toFixed(3)}°`,
  };
};

const DEFAULT_ON_SOURCE_PERIOD = 0.5;

export const setThreshold = ({ onSourceThreshold, onSourcePeriod }: TrackOptions): DsStep => ({
  send: (now) => ({
    call: 'SetOnSourceThreshold',
    args: {
      OnSourceThreshold: onSourceThreshold ?? 0,
      ThresholdTimePeriod: onSourcePeriod ?? now.find('onSourcePeriod') ?? DEFAULT_ON_SOURCE_PERIOD,
    },
  }),
  holds: (now) =>
    onSourceThreshold === null ||
    (near(now.find('onSourceThreshold'), onSourceThreshold, 1e-6) &&
      (onSourcePeriod === undefined || near(now.find('onSourcePeriod'), onSourcePeriod, 1e-6))),
  awaits: () => true,
});

/** Some controllers show the approach as Slew, and the wait for the first point as Standstill. */
const hasStarted = (now: DsReading, firstTime = 0): boolean =>
  stateIs('Track', 'Slew')(now) || now.get('clock') < firstTime;

export const startTrack = ({ interpolation, firstTime }: TrackOptions): DsStep => ({
  moves: 'axes',
  send: (now) => ({
    call: 'TrackStart',
    args: { Interpol: interpolation, StartTime: now.get('clock') },
  }),
  holds: isTracking,
  isWanted: unlessStowing,
  fenced: true,
  awaits: (now) => hasStarted(now, firstTime),
  stalled: () =>
    'DS accepted TrackStart but is not tracking, as its table has no point in the future',
});

/** The same, and then waits until the dish is on source. */
export const acquire = (options: TrackOptions): DsStep => ({
  ...startTrack(options),
  holds: (now) => pointingState(now) === 'TRACK',
  underway: isTracking,
  awaits: undefined,
  // OnSource can linger from the last position, and would pass for this one.
  settleMs: 250,
  stalled: (now) =>
    !hasStarted(now, options.firstTime) &&
    'the track table ran out, or had expired, before the dish was on source',
});

export const setOffsets = ({ crossElevation, elevation }: Args['TrackLoadStaticOff']): DsStep => ({
  send: { call: 'TrackLoadStaticOff', args: { Off_Xel: crossElevation, Off_El: elevation } },
  holds: (now) =>
    near(now.get('offsetCrossElevation'), crossElevation, 1e-3) &&
    near(now.get('offsetElevation'), elevation, 1e-3),
});

export function applyPointingModel({ band, model, inUse }: Args['ApplyPointingModel']): DsStep[] {
  const Band = CONTROLLER_BANDS[band];
  const load: DsStep[] = model
    ? [{ send: { call: 'StaticPmSetup', args: { Band, ...model } } }]
    : [];
  const use: DsStep = {
    send: (now) => {
      // The other two corrections are not ours, and stay as they are. So they must be known.
      const isOn = (name: 'tiltOneOn' | 'tiltTwoOn' | 'ambientOn'): boolean =>
        now.has(name) && now.get(name);
      const TiltOn = isOn('tiltOneOn') ? 'One' : isOn('tiltTwoOn') ? 'Two' : 'None';
      return {
        call: 'PmCorrOnOff',
        args: { Band, StaticOn: model !== null, TiltOn, AmbTOn: isOn('ambientOn') },
      };
    },
  };
  return inUse ? [...load, use] : load;
}

export const releaseAuthority: DsStep = {
  send: { call: 'ReleaseAuth', args: { User: 'LMC' } },
  holds: (now) => (now.find('authority') ?? 'LMC') !== 'LMC',
  awaits: (now) => now.find('authority') !== 'LMC',
};

export const acknowledgeInterlock: DsStep = {
  send: { call: 'InterlockAck', args: {} },
  awaits: (now) => now.find('state') !== undefined && !isLocked(now),
  stalled: () => 'DS is still locked, so the cause of the interlock is still there',
};

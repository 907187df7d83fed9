/** The controller's methods, each with how to tell that it is needed, under way or done. */
import type { SubCommandArguments, TrackOptions } from '../domain/commands/plan.js';
import { AZIMUTH, ELEVATION, TABLE } from '../domain/limits.js';
import { CONTROLLER_BANDS, type DsModel } from '../domain/models/ds.js';
import { indexAfter } from '../domain/ring.js';
import { pointAt, pointCount, type FlatTable } from '../domain/track-points.js';
import type { AzEl, Band } from '../domain/vocabulary.js';
import {
  indexerPosition,
  isLocked,
  isMoving,
  isPointing,
  isStowed,
  isTracking,
  pointingState,
  stateIs,
  type DsReading,
} from './ds-state.js';
import type { Action, Step } from './procedure.js';

type DsStep = Step<DsModel>;
type Args = SubCommandArguments['DS'];

const near = (a: number | undefined, b: number, tolerance: number): boolean =>
  a !== undefined && Math.abs(a - b) <= tolerance;

export const stow: DsStep = {
  send: { call: 'Stow', args: { StowAction: true } },
  // While anyone holds authority an unstow may be on its way, so even a stowed dish is told.
  holds: (now) =>
    isStowed(now) &&
    now.get('authority') === 'NoAuthority' &&
    now.find('stowPins') !== 'Retracting',
  awaits: isStowed,
  excused: isStowed,
  stalled: (now) =>
    now.find('stowPins') === 'MotionTimeOut' && 'the stow pins report MotionTimeOut',
};

export const unstow: DsStep = {
  confessed: true,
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

export const stop: DsStep = {
  send: { call: 'Stop', args: { Axis: 'AzEl' } },
  holds: (now) => !isMoving(now),
  underway: stateIs('Stopping'),
};

export const deactivate: DsStep = {
  send: { call: 'DeActivate', args: { Axis: 'AzEl' } },
  holds: stateIs('Standby'),
  underway: stateIs('Deactivating'),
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

export const turnIndexer = (band: Band): DsStep[] => {
  const inFocus = (now: DsReading): boolean => indexerPosition(now) === band;
  return [
    {
      send: { call: 'Activate', args: { Axis: 'Fi' } },
      holds: (now) =>
        inFocus(now) || ['Standstill', 'Stopping', 'Slew'].includes(now.get('indexerState')),
      underway: (now) => now.get('indexerState') === 'Activating',
    },
    {
      send: { call: 'Move2Band', args: { Band: CONTROLLER_BANDS[band] } },
      holds: inFocus,
      underway: (now) => now.get('indexerMoving'),
      stalled: (now) =>
        !now.get('indexerMoving') && `the indexer stopped at ${indexerPosition(now)}, not ${band}`,
    },
  ];
};

/** Degrees: closer than the first, a slew is not worth sending; within the second, it has arrived. */
const SAME_PLACE = 1e-5;
const ARRIVED = 0.01;

export const slew = ({ azimuth, elevation }: AzEl): DsStep => {
  const restsWithin = (tolerance: number) => (now: DsReading) =>
    !isMoving(now) &&
    near(now.get('azimuth'), azimuth, tolerance) &&
    near(now.get('elevation'), elevation, tolerance);
  return {
    send: {
      call: 'Slew2AbsAzEl',
      args: {
        Pos_Az: azimuth,
        Pos_El: elevation,
        Speed_Az: AZIMUTH.rate,
        Speed_El: ELEVATION.rate,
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

export const startTrack = ({ interpolation, onSourceThreshold }: TrackOptions): DsStep[] => [
  {
    send: (now) => ({
      call: 'SetOnSourceThreshold',
      args: {
        OnSourceThreshold: onSourceThreshold ?? 0,
        ThresholdTimePeriod: now.find('onSourcePeriod') ?? DEFAULT_ON_SOURCE_PERIOD,
      },
    }),
    holds: (now) =>
      onSourceThreshold === null || near(now.find('onSourceThreshold'), onSourceThreshold, 1e-6),
    awaits: () => true,
  },
  {
    send: (now) => ({
      call: 'TrackStart',
      args: { Interpol: interpolation, StartTime: now.get('clock') },
    }),
    holds: isTracking,
    fenced: true,
    stalled: () =>
      'DS accepted TrackStart but is not tracking, as its table has no point in the future',
  },
];

export const startTrackAndAcquire = (options: TrackOptions): DsStep[] => {
  const [threshold, start] = startTrack(options) as [DsStep, DsStep];
  const acquire: DsStep = {
    ...start,
    holds: (now) => pointingState(now) === 'TRACK',
    underway: isTracking,
    // OnSource can linger from the last position, and would pass for this one.
    settleMs: 250,
    stalled: (now) =>
      !isTracking(now) && 'the track table ran out, or had expired, before the dish was on source',
  };
  return [threshold, acquire];
};

function loadBlock(
  mode: 'New' | 'Append' | 'Reset',
  table: FlatTable,
  first: number,
  count: number,
): Action<DsModel> {
  // The controller takes arrays of exactly one block, padded with zeros.
  const column = (field: 0 | 1 | 2): number[] =>
    Array.from({ length: TABLE.block }, (_, index) =>
      index < count ? pointAt(table, first + index)[field] : 0,
    );
  return {
    call: 'TrackLoadTable',
    args: {
      LoadMode: mode,
      SequenceLength: count,
      TaiOffset: column(0),
      Azimuth: column(1),
      Elevation: column(2),
    },
  };
}

export const resetTable: DsStep = {
  send: () => loadBlock('Reset', [], 0, 0),
  holds: (now) => now.get('endIndex') === 0,
};

/** Adds points to a table that ends at `endIndex`. The end index tells which blocks have landed. */
export function extendTable(table: FlatTable, endIndex: number): DsStep[] {
  const total = pointCount(table);
  const blocks = Array.from({ length: Math.ceil(total / TABLE.block) }, (_, block) => {
    const first = block * TABLE.block;
    const count = Math.min(TABLE.block, total - first);
    return {
      first,
      count,
      before: indexAfter(endIndex, first),
      after: indexAfter(endIndex, first + count),
    };
  });
  return blocks.map(({ first, count, before }, block) => ({
    send: () => loadBlock(before === 0 ? 'New' : 'Append', table, first, count),
    holds: (now) => blocks.slice(block).some(({ after }) => after === now.get('endIndex')),
    refuse: (now) =>
      now.get('endIndex') !== before &&
      `the controller's table ends at index ${now.get('endIndex')}, not ${before}, so it was changed or lost; load a NEW one`,
    fenced: true,
  }));
}

export function loadTable({ mode, table, endIndex }: Args['TrackLoadTable']): DsStep[] {
  if (mode === 'RESET') return [resetTable];
  if (mode === 'APPEND') return extendTable(table, endIndex);
  // An old table of the same length would look like this one, so New is always sent.
  const [first, ...rest] = extendTable(table, 0) as [DsStep, ...DsStep[]];
  const length = Math.min(TABLE.block, pointCount(table));
  return [
    { send: first.send, awaits: (now) => now.get('endIndex') === length, fenced: true },
    ...rest,
  ];
}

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
    // The other two corrections are not ours, and stay as they are.
    send: (now) => ({
      call: 'PmCorrOnOff',
      args: {
        Band,
        StaticOn: model !== null,
        TiltOn: now.find('tiltOneOn') ? 'One' : now.find('tiltTwoOn') ? 'Two' : 'None',
        AmbTOn: now.find('ambientOn') ?? false,
      },
    }),
  };
  return inUse ? [...load, use] : load;
}

export const releaseAuthority: DsStep = {
  send: { call: 'ReleaseAuth', args: { User: 'LMC' } },
  holds: (now) => now.get('authority') !== 'LMC',
};

export const acknowledgeInterlock: DsStep = {
  send: { call: 'InterlockAck', args: {} },
  awaits: (now) => !isLocked(now),
  stalled: () => 'DS is still locked, so the cause of the interlock is still there',
};

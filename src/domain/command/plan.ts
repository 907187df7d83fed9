/** A plan is plain data. It is recorded in the history, so changing a rule never breaks a replay. */
import type { MemoryChanges, PointingModel } from '../dish/memory.js';
import type { Interpolation } from '../models/ds.js';
import type { DigitiserValues, FeedValues, OscillatorFrequency } from '../models/receivers.js';
import type { AzEl, Band, DeviceName, DishMode } from '../vocabulary.js';

export type LoadMode = 'NEW' | 'APPEND' | 'RESET';

export interface TrackOptions {
  interpolation: Interpolation;
  onSourceThreshold: number | null;
  onSourcePeriod?: number;
  /** TAI of the first point. Until then, a dish that reads as at rest may be waiting for it. */
  firstTime?: number;
}

/** Each device's sub-commands, and their arguments. */
export interface SubCommandArguments {
  DS: {
    SetStandbyLPMode: { powerLimitKw: number };
    SetStandbyFPMode: { powerLimitKw: number };
    SetPointMode: null;
    SetIndexPosition: { band: Band | 'B6' };
    DeactivateIndexer: null;
    Slew: AzEl & { rates?: AzEl };
    TrackLoadTable: { mode: LoadMode; table: number[]; endIndex: number };
    Track: TrackOptions;
    ResumeTrack: TrackOptions;
    TrackStop: { cleanUp: true } | null;
    TrackLoadStaticOff: { crossElevation: number; elevation: number };
    ApplyPointingModel: { band: Band | 'B6'; model: PointingModel | null; inUse: boolean };
    Stow: null;
    ReleaseAuth: null;
    InterlockAck: null;
  };
  SPF: {
    SetOperateMode: null;
    SetStandbyLPMode: null;
    SetMaintenanceMode: null;
    SetBandInFocus: { band: Band };
    SetLnaPower: Partial<FeedValues>;
  };
  SPFRx: Record<`ConfigureBand${'1' | '2' | '3' | '4' | '5a'}`, { synchronise: boolean }> & {
    ConfigureBand: { band: Band; configuration: string };
    SetStandbyMode: null;
    SetKValue: { kValue: number };
  } & Record<'SetAttenuation' | 'SetNoiseDiode' | 'SetSpectralInversion', Partial<DigitiserValues>>;
  B5DC: {
    SetFrequency: { frequency: OscillatorFrequency };
    SetHPolAttenuation: { decibels: number };
    SetVPolAttenuation: { decibels: number };
  };
}

export type Goal = readonly [attribute: string, value: string];

export interface SubCommand {
  device: DeviceName;
  command: string;
  args: unknown;
  /** For progress messages: the device attribute that shows it is done. */
  goal?: Goal;
}

export type Awaited = readonly ['dishMode', DishMode] | readonly ['configuredBand', Band | 'B6'];

export interface CommandPlan {
  /** Stages run in order; the sub-commands of one stage go out together. */
  stages: SubCommand[][];
  /** Read from the devices before the command counts as complete. */
  awaited?: Awaited;
  /** It sets the axes moving, and this is sent if it is cut short. */
  undo?: SubCommand;
  /** Kept by the arbiter once the command is complete. */
  changes?: MemoryChanges;
  /** Added to the time limit. */
  travelSeconds?: number;
  /** Said in the command's progress: warnings, or why there is nothing to do. */
  notes?: string[];
  /** Added to the result's message. */
  remark?: string;
}

function on<Device extends DeviceName>(device: Device) {
  return <Command extends keyof SubCommandArguments[Device] & string>(
    command: Command,
    args: SubCommandArguments[Device][Command],
    goal?: Goal,
  ): SubCommand => ({ device, command, args, ...(goal && { goal }) });
}

export const ds = on('DS');
export const spf = on('SPF');
export const spfrx = on('SPFRx');
export const b5dc = on('B5DC');

export const operatingMode = (value: string): Goal => ['operatingMode', value];

export const stopAxes = ds('TrackStop', null, ['pointingState', 'READY']);
/** Stops what dishflow itself set moving, and nothing else. */
export const stopOwnMotion = ds('TrackStop', { cleanUp: true }, ['pointingState', 'READY']);
export const stowStructure = ds('Stow', null, operatingMode('STOW'));
export const resetTable = ds('TrackLoadTable', { mode: 'RESET', table: [], endIndex: 0 });

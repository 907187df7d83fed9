/** The observatory's own names. Values travel as these names, never as numbers. */

export const DISH_MODES = [
  'STARTUP',
  'STANDBY_LP',
  'STANDBY_FP',
  'MAINTENANCE',
  'STOW',
  'CONFIG',
  'OPERATE',
  'UNKNOWN',
] as const;
export type DishMode = (typeof DISH_MODES)[number];

export const END_MODES = ['STANDBY_FP', 'STANDBY_LP', 'STOW', 'OPERATE'] as const;
export type EndMode = (typeof END_MODES)[number];

export const BANDS = ['B1', 'B2', 'B3', 'B4', 'B5a', 'B5b'] as const;
export type Band = (typeof BANDS)[number];
export const RECEIVER_BANDS = ['1', '2', '3', '4', '5a', '5b'] as const;
export type ReceiverBand = (typeof RECEIVER_BANDS)[number];
export type ConfiguredBand = Band | 'B6' | 'NONE' | 'UNKNOWN';

/** The devices that a dish's mode is derived from. */
export const DEVICES = ['DS', 'SPF', 'SPFRx'] as const;
export type MainDevice = (typeof DEVICES)[number];
/** With the Band 5 down-converter, which only band 5b needs. */
export const ALL_DEVICES = [...DEVICES, 'B5DC'] as const;
export type DeviceName = (typeof ALL_DEVICES)[number];

export type PointingState = 'READY' | 'SLEW' | 'TRACK' | 'UNKNOWN';
export type PowerState = 'UPS' | 'LOW' | 'FULL' | 'UNKNOWN';
export type HealthState = 'OK' | 'DEGRADED' | 'FAILED' | 'UNKNOWN';
export type Capability =
  'UNAVAILABLE' | 'STANDBY' | 'CONFIGURING' | 'OPERATE_DEGRADED' | 'OPERATE_FULL' | 'UNKNOWN';
export type DsOperatingMode =
  'STARTUP' | 'STANDBY_LP' | 'STANDBY_FP' | 'STOW' | 'ESTOP' | 'POINT' | 'UNKNOWN';
export type IndexerPosition = Band | 'OPTICAL' | 'B6' | 'MOVING' | 'UNKNOWN';

export const FINAL_STATUSES = ['COMPLETED', 'FAILED', 'ABORTED', 'REJECTED'] as const;
export type FinalStatus = (typeof FINAL_STATUSES)[number];
export type CommandStatus = 'STAGING' | 'QUEUED' | 'IN_PROGRESS' | FinalStatus;

export const ResultCode = {
  OK: 0,
  STARTED: 1,
  QUEUED: 2,
  FAILED: 3,
  UNKNOWN: 4,
  REJECTED: 5,
  NOT_ALLOWED: 6,
  ABORTED: 7,
} as const;
export type ResultCode = (typeof ResultCode)[keyof typeof ResultCode];

/** TAI seconds since the SKA epoch, then azimuth and elevation in degrees. */
export type Pointing = [tai: number, azimuth: number, elevation: number];

export interface AzEl {
  azimuth: number;
  elevation: number;
}

export function isBand(name: string): name is Band {
  return (BANDS as readonly string[]).includes(name);
}

/**
 * What the three devices say, and the dish's own state as derived from it. An ignored device is
 * left out of `Parts`, and so drops out of every rule.
 */
import type { Authority } from '../models/ds.js';
import type {
  ReceiverReadings,
  SpfCapability,
  SpfMode,
  SpfrxCapability,
  SpfrxMode,
} from '../models/receivers.js';
import type { RingIndices } from '../track/ring.js';
import {
  isBand,
  type AzEl,
  type Band,
  type Capability,
  type ConfiguredBand,
  type DishMode,
  type DsOperatingMode,
  type HealthState,
  type IndexerPosition,
  type PointingState,
  type PowerState,
} from '../vocabulary.js';

export interface DsState extends AzEl {
  operatingMode: DsOperatingMode;
  pointingState: PointingState;
  indexerPosition: IndexerPosition;
  /** Or may be. */
  indexerDriveOn: boolean;
  /** Null, here and below, for a value that cannot be read. */
  lowPower: boolean | null;
  /** Following the table, on source or not. */
  tracking: boolean;
  /** On its way to stow, which the controller reports as an ordinary slew. */
  stowing: boolean;
  /** Its pins are on their way out, though it still reads as stowed. */
  unstowing: boolean;
  /** By an interlock, such as the emergency stop. */
  locked: boolean;
  authority: Authority | null;
  /** The controller's clock when it was read, in TAI. */
  clock: number;
  /** Seconds by which that is surely ahead of ours. */
  clockOffset: number;
  table: RingIndices | null;
}

export interface SpfState {
  operatingMode: SpfMode;
  powerState: 'UNKNOWN' | 'LOW_POWER' | 'FULL_POWER';
  bandInFocus: ConfiguredBand;
  capability: Record<Band, SpfCapability | 'UNKNOWN'>;
  readings: ReceiverReadings;
}

export interface SpfrxState {
  operatingMode: SpfrxMode;
  configuredBand: ConfiguredBand;
  kValue: number | null;
  capability: Record<Band, SpfrxCapability>;
  readings: ReceiverReadings;
}

/** `null` is a device that did not answer: it satisfies no condition. */
export interface Parts {
  ds: DsState | null;
  spf?: SpfState | null;
  spfrx?: SpfrxState | null;
}

/** A condition on a device that holds by default when the device is ignored. */
function unlessIgnored<State>(
  part: State | null | undefined,
  holds: (state: State) => boolean,
): boolean {
  return part === undefined || (part !== null && holds(part));
}

export function dishMode({ ds, spf, spfrx }: Parts, maintenance: boolean): DishMode {
  if (maintenance) return 'MAINTENANCE';
  if ([ds, spf, spfrx].some((part) => part?.operatingMode === 'STARTUP')) return 'STARTUP';
  if (ds?.operatingMode === 'STOW') return 'STOW';
  if (spfrx?.operatingMode === 'CONFIGURE' || ds?.indexerPosition === 'MOVING') return 'CONFIG';
  const operating = ({ operatingMode }: SpfState | SpfrxState): boolean =>
    operatingMode === 'OPERATE';
  if (
    ds?.operatingMode === 'POINT' &&
    unlessIgnored(spf, operating) &&
    unlessIgnored(spfrx, operating)
  ) {
    return 'OPERATE';
  }
  if (ds?.operatingMode === 'STANDBY_LP' && unlessIgnored(spf, (feed) => !operating(feed))) {
    return 'STANDBY_LP';
  }
  return ds?.operatingMode === 'STANDBY_FP' ? 'STANDBY_FP' : 'UNKNOWN';
}

/** Band 5b is converted down before it is digitised, so SPFRx takes it as band 1. */
export function digitiserBand(band: Band): Exclude<Band, 'B5b'> {
  return band === 'B5b' ? 'B1' : band;
}

export function configuredBand({ ds, spf, spfrx }: Parts): ConfiguredBand {
  // Band 6 has a place on the indexer, and neither SPF nor SPFRx has a part in it.
  if (ds?.indexerPosition === 'B6') return 'B6';
  if (spfrx?.configuredBand === 'NONE') return 'NONE';
  const indexer = ds?.indexerPosition ?? 'UNKNOWN';
  if (!isBand(indexer)) return spfrx === undefined && indexer === 'OPTICAL' ? 'NONE' : 'UNKNOWN';
  const agreed =
    unlessIgnored(spf, ({ bandInFocus }) => bandInFocus === indexer) &&
    unlessIgnored(spfrx, (digitiser) => digitiser.configuredBand === digitiserBand(indexer));
  return agreed ? indexer : 'UNKNOWN';
}

export function powerState({ ds, spf }: Parts): PowerState {
  if (ds && ds.lowPower !== null) return ds.lowPower ? 'LOW' : 'FULL';
  if (spf?.powerState === 'LOW_POWER') return 'LOW';
  return spf?.powerState === 'FULL_POWER' ? 'FULL' : 'UNKNOWN';
}

export function healthState(parts: readonly HealthState[]): HealthState {
  if (parts.includes('FAILED')) return 'FAILED';
  if (parts.includes('DEGRADED')) return 'DEGRADED';
  return parts.every((health) => health === 'OK') ? 'OK' : 'UNKNOWN';
}

interface CapabilityRule {
  is: Capability;
  mode?: DishMode[];
  ds?: DsOperatingMode[];
  indexerStill?: true;
  spf: SpfCapability[];
  spfrx: SpfrxCapability[];
}

const SPF_WORKING: SpfCapability[] = ['OPERATE_DEGRADED', 'OPERATE_FULL'];
const SPF_AVAILABLE: SpfCapability[] = ['STANDBY', ...SPF_WORKING];

// prettier-ignore
const CAPABILITY_RULES: CapabilityRule[] = [
  { is: 'UNAVAILABLE',      ds: ['STARTUP', 'ESTOP'],                  spf: ['UNAVAILABLE'],      spfrx: ['UNAVAILABLE'] },
  { is: 'STANDBY',          mode: ['STANDBY_LP', 'STANDBY_FP'],        spf: SPF_AVAILABLE,        spfrx: ['STANDBY', 'OPERATE'] },
  { is: 'STANDBY',          mode: ['STOW'], indexerStill: true,        spf: ['STANDBY'],          spfrx: ['STANDBY', 'OPERATE'] },
  { is: 'STANDBY',          mode: ['MAINTENANCE'],                     spf: SPF_AVAILABLE,        spfrx: ['STANDBY'] },
  { is: 'OPERATE_FULL',     mode: ['STOW', 'OPERATE'],                 spf: ['OPERATE_FULL'],     spfrx: ['OPERATE'] },
  { is: 'CONFIGURING',      mode: ['CONFIG'],                          spf: SPF_WORKING,          spfrx: ['CONFIGURE', 'OPERATE'] },
  { is: 'OPERATE_DEGRADED', ds: ['STOW', 'POINT'], indexerStill: true, spf: ['OPERATE_DEGRADED'], spfrx: ['OPERATE'] },
];

export function capability(band: Band, { ds, spf, spfrx }: Parts, mode: DishMode): Capability {
  const matches = (rule: CapabilityRule): boolean =>
    (rule.mode?.includes(mode) ?? true) &&
    (rule.ds?.includes(ds?.operatingMode ?? 'UNKNOWN') ?? true) &&
    !(rule.indexerStill && ds?.indexerPosition === 'MOVING') &&
    unlessIgnored(spf, (feed) => rule.spf.some((state) => state === feed.capability[band])) &&
    unlessIgnored(spfrx, (digitiser) => rule.spfrx.includes(digitiser.capability[band]));
  return CAPABILITY_RULES.find(matches)?.is ?? 'UNKNOWN';
}

const PEOPLE: Partial<Record<Authority, string>> = {
  HHP: 'the hand-held panel (HHP)',
  EGUI: 'the engineering GUI (EGUI)',
};

/** Why no command may be sent, when a person at the dish holds authority. */
export function personInCharge(authority?: Authority | null): string | undefined {
  const holder = PEOPLE[authority ?? 'NoAuthority'];
  return holder && `${holder} holds authority, so a person is at the dish; ask them to release it`;
}

export const INTERLOCKED =
  'DS is locked by an interlock (DishLocked); clear its cause, then run InterlockAck';
export const AUTHORITY_VACATED =
  'someone else has taken authority and given it up, so a person may be at the dish';

/** Why a person is taken to be at the dish now. */
export const personAt = ({
  authority,
  locked,
}: Pick<DsState, 'authority' | 'locked'>): string | undefined =>
  personInCharge(authority) ?? (locked ? INTERLOCKED : undefined);

/** Nobody has authority, and not for a restart, which would have left the dish in low power. */
export const isVacated = ({
  authority,
  lowPower,
}: Pick<DsState, 'authority' | 'lowPower'>): boolean =>
  authority === 'NoAuthority' && lowPower === false;

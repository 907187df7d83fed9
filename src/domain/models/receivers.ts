/**
 * The real SPF, SPFRx and Band 5 down-converter speak Tango. These are dishflow's own OPC UA models
 * of them, which its gateway serves; `nodesets/` holds them as NodeSet2 XML.
 */
import { DS_MODEL } from './ds.js';
import { RESPONSES, type DeviceModel, type EnumMember, type Values } from './model.js';

const HealthStateType = { OK: 0, DEGRADED: 1, FAILED: 2, UNKNOWN: 3 } as const;
const BandType = { NONE: 0, B1: 1, B2: 2, B3: 3, B4: 4, B5a: 5, B5b: 6, UNKNOWN: 7 } as const;

/** Variables under the Tango attributes' own names, which older releases of a device may lack. */
function extras<const Name extends string, const Type extends string>(
  names: readonly Name[],
  type: Type,
  access: { writable?: true } = {},
): Record<Name, { path: string; type: Type; optional: true }> {
  const variables = names.map((name) => [
    name,
    { path: `Status.${name}`, type, optional: true, ...access },
  ]);
  return Object.fromEntries(variables) as ReturnType<typeof extras<Name, Type>>;
}

const WRITABLE = { writable: true } as const;

export const LNAS = [
  'b1LnaHPowerState',
  'b1LnaVPowerState',
  'b2LnaHPowerState',
  'b2LnaVPowerState',
  'b3LnaPowerState',
  'b4LnaPowerState',
  'b5aLnaPowerState',
  'b5bLnaPowerState',
] as const;

/** The last two are each the total of one polarisation's two. */
export const ATTENUATORS = [
  'attenuation1PolHX',
  'attenuation1PolVY',
  'attenuation2PolHX',
  'attenuation2PolVY',
  'attenuationPolHX',
  'attenuationPolVY',
] as const;

const feedExtras = extras(LNAS, 'Boolean', WRITABLE);
const digitiserExtras = {
  ...extras(ATTENUATORS, 'Double', WRITABLE),
  ...extras(['noiseDiodeMode'], 'NoiseDiodeModeType', WRITABLE),
  ...extras(['periodicNoiseDiodePars', 'pseudoRandomNoiseDiodePars'], 'UInt32[]', WRITABLE),
  ...extras(['spectralInversion'], 'Boolean', WRITABLE),
  ...extras(['isKLocked', 'dataFiberCheck'], 'Boolean'),
};
const downConverterReadings = {
  rfcmFrequency: { path: 'Status.rfcmFrequency', type: 'Double' },
  rfcmHAttenuation: { path: 'Status.rfcmHAttenuation', type: 'Double' },
  rfcmVAttenuation: { path: 'Status.rfcmVAttenuation', type: 'Double' },
  ...extras(['rfcmPllLock'], 'PllLockType'),
  ...extras(
    [
      'clkPhotodiodeCurrent',
      'hPolRfPowerIn',
      'hPolRfPowerOut',
      'vPolRfPowerIn',
      'vPolRfPowerOut',
      'rfTemperature',
      'rfcmPsuPcbTemperature',
    ],
    'Double',
  ),
} as const;

/** The device's own words for why it last refused a call or a write. */
const lastRefusal = extras(['lastRefusal'], 'String');

const commonVariables = {
  operatingMode: { path: 'Status.operatingMode', type: 'OperatingModeType' },
  healthState: { path: 'Status.healthState', type: 'HealthStateType' },
  B1: { path: 'Status.b1CapabilityState', type: 'CapabilityStateType' },
  B2: { path: 'Status.b2CapabilityState', type: 'CapabilityStateType' },
  B3: { path: 'Status.b3CapabilityState', type: 'CapabilityStateType' },
  B4: { path: 'Status.b4CapabilityState', type: 'CapabilityStateType' },
  B5a: { path: 'Status.b5aCapabilityState', type: 'CapabilityStateType' },
  B5b: { path: 'Status.b5bCapabilityState', type: 'CapabilityStateType' },
} as const;

const enumRules = { CmdResponseType: DS_MODEL.enumRules.CmdResponseType };

const noInputs = { owner: 'Commands', inputs: {} } as const;

export const SPF_MODEL = {
  device: 'SPF',
  namespace: 'urn:dishflow:spf',
  root: 'SPF',
  enums: {
    CmdResponseType: RESPONSES,
    OperatingModeType: {
      UNKNOWN: 0,
      STARTUP: 1,
      STANDBY_LP: 2,
      OPERATE: 3,
      MAINTENANCE: 4,
      ERROR: 5,
    },
    CapabilityStateType: { UNAVAILABLE: 0, STANDBY: 1, OPERATE_DEGRADED: 2, OPERATE_FULL: 3 },
    PowerStateType: { UNKNOWN: 0, LOW_POWER: 1, FULL_POWER: 2 },
    HealthStateType,
    BandType,
  },
  enumRules,
  variables: {
    ...commonVariables,
    powerState: { path: 'Status.powerState', type: 'PowerStateType' },
    bandInFocus: { path: 'Status.bandInFocus', type: 'BandType', writable: true },
    ...feedExtras,
    ...lastRefusal,
  },
  methods: { SetOperateMode: noInputs, SetStandbyLPMode: noInputs, SetMaintenanceMode: noInputs },
  flagFolders: {},
} as const satisfies DeviceModel;

/**
 * SPFRx goes on reporting its old state for a while after it accepts a configuration. So each one
 * carries an id, which `configurationId` shows only once that configuration is in force.
 */
const configureBand = {
  owner: 'Commands',
  inputs: { ConfigurationId: 'String', Synchronise: 'Boolean' },
} as const;

export const SPFRX_MODEL = {
  device: 'SPFRx',
  namespace: 'urn:dishflow:spfrx',
  root: 'SPFRx',
  enums: {
    CmdResponseType: RESPONSES,
    OperatingModeType: { UNKNOWN: 0, STARTUP: 1, STANDBY: 2, OPERATE: 3, CONFIGURE: 4 },
    CapabilityStateType: { UNKNOWN: 0, UNAVAILABLE: 1, STANDBY: 2, CONFIGURE: 3, OPERATE: 4 },
    NoiseDiodeModeType: { OFF: 0, PERIODIC: 1, PSEUDO_RANDOM: 2 },
    HealthStateType,
    BandType,
  },
  enumRules,
  variables: {
    ...commonVariables,
    configuredBand: { path: 'Status.configuredBand', type: 'BandType' },
    configurationId: { path: 'Status.configurationId', type: 'String' },
    kValue: { path: 'Status.kValue', type: 'UInt16' },
    ...digitiserExtras,
    ...lastRefusal,
  },
  methods: {
    SetStandbyMode: noInputs,
    ConfigureBand1: configureBand,
    ConfigureBand2: configureBand,
    ConfigureBand3: configureBand,
    ConfigureBand4: configureBand,
    ConfigureBand5a: configureBand,
    ConfigureBand: {
      owner: 'Commands',
      inputs: { ConfigurationId: 'String', Band: 'BandType', Configuration: 'String' },
    },
    SetKValue: { owner: 'Commands', inputs: { KValue: 'UInt16' } },
  },
  flagFolders: {},
} as const satisfies DeviceModel;

const setAttenuation = { owner: 'Commands', inputs: { Decibels: 'UInt16' } } as const;

/** In GHz. SetFrequency takes 1 for the first. */
export const OSCILLATOR_FREQUENCIES = [11.1, 13.2, 13.86] as const;
export type OscillatorFrequency = (typeof OSCILLATOR_FREQUENCIES)[number];

export const B5DC_MODEL = {
  device: 'B5DC',
  namespace: 'urn:dishflow:b5dc',
  root: 'B5DC',
  enums: {
    CmdResponseType: RESPONSES,
    PllLockType: {
      LOCKED: 0,
      LOCKED_WITH_LOSS_DETECTED: 1,
      NOT_LOCKED: 2,
      NOT_LOCKED_WITH_LOSS_DETECTED: 3,
    },
  },
  enumRules,
  variables: { ...downConverterReadings, ...lastRefusal },
  methods: {
    SetFrequency: { owner: 'Commands', inputs: { Frequency: 'UInt16' } },
    SetHPolAttenuation: setAttenuation,
    SetVPolAttenuation: setAttenuation,
  },
  flagFolders: {},
} as const satisfies DeviceModel;
export type B5dcModel = typeof B5DC_MODEL;

export const RECEIVER_MODELS = { spf: SPF_MODEL, spfrx: SPFRX_MODEL, b5dc: B5DC_MODEL };
export type ReceiverKey = keyof typeof RECEIVER_MODELS;
export const RECEIVER_KEYS = Object.keys(RECEIVER_MODELS) as ReceiverKey[];

/** What a status shows of each receiver, beyond what the dish's own state is derived from. */
export const RECEIVER_READINGS = {
  spf: feedExtras,
  spfrx: digitiserExtras,
  b5dc: downConverterReadings,
};

export type FeedValues = Pick<Values<SpfModel>, keyof typeof feedExtras>;
export type DigitiserValues = Pick<Values<SpfrxModel>, keyof typeof digitiserExtras>;
type ReceiverValues = FeedValues & DigitiserValues & Omit<Values<B5dcModel>, 'lastRefusal'>;

/** Left out where the device lacks it or does not answer, and null where it gives no good value. */
export type ReceiverReadings = { [Name in keyof ReceiverValues]?: ReceiverValues[Name] | null };

export type SpfModel = typeof SPF_MODEL;
export type SpfMode = EnumMember<SpfModel, 'OperatingModeType'>;
export type SpfCapability = EnumMember<SpfModel, 'CapabilityStateType'>;

export type SpfrxModel = typeof SPFRX_MODEL;
export type SpfrxMode = EnumMember<SpfrxModel, 'OperatingModeType'>;
export type SpfrxCapability = EnumMember<SpfrxModel, 'CapabilityStateType'>;

/**
 * The real SPF and SPFRx speak Tango. These are dishflow's own OPC UA models of them, for a
 * gateway or firmware to implement; `nodesets/` holds them as NodeSet2 XML.
 */
import { DS_MODEL } from './ds.js';
import { RESPONSES, type DeviceModel, type EnumMember } from './model.js';

const HealthStateType = { OK: 0, DEGRADED: 1, FAILED: 2, UNKNOWN: 3 } as const;
const BandType = { NONE: 0, B1: 1, B2: 2, B3: 3, B4: 4, B5a: 5, B5b: 6, UNKNOWN: 7 } as const;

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
    HealthStateType,
    BandType,
  },
  enumRules,
  variables: {
    ...commonVariables,
    configuredBand: { path: 'Status.configuredBand', type: 'BandType' },
    configurationId: { path: 'Status.configurationId', type: 'String' },
    kValue: { path: 'Status.kValue', type: 'UInt16' },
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

export type SpfModel = typeof SPF_MODEL;
export type SpfMode = EnumMember<SpfModel, 'OperatingModeType'>;
export type SpfCapability = EnumMember<SpfModel, 'CapabilityStateType'>;

export type SpfrxModel = typeof SPFRX_MODEL;
export type SpfrxMode = EnumMember<SpfrxModel, 'OperatingModeType'>;
export type SpfrxCapability = EnumMember<SpfrxModel, 'CapabilityStateType'>;

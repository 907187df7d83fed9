/** The part of the Dish Structure Controller's interface that dishflow uses. */
import { isAccepted, RESPONSES, type DeviceModel, type EnumMember } from './model.js';

export const POINTING_COEFFICIENTS = [
  'IA',
  'CA',
  'NPAE',
  'AN',
  'AN0',
  'AW',
  'AW0',
  'ACEC',
  'ACES',
  'ABA',
  'ABphi',
  'IE',
  'ECEC',
  'ECES',
  'HECE4',
  'HESE4',
  'HECE8',
  'HESE8',
] as const;
export type PointingCoefficient = (typeof POINTING_COEFFICIENTS)[number];

const coefficients = Object.fromEntries(
  POINTING_COEFFICIENTS.map((name) => [name, 'Double']),
) as Record<PointingCoefficient, 'Double'>;

const SessionID = 'UInt16';
const AUTHORITY = 'CommandArbiter.Commands';
const MANAGEMENT = 'Management.Commands';
const TRACKING = 'Tracking.Commands';

export const CONTROLLER_BANDS = {
  B1: 'Band_1',
  B2: 'Band_2',
  B3: 'Band_3',
  B4: 'Band_4',
  B5a: 'Band_5a',
  B5b: 'Band_5b',
  B6: 'Band_6',
} as const;

export const DS_MODEL = {
  device: 'DS',
  namespace: 'http://skao.int/DS_ICD/',
  root: 'Logic/Application/PLC_PRG',
  enums: {
    CmdResponseType: RESPONSES,
    AxisSelectType: { Az: 0, El: 1, Fi: 2, AzEl: 3 },
    AxisStateType: {
      StartUp: 0,
      Standby: 1,
      Locked: 2,
      Locked_Stowed: 3,
      Activating: 4,
      Deactivating: 5,
      Standstill: 6,
      Stopping: 7,
      Slew: 8,
      Jog: 9,
      Track: 10,
      Stowed: 11,
    },
    BandType: {
      Optical: 0,
      Band_1: 1,
      Band_2: 2,
      Band_3: 3,
      Band_4: 4,
      Band_5a: 5,
      Band_5b: 6,
      Band_6: 7,
      Unknown: 8,
    },
    DscCmdAuthorityType: { NoAuthority: 0, LMC: 1, HHP: 2, EGUI: 3 },
    DscStateType: {
      StartUp: 0,
      Standby: 1,
      Locked: 2,
      Stowed: 3,
      Locked_Stowed: 4,
      Activating: 5,
      Deactivating: 6,
      Standstill: 7,
      Stopping: 8,
      Slew: 9,
      Jog: 10,
      Track: 11,
    },
    InterpolType: { Spline: 0, Newton: 1 },
    LoadModeType: { New: 0, Append: 1, Reset: 2 },
    StowPinStatusType: {
      Unknown: 0,
      Retracted: 1,
      Retracting: 2,
      Deployed: 3,
      Deploying: 4,
      MotionTimeOut: 5,
    },
    TiltOnType: { None: 0, One: 1, Two: 2 },
  },
  enumRules: {
    CmdResponseType: {
      formerly: { CommandDone: 14 },
      optional: Object.keys(RESPONSES).filter((name) => name !== 'NoCmdAuth' && !isAccepted(name)),
    },
    AxisSelectType: { optional: ['Az', 'El'] },
    AxisStateType: {
      optional: ['StartUp', 'Locked', 'Locked_Stowed', 'Stopping', 'Jog', 'Track', 'Stowed'],
    },
    BandType: {
      disputed: ['Optical', ...Object.values(CONTROLLER_BANDS), 'Unknown'],
      optional: ['Optical', 'Band_6', 'Unknown'],
    },
    DscStateType: { optional: ['Jog'] },
    InterpolType: { disputed: ['Spline', 'Newton'] },
    LoadModeType: { disputed: ['New', 'Append'] },
    StowPinStatusType: { optional: ['Unknown', 'MotionTimeOut'] },
    TiltOnType: { spellings: { Off: 'None', TiltmeterOne: 'One', TiltmeterTwo: 'Two' } },
  },
  // Pointing comes first, to be one instant even where a server's limit splits the read.
  variables: {
    clock: { path: 'Time_cds.Status.TAIoffset', type: 'Double' },
    azimuth: { path: 'Azimuth.Status.p_Act', type: 'Double' },
    elevation: { path: 'Elevation.Status.p_Act', type: 'Double' },
    state: { path: 'Management.Status.DscState', type: 'DscStateType' },
    indexerBand: { path: 'Management.Status.FiPos', type: 'BandType' },
    onSource: { path: 'Management.Status.OnSource', type: 'Boolean' },
    lowPower: { path: 'Management.PowerStatus.LowPowerActive', type: 'Boolean' },
    authority: { path: 'CommandArbiter.Status.DscCmdAuthority', type: 'DscCmdAuthorityType' },
    clockSynced: { path: 'Time_cds.Status.TimeSynced', type: 'Boolean', optional: true },
    azimuthMoving: { path: 'Azimuth.Status.AxisMoving', type: 'Boolean', optional: true },
    elevationMoving: { path: 'Elevation.Status.AxisMoving', type: 'Boolean', optional: true },
    elevationTarget: { path: 'Elevation.Status.p_Set', type: 'Double', optional: true },
    indexerMoving: { path: 'FeedIndexer.Status.AxisMoving', type: 'Boolean' },
    indexerState: { path: 'FeedIndexer.Status.AxisState', type: 'AxisStateType' },
    stowPins: { path: 'Safety.Status.StowPinStatus', type: 'StowPinStatusType', optional: true },
    autoStow: { path: 'Safety.Status.AutoStowActive', type: 'Boolean', optional: true },
    currentIndex: { path: 'Tracking.TableStatus.act_pt_act_index', type: 'UInt16' },
    endIndex: { path: 'Tracking.TableStatus.act_pt_end_index', type: 'UInt16' },
    desiredAzimuth: { path: 'Tracking.Status.p_desired_Az', type: 'Double' },
    desiredElevation: { path: 'Tracking.Status.p_desired_El', type: 'Double' },
    offsetCrossElevation: { path: 'Tracking.Status.act_statOffset_value_Xel', type: 'Double' },
    offsetElevation: { path: 'Tracking.Status.act_statOffset_value_El', type: 'Double' },
    onSourceThreshold: {
      path: 'Tracking.Status.OnSourceThreshold',
      type: 'Double',
      optional: true,
    },
    onSourcePeriod: { path: 'Tracking.Status.ThresholdTimePeriod', type: 'Double', optional: true },
    tiltOneOn: { path: 'Pointing.Status.TiltOne_On', type: 'Boolean', optional: true },
    tiltTwoOn: { path: 'Pointing.Status.TiltTwo_On', type: 'Boolean', optional: true },
    ambientOn: { path: 'Pointing.Status.AmbTempCorrActive', type: 'Boolean', optional: true },
  },
  methods: {
    TakeAuth: {
      owner: AUTHORITY,
      inputs: { User: 'DscCmdAuthorityType', UserId: 'String' },
      optionalInputs: ['UserId'],
      outputs: { SessionID },
    },
    ReleaseAuth: { owner: AUTHORITY, inputs: { SessionID, User: 'DscCmdAuthorityType' } },
    SetPowerMode: {
      owner: MANAGEMENT,
      inputs: { SessionID, LowPowerOn: 'Boolean', PowerLimKw: 'Double' },
    },
    Activate: { owner: MANAGEMENT, inputs: { SessionID, Axis: 'AxisSelectType' } },
    DeActivate: { owner: MANAGEMENT, inputs: { Axis: 'AxisSelectType', SessionID } },
    Stop: { owner: MANAGEMENT, inputs: { SessionID, Axis: 'AxisSelectType' } },
    Move2Band: { owner: MANAGEMENT, inputs: { SessionID, Band: 'BandType' } },
    Slew2AbsAzEl: {
      owner: MANAGEMENT,
      inputs: {
        SessionID,
        Pos_Az: 'Double',
        Pos_El: 'Double',
        Speed_Az: 'Double',
        Speed_El: 'Double',
      },
    },
    Stow: {
      owner: MANAGEMENT,
      inputs: { SessionID, StowAction: 'Boolean' },
      optionalInputs: ['StowAction'],
    },
    SetOnSourceThreshold: {
      owner: MANAGEMENT,
      inputs: { SessionID, OnSourceThreshold: 'Double', ThresholdTimePeriod: 'Double' },
    },
    TrackLoadTable: {
      owner: TRACKING,
      inputs: {
        SessionID,
        LoadMode: 'LoadModeType',
        SequenceLength: 'UInt16',
        TaiOffset: 'Double[]',
        Azimuth: 'Double[]',
        Elevation: 'Double[]',
      },
    },
    TrackStart: {
      owner: TRACKING,
      inputs: { SessionID, Interpol: 'InterpolType', StartTime: 'Double' },
    },
    TrackLoadStaticOff: {
      owner: TRACKING,
      inputs: { SessionID, Off_Xel: 'Double', Off_El: 'Double' },
    },
    StaticPmSetup: {
      owner: 'Pointing.Commands',
      inputs: { SessionID, Band: 'BandType', ...coefficients },
    },
    PmCorrOnOff: {
      owner: 'Pointing.Commands',
      inputs: {
        SessionID,
        StaticOn: 'Boolean',
        TiltOn: 'TiltOnType',
        AmbTOn: 'Boolean',
        Band: 'BandType',
      },
    },
    InterlockAck: { owner: 'Safety.Commands', inputs: { SessionID } },
    MoveStowPin: {
      owner: 'Safety.Commands',
      inputs: { SessionID, StowPinDeploy: 'Boolean' },
      optional: true,
    },
  },
  flagFolders: {
    'Safety.Status': 'FAILED',
    'Management.ErrorStatus': 'FAILED',
    'Management.WarningStatus': 'DEGRADED',
  },
} as const satisfies DeviceModel;

export type DsModel = typeof DS_MODEL;
export type DscState = EnumMember<DsModel, 'DscStateType'>;
export type Authority = EnumMember<DsModel, 'DscCmdAuthorityType'>;
export type ControllerBand = EnumMember<DsModel, 'BandType'>;
export type Interpolation = EnumMember<DsModel, 'InterpolType'>;

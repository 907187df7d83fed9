import { DS_MODEL } from '../domain/models/ds.js';
import type { DeviceModel } from '../domain/models/model.js';

const flag = <Path extends string>(path: Path) =>
  ({ path, type: 'Boolean', optional: true }) as const;

/** What the simulated controller serves: all that the driver uses, and some more for other clients. */
export const STRUCTURE_MODEL = {
  ...DS_MODEL,
  variables: {
    ...DS_MODEL.variables,
    azimuthMoving: flag('Azimuth.Status.AxisMoving'),
    elevationMoving: flag('Elevation.Status.AxisMoving'),
    azimuthState: { path: 'Azimuth.Status.AxisState', type: 'AxisStateType', optional: true },
    elevationState: { path: 'Elevation.Status.AxisState', type: 'AxisStateType', optional: true },
    indexerAngle: { path: 'FeedIndexer.Status.p_Act', type: 'Double', optional: true },
    deviation: { path: 'Tracking.Status.OnSourceDev', type: 'Double', optional: true },
    staticCorrectionOn: flag('Pointing.Status.StaticCorrActive'),
    correctionBand: { path: 'Pointing.Status.BandForCorr', type: 'BandType', optional: true },
    EStopPed: flag('Safety.Status.EStopPed'),
    InterlockClearable: flag('Safety.Status.InterlockClearable'),
    errGeneral: flag('Management.ErrorStatus.errGeneral'),
    errPwr400VAC: flag('Management.ErrorStatus.errPwr400VAC'),
    waDoorPED: flag('Management.WarningStatus.waDoorPED'),
    waOverTempDrive: flag('Management.WarningStatus.waOverTempDrive'),
  },
  methods: {
    ...DS_MODEL.methods,
    TakeAuth: { ...DS_MODEL.methods.TakeAuth, inputs: { User: 'DscCmdAuthorityType' } },
  },
} as const satisfies DeviceModel;

export type StructureModel = typeof STRUCTURE_MODEL;
export type StructureFlag = 'errGeneral' | 'errPwr400VAC' | 'waDoorPED' | 'waOverTempDrive';

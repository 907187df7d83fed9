import { DS_MODEL, type ControllerBand } from '../domain/models/ds.js';
import type { DeviceModel } from '../domain/models/model.js';
import type { Habit } from './habits.js';
import type { ServedModel } from '../opcua/serving/nodes.js';

const flag = <Path extends string>(path: Path) =>
  ({ path, type: 'Boolean', optional: true }) as const;

/** What the simulated controller serves: all that the driver uses, and some more for other clients. */
export const STRUCTURE_MODEL = {
  ...DS_MODEL,
  variables: {
    ...DS_MODEL.variables,
    azimuthState: { path: 'Azimuth.Status.AxisState', type: 'AxisStateType', optional: true },
    elevationState: { path: 'Elevation.Status.AxisState', type: 'AxisStateType', optional: true },
    indexerAngle: { path: 'FeedIndexer.Status.p_Act', type: 'Double', optional: true },
    currentPointing: { path: 'Pointing.Status.CurrentPointing', type: 'Double[]', optional: true },
    deviation: { path: 'Tracking.Status.OnSourceDev', type: 'Double', optional: true },
    staticCorrectionOn: flag('Pointing.Status.StaticCorrActive'),
    correctionBand: { path: 'Pointing.Status.BandForCorr', type: 'BandType', optional: true },
    softwareVersion: {
      path: 'Management.NamePlate.DscSoftwareVersion',
      type: 'String',
      optional: true,
    },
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
    Slew2AbsSingleAx: {
      owner: DS_MODEL.methods.Stop.owner,
      inputs: { SessionID: 'UInt16', Axis: 'AxisSelectType', Position: 'Double', Speed: 'Double' },
    },
  },
} as const satisfies DeviceModel;

const INDEXER_DEGREES_PER_BAND = 30;
const BANDS = Object.keys(DS_MODEL.enums.BandType) as ControllerBand[];

export const indexerAngleOf = (band: ControllerBand): number =>
  DS_MODEL.enums.BandType[band] * INDEXER_DEGREES_PER_BAND;
export const bandAt = (angle: number): ControllerBand =>
  BANDS.find((band) => indexerAngleOf(band) === angle) ?? 'Unknown';

export type StructureModel = typeof STRUCTURE_MODEL;
export type StructureFlag = 'errGeneral' | 'errPwr400VAC' | 'waDoorPED' | 'waOverTempDrive';

/** With the numbers, names and order of arguments that these habits give. The members are the same. */
export function structureModel(habits: ReadonlySet<Habit>): StructureModel {
  const { enums, methods } = STRUCTURE_MODEL;
  const served: ServedModel = {
    ...STRUCTURE_MODEL,
    unpublished: habits.has('hidden-load-mode') ? ['LoadModeType'] : [],
    enumerationsById: habits.has('enumerations-by-id'),
    enums: {
      ...enums,
      ...(habits.has('append-is-zero') && { LoadModeType: { Append: 0, New: 1, Reset: 2 } }),
      ...(habits.has('tiltmeter-names') && {
        TiltOnType: { Off: 0, TiltmeterOne: 1, TiltmeterTwo: 2 },
      }),
    },
    methods: {
      ...methods,
      ...(habits.has('plc-signatures') && { DeActivate: methods.Activate }),
    },
  };
  return served as StructureModel;
}

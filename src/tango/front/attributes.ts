/** A DishManager's attributes: where each value comes from, and which command a write becomes. */
import { unitsOf } from '../../domain/command/inputs.js';
import type { CommandName } from '../../domain/command/table.js';
import { InputError } from '../../domain/common/errors.js';
import type { DeviceStatus } from '../../domain/dish/status.js';
import { AZIMUTH } from '../../domain/limits.js';
import { POINTING_COEFFICIENTS } from '../../domain/models/ds.js';
import type { VariableModel } from '../../domain/models/model.js';
import {
  RECEIVER_KEYS,
  RECEIVER_MODELS,
  RECEIVER_READINGS,
  type ReceiverReadings,
} from '../../domain/models/receivers.js';
import {
  BANDS,
  RECEIVER_BANDS,
  type Pointing,
  type ReceiverBand,
} from '../../domain/vocabulary.js';
import type { DishNews } from '../../monitor/index.js';
import type { AttributeShape, Values } from '../device-server.js';
import { bandLabels, enumeration, LABELS, shapeOf, type Release } from '../vocabulary.js';

/** One of dishflow's commands, and its input. */
export type CommandCall = [command: CommandName, input?: unknown];

export interface Attribute extends AttributeShape {
  /** Left out for one that the manager keeps itself. */
  read?(news: DishNews): unknown;
  write?(value: never, dish: string): CommandCall;
}

const BOOLEAN = { type: 'DevBoolean' } as const;
const DOUBLE = { type: 'DevDouble' } as const;
const INTEGER = { type: 'DevLong64' } as const;
const TEXT = { type: 'DevString' } as const;
const doubles = (size: number): AttributeShape => ({ ...DOUBLE, size });
const texts = (size: number): AttributeShape => ({ ...TEXT, size });
const MOST_TEXTS = 256;
/** A dish that is parked at the end of its wrap reads a little to either side. */
const OVER_WRAP_DEGREES = 0.1;

const shown = (
  shape: AttributeShape,
  read: (status: DishNews['status']) => unknown,
): Attribute => ({
  ...shape,
  read: ({ status }) => read(status),
});

const setting = (shape: AttributeShape, name: keyof DishNews['status']['settings']): Attribute => ({
  ...shown(shape, ({ settings }) => settings[name] ?? false),
  write: (value) => ['ChangeSettings', { [name]: value }],
});

const axisOf = (which: 'achievedPointing' | 'desiredPointing', axis: 1 | 2): Attribute =>
  shown(doubles(2), (status) => {
    const pointing: Pointing | null = status[which];
    return pointing && [pointing[0], pointing[axis]];
  });

function connectionLabel(
  { connection }: Pick<DeviceStatus, 'connection'> = { connection: 'IGNORED' },
): string {
  if (connection === 'IGNORED') return 'DISABLED';
  return connection === 'CONNECTED' ? 'ESTABLISHED' : 'NOT_ESTABLISHED';
}

const connection = (device: keyof DishNews['status']['devices']): Attribute =>
  shown(enumeration(LABELS.Connection), ({ devices }) => connectionLabel(devices[device]));

const CONTROL = {
  NoAuthority: 'NO_AUTHORITY',
  LMC: 'REMOTE_CONTROL',
  HHP: 'MANUAL_CONTROL',
  EGUI: 'ENGINEERING_CONTROL',
};

export function pairOf(what: string, values: number[]): [number, number] {
  if (values.length !== 2)
    throw new InputError(`${what} takes 2 numbers, and was given ${values.length}`);
  return values as [number, number];
}

const pointingModel = (band: ReceiverBand): Attribute => ({
  ...doubles(POINTING_COEFFICIENTS.length),
  read({ memory }) {
    const model = memory.pointingModels[`B${band}`];
    return POINTING_COEFFICIENTS.map((name) => model?.[name] ?? 0);
  },
  write(values: number[], antenna) {
    if (values.length !== POINTING_COEFFICIENTS.length)
      throw new InputError(
        `A pointing model is ${POINTING_COEFFICIENTS.length} numbers, and this is ${values.length}; for two offsets, call TrackLoadStaticOff`,
      );
    const coefficients = Object.fromEntries(
      POINTING_COEFFICIENTS.map((name, index) => [
        name,
        { value: values[index], units: unitsOf(name) },
      ]),
    );
    return ['ApplyPointingModel', { antenna, band: `Band_${band}`, coefficients }];
  },
});

const SETTERS: [names: RegExp, command: CommandName][] = [
  [/Lna/, 'SetLnaPower'],
  [/^attenuation/, 'SetAttenuation'],
  [/noiseDiode/i, 'SetNoiseDiode'],
  [/^spectralInversion$/, 'SetSpectralInversion'],
];

function reading(name: string, shape: AttributeShape): Attribute {
  const [, command] = SETTERS.find(([names]) => names.test(name)) ?? [];
  return {
    ...shown(shape, ({ receivers }) => receivers[name as keyof ReceiverReadings]),
    ...(command && { write: (value) => [command, { [name]: value }] }),
  };
}

const RECEIVER_ATTRIBUTES = Object.fromEntries(
  RECEIVER_KEYS.flatMap((key) =>
    Object.entries<VariableModel>(RECEIVER_READINGS[key])
      .filter(([name]) => name !== 'dataFiberCheck')
      .map(([name, { type }]) => [name, reading(name, shapeOf(type, RECEIVER_MODELS[key].enums))]),
  ),
);

export const attributesFor = (release: Release): Record<string, Attribute> => ({
  configuredBand: shown(enumeration(bandLabels(release)), ({ configuredBand }) => configuredBand),
  dishMode: shown(enumeration(LABELS.DishMode), ({ dishMode }) => dishMode),
  pointingState: shown(enumeration(LABELS.PointingState), ({ pointingState }) => pointingState),
  powerState: shown(enumeration(LABELS.PowerState), ({ powerState }) => powerState),
  healthState: shown(enumeration(LABELS.HealthState), ({ healthState }) => healthState),
  healthInfo: shown(texts(MOST_TEXTS), ({ healthReasons }) => healthReasons.slice(0, MOST_TEXTS)),
  ...Object.fromEntries(
    BANDS.map((band) => [
      `${band.toLowerCase()}CapabilityState`,
      shown(enumeration(LABELS.Capability), ({ capabilities }) => capabilities[band]),
    ]),
  ),
  holds: shown(texts(8), ({ holds }) => holds.map(({ kind, reason }) => `${kind}: ${reason}`)),

  achievedPointing: shown(doubles(3), ({ achievedPointing }) => achievedPointing),
  achievedPointingAz: axisOf('achievedPointing', 1),
  achievedPointingEl: axisOf('achievedPointing', 2),
  desiredPointingAz: axisOf('desiredPointing', 1),
  desiredPointingEl: axisOf('desiredPointing', 2),
  azimuthOverWrap: shown(
    BOOLEAN,
    ({ achievedPointing }) =>
      achievedPointing && Math.abs(achievedPointing[1]) > AZIMUTH.max + OVER_WRAP_DEGREES,
  ),
  achievedTargetLock: shown(BOOLEAN, ({ pointingState }) => pointingState === 'TRACK'),
  configureTargetLock: {
    ...shown(doubles(2), ({ settings }) =>
      [settings.onSourceThreshold ?? [], settings.onSourcePeriod ?? []].flat(),
    ),
    write(values: number[]) {
      const [onSourceThreshold, onSourcePeriod] = pairOf('configureTargetLock', values);
      return ['ChangeSettings', { onSourceThreshold, onSourcePeriod }];
    },
  },
  programTrackTable: { ...doubles(3000), writable: true },
  trackTableLoadMode: { ...enumeration(LABELS.LoadMode), writable: true },
  trackInterpolationMode: {
    ...shown(enumeration(LABELS.Interpolation), ({ settings }) =>
      settings.interpolation.toUpperCase(),
    ),
    write: (label: string) => [
      'ChangeSettings',
      { interpolation: label === 'NEWTON' ? 'Newton' : 'Spline' },
    ],
  },
  trackTableCurrentIndex: shown(INTEGER, ({ trackTable }) => trackTable?.currentIndex),
  trackTableEndIndex: shown(INTEGER, ({ trackTable }) => trackTable?.endIndex),
  actStaticOffsetValueXel: shown(DOUBLE, ({ staticOffsets }) => staticOffsets?.crossElevation),
  actStaticOffsetValueEl: shown(DOUBLE, ({ staticOffsets }) => staticOffsets?.elevation),
  ...Object.fromEntries(
    RECEIVER_BANDS.map((band) => [`band${band}PointingModelParams`, pointingModel(band)]),
  ),
  scanID: {
    ...shown(TEXT, ({ scanID }) => scanID ?? ''),
    write: (id: string) => ['SetScanId', { scanId: id || null }],
  },

  kValue: shown(INTEGER, ({ kValue }) => kValue),
  capturing: reading('dataFiberCheck', BOOLEAN),
  attenuationPolH: reading('attenuationPolHX', DOUBLE),
  attenuationPolV: reading('attenuationPolVY', DOUBLE),
  ...RECEIVER_ATTRIBUTES,

  ignoreSpf: setting(BOOLEAN, 'ignoreSpf'),
  ignoreSpfrx: setting(BOOLEAN, 'ignoreSpfrx'),
  ignoreB5dc: setting(BOOLEAN, 'ignoreB5dc'),
  dscPowerLimitKw: setting(DOUBLE, 'powerLimitKw'),
  actionTimeoutSeconds: setting(DOUBLE, 'timeLimit'),
  dsConnectionState: connection('DS'),
  dscConnectionState: connection('DS'),
  spfConnectionState: connection('SPF'),
  spfrxConnectionState: connection('SPFRx'),
  b5dcConnectionState: connection('B5DC'),
  wmsConnectionState: shown(enumeration(LABELS.Connection), ({ wind }) =>
    connectionLabel(
      wind ? { connection: wind.state === 'STALE' ? 'UNREACHABLE' : 'CONNECTED' } : undefined,
    ),
  ),
  dscCmdAuth: shown(enumeration(LABELS.Authority), ({ authority }) =>
    authority === 'NoAuthority' ? 'NO_AUTHORITY' : authority,
  ),
  dscCtrlState: shown(enumeration(LABELS.Control), ({ authority, devices }) =>
    devices.DS.operatingMode === 'ESTOP' ? 'LOCKED' : authority && CONTROL[authority],
  ),
  dscErrorStatuses: shown(
    TEXT,
    ({ healthReasons }) =>
      healthReasons.flatMap((reason) => /^DS: (.*)/s.exec(reason)?.[1] ?? []).join('; ') || 'OK',
  ),

  meanWindSpeed: shown(DOUBLE, ({ wind }) => wind?.mean),
  windGust: shown(DOUBLE, ({ wind }) => wind?.gust),
  autoWindStowEnabled: shown(BOOLEAN, ({ wind }) => wind !== null),
  watchdogTimeout: { ...DOUBLE, writable: true },
  lastWatchdogReset: DOUBLE,

  adminMode: { ...enumeration(LABELS.AdminMode), writable: true },
  lastCommandInvoked: texts(2),
  lastCommandedMode: texts(2),
  lastCommandedPointingParams: TEXT,
  versionId: TEXT,
  buildState: TEXT,
});

export function valuesIn(news: DishNews, attributes: Record<string, Attribute>): Values {
  // The clock moves on while the dish stands still, and that is no event.
  const isStill = news.events.length === 0 && news.status.pointingState === 'READY';
  return Object.fromEntries(
    Object.entries(attributes).flatMap(([name, attribute]) =>
      attribute.read && !(isStill && /^(achieved|desired)Pointing/.test(name))
        ? [[name, attribute.read(news) ?? null]]
        : [],
    ),
  );
}

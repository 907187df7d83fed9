/** The sub-commands of the feed (SPF), the digitiser (SPFRx) and the down-converter (B5DC). */
import type { SubCommandArguments } from '../domain/command/plan.js';
import type { SpfrxState, SpfState } from '../domain/dish/state.js';
import { DeviceRefusal, DeviceUnreachable } from '../domain/common/errors.js';
import type { DeviceModel } from '../domain/models/model.js';
import {
  OSCILLATOR_FREQUENCIES,
  RECEIVER_READINGS,
  type B5dcModel,
  type ReceiverKey,
  type ReceiverReadings,
  type SpfMode,
  type SpfModel,
  type SpfrxModel,
} from '../domain/models/receivers.js';
import { BANDS, type Band } from '../domain/vocabulary.js';
import type { Reading } from '../opcua/reading.js';
import type { Action, Procedure, Step } from './procedure/step.js';

const byBand = <Value>(valueOf: (band: Band) => Value): Record<Band, Value> =>
  Object.fromEntries(BANDS.map((band) => [band, valueOf(band)])) as Record<Band, Value>;

export function readingsOf<M extends DeviceModel>(
  receiver: ReceiverKey,
  now: Reading<M>,
): ReceiverReadings {
  const names = Object.keys(RECEIVER_READINGS[receiver]).filter((name) => now.has(name));
  return Object.fromEntries(names.map((name) => [name, now.find(name) ?? null]));
}

/** An attenuator moves in steps, so it may settle this near to what it was given. */
const NEAREST_STEP_DB = 0.5;

const isWithin = (tolerance: number, read: unknown, wanted: unknown): boolean =>
  typeof wanted === 'number'
    ? Math.abs(Number(read) - wanted) <= tolerance
    : String(read) === String(wanted);

const writing = <M extends DeviceModel>(values: object): Step<M>[] =>
  Object.entries(values).map(([name, value]: [string, unknown]) => ({
    send: { write: name, value } as Action<M>,
    holds: (now) => isWithin(0.001, now.find(name), value),
    awaits: (now) => isWithin(NEAREST_STEP_DB, now.get(name), value),
    stalled: (now) => `${name} was set to ${String(value)}, and reads ${String(now.get(name))}`,
  }));

export function spfState(now: Reading<SpfModel>): SpfState {
  return {
    operatingMode: now.find('operatingMode') ?? 'UNKNOWN',
    powerState: now.find('powerState') ?? 'UNKNOWN',
    bandInFocus: now.find('bandInFocus') ?? 'UNKNOWN',
    capability: byBand((band) => now.find(band) ?? 'UNKNOWN'),
    readings: readingsOf('spf', now),
  };
}

export function spfrxState(now: Reading<SpfrxModel>): SpfrxState {
  return {
    operatingMode: now.find('operatingMode') ?? 'UNKNOWN',
    configuredBand: now.find('configuredBand') ?? 'UNKNOWN',
    kValue: now.find('kValue') ?? null,
    capability: byBand((band) => now.find(band) ?? 'UNKNOWN'),
    readings: readingsOf('spfrx', now),
  };
}

const onFeed = (...steps: Step<SpfModel>[]): Procedure<SpfModel> => ({
  steps,
  obstacle: (now) => {
    if (now.get('operatingMode') === 'STARTUP') throw new DeviceUnreachable('SPF is starting up');
    if (now.get('operatingMode') === 'ERROR') throw new DeviceRefusal('SPF is in ERROR');
  },
});

const feedMode = (call: keyof SpfModel['methods'], mode: SpfMode) => (): Procedure<SpfModel> =>
  onFeed({ send: { call, args: {} }, holds: (now) => now.get('operatingMode') === mode });

export const SPF_PROCEDURES: {
  [Name in keyof SubCommandArguments['SPF']]: (
    args: SubCommandArguments['SPF'][Name],
  ) => Procedure<SpfModel>;
} = {
  SetOperateMode: feedMode('SetOperateMode', 'OPERATE'),
  SetStandbyLPMode: feedMode('SetStandbyLPMode', 'STANDBY_LP'),
  SetMaintenanceMode: feedMode('SetMaintenanceMode', 'MAINTENANCE'),
  SetBandInFocus: ({ band }) =>
    onFeed({
      send: { write: 'bandInFocus', value: band },
      holds: (now) => now.get('bandInFocus') === band,
    }),
  SetLnaPower: (values) => onFeed(...writing<SpfModel>(values)),
};

const onDigitiser = (...steps: Step<SpfrxModel>[]): Procedure<SpfrxModel> => ({
  steps,
  obstacle: (now) => {
    if (now.get('operatingMode') === 'STARTUP') throw new DeviceUnreachable('SPFRx is starting up');
  },
});

const configure = (send: Action<SpfrxModel>, band: Band, id: string): Procedure<SpfrxModel> =>
  onDigitiser({
    send,
    // Mode and band alone could be left over from the last configuration.
    holds: (now) =>
      now.get('configurationId') === id &&
      now.get('operatingMode') === 'OPERATE' &&
      now.get('configuredBand') === band,
  });

const configureBand =
  (name: '1' | '2' | '3' | '4' | '5a') =>
  ({ synchronise }: { synchronise: boolean }, id: string): Procedure<SpfrxModel> =>
    configure(
      { call: `ConfigureBand${name}`, args: { ConfigurationId: id, Synchronise: synchronise } },
      `B${name}`,
      id,
    );

const adjust = (values: object): Procedure<SpfrxModel> =>
  onDigitiser(...writing<SpfrxModel>(values));

export const SPFRX_PROCEDURES: {
  [Name in keyof SubCommandArguments['SPFRx']]: (
    args: SubCommandArguments['SPFRx'][Name],
    id: string,
  ) => Procedure<SpfrxModel>;
} = {
  ConfigureBand1: configureBand('1'),
  ConfigureBand2: configureBand('2'),
  ConfigureBand3: configureBand('3'),
  ConfigureBand4: configureBand('4'),
  ConfigureBand5a: configureBand('5a'),
  ConfigureBand: ({ band, configuration }, id) =>
    configure(
      {
        call: 'ConfigureBand',
        args: { ConfigurationId: id, Band: band, Configuration: configuration },
      },
      band,
      id,
    ),
  SetStandbyMode: () =>
    onDigitiser({
      send: { call: 'SetStandbyMode', args: {} },
      holds: (now) => now.get('operatingMode') === 'STANDBY',
    }),
  SetKValue: ({ kValue }) =>
    onDigitiser({
      send: { call: 'SetKValue', args: { KValue: kValue } },
      holds: (now) => now.get('kValue') === kValue,
    }),
  SetAttenuation: adjust,
  SetNoiseDiode: adjust,
  SetSpectralInversion: adjust,
};

const attenuate =
  (polarisation: 'H' | 'V') =>
  ({ decibels }: { decibels: number }): Procedure<B5dcModel> => ({
    steps: [
      {
        send: { call: `Set${polarisation}PolAttenuation`, args: { Decibels: decibels } },
        holds: (now) => isWithin(0.25, now.get(`rfcm${polarisation}Attenuation`), decibels),
      },
    ],
  });

export const B5DC_PROCEDURES: {
  [Name in keyof SubCommandArguments['B5DC']]: (
    args: SubCommandArguments['B5DC'][Name],
  ) => Procedure<B5dcModel>;
} = {
  SetFrequency: ({ frequency }) => ({
    steps: [
      {
        send: {
          call: 'SetFrequency',
          args: { Frequency: OSCILLATOR_FREQUENCIES.indexOf(frequency) + 1 },
        },
        holds: (now) => isWithin(0.01, now.get('rfcmFrequency'), frequency),
      },
    ],
  }),
  SetHPolAttenuation: attenuate('H'),
  SetVPolAttenuation: attenuate('V'),
};

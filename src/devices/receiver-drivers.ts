/** The sub-commands of the feed (SPF) and the digitiser (SPFRx). */
import type { SubCommandArguments } from '../domain/command/plan.js';
import type { SpfrxState, SpfState } from '../domain/dish/state.js';
import { DeviceRefusal, DeviceUnreachable } from '../domain/common/errors.js';
import type { SpfMode, SpfModel, SpfrxModel } from '../domain/models/receivers.js';
import { BANDS, type Band } from '../domain/vocabulary.js';
import type { Reading } from '../opcua/reading.js';
import type { Action, Procedure, Step } from './procedure/step.js';

const byBand = <Value>(valueOf: (band: Band) => Value): Record<Band, Value> =>
  Object.fromEntries(BANDS.map((band) => [band, valueOf(band)])) as Record<Band, Value>;

export function spfState(now: Reading<SpfModel>): SpfState {
  return {
    operatingMode: now.find('operatingMode') ?? 'UNKNOWN',
    powerState: now.find('powerState') ?? 'UNKNOWN',
    bandInFocus: now.find('bandInFocus') ?? 'UNKNOWN',
    capability: byBand((band) => now.find(band) ?? 'UNKNOWN'),
  };
}

export function spfrxState(now: Reading<SpfrxModel>): SpfrxState {
  return {
    operatingMode: now.find('operatingMode') ?? 'UNKNOWN',
    configuredBand: now.find('configuredBand') ?? 'UNKNOWN',
    kValue: now.find('kValue') ?? null,
    capability: byBand((band) => now.find(band) ?? 'UNKNOWN'),
  };
}

const onFeed = (step: Step<SpfModel>): Procedure<SpfModel> => ({
  steps: [step],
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
};

const onDigitiser = (step: Step<SpfrxModel>): Procedure<SpfrxModel> => ({
  steps: [step],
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
};

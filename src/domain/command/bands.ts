/** Commands that set up the signal path, and the pointing model that goes with it. */
import type { z } from 'zod';
import type { PointingModel } from '../dish/memory.js';
import { digitiserBand } from '../dish/state.js';
import { DEVICES, type Band, type DishMode, type ReceiverBand } from '../vocabulary.js';
import * as inputs from './inputs.js';
import { feedToOperate, structureToFullPower, structureToPoint } from './modes.js';
import { parametersFor } from './parameters.js';
import { ds, spf, spfrx, type Goal, type CommandPlan, type SubCommand } from './plan.js';
import { OUTSIDE_MAINTENANCE, row, type DishView } from './row.js';

const bandRules = {
  reads: DEVICES,
  allowedIn: ({ operate }: { operate: boolean }): DishMode[] =>
    operate
      ? ['STANDBY_LP', 'STANDBY_FP', 'OPERATE', 'STOW', 'UNKNOWN']
      : ['STANDBY_FP', 'OPERATE', 'STOW'],
  moves: ({ operate }: { operate: boolean }) => operate,
};

const digitiserGoal = (band: Band): Goal => ['configuredBand', digitiserBand(band)];

function planBand(
  dish: DishView,
  band: Band,
  digitiser: SubCommand,
  operate: boolean,
): CommandPlan {
  const tune = [ds('SetIndexPosition', { band }, ['indexerPosition', band]), digitiser];
  const focus = spf('SetBandInFocus', { band }, ['bandInFocus', band]);
  // With no model for this band, the one for the last band must be switched off.
  const correct =
    Object.keys(dish.pointingModels).length > 0
      ? [ds('ApplyPointingModel', { band, model: dish.pointingModels[band] ?? null, inUse: true })]
      : [];
  if (!operate || dish.mode === 'OPERATE') {
    return { stages: [tune, [focus, ...correct]], awaited: ['configuredBand', band] };
  }
  return {
    stages: [[feedToOperate, structureToFullPower(dish)], tune, correct, [focus, structureToPoint]],
    awaited: ['dishMode', 'OPERATE'],
  };
}

const configureBand = (name: ReceiverBand) =>
  row({
    summary: `Turn band ${name} into focus and configure the digitiser for it`,
    input: inputs.simpleBand,
    ...bandRules,
    plan: (dish, { synchronise, operate }) => {
      const method = `ConfigureBand${name === '5b' ? '1' : name}` as const;
      const digitiser = spfrx(method, { synchronise }, digitiserGoal(`B${name}`));
      return planBand(dish, `B${name}`, digitiser, operate);
    },
  });

function digitiserSettings(
  name: string,
  { dish }: z.output<typeof inputs.bandConfiguration>,
): Record<string, unknown> {
  return {
    receiver_band: dish.receiver_band,
    sub_band: dish.sub_band ?? dish.band5_downconversion_subband,
    ...parametersFor(name, dish.spfrx_processing_parameters),
  };
}

export const BAND_COMMANDS = {
  ConfigureBand1: configureBand('1'),
  ConfigureBand2: configureBand('2'),
  ConfigureBand3: configureBand('3'),
  ConfigureBand4: configureBand('4'),
  ConfigureBand5a: configureBand('5a'),
  ConfigureBand5b: configureBand('5b'),

  ConfigureBand: row({
    summary: "Configure a band from the observatory's JSON, with the digitiser's settings",
    input: inputs.bandConfiguration,
    ...bandRules,
    plan: (dish, input) => {
      const band = `B${input.dish.receiver_band}` as const;
      const configuration = JSON.stringify(digitiserSettings(dish.name, input));
      const digitiser = spfrx(
        'ConfigureBand',
        { band: digitiserBand(band), configuration },
        digitiserGoal(band),
      );
      return planBand(dish, band, digitiser, input.operate);
    },
  }),

  ApplyPointingModel: row({
    summary: 'Store a pointing model for its band, and load it into the controller',
    input: inputs.pointingModel,
    reads: ['DS'],
    allowedIn: OUTSIDE_MAINTENANCE,
    refuse: (dish, { antenna }) =>
      antenna !== dish.name && `the model's antenna is ${antenna}, and this dish is ${dish.name}`,
    plan: (dish, input) => {
      const band = input.band.replace('Band_', 'B') as Band;
      const model = Object.fromEntries(
        Object.entries(input.coefficients).map(([name, { value }]) => [name, value]),
      ) as PointingModel;
      return {
        stages: [
          [ds('ApplyPointingModel', { band, model, inUse: dish.ds.indexerPosition === band })],
        ],
        changes: { pointingModels: { [band]: model } },
      };
    },
  }),

  RemovePointingModel: row({
    summary: "Forget a band's stored pointing model, and switch it off if it is in use",
    input: inputs.band,
    reads: ['DS'],
    allowedIn: OUTSIDE_MAINTENANCE,
    plan: (dish, input) => {
      const band = `B${input.band}` as const;
      if (!dish.pointingModels[band])
        return { stages: [], remark: `no model is stored for band ${input.band}` };
      const switchOff = ds('ApplyPointingModel', { band, model: null, inUse: true });
      return {
        stages: dish.ds.indexerPosition === band ? [[switchOff]] : [],
        changes: { pointingModels: { [band]: null } },
      };
    },
  }),

  SetKValue: row({
    summary: "Set the digitiser's sample-rate offset",
    input: inputs.kValue,
    reads: ['DS', 'SPFRx'],
    allowedIn: OUTSIDE_MAINTENANCE,
    refuse: (dish) => !dish.spfrx && 'SPFRx is ignored on this dish, so nothing can take the value',
    plan: (_dish, { kValue }) => ({
      stages: [[spfrx('SetKValue', { kValue }, ['kValue', String(kValue)])]],
    }),
  }),
};

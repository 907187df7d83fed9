/** Commands that set up the signal path, and the pointing model that goes with it. */
import type { z } from 'zod';
import type { PointingModel } from '../dish/memory.js';
import { digitiserBand } from '../dish/state.js';
import { DEVICES, type Band, type DishMode, type ReceiverBand } from '../vocabulary.js';
import * as inputs from './inputs.js';
import { feedToOperate, structureToFullPower, structureToPoint } from './modes.js';
import { parametersFor } from './parameters.js';
import { ds, spf, spfrx, type Goal, type CommandPlan, type SubCommand } from './plan.js';
import { tuneDownConverter } from './receivers.js';
import { OUTSIDE_MAINTENANCE, row, type DishView } from './row.js';

type Asked = { operate: inputs.Operate };

const endsInOperate = ({ operate }: Asked, dish?: DishView): boolean =>
  operate === 'unless-stowed' ? dish?.mode !== 'STOW' : operate;

const bandRules = {
  reads: DEVICES,
  allowedIn: ({ operate }: Asked): DishMode[] =>
    operate
      ? ['STANDBY_LP', 'STANDBY_FP', 'OPERATE', 'STOW', 'UNKNOWN']
      : ['STANDBY_FP', 'OPERATE', 'STOW'],
  moves: endsInOperate,
};

/** The sub-bands do not run in the order of their oscillator frequencies. */
const SUB_BAND_OSCILLATORS = { 1: 11.1, 2: 13.86, 3: 13.2 } as const;

/** Why the down-converter is left as it is for band 5b, if it is. */
function untuned({ hasDownConverter }: DishView, subBand: inputs.SubBand): string | false {
  if (!hasDownConverter) return 'the dish has no down-converter (b5dc) in use, so none was tuned';
  return !subBand && 'no sub-band was given, so the down-converter was left as it is';
}

const digitiserGoal = (band: Band): Goal => ['configuredBand', digitiserBand(band)];

function planBand(
  dish: DishView,
  band: Band,
  digitiser: SubCommand,
  asked: Asked & { subBand?: inputs.SubBand },
): CommandPlan {
  const tune = [ds('SetIndexPosition', { band }, ['indexerPosition', band]), digitiser];
  const frequency = band === 'B5b' && asked.subBand && SUB_BAND_OSCILLATORS[asked.subBand];
  if (frequency) tune.push(tuneDownConverter(frequency));
  const warning = band === 'B5b' && untuned(dish, asked.subBand);
  const notes = warning ? { notes: [`Warning: ${warning}`] } : {};
  const focus = spf('SetBandInFocus', { band }, ['bandInFocus', band]);
  // With no model for this band, the one for the last band must be switched off.
  const correct =
    Object.keys(dish.pointingModels).length > 0
      ? [ds('ApplyPointingModel', { band, model: dish.pointingModels[band] ?? null, inUse: true })]
      : [];
  if (!endsInOperate(asked, dish) || dish.mode === 'OPERATE') {
    return { stages: [tune, [focus, ...correct]], awaited: ['configuredBand', band], ...notes };
  }
  return {
    stages: [[feedToOperate, structureToFullPower(dish)], tune, correct, [focus, structureToPoint]],
    awaited: ['dishMode', 'OPERATE'],
    ...notes,
  };
}

const configureBand = <Input extends z.ZodType<z.output<typeof inputs.band5b>>>(
  name: ReceiverBand,
  input: Input,
) =>
  row({
    can: [],
    work: 'band change',
    summary: `Turn band ${name} into focus and configure the digitiser for it`,
    input,
    ...bandRules,
    plan: (dish, asked) => {
      const method = `ConfigureBand${name === '5b' ? '1' : name}` as const;
      const digitiser = spfrx(
        method,
        { synchronise: asked.synchronise },
        digitiserGoal(`B${name}`),
      );
      return planBand(dish, `B${name}`, digitiser, asked);
    },
  });

type Configuration = z.output<typeof inputs.bandConfiguration>;

const subBandOf = ({ dish }: Configuration): inputs.SubBand =>
  dish.sub_band ?? dish.band5_downconversion_subband;

function digitiserSettings(name: string, input: Configuration): Record<string, unknown> {
  const { dish } = input;
  return {
    receiver_band: dish.receiver_band,
    sub_band: subBandOf(input),
    ...parametersFor(name, dish.spfrx_processing_parameters),
  };
}

export const BAND_COMMANDS = {
  ConfigureBand1: configureBand('1', inputs.simpleBand),
  ConfigureBand2: configureBand('2', inputs.simpleBand),
  ConfigureBand3: configureBand('3', inputs.simpleBand),
  ConfigureBand4: configureBand('4', inputs.simpleBand),
  ConfigureBand5a: configureBand('5a', inputs.simpleBand),
  ConfigureBand5b: configureBand('5b', inputs.band5b),

  ConfigureBand6: row({
    can: [],
    work: 'band change',
    summary: 'Turn band 6 into focus; only the indexer has a part in it',
    input: inputs.nothing,
    reads: DEVICES,
    allowedIn: ['STANDBY_FP', 'OPERATE', 'STOW'],
    plan: ({ pointingModels }) => ({
      stages: [
        [ds('SetIndexPosition', { band: 'B6' }, ['indexerPosition', 'B6'])],
        Object.keys(pointingModels).length > 0
          ? [ds('ApplyPointingModel', { band: 'B6', model: null, inUse: true })]
          : [],
      ],
      awaited: ['configuredBand', 'B6'],
    }),
  }),

  ConfigureBand: row({
    can: [],
    work: 'band change',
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
      return planBand(dish, band, digitiser, { ...input, subBand: subBandOf(input) });
    },
  }),

  ApplyPointingModel: row({
    can: [],
    // A band change ends by loading the model that was stored when it began.
    beside: ['mode change', 'slew', 'track start', 'table load'],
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
        notes: Object.values(input.coefficients).some(({ units }) => !units)
          ? ['Warning: a coefficient with no units is read in arcseconds, and ABphi in degrees']
          : [],
      };
    },
  }),

  RemovePointingModel: row({
    can: [],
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
    can: ['spare the structure'],
    beside: ['mode change', 'band change', 'slew', 'track start', 'table load', 'track'],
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

/** Commands that adjust the receivers. Their inputs have the receivers' own attribute names. */
import { z } from 'zod';
import { listOf } from '../common/text.js';
import { between } from '../common/validate.js';
import {
  ATTENUATORS,
  LNAS,
  OSCILLATOR_FREQUENCIES,
  type OscillatorFrequency,
  type ReceiverReadings,
} from '../models/receivers.js';
import { DEVICES } from '../vocabulary.js';
import { b5dc, spf, spfrx, type SubCommand } from './plan.js';
import { OUTSIDE_MAINTENANCE, row } from './row.js';

const someOf = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z
    .strictObject(shape)
    .partial()
    .refine(
      (given) => Object.values(given).some((value) => value !== undefined),
      `must give one or more of ${listOf(Object.keys(shape))}`,
    )
    .meta({ minProperties: 1 });

const each = <Name extends string, Schema>(names: readonly Name[], schema: Schema) =>
  Object.fromEntries(names.map((name) => [name, schema])) as Record<Name, Schema>;

/** Why a receiver cannot take these values, if it cannot. */
function unlessItHas(
  device: string,
  part: { readings: ReceiverReadings } | null | undefined,
  values: object,
): string | false {
  if (!part) return `${device} is ignored on this dish, so nothing can take the value`;
  const lacking = Object.keys(values).filter((name) => !(name in part.readings));
  return lacking.length > 0 && `this dish's ${device} has no ${listOf(lacking, 'or')}`;
}

export const tuneDownConverter = (frequency: OscillatorFrequency): SubCommand =>
  b5dc('SetFrequency', { frequency }, ['rfcmFrequency', String(frequency)]);

const threeCounts = z
  .array(between(0, 2 ** 32 - 1).int('must be a whole number'))
  .length(3, 'must be three numbers');
const converterAttenuation = between(0, 31, 'dB').int('must be a whole number');

export const RECEIVER_COMMANDS = {
  SetLnaPower: row({
    can: [],
    summary: "Switch the feed's low-noise amplifiers on or off",
    input: someOf(each(LNAS, z.boolean())),
    reads: DEVICES,
    allowedIn: ['OPERATE', 'MAINTENANCE'],
    refuse: (dish, values) => unlessItHas('SPF', dish.spf, values),
    plan: (_dish, values) => ({ stages: [[spf('SetLnaPower', values)]] }),
  }),

  SetAttenuation: row({
    can: [],
    summary: "Set the digitiser's attenuators, in dB",
    input: someOf(each(ATTENUATORS, between(0, 100, 'dB'))).refine(
      (given) =>
        (['HX', 'VY'] as const).every(
          (pol) =>
            given[`attenuationPol${pol}`] === undefined ||
            (given[`attenuation1Pol${pol}`] ?? given[`attenuation2Pol${pol}`]) === undefined,
        ),
      "must give a polarisation's total or its two attenuators, and not both",
    ),
    reads: ['DS', 'SPFRx'],
    allowedIn: OUTSIDE_MAINTENANCE,
    refuse: (dish, values) => unlessItHas('SPFRx', dish.spfrx, values),
    plan: (_dish, values) => ({ stages: [[spfrx('SetAttenuation', values)]] }),
  }),

  SetNoiseDiode: row({
    can: [],
    summary: "Set the noise diode's mode, or its parameters in the digitiser's own units",
    // The parameters come first, so that a mode never begins with the old ones.
    input: someOf({
      periodicNoiseDiodePars: threeCounts.describe('Period, duty cycle and phase shift'),
      pseudoRandomNoiseDiodePars: threeCounts.describe('Polynomial, seed and dwell'),
      noiseDiodeMode: z.enum(['OFF', 'PERIODIC', 'PSEUDO_RANDOM']),
    }),
    reads: ['DS', 'SPFRx'],
    allowedIn: OUTSIDE_MAINTENANCE,
    refuse: ({ spfrx: digitiser }, values) =>
      unlessItHas('SPFRx', digitiser, values) ||
      (!!(values.periodicNoiseDiodePars ?? values.pseudoRandomNoiseDiodePars) &&
        digitiser?.operatingMode !== 'STANDBY' &&
        `SPFRx takes the diode's parameters only in STANDBY, and is in ${digitiser?.operatingMode ?? ''}; run SetStandbyLPMode first, or give them to ConfigureBand`),
    plan: (_dish, values) => ({ stages: [[spfrx('SetNoiseDiode', values)]] }),
  }),

  SetSpectralInversion: row({
    can: [],
    summary: 'Say whether the digitiser inverts the spectrum',
    input: z.strictObject({ spectralInversion: z.boolean() }),
    reads: ['DS', 'SPFRx'],
    allowedIn: OUTSIDE_MAINTENANCE,
    refuse: (dish, values) => unlessItHas('SPFRx', dish.spfrx, values),
    plan: (_dish, values) => ({ stages: [[spfrx('SetSpectralInversion', values)]] }),
  }),

  SetDownConverter: row({
    can: [],
    summary: "Set the Band 5 down-converter's oscillator, in GHz, or its attenuators, in dB",
    input: someOf({
      rfcmFrequency: z.literal(OSCILLATOR_FREQUENCIES),
      rfcmHAttenuation: converterAttenuation,
      rfcmVAttenuation: converterAttenuation,
    }),
    reads: ['DS'],
    allowedIn: OUTSIDE_MAINTENANCE,
    refuse: ({ hasDownConverter }) =>
      !hasDownConverter && 'the site file gives this dish no b5dc, or it is ignored',
    plan: (_dish, { rfcmFrequency, rfcmHAttenuation: h, rfcmVAttenuation: v }) => ({
      stages: [
        rfcmFrequency === undefined ? [] : [tuneDownConverter(rfcmFrequency)],
        h === undefined ? [] : [b5dc('SetHPolAttenuation', { decibels: h })],
        v === undefined ? [] : [b5dc('SetVPolAttenuation', { decibels: v })],
      ],
    }),
  }),
};

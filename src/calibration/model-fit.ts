/** Fits a pointing model to measured offsets, by linear least squares on the sky. */
import { z } from 'zod';
import { receiverBand, unitsOf } from '../domain/command/inputs.js';
import { InputError, NotAllowed } from '../domain/common/errors.js';
import { dishName } from '../domain/common/names.js';
import { rounded } from '../domain/common/numbers.js';
import { listOf } from '../domain/common/text.js';
import { validate } from '../domain/common/validate.js';
import { MOST_COEFFICIENT_ARCSEC } from '../domain/limits.js';
import { POINTING_COEFFICIENTS, type PointingCoefficient } from '../domain/models/ds.js';
import {
  correctionAt,
  effectOf,
  termsNamed,
  type Term,
  type Terms,
} from '../domain/pointing/model.js';
import type { StaticOffsets } from '../domain/track/track-record.js';
import type { AzEl, ReceiverBand } from '../domain/vocabulary.js';
import { leastSquares } from './least-squares.js';

export interface Measurement extends AzEl {
  /** Arcseconds on the sky. It is the total: the model in force, static offsets, and what was measured. */
  offset: StaticOffsets;
  /** Standard errors. They are used only if every measurement has both. */
  error?: StaticOffsets;
}

interface Quantity {
  value: number;
  units: string;
}

type Rms = Record<'xel_rms' | 'el_rms' | 'sky_rms', Quantity>;

/** As ApplyPointingModel takes it. */
export interface FittedModel {
  interface: string;
  antenna: string;
  band: `Band_${ReceiverBand}`;
  coefficients: Record<PointingCoefficient, Quantity & { stderr: number | null; used: boolean }>;
  rms_fits: Rms;
  /** Of the offsets themselves, with no model. */
  rms_before: Rms;
}

export interface ModelFit {
  model: FittedModel;
  /** Each measurement, with the model taken from its offset. */
  residuals: Measurement[];
}

const USUAL_TERMS = ['IA', 'CA', 'NPAE', 'AN', 'AW', 'IE'];
/** How much worse a term may be known than the mean of the measurements is. Over a whole sky, CA has about 15. */
const MOST_DILUTION = 40;
const AXES = ['crossElevation', 'elevation'] as const;

const target = z.object({ dish: dishName, band: receiverBand });

function rmsOf(measurements: readonly Measurement[]): Rms {
  const [across = 0, up = 0] = AXES.map((axis) =>
    Math.sqrt(
      measurements.reduce((sum, { offset }) => sum + offset[axis] ** 2, 0) / measurements.length,
    ),
  );
  const arcsec = (value: number): Quantity => ({ value: rounded(value), units: 'arcsec' });
  return { xel_rms: arcsec(across), el_rms: arcsec(up), sky_rms: arcsec(Math.hypot(across, up)) };
}

export const isWeighted = (measurements: readonly Measurement[]): boolean =>
  measurements.every(({ error }) => AXES.every((axis) => (error?.[axis] ?? 0) > 0));

/** Throws, naming the terms, if the measurements cannot fix them or the controller cannot hold them. */
export function fitPointingModel(
  measurements: readonly Measurement[],
  options: { dish: string; band: string; terms?: readonly string[] },
): ModelFit {
  const { dish, band } = validate(target, options, 'The fit');
  const terms = termsNamed(options.terms ?? USUAL_TERMS);
  const count = measurements.length;
  if (2 * count <= terms.length)
    throw new NotAllowed(
      `${count} measurements cannot fix ${listOf(terms)}, and say how well; measure more, or fit fewer terms`,
    );
  const weighs = isWeighted(measurements);
  const equations = measurements.flatMap((each) =>
    AXES.map((axis, index) => {
      const weight = weighs ? 1 / (each.error?.[axis] ?? 1) : 1;
      const row = terms.map((term) => weight * (effectOf(term, each)[index] ?? 0));
      return { row, value: weight * each.offset[axis], weight };
    }),
  );
  if (equations.some(({ row, value }) => !Number.isFinite(value + Math.hypot(...row))))
    throw new InputError('Every position and offset of a fit must be a number');
  const { values, spreads } = leastSquares(
    equations.map(({ row }) => row),
    equations.map(({ value }) => value),
  );

  const total = Math.sqrt(equations.reduce((sum, { weight }) => sum + weight ** 2, 0) / 2);
  const loose = terms.filter((_term, index) => (spreads[index] ?? 0) * total > MOST_DILUTION);
  if (loose.length > 0)
    throw new NotAllowed(
      `These ${count} measurements cannot fix ${listOf(loose)}, as their effects are too alike on that part of the sky; measure over more of it, or fit fewer terms, such as IA and IE`,
    );
  const fitted: Terms = Object.fromEntries(terms.map((term, index) => [term, values[index]]));
  const beyond = terms.filter((term) => Math.abs(fitted[term] ?? 0) > MOST_COEFFICIENT_ARCSEC);
  if (beyond.length > 0)
    throw new NotAllowed(
      `The controller holds ±${MOST_COEFFICIENT_ARCSEC}″, and the fit needs ${listOf(beyond.map((term) => `${term} ${(fitted[term] ?? 0).toFixed(0)}″`))}; check the offsets' unit, or fit fewer terms`,
    );

  const misfit = equations.reduce(
    (sum, { row, value }) =>
      sum + row.reduce((left, effect, index) => left - effect * (values[index] ?? 0), value) ** 2,
    0,
  );
  const scatter = Math.sqrt(misfit / (equations.length - terms.length));
  const residuals = measurements.map((each) => {
    const { crossElevation: across, elevation: up } = correctionAt(fitted, each);
    const { crossElevation, elevation } = each.offset;
    return {
      ...each,
      offset: { crossElevation: crossElevation - across, elevation: elevation - up },
    };
  });
  const coefficients = POINTING_COEFFICIENTS.map((name) => {
    const index = terms.indexOf(name as Term);
    const stderr = index < 0 ? null : rounded(scatter * (spreads[index] ?? 0));
    const value = rounded(values[index] ?? 0);
    return [name, { value, units: unitsOf(name), stderr, used: index >= 0 }] as const;
  });
  const model: FittedModel = {
    interface: 'https://schema.skao.int/ska-mid-dish-gpm/1.2',
    antenna: dish,
    band: `Band_${band}`,
    coefficients: Object.fromEntries(coefficients) as FittedModel['coefficients'],
    rms_fits: rmsOf(residuals),
    rms_before: rmsOf(measurements),
  };
  return { model, residuals };
}

import { z } from 'zod';
import type { DishMemory } from '../dish/memory.js';
import { AZIMUTH, ELEVATION, MOST_COEFFICIENT_ARCSEC, POWER_LIMIT_KW, TABLE } from '../limits.js';
import { POINTING_COEFFICIENTS, type PointingCoefficient } from '../models/ds.js';
import { dishName, printable } from '../common/names.js';
import { findTableFault } from '../track/points.js';
import { between } from '../common/validate.js';
import { RECEIVER_BANDS } from '../vocabulary.js';

export const nothing = z.strictObject({});

export const timeLimit = between(0.1, 86_400, 'seconds');

export const position = z.strictObject({
  azimuth: between(AZIMUTH.min, AZIMUTH.max, 'degrees'),
  elevation: between(ELEVATION.min, ELEVATION.max, 'degrees'),
});

export const stow = z.strictObject({ keepMaintenance: z.boolean().default(false) });

const MOST_OFFSET_ARCSEC = 36_000;
export const staticOffsets = z.strictObject({
  crossElevation: between(-MOST_OFFSET_ARCSEC, MOST_OFFSET_ARCSEC, 'arcsec'),
  elevation: between(-MOST_OFFSET_ARCSEC, MOST_OFFSET_ARCSEC, 'arcsec'),
});

export const scan = z.strictObject({
  scanId: z.union([printable(200), z.int()], 'must be text or a whole number'),
});

export const scanId = z.strictObject({ scanId: scan.shape.scanId.nullable() });

export const track = z.strictObject({
  until: z.enum(['on-source', 'accepted']).default('on-source'),
});

export const kValue = z.strictObject({ kValue: between(1, 2222).int('must be a whole number') });

export const settings = z
  .strictObject({
    ignoreSpf: z.boolean(),
    ignoreSpfrx: z.boolean(),
    ignoreB5dc: z.boolean(),
    powerLimitKw: between(POWER_LIMIT_KW.min, POWER_LIMIT_KW.max, 'kW'),
    interpolation: z.enum(['Spline', 'Newton']),
    onSourceThreshold: between(0.01, 3600, 'arcsec').nullable(),
    onSourcePeriod: between(0, 60, 'seconds'),
    timeLimit,
  })
  .partial();

export const trackTable = z
  .strictObject({
    mode: z.enum(['NEW', 'APPEND', 'RESET']).default('NEW'),
    table: z
      .array(z.number())
      .max(
        3 * TABLE.capacity,
        `holds more than the controller's ${TABLE.capacity} points; use dishflow track`,
      )
      .default([]),
    resume: z.boolean().default(false),
    replace: z.boolean().default(false),
  })
  .superRefine(({ mode, table, resume }, context) => {
    const refuse = (key: string, message: string): void => {
      context.addIssue({ code: 'custom', path: [key], message });
    };
    if (resume && mode !== 'APPEND') refuse('resume', 'goes with APPEND only');
    if (mode === 'RESET') {
      if (table.length > 0) refuse('table', 'must be empty for RESET');
    } else if (table.length === 0 || table.length % 3 !== 0) {
      refuse(
        'table',
        `must be [t, az, el, …] with at least one point, but has ${table.length} numbers`,
      );
    } else {
      const fault = findTableFault(table);
      if (fault) refuse('table', `point ${fault.index + 1}: ${fault.message}`);
    }
  });

const operate = z
  .union([z.boolean(), z.literal('unless-stowed')], 'must be true, false or "unless-stowed"')
  .default(false);
export type Operate = z.output<typeof operate>;

export const simpleBand = z.strictObject({ synchronise: z.boolean().default(false), operate });

const attenuation = z.number().min(0).optional();
const count = z.int().min(0);
/** The observatory's documents name their own schemas. */
const schemaName = z.string().optional();
const pseudoRandom = z
  .strictObject({ binary_polynomial: count, seed: count, dwell: z.number().min(0) })
  .optional();

const processingParameters = z.strictObject({
  interface: schemaName,
  dishes: z.union([z.string(), z.array(z.string())]).default('all'),
  sync_pps: z.boolean().optional(),
  attenuation_pol_x: attenuation,
  attenuation_pol_y: attenuation,
  attenuation_1_pol_x: attenuation,
  attenuation_1_pol_y: attenuation,
  attenuation_2_pol_x: attenuation,
  attenuation_2_pol_y: attenuation,
  saturation_threshold: z.number().min(0).optional(),
  noise_diode: z
    .strictObject({
      periodic: z
        .strictObject({
          period: z.number().min(0),
          duty_cycle: z.number().min(0),
          phase_shift: z.number(),
        })
        .optional(),
      pseudo_random: pseudoRandom,
      psuedo_random: pseudoRandom.describe("The telescope manager's spelling of pseudo_random"),
    })
    .refine((diode) => !(diode.pseudo_random && diode.psuedo_random), 'has pseudo_random twice')
    .optional(),
});

const digitsAsText = (value: unknown): unknown =>
  typeof value === 'number' ? String(value) : value;
export const receiverBand = z.preprocess(
  (value) =>
    typeof value === 'string'
      ? value
          .trim()
          .toLowerCase()
          .replace(/^b(and)?[ _]?/, '')
      : digitsAsText(value),
  z.enum(RECEIVER_BANDS),
);
export const band = z.strictObject({ band: receiverBand });
const subBand = z.preprocess(digitsAsText, z.enum(['1', '2', '3'])).optional();
export type SubBand = z.output<typeof subBand>;
export const band5b = simpleBand.extend({ subBand });

/** The observatory's JSON. Keys beside `dish` are for other subsystems. */
export const bandConfiguration = z.object({
  dish: z
    .strictObject({
      interface: schemaName,
      receiver_band: receiverBand,
      sub_band: subBand,
      band5_downconversion_subband: subBand,
      spfrx_processing_parameters: z
        .preprocess(
          (value): unknown => (Array.isArray(value) ? value : [value]),
          z.array(processingParameters).max(1000),
        )
        .optional(),
    })
    .refine(
      (dish) => dish.receiver_band !== '5b' || (dish.sub_band ?? dish.band5_downconversion_subband),
      {
        path: ['sub_band'],
        error: 'is required for band 5b',
      },
    )
    .refine(({ sub_band: a, band5_downconversion_subband: b }) => !a || !b || a === b, {
      path: ['sub_band'],
      error: 'disagrees with band5_downconversion_subband',
    }),
  operate,
});

export const unitsOf = (name: string): string => (name === 'ABphi' ? 'deg' : 'arcsec');

function coefficient(name: PointingCoefficient) {
  const units = unitsOf(name);
  const value =
    units === 'deg'
      ? between(0, 360, units)
      : between(-MOST_COEFFICIENT_ARCSEC, MOST_COEFFICIENT_ARCSEC, units);
  return z.object({ value, units: z.literal(units).optional() });
}

/** The observatory's global pointing model. Its fit statistics and notes are not used. */
export const pointingModel = z.object({
  antenna: dishName,
  band: z.enum(RECEIVER_BANDS.map((band) => `Band_${band}` as const)),
  coefficients: z.strictObject(
    Object.fromEntries(POINTING_COEFFICIENTS.map((name) => [name, coefficient(name)])) as Record<
      PointingCoefficient,
      ReturnType<typeof coefficient>
    >,
  ),
});
export type PointingModelDocument = z.output<typeof pointingModel>;

/** A dish's stored models, in the form in which ApplyPointingModel takes them. */
export function pointingModelDocuments(
  antenna: string,
  { pointingModels }: DishMemory,
): PointingModelDocument[] {
  return RECEIVER_BANDS.flatMap((name) => {
    const model = pointingModels[`B${name}`];
    if (!model) return [];
    const coefficients = Object.fromEntries(
      POINTING_COEFFICIENTS.map((key) => [key, { value: model[key], units: unitsOf(key) }]),
    ) as PointingModelDocument['coefficients'];
    return { antenna, band: `Band_${name}` as const, coefficients };
  });
}

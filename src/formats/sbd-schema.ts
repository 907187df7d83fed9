/** The parts of a Scheduling Block Definition that concern dishes. Other keys are let through. */
import { z } from 'zod';
import { correction } from '../domain/observation/solution.js';
import { receiverBand } from '../domain/command/inputs.js';
import { listOf } from '../domain/common/text.js';

/** `usual` is for one that gives no unit, or is a bare number. */
export const quantity = (units: Record<string, number>, usual?: string) =>
  z.preprocess(
    (given: unknown) => (typeof given === 'number' && usual ? { value: given } : given),
    z
      .object({ value: z.number(), unit: z.string().nullish() })
      .transform(({ value, unit }) => ({ value, unit: (unit || usual || '').replaceAll(' ', '') }))
      .refine(({ unit }) => Object.hasOwn(units, unit), {
        path: ['unit'],
        error: `must be ${listOf(Object.keys(units), 'or')}`,
      })
      .transform(({ value, unit }) => value * (units[unit] ?? NaN)),
  );

export const ANGLE_UNITS = {
  deg: 1,
  degree: 1,
  degrees: 1,
  arcmin: 1 / 60,
  arcsec: 1 / 3600,
  rad: 180 / Math.PI,
  hourangle: 15,
};
const degrees = quantity(ANGLE_UNITS);
const hours = quantity({ hourangle: 1, h: 1, deg: 1 / 15 });
export const TIME_UNITS = { ns: 1e-9, us: 1e-6, ms: 1e-3, s: 1, min: 60, h: 3600 };
const seconds = quantity(TIME_UNITS);
const coordinate = z.union([z.string(), z.number()]).nullish();
const separation = z.object({ min: degrees.nullish(), max: degrees.nullish() }).nullish();
const settings = z.record(z.string(), z.unknown()).nullish();

const target = z.looseObject({
  target_id: z.string(),
  name: z.string().nullish(),
  reference_coordinate: z.looseObject({
    kind: z.string(),
    name: z.string().nullish(),
    ra: coordinate,
    dec: coordinate,
    ra_str: coordinate,
    dec_str: coordinate,
    l: coordinate,
    b: coordinate,
    az: coordinate,
    el: coordinate,
    reference_frame: z.string().nullish(),
    unit: z.union([z.string(), z.array(z.string())]).nullish(),
    pm_ra: z.number().nullish(),
    pm_dec: z.number().nullish(),
    pm_l: z.number().nullish(),
    pm_b: z.number().nullish(),
    parallax: z.number().nullish(),
    epoch: z.number().nullish(),
  }),
  pointing_pattern: z
    .object({
      active: z.string().default('SinglePointParameters'),
      parameters: z.array(z.looseObject({ kind: z.string() })).default([]),
    })
    .nullish(),
  spfrx: settings,
});

const NO_SCANS = 'the block has no scans, so there is nothing to observe';

export const sbdSchema = z.looseObject({
  name: z.string().nullish(),
  sbd_id: z.string().nullish(),
  dish_allocations: z.looseObject(
    {
      dish_ids: z.array(z.union([z.string(), z.number()])).min(1, 'the block allocates no dishes'),
      scan_sequence: z
        .array(
          z.looseObject({
            scan_definition_id: z.string().nullish(),
            target_ref: z.string(),
            csp_configuration_ref: z.string(),
            scan_duration_ms: z.number().nullish(),
            scan_duration: seconds.nullish(),
            pointing_correction: correction.nullish(),
          }),
          NO_SCANS,
        )
        .min(1, NO_SCANS),
    },
    NO_SCANS,
  ),
  targets: z.array(target),
  csp_configurations: z.array(
    z.looseObject({
      config_id: z.string(),
      midcbf: z.looseObject({
        frequency_band: receiverBand,
        band5b_subband: coordinate,
        spfrx: settings,
      }),
    }),
  ),
  observing_constraints: z
    .looseObject({
      altitude: separation,
      lst: z.object({ start: hours, end: hours }).nullish(),
      sun_separation: separation,
      moon_separation: separation,
      jupiter_separation: separation,
    })
    .nullish(),
});

export type Sbd = z.output<typeof sbdSchema>;
export type SbdTarget = z.output<typeof target>;

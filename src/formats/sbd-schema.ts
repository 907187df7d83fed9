/** The parts of a Scheduling Block Definition that concern dishes. Other keys are let through. */
import { z } from 'zod';
import { receiverBand } from '../domain/command/inputs.js';
import { listOf } from '../domain/common/text.js';

const quantity = (units: Record<string, number>) =>
  z
    .object({
      value: z.number(),
      unit: z
        .string()
        .refine(
          (unit) => Object.hasOwn(units, unit),
          `must be ${listOf(Object.keys(units), 'or')}`,
        ),
    })
    .transform(({ value, unit }) => value * (units[unit] ?? NaN));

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
const seconds = quantity({ ms: 1e-3, s: 1, min: 60, h: 3600 });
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
  }),
  pointing_pattern: z
    .object({
      active: z.string(),
      parameters: z.array(
        z.looseObject({
          kind: z.string(),
          offset_x_arcsec: z.number().nullish(),
          offset_y_arcsec: z.number().nullish(),
          offset_arcsec: z.number().nullish(),
          offsets: z.array(z.object({ x: z.number(), y: z.number() })).nullish(),
          units: z.string().nullish(),
        }),
      ),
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
      dish_ids: z.array(z.string()).min(1, 'the block allocates no dishes'),
      scan_sequence: z
        .array(
          z.looseObject({
            scan_definition_id: z.string().nullish(),
            target_ref: z.string(),
            csp_configuration_ref: z.string(),
            scan_duration_ms: z.number().nullish(),
            scan_duration: seconds.nullish(),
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

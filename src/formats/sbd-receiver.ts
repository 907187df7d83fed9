/** A Scheduling Block's settings for the digitiser, as those of a scan. */
import { z } from 'zod';
import { validate } from '../domain/common/validate.js';
import type { ObservationPlan } from '../domain/observation/plan.js';
import { quantity, TIME_UNITS, type Sbd, type SbdTarget } from './sbd-schema.js';

type Settings = Pick<ObservationPlan['scans'][number], 'receiver' | 'noiseDiode'>;

const time = quantity(TIME_UNITS, 'ms');
const diodeSchema = z.discriminatedUnion('mode', [
  z.strictObject({
    mode: z.literal('periodic'),
    period: time,
    duty_cycle: time,
    phase_shift: time.optional(),
  }),
  z.strictObject({
    mode: z.literal('pseudo_random'),
    binary_polynomial: z.int(),
    seed: z.int(),
    dwell: time,
  }),
  z.looseObject({ mode: z.literal('off') }),
]);

const withoutNulls = (fields: object): [string, unknown][] =>
  Object.entries<unknown>(fields as Record<string, unknown>).filter(([, value]) => value !== null);

function diodeOf(given: object): Settings['noiseDiode'] | 'off' {
  const fields = Object.fromEntries(
    withoutNulls(given).map(([key, value]) => [key.replace(/_ms$/, ''), value]),
  );
  const mode = String(fields.mode)
    .toLowerCase()
    .replace(/^ps(eu|ue)do.?random$/, 'pseudo_random');
  const diode = validate(diodeSchema, { ...fields, mode }, 'its noise_diode');
  if (diode.mode === 'off') return 'off';
  return diode.mode === 'periodic'
    ? {
        mode: 'periodic',
        period: diode.period,
        dutyCycle: diode.duty_cycle,
        phaseShift: diode.phase_shift,
      }
    : {
        mode: 'pseudo-random',
        polynomial: diode.binary_polynomial,
        seed: diode.seed,
        dwell: diode.dwell,
      };
}

/** A `noise_diode` with a mode has real times. One without is in ConfigureBand's own form, and is passed on. */
export function settingsOf(
  midcbf: Sbd['csp_configurations'][number]['midcbf'],
  target: SbdTarget,
): { settings: Settings; notes: string[] } {
  const given = Object.fromEntries(withoutNulls({ ...midcbf.spfrx, ...target.spfrx }));
  const timed = Object(given.noise_diode) as object;
  const diode = 'mode' in timed ? diodeOf(timed) : undefined;
  const parameters = Object.entries(given)
    .filter(([key]) => !diode || key !== 'noise_diode')
    .map(([key, value]) => [key.replace(/^(attenuation_\d)_([xy])$/, '$1_pol_$2'), value] as const);
  const subBand = midcbf.band5b_subband ?? undefined;
  const receiver =
    parameters.length > 0 || subBand
      ? { sub_band: subBand, spfrx_processing_parameters: Object.fromEntries(parameters) }
      : undefined;
  if (diode !== 'off') return { settings: { receiver, noiseDiode: diode }, notes: [] };
  return {
    settings: { receiver },
    notes: [
      'the noise diode is left alone, as a band configuration cannot switch it off; run SetNoiseDiode for that',
    ],
  };
}

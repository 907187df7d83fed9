/** A plan gives the noise diode's times as durations, and SPFRx counts them in quanta. */
import { z } from 'zod';
import { duration } from '../common/fields.js';

const count = z.int().min(0);
const time = duration(0, 3600);

export const noiseDiodeSchema = z.discriminatedUnion('mode', [
  z.strictObject({
    mode: z.literal('periodic'),
    period: time,
    dutyCycle: time,
    phaseShift: time.default(0),
  }),
  z.strictObject({ mode: z.literal('pseudo-random'), polynomial: count, seed: count, dwell: time }),
]);
export type NoiseDiode = z.output<typeof noiseDiodeSchema>;

const MOST_QUANTA = 2 ** 32 - 1;
/** A time may be rounded by this share of itself. */
const ROUNDING = 0.01;

/** As ConfigureBand's `noise_diode`, or why the diode must be left alone. */
export function inQuanta(diode: NoiseDiode, quantum?: number): object | string {
  if (quantum === undefined)
    return 'there is no noiseDiodeQuantum in the site file to count its times in';
  const quanta = (seconds: number): number => Math.round(seconds / quantum);
  const times =
    diode.mode === 'periodic' ? [diode.period, diode.dutyCycle, diode.phaseShift] : [diode.dwell];
  const odd = times.find(
    (seconds) =>
      quanta(seconds) > MOST_QUANTA ||
      Math.abs(quanta(seconds) * quantum - seconds) > ROUNDING * seconds,
  );
  if (odd !== undefined) return `${odd} s cannot be counted in quanta of ${quantum} s`;
  return diode.mode === 'periodic'
    ? {
        periodic: {
          period: quanta(diode.period),
          duty_cycle: quanta(diode.dutyCycle),
          phase_shift: quanta(diode.phaseShift),
        },
      }
    : {
        pseudo_random: {
          binary_polynomial: diode.polynomial,
          seed: diode.seed,
          dwell: quanta(diode.dwell),
        },
      };
}

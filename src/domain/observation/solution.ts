/** Reference pointing: offsets that another program measures on a calibrator, for the scans that follow. */
import { z } from 'zod';
import { staticOffsets } from '../command/inputs.js';
import { dishName, printable } from '../common/names.js';
import { rounded } from '../common/numbers.js';
import { ARCSEC_PER_DEGREE, RADIANS_PER_DEGREE } from '../limits.js';
import { MOST_DISHES } from '../site.js';
import type { StaticOffsets } from '../track/track-record.js';

export const CORRECTIONS = ['maintain', 'update', 'reset'] as const;
export type Correction = (typeof CORRECTIONS)[number];

export const correction = z.preprocess(
  (typed) => (typeof typed === 'string' ? typed.trim().toLowerCase() : typed),
  z.enum(CORRECTIONS),
);

const ARCSEC_IN = {
  arcsec: 1,
  deg: ARCSEC_PER_DEGREE,
  rad: ARCSEC_PER_DEGREE / RADIANS_PER_DEGREE,
};
const PAIR = 'must be [cross-elevation, elevation], or null for a fit that failed';

/** JSON has no NaN, so a fit that failed comes in several ways. */
const angle = z.preprocess(
  (value) => (/^-?\.?nan$/i.test(String(value)) ? null : value),
  z.number(PAIR).nullable(),
);

export const solutionSchema = z
  .strictObject({
    /** The scan that it was measured on, by its number or its `scanId`. */
    scan: z.union([z.int().min(1), printable(2000)], "must be a scan's number, or its scanId"),
    unit: z.enum(['arcsec', 'deg', 'rad'], 'must be stated, as arcsec, deg or rad'),
    offsets: z.record(dishName, z.tuple([angle, angle], PAIR).nullable()),
  })
  .superRefine((solution, context) => {
    const refuse = (message: string, ...path: string[]): void =>
      context.addIssue({ code: 'custom', path: ['offsets', ...path], message });
    const all = Object.entries(offsetsIn(solution));
    if (all.length === 0 || all.length > MOST_DISHES)
      refuse(`must have from 1 to ${MOST_DISHES} dishes`);
    for (const [dish, offsets] of all)
      if (offsets && !staticOffsets.safeParse(offsets).success)
        refuse('is over 10°, which is the limit; is the unit right?', dish);
  });
export type PointingSolution = z.input<typeof solutionSchema>;

interface Measured {
  unit: keyof typeof ARCSEC_IN;
  offsets: Record<string, [number | null, number | null] | null>;
}

/** In arcseconds. Null for a dish whose fit failed. */
export function offsetsIn({ unit, offsets }: Measured): Solution['offsets'] {
  const inArcsec = (value: number): number => rounded(value * ARCSEC_IN[unit]);
  return Object.fromEntries(
    Object.entries(offsets).map(([dish, pair]) => {
      const [across = null, up = null] = pair ?? [];
      const isWhole = across !== null && up !== null;
      return [dish, isWhole ? { crossElevation: inArcsec(across), elevation: inArcsec(up) } : null];
    }),
  );
}

export interface Solution<Scan = number> {
  scan: Scan;
  offsets: Record<string, StaticOffsets | null>;
}

export interface CorrectionState {
  /** What the dishes are given as they go to a scan. One that has none keeps what it has. */
  offsets: Record<string, StaticOffsets>;
  /** A scan has reset them, so one that has none is given zeros. */
  isReset?: boolean;
  /** The latest that has come, until a scan applies it. */
  pending?: Solution;
  /** The scan that the last one to be applied was measured on. */
  appliedFrom?: number;
  /** The last scan that asked for a solution, and was given one or went without. */
  updatedAt?: number;
}

/** What came of a scan's `pointingCorrection`. */
export interface CorrectionReport {
  action: Correction;
  /** For an update: the scan that its solution was measured on, or null if none came in time. */
  solution?: number | null;
  /** Dishes that it had no offsets for, and that kept their own. */
  kept?: string[];
}

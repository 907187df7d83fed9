/** The pointing model: what a controller adds to a demand, term by term. The signs are katpoint's. */
import { InputError } from '../common/errors.js';
import { listOf } from '../common/text.js';
import { RADIANS_PER_DEGREE } from '../limits.js';
import type { PointingCoefficient } from '../models/ds.js';
import type { StaticOffsets } from '../track/track-record.js';
import type { AzEl } from '../vocabulary.js';

const { sin, cos } = Math;

/** What one arcsecond of each adds on the sky, at azimuth `a` and elevation `e` in radians. */
const EFFECTS = {
  IA: (_a, e) => [-cos(e), 0],
  CA: () => [-1, 0],
  NPAE: (_a, e) => [-sin(e), 0],
  AN: (a, e) => [sin(a) * sin(e), cos(a)],
  AW: (a, e) => [cos(a) * sin(e), -sin(a)],
  ACEC: (a, e) => [cos(a) * cos(e), 0],
  ACES: (a, e) => [-sin(a) * cos(e), 0],
  IE: () => [0, 1],
  ECEC: (_a, e) => [0, cos(e)],
  ECES: (_a, e) => [0, sin(e)],
  HECE4: (_a, e) => [0, cos(4 * e)],
  HESE4: (_a, e) => [0, sin(4 * e)],
  HECE8: (_a, e) => [0, cos(8 * e)],
  HESE8: (_a, e) => [0, sin(8 * e)],
} satisfies Partial<Record<PointingCoefficient, (a: number, e: number) => [number, number]>>;

/** The controller has four more, whose formulas are not published. */
export type Term = keyof typeof EFFECTS;
export const TERMS = Object.keys(EFFECTS) as Term[];
export type Terms = Partial<Record<Term, number>>;

export function termsNamed(typed: readonly string[]): Term[] {
  const names = [...new Set(typed.map((name) => name.trim().toUpperCase()))];
  const unknown = names.filter((name) => !TERMS.includes(name as Term));
  if (unknown.length === 0 && names.length > 0) return names as Term[];
  throw new InputError(
    `No formula is known for ${listOf(unknown.map((name) => `"${name.slice(0, 20)}"`)) || 'no term'}; the terms are ${listOf(TERMS)}`,
  );
}

export const effectOf = (term: Term, at: AzEl): [crossElevation: number, elevation: number] =>
  EFFECTS[term](at.azimuth * RADIANS_PER_DEGREE, at.elevation * RADIANS_PER_DEGREE);

export function correctionAt(model: Terms, at: AzEl): StaticOffsets {
  const along = (axis: 0 | 1): number =>
    TERMS.reduce((sum, term) => sum + (model[term] ?? 0) * effectOf(term, at)[axis], 0);
  return { crossElevation: along(0), elevation: along(1) };
}

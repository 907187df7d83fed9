/** A stow that no workflow is left to make is owed, and the keeper makes it. */
import type { ArbiterState } from './arbiter-state.js';
import { stands, type Standing } from './holds.js';
import type { Place } from './line.js';

export function oweStow(state: ArbiterState, stowDue: NonNullable<Standing['stowDue']>): void {
  const { maintenance, local } = state.standing.holds;
  if (!stands(maintenance) && !stands(local)) state.standing = { ...state.standing, stowDue };
}

/** Unless a person has overruled it, an observation that was to stow the dish still owes that. */
export function oweEndMode(
  state: ArbiterState,
  { reserves, interruption }: Place,
  now: number,
): void {
  if (!reserves?.endsStowed || interruption) return;
  const reason = `observation ${reserves.holder} was to end in STOW`;
  oweStow(state, { since: now, reason, after: reserves.holder });
}

/**
 * The workflows of release 0.1.0, kept only so that what it left running goes on to its end. Nothing
 * here may change what it does or in what order.
 */
import type { ArbiterState } from '../../domain/dish/arbiter-state.js';
import type { Messages } from '../dish/messages.js';

export { upgraded } from '../../domain/release-0.1/arbiter-state.js';

/** A history without its marker began under 0.1.0. */
export const HOLDS_PATCH = 'holds';
export const TIMELINE_PATCH = 'timeline';

/** A track or an observation of that release goes on as it began, in later runs and on each dish. */
export const isOldObservation = (carried?: object): boolean => !!carried && 'controls' in carried;
export const isOldTrack = (carried?: { following?: object }): boolean =>
  !!carried?.following && 'tally' in carried.following;
export const isOldDish = (terms: unknown): boolean => 'stowedSince' in Object(terms);

// Modules are evaluated afresh for each workflow, so these are loaded only by those that need them.
const load = () => import(/* webpackMode: "eager" */ './workflows.js');

export async function replay<Result>(
  workflow: 'command' | 'FollowTrack' | 'Observation' | 'ObservationDish',
  request: unknown,
  carried?: object,
): Promise<Result> {
  return (await (await load())[workflow](request, carried as never)) as Result;
}

/** Replays an arbiter to the end of its history, and then gives its state to today's. */
export async function replayArbiter(
  carried: object | undefined,
  successor: () => Messages,
): Promise<ArbiterState | null> {
  return (await (await load()).Dish(carried as never, successor)) as ArbiterState | null;
}

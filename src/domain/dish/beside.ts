/** When a command may have the dish beside those that are ahead of it in the queue. */
import { can, runsBeside, workOf } from '../command/abilities.js';
import type { ArbiterState } from './arbiter-state.js';
import { isGranted, type Place } from './line.js';

/** A load sets the axes going again, if a Track has asked for that. */
export const mayResume = (place: Place, { memory }: ArbiterState): boolean =>
  can(place, 'resume') && memory.trackWanted;

export function mayRunBeside(place: Place, state: ArbiterState): boolean {
  const { queue, session, inDoubt, holdsAuthority } = state;
  const [first] = queue;
  if (!first || !isGranted(first) || first.interruption || !queue.includes(place)) return false;
  // They share one SessionID. If each took its own, it would cancel the other's.
  const canShare = session.sessionId !== null && holdsAuthority && !inDoubt;
  if (!canShare && !can(place, 'spare the structure')) return false;
  const ahead = queue.slice(0, queue.indexOf(place)).map(workOf);
  // A motion has one owner, and all other work but this drives the axes or stops them.
  const isMotionFree = !mayResume(place, state) || ahead.every((work) => work === 'band change');
  return isMotionFree && ahead.every((work) => runsBeside(place, work));
}

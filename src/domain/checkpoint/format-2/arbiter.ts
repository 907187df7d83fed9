/** An arbiter of release 0.2.0 kept no record of motion, and did the keeper's work itself. */
import type { Arbiter } from '../../dish/arbiter.js';
import { freshArbiterState, type ArbiterState } from '../../dish/arbiter-state.js';
import { withoutAbort } from '../../dish/holds.js';
import { drivesAxes, isStowTicket, type Claim } from '../../dish/ticket.js';
import { partsOf, type JournalEvent } from '../journal.js';

export function withMotion(old: ArbiterState & { unattended?: boolean }): ArbiterState {
  const movers = [old.stows, old.queue, old.reservation ?? []].flat();
  const turn = movers.find((it) => it.state === 'granted' && (drivesAxes(it) || isStowTicket(it)));
  const table = old.memory.trackWanted ? 'Track' : undefined;
  const motion = { since: 0, turn: turn?.id, table, mustStop: old.unattended || undefined };
  return { ...freshArbiterState(), ...old, motion, standing: withoutAbort(old.standing) };
}

export function catchUp(arbiter: Arbiter, { what, args, result, at }: JournalEvent): void {
  if (what === 'done findEnded') for (const id of result as string[]) arbiter.abandon(id, at);
  const { verdict, mayMove } = partsOf<{ verdict: string; mayMove: boolean }>(result);
  if (what !== 'answer claim' || verdict !== 'granted' || mayMove !== undefined) return;
  delete arbiter.state.motion?.mustStop;
  arbiter.claim(args[0] as Claim, at);
}

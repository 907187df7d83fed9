/** What release 0.1.0 stored of a dish, as today's arbiter keeps it. */
import { freshArbiterState, type ArbiterState } from '../dish/arbiter-state.js';
import type { Standing } from '../dish/holds.js';
import type { Entry } from '../dish/line.js';
import type { DishMemory } from '../dish/memory.js';
import type { Ticket } from '../dish/ticket.js';
import type * as old from './arbiter.js';

export function upgradedTicket<Old extends old.Ticket>({
  reserves,
  ...ticket
}: Old): Omit<Old, 'reserves'> & Ticket {
  const isStow = ticket.command === 'SetStowMode';
  const byGuard = isStow && /^(wind|watchdog):/.exec(ticket.id)?.[1];
  return {
    ...ticket,
    ...(byGuard && { automatic: byGuard === 'wind' ? 'wind' : 'other' }),
    ...(reserves && {
      reserves: {
        kind: reserves.kind,
        holder: reserves.holder,
        orderedAt: reserves.stowedSince,
        wantedFrom: reserves.since,
      },
    }),
  };
}

/** 0.1.0 kept no time for maintenance mode, so the hold is dated from the last that is known. */
export function holdsIn({ maintenance }: DishMemory, since: number): Standing['holds'] {
  return maintenance ? { maintenance: { since, reason: 'SetMaintenanceMode' } } : {};
}

/** A state of today's is returned as it is. */
export function upgraded(state: ArbiterState | old.ArbiterState): ArbiterState {
  if ('standing' in state) return state;
  const { memory, sessionId, byPerson, lastSeen, lastOnTimeEnd, departed } = state;
  const holds = holdsIn(memory, lastOnTimeEnd);
  const entering = state.queue.find(({ command }) => command === 'SetMaintenanceMode');
  if (entering)
    holds.maintenance ??= {
      since: entering.submittedAt ?? lastOnTimeEnd,
      reason: `SetMaintenanceMode ${entering.id}`,
    };
  if (byPerson?.stowedAt) holds.stow = { since: byPerson.stowedAt, reason: 'SetStowMode' };
  const standing: Standing = {
    holds,
    // To what was submitted before it, an Abort is the same as a stow that has been undone.
    lastAbort: byPerson && { since: byPerson.at, reason: byPerson.interruption.reason },
    outOfStowAt: lastSeen?.stowed ? null : (lastSeen?.at ?? 0),
  };
  // A Stow never asked for its turn.
  const stows = state.stows.map((stow): Entry => ({ ...upgradedTicket(stow), state: 'granted' }));
  return {
    ...freshArbiterState(memory, standing),
    session: { sessionId },
    queue: state.queue.map(upgradedTicket),
    stows,
    reservation: state.reservation && upgradedTicket(state.reservation),
    departed,
    lastOnTimeEnd,
  };
}

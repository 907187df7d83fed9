/** A dish's SessionID is its arbiter's. Whoever has the dish reads and replaces it there. */
import type { SessionStore } from '../../devices/ds/authority.js';
import { TurnLost } from '../../domain/common/errors.js';
import type { Interruption } from '../../domain/contract/names.js';
import { isUrgent, type Claim, type Session } from '../../domain/dish/ticket.js';
import { preemptionBy } from '../../domain/guards/array-stow.js';
import { ArbiterLink } from '../../temporal/arbiter-link.js';
import { ArrayLink } from '../../temporal/array-link.js';
import type { Service } from '../../temporal/service.js';
import { unreportedWind } from '../../temporal/wind-link.js';

export interface TurnJob {
  dish: string;
  ticket: Claim;
  /** Unix milliseconds; null for what must get through, however late. */
  deadline: number | null;
}

export async function arrayStowSince(
  service: Service,
  dish: string,
  ticket: Claim,
): Promise<Interruption | undefined> {
  const missed = unreportedWind.get(service);
  if (missed && missed.at >= ticket.submittedAt && !isUrgent(ticket))
    return { by: 'wind', reason: `the dish was stowed while Temporal was down: ${missed.reason}` };
  return preemptionBy(await new ArrayLink(service).orders(), dish, ticket, Date.now());
}

export function sessionsOf(service: Service, dish: string, holder: Claim | string): SessionStore {
  const ask = async (replacement?: number, takenAt?: number): Promise<Session> => {
    const [id, ticket] = typeof holder === 'string' ? [holder] : [holder.id, holder];
    const arbiter = new ArbiterLink(service, dish);
    const { interruption, ...session } = await arbiter.session(id, replacement, takenAt);
    // Asked last, as TakeAuth may follow, and that would cancel the authority of the array's stow.
    const lost = interruption ?? (ticket && (await arrayStowSince(service, dish, ticket)));
    if (lost) throw new TurnLost(lost.reason);
    return session;
  };
  return {
    load: () => ask(),
    save: async ({ sessionId, takenAt }) => void (await ask(sessionId, takenAt)),
  };
}

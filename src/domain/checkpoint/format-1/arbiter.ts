/** An arbiter of release 0.1.0 had no holds. Its line is rebuilt from the answers that it gave. */
import { wholeMemo, type ArbiterMemo } from '../../dish/arbiter-memo.js';
import { freshArbiterState } from '../../dish/arbiter-state.js';
import type { Departure, Place, LineState } from '../../dish/line.js';
import { isStowTicket, type Release, type Ticket } from '../../dish/ticket.js';
import { FORMAT } from '../checkpoint.js';
import { withMotion } from '../format-2/arbiter.js';
import { lastOf, partsOf, type JournalEvent } from '../journal.js';

type OldTicket = Ticket & { reserves?: { since?: number; stowedSince?: number } };
type OldRelease = Omit<Release, 'stowed'> & { stowed?: boolean | 'surprise' };
type Answer = { verdict: string; sessionId: number | null };
export interface OldArbiter
  extends LineState, Pick<ArbiterMemo, 'memory'>, Pick<Answer, 'sessionId'> {
  byPerson?: { at: number; stowedAt: number | null };
  lastSeen: { at: number; stowed: boolean } | null;
}

/** What it lacks stays out: the signal for a place can come after the claim, and must not undo it. */
export function ticketOf({ reserves: old, ...ticket }: OldTicket): Ticket {
  const guard = isStowTicket(ticket) && /^(wind|watchdog):/.exec(ticket.id)?.[1];
  const reserves = old && { orderedAt: old.stowedSince, wantedFrom: old.since, ...old };
  const automatic = guard && (guard === 'wind' ? 'wind' : 'other');
  return { ...ticket, ...(reserves && { reserves }), ...(automatic && { automatic }) };
}

/** Also gives the events that are left: its last signals, or all since a worker of 0.2.0 took it over. */
export function arbiterOf(old: OldArbiter, events: JournalEvent[]) {
  const takenOver = events.findIndex(({ what }) => what === 'patch holds');
  const own = events.slice(0, takenOver < 0 ? undefined : takenOver);
  const end = own.findLastIndex(({ what }) => !what.startsWith('signal')) + 1;
  const lastReleases =
    takenOver < 0 ? own.slice(end).filter(({ what }) => what === 'signal release') : [];
  let { sessionId, lastSeen, departed } = old;
  let { at: stoppedAt = 0, stowedAt = null } = old.byPerson ?? {};
  const waiting = [old.stows, old.queue, old.reservation ?? []].flat();
  const line = new Map(waiting.map((entry) => [entry.id, { ...entry, ...ticketOf(entry) }]));
  const leave = (id: string, how?: Partial<Departure>): void => {
    if (line.delete(id)) departed = [{ id, ...how }, ...departed].slice(0, 32);
  };

  for (const { what, args, result, to = '' } of [...own.slice(0, end), ...lastReleases]) {
    const message = Object(args[0]) as OldTicket & OldRelease & Partial<Answer>;
    const [{ id, submittedAt = 0, at, stowed }, answer] = [message, partsOf<Answer>(result)];
    if (/^(signal enqueue|answer claim)$/.test(what) && departed.every((gone) => gone.id !== id)) {
      const entry: Place = { state: 'placed', ...line.get(id), ...ticketOf(message) };
      const [isStow, isByPerson] = [isStowTicket(entry), entry.automatic !== 'wind'];
      if (answer.verdict) entry.state = answer.verdict === 'granted' ? 'granted' : 'waiting';
      if (isStow && !line.has(id)) sessionId = null;
      if (isStow && isByPerson) stowedAt = submittedAt || stowedAt;
      if (entry.command === 'Abort' || (isStow && isByPerson))
        stoppedAt = Math.max(stoppedAt, submittedAt);
      line.set(id, entry);
    }
    if (what === 'answer session') sessionId = answer.sessionId ?? sessionId;
    if (what === 'sent interrupt') leave(to, { interruption: args[0] as Place['interruption'] });
    if (what === 'signal abandon') leave(String(args[0]));
    if (what === 'done findEnded') for (const ended of result as string[]) leave(ended);
    if (!/^(signal release|update commit)$/.test(what) || !line.has(id)) continue;
    if (message.sessionId !== undefined) sessionId = message.sessionId;
    if (stowed !== undefined) lastSeen = { at, stowed: stowed !== false };
    stowedAt = stowed === 'surprise' ? at : stowed === false ? null : stowedAt;
    leave(id, { outcome: message.outcome });
  }

  const entries = [...line.values()];
  const { memory = old.memory } = partsOf<ArbiterMemo>(lastOf(own, 'memo dish')?.result);
  const reservation = entries.find((each) => each.reserves && each.state === 'granted') ?? null;
  const entering = entries.find(({ command }) => command === 'SetMaintenanceMode');
  const { holds } = wholeMemo({ memory });
  if (entering)
    holds.maintenance ??= {
      since: entering.submittedAt ?? 0,
      reason: `${entering.command} ${entering.id}`,
    };
  // A track or an observation that has the dish has taken it out of stow.
  if (stowedAt)
    holds.stow = { since: stowedAt, reason: 'SetStowMode', ...(reservation && { ended: true }) };
  const lastAbort = { since: stoppedAt, reason: 'pre-empted by a Stow or an Abort' };
  const outOfStowAt = lastSeen?.stowed && !reservation ? null : (lastSeen?.at ?? 0);
  const scanId = reservation?.reserves?.kind === 'observation' ? null : memory.scanId;
  const state = freshArbiterState({ ...memory, scanId }, { holds, lastAbort, outOfStowAt });
  Object.assign(state, { session: { sessionId }, reservation, departed });
  state.queue = entries.filter((entry) => !isStowTicket(entry) && entry !== reservation);
  // A Stow never asked for its turn.
  state.stows = entries.filter(isStowTicket).map((stow) => ({ ...stow, state: 'granted' }));
  const translate = (event: JournalEvent): JournalEvent =>
    event.what === 'signal enqueue'
      ? { ...event, args: (event.args as OldTicket[]).map(ticketOf) }
      : event;
  return [{ format: FORMAT, state: withMotion(state) }, events.slice(end).map(translate)] as const;
}

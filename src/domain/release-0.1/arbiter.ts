/** The arbiter's rules in release 0.1.0, kept only to replay its histories. */
import type { Outcome } from '../command/record.js';
import type { Interruption } from '../contract/names.js';
import { amended, FRESH_MEMORY, type DishMemory, type MemoryChanges } from '../dish/memory.js';

export interface Ticket {
  /** The id of the workflow that wants the dish. */
  id: string;
  command: string;
  /** By Temporal's clock. A client that only holds a place in line leaves it out. */
  submittedAt?: number;
  /** It keeps the dish between steps, and other commands are rejected meanwhile. */
  reserves?: {
    kind: 'track' | 'observation';
    holder: string;
    /** It stays away if a person has stopped the dish since the first, or left it stowed since the second. */
    since?: number;
    stowedSince?: number;
  };
}

export interface Grant {
  memory: DishMemory;
  sessionId: number | null;
  /** When the time limit starts: time behind commands that end on time does not count. */
  clockStart: number;
  stowWasKnown: boolean;
}

export type ClaimAnswer =
  | ({ verdict: 'granted' } & Grant)
  | { verdict: 'queued'; ahead: number }
  | { verdict: 'interrupted'; interruption: Interruption; outcome?: Outcome }
  | { verdict: 'reserved'; reason: string; reservation: string; holder: string }
  | { verdict: 'rejected'; reason: string };

export interface Release {
  id: string;
  at: number;
  onTime: boolean;
  /** Null when a call may still be on its way, so that the next command fences it off. */
  sessionId?: number | null;
  /** How the command left the dish, if it looked. `surprise` is a stow that nobody announced. */
  stowed?: boolean | 'surprise';
  changes?: MemoryChanges;
  /** Kept for the next worker, in case this one is lost before Temporal has heard. */
  outcome?: Outcome;
}

export interface SessionAnswer {
  interruption?: Interruption;
  sessionId: number | null;
}

interface Entry extends Ticket {
  state: 'placed' | 'waiting' | 'called' | 'granted';
  interruption?: Interruption;
}

interface Departure extends Pick<Entry, 'id' | 'submittedAt' | 'interruption'> {
  outcome?: Outcome;
}

export interface ArbiterState {
  memory: DishMemory;
  sessionId: number | null;
  /** The first one runs, once no stow is left. */
  queue: Entry[];
  stows: Entry[];
  reservation: Entry | null;
  /** Whatever was submitted before this moment must not run, however late it turns up. */
  barrier: { at: number; interruption: Interruption } | null;
  /** The last barrier that was not the wind's, and when a stow that still stands was ordered. */
  byPerson?: { at: number; interruption: Interruption; stowedAt: number | null };
  lastSeen: { at: number; stowed: boolean } | null;
  lastOnTimeEnd: number;
  /** The latest to leave, so that a repeated or late message is recognised. */
  departed: Departure[];
}

export interface Messenger {
  callToClaim(id: string): void;
  interrupt(id: string, interruption: Interruption): void;
  /** The same news for one that never had the dish. It can do no harm, so there is no hurry. */
  dismiss(id: string, interruption: Interruption): void;
}

export const MOST_QUEUED = 100;
const DEPARTED_KEPT = 32;
/** A command younger than this was submitted by someone who could see the dish as it is. */
const JUST_SUBMITTED_MS = 10_000;
/** These do not disturb a track that is being fed. */
const ALLOWED_DURING_TRACK = ['Scan', 'EndScan', 'TrackLoadStaticOff', 'InterlockAck', 'SetKValue'];
const TURN_OVER: Interruption = { by: 'abort', reason: 'its turn on the dish is over' };

export function freshArbiterState(memory = FRESH_MEMORY): ArbiterState {
  return {
    memory,
    sessionId: null,
    queue: [],
    stows: [],
    reservation: null,
    barrier: null,
    lastSeen: null,
    lastOnTimeEnd: 0,
    departed: [],
  };
}

export class Arbiter {
  constructor(
    readonly state: ArbiterState,
    private readonly messenger: Messenger,
  ) {}

  /** The workflows that someone is waiting for. If one was terminated, it will never say so. */
  get blockers(): string[] {
    const { stows, queue } = this.state;
    const ahead = stows.length > 0 ? stows : queue.slice(0, 1);
    return queue.some((entry) => !ahead.includes(entry)) ? ahead.map(({ id }) => id) : [];
  }

  /** Takes a place in line. Stow and Abort clear the line as they arrive. */
  enqueue(ticket: Ticket): void {
    if (this.departure(ticket)) return;
    const { state } = this;
    const known = this.find(ticket.id);
    const entry = known ? Object.assign(known, ticket) : ({ ...ticket, state: 'placed' } as const);
    const interruption = interruptionBy(ticket);
    if (interruption && ticket.submittedAt !== undefined)
      this.raiseBarrier(ticket.submittedAt, interruption);
    if (known) return;

    if (interruption?.by === 'stow') {
      // Stow takes a new SessionID, so nothing need be waited for.
      for (const other of [...state.queue, state.reservation])
        if (other) this.evict(other, interruption);
      state.stows.push(entry);
      state.sessionId = null;
    } else if (interruption) {
      for (const other of state.queue.filter(({ command }) => command !== 'Abort')) {
        if (other.state !== 'granted') this.evict(other, interruption);
        else if (other.command !== 'SetMaintenanceMode') this.askToLeave(other, interruption);
      }
      this.endReservation(interruption);
      state.queue.push(entry);
    } else if (state.queue.length < MOST_QUEUED) {
      state.queue.push(entry);
    }
  }

  claim(ticket: Ticket & { submittedAt: number }, now: number): ClaimAnswer {
    this.enqueue(ticket);
    const answer = this.answer(ticket, now);
    this.callNext();
    return answer;
  }

  /** Reads or replaces the dish's SessionID, for whoever still has the dish. */
  session(id: string, replacement?: number): SessionAnswer {
    const entry = this.find(id);
    if (entry?.state !== 'granted' || entry.interruption) {
      return {
        sessionId: null,
        interruption: (entry ?? this.departure({ id }))?.interruption ?? TURN_OVER,
      };
    }
    this.state.sessionId = replacement ?? this.state.sessionId;
    return { sessionId: this.state.sessionId };
  }

  /** Says why, when the changes were not kept. */
  release(release: Release): Interruption | undefined {
    const { id, at, onTime, sessionId, stowed, changes = {}, outcome } = release;
    const { state } = this;
    const entry = this.find(id);
    if (!entry) return this.departure({ id })?.interruption;
    if (entry.state === 'granted' || state.stows.includes(entry)) {
      state.memory = amended(state.memory, changes);
      if (sessionId !== undefined) state.sessionId = sessionId;
      if (onTime) state.lastOnTimeEnd = at;
      if (stowed !== undefined) state.lastSeen = { at, stowed: stowed !== false };
      if (stowed === false && state.byPerson) state.byPerson.stowedAt = null;
      if (stowed === 'surprise')
        this.raiseBarrier(at, { by: 'stow', reason: 'the dish was stowed from outside dishflow' });
    }
    this.remove(entry, { outcome });
    this.callNext();
    return undefined;
  }

  /** Keeps changes for a reservation's holder, which does not release the dish between its steps. */
  amend(id: string, changes: MemoryChanges): void {
    if (this.state.reservation?.id === id) this.state.memory = amended(this.state.memory, changes);
  }

  /** For a workflow that has ended without releasing the dish. Its last call may yet arrive. */
  abandon(id: string): void {
    this.release({ id, at: 0, onTime: false, sessionId: null });
  }

  /** Tells the first in line that its turn has come. */
  callNext(): void {
    const [next] = this.state.queue;
    if (next?.state !== 'waiting' || this.state.stows.length > 0) return;
    next.state = 'called';
    this.messenger.callToClaim(next.id);
  }

  private answer(ticket: Ticket & { submittedAt: number }, now: number): ClaimAnswer {
    const { state } = this;
    const entry = this.find(ticket.id);
    const gone = entry ? undefined : this.departure(ticket);
    const interruption = gone ? (gone.interruption ?? TURN_OVER) : entry?.interruption;
    if (interruption) return { verdict: 'interrupted', interruption, outcome: gone?.outcome };
    if (!entry)
      return {
        verdict: 'rejected',
        reason: `${MOST_QUEUED} commands are queued for the dish already; wait, or Abort`,
      };

    if (entry.state !== 'granted') {
      const mayStart = (): boolean => state.stows.length === 0 && state.queue[0] === entry;
      const overtaken = mayStart() && this.overtakenBy(ticket);
      if (overtaken) {
        this.remove(entry, { interruption: overtaken });
        return { verdict: 'interrupted', interruption: overtaken };
      }
      const rejection = mayStart() && this.meetReservation(entry);
      if (rejection) return rejection;
      if (!mayStart()) {
        entry.state = 'waiting';
        return { verdict: 'queued', ahead: state.stows.length + state.queue.indexOf(entry) };
      }
      entry.state = 'granted';
      if (entry.reserves) state.reservation = state.queue.shift() ?? null;
    }

    const { memory, sessionId, lastSeen, lastOnTimeEnd } = state;
    const askedAt = ticket.reserves?.stowedSince ?? ticket.submittedAt;
    const nothingSince = (lastSeen?.at ?? 0) <= askedAt && now - askedAt < JUST_SUBMITTED_MS;
    const clockStart = Math.max(ticket.submittedAt, lastOnTimeEnd);
    return {
      verdict: 'granted',
      memory,
      sessionId,
      clockStart,
      stowWasKnown: lastSeen?.stowed === true || nothingSince,
    };
  }

  private overtakenBy({
    command,
    submittedAt,
    reserves,
  }: Ticket & { submittedAt: number }): Interruption | undefined {
    const { barrier, byPerson } = this.state;
    const { since = Infinity, stowedSince = Infinity } = reserves ?? {};
    if (byPerson && (byPerson.at > since || (byPerson.stowedAt ?? 0) > stowedSince))
      return byPerson.interruption;
    return barrier && submittedAt < barrier.at && command !== 'Abort'
      ? barrier.interruption
      : undefined;
  }

  private meetReservation(entry: Entry): ClaimAnswer | false {
    const { reservation } = this.state;
    if (!reservation?.reserves) return false;
    const { kind, holder } = reservation.reserves;
    if (kind === 'track' && entry.command === 'TrackStop') {
      this.endReservation({ by: 'track-stop', reason: `stopped by TrackStop ${entry.id}` });
      return false;
    }
    if (kind === 'track' && ALLOWED_DURING_TRACK.includes(entry.command)) return false;
    // It keeps its place until it releases it, in case the holder turns out to have ended.
    const reason = `the dish is reserved by ${kind} ${holder}; wait for it, cancel it, or use Abort or SetStowMode`;
    return { verdict: 'reserved', reason, reservation: reservation.id, holder };
  }

  /** The holder goes to the front of the line, so that what ended it waits for its last call. */
  private endReservation(interruption: Interruption): void {
    const { reservation } = this.state;
    if (!reservation) return;
    this.state.reservation = null;
    this.state.queue.unshift(reservation);
    this.askToLeave(reservation, interruption);
  }

  private askToLeave(entry: Entry, interruption: Interruption): void {
    entry.interruption = interruption;
    this.messenger.interrupt(entry.id, interruption);
  }

  private evict(entry: Entry, interruption: Interruption): void {
    this.remove(entry, { interruption });
    this.messenger[entry.state === 'granted' ? 'interrupt' : 'dismiss'](entry.id, interruption);
  }

  private remove(entry: Entry, how: Pick<Departure, 'interruption' | 'outcome'>): void {
    const { state } = this;
    state.queue = state.queue.filter((other) => other !== entry);
    state.stows = state.stows.filter((other) => other !== entry);
    if (state.reservation === entry) state.reservation = null;
    const { id, submittedAt } = entry;
    state.departed = [{ id, submittedAt, ...how }, ...state.departed].slice(0, DEPARTED_KEPT);
  }

  private raiseBarrier(at: number, interruption: Interruption): void {
    const { state } = this;
    if (at > (state.barrier?.at ?? 0)) state.barrier = { at, interruption };
    if (isForWind(interruption) || at <= (state.byPerson?.at ?? 0)) return;
    const stowedAt = interruption.by === 'stow' ? at : (state.byPerson?.stowedAt ?? null);
    state.byPerson = { at, interruption, stowedAt };
  }

  private find(id: string): Entry | undefined {
    const { queue, stows, reservation } = this.state;
    return [...queue, ...stows, reservation].find((entry) => entry?.id === id) ?? undefined;
  }

  /** An id can be used again once its workflow has gone, so the submission time must match too. */
  private departure({
    id,
    submittedAt,
  }: Pick<Ticket, 'id' | 'submittedAt'>): ArbiterState['departed'][number] | undefined {
    return this.state.departed.find(
      (gone) =>
        gone.id === id && (gone.submittedAt ?? submittedAt) === (submittedAt ?? gone.submittedAt),
    );
  }
}

function interruptionBy({ id, command }: Ticket): Interruption | undefined {
  if (command === 'SetStowMode')
    return { by: 'stow', reason: `pre-empted by SetStowMode ${id}`, cause: id };
  return command === 'Abort'
    ? { by: 'abort', reason: `pre-empted by Abort ${id}`, cause: id }
    : undefined;
}

export const isForWind = (interruption?: Interruption): boolean =>
  interruption?.cause?.startsWith('wind:') ?? false;

/**
 * Who may command a dish, and when. It owns the dish's holds, its authority and its line. Pure: the
 * arbiter workflow only wires messages to this.
 */
import type { Interruption } from '../contract/names.js';
import { ResultCode } from '../vocabulary.js';
import type { ArbiterState } from './arbiter-state.js';
import {
  afterGoingAhead,
  afterSighting,
  refusalOf,
  stands,
  withHold,
  withoutHold,
} from './holds.js';
import { isGranted, Line, type Entry, type Messenger } from './line.js';
import { maintenanceReason, Precedence, takesPrecedence } from './precedence.js';
import { amended, type DishMemory } from './memory.js';
import {
  ARBITER,
  drivesAxes,
  isStopTicket,
  isStowTicket,
  NO_SESSION,
  requestOf,
  type Claim,
  type ClaimAnswer,
  type Release,
  type Report,
  type Rest,
  type Session,
  type SessionAnswer,
  type Ticket,
} from './ticket.js';

export const MOST_QUEUED = 100;
/** These do not disturb a track that is being fed. */
const ALLOWED_DURING_TRACK = ['Scan', 'EndScan', 'TrackLoadStaticOff', 'InterlockAck', 'SetKValue'];
const TURN_OVER: Interruption = { by: 'abort', reason: 'its turn on the dish is over' };
const DONE = { status: 'COMPLETED', code: ResultCode.OK, reason: '' } as const;
/** How often to check that a workflow is still running. One that is terminated cannot say so. */
const CHECK_MS = { blocking: 2000, driving: 5000, ofArray: 60_000 };

export class Arbiter {
  private readonly line: Line;
  private readonly precedence: Precedence;

  constructor(
    readonly state: ArbiterState,
    messenger: Messenger,
  ) {
    this.line = new Line(state, messenger);
    this.precedence = new Precedence(state, this.line);
  }

  get memory(): DishMemory {
    return { ...this.state.memory, maintenance: stands(this.state.standing.holds.maintenance) };
  }

  /** Nobody else will bring the axes to rest, so the arbiter must, before anything else starts. */
  get mustStopAxes(): boolean {
    return this.state.unattended && this.state.stows.length === 0;
  }

  /** The workflows whose end must not go unnoticed, and how soon to check on them. */
  get watch(): { ids: string[]; everyMs: number } | undefined {
    const { stows, queue } = this.state;
    const ahead = stows.length > 0 ? stows : queue.slice(0, 1);
    const driving = [...this.line.others, ...stows].filter(
      (entry) => isGranted(entry) && (drivesAxes(entry) || isStowTicket(entry)),
    );
    const ids = [...new Set([...ahead, ...driving].map(({ id }) => id))];
    if (stows.length + queue.length > 1) return { ids, everyMs: CHECK_MS.blocking };
    const { kind, quietMs = 0 } = driving[0]?.reserves ?? {};
    // Checks on a whole array's workflows would be most of a small server's work.
    const isOfArray = kind === 'observation' || !!driving[0]?.automatic;
    const usual = isOfArray ? CHECK_MS.ofArray : CHECK_MS.driving;
    return driving.length > 0 ? { ids, everyMs: Math.max(usual, quietMs) } : undefined;
  }

  /** Takes a place in line. Stow, Abort and maintenance take effect as they arrive. */
  enqueue(ticket: Ticket, now: number): void {
    if (this.line.departure(ticket)) return this.precedence.hearLate(ticket);
    const known = this.line.find(ticket.id);
    const entry: Entry = known
      ? Object.assign(known, ticket)
      : { ...ticket, state: 'placed', placedAt: now };
    if (takesPrecedence(entry)) this.precedence.admit(entry, !known, now);
    else if (!known && this.state.queue.length < MOST_QUEUED) this.state.queue.push(entry);
  }

  claim(ticket: Claim, now: number): ClaimAnswer {
    this.enqueue(ticket, now);
    const answer = this.answer(ticket);
    this.callNext();
    return answer;
  }

  /** Reads or replaces the dish's session, for whoever still has the dish. */
  session(id: string, replacement?: Session): SessionAnswer {
    const { state } = this;
    const entry = this.line.find(id);
    if (!(id === ARBITER ? this.mustStopAxes : entry?.state === 'granted'))
      return {
        ...NO_SESSION,
        interruption: this.line.departure({ id })?.interruption ?? TURN_OVER,
      };
    if (replacement) Object.assign(state, { session: replacement, inDoubt: false });
    return this.sessionFor(entry);
  }

  report({ id, sighting, goesAhead, session, changes, alarms }: Report): void {
    const { state } = this;
    const entry = id === undefined ? undefined : this.line.find(id);
    const hasDish = entry?.state === 'granted';
    // A dish that someone else has may be stowed only because they have yet to unstow it.
    const canTellStow = hasDish || ![...this.line.others, ...state.stows].some(isGranted);
    if (sighting) {
      const stowed = canTellStow ? sighting.stowed : undefined;
      const wasHeld = stands(state.standing.holds.local);
      state.standing = afterSighting(state.standing, { ...sighting, stowed });
      if (sighting.person && !wasHeld) this.precedence.makeWayForPerson(entry);
    }
    if (!entry || !hasDish) return;
    if (session) Object.assign(state, { session, inDoubt: false });
    if (sighting && goesAhead && !sighting.person) this.goAhead(entry, goesAhead.moves);
    state.memory = amended(state.memory, changes ?? {});
    state.alarms = { ...state.alarms, ...alarms };
  }

  /** Says why, when the changes were not kept. */
  release(release: Release): Interruption | undefined {
    const entry = this.line.find(release.id);
    if (!entry) return this.line.departure(release)?.interruption;
    this.precedence.dateIfNeverAsked(entry);
    if (isGranted(entry)) this.takeBack(entry, release);
    if (isStowTicket(entry)) this.endStow(entry, release);
    this.line.remove(entry, { outcome: release.outcome ?? DONE });
    this.callNext();
    return undefined;
  }

  /** For a workflow that has ended without releasing the dish, or whose observation has. */
  abandon(id: string): void {
    const entry = this.line.find(id);
    if (!entry) return;
    this.precedence.dateIfNeverAsked(entry);
    if (isGranted(entry)) {
      this.state.inDoubt = true;
      this.state.unattended ||= drivesAxes(entry);
      // It may have unstowed the dish, so the next stow that is found may be a new one.
      const outOfStowAt = this.state.standing.outOfStowAt ?? entry.submittedAt ?? 0;
      this.state.standing = { ...this.state.standing, outOfStowAt };
    }
    if (isStowTicket(entry) && this.state.stows.length === 1 && !entry.joined)
      this.state.alarms.stow = `SetStowMode ${id} was terminated, and the dish may not be stowed`;
    this.line.evict(entry, { by: 'abort', reason: 'its workflow, or its observation, has ended' });
    this.callNext();
  }

  /** A direct stow is on its way to the controller; or, with `failure`, did not get there. */
  directStow(at: number, failure?: string): void {
    const { state } = this;
    if (failure) state.alarms.stow = `a direct stow failed: ${failure}`;
    if (this.memory.maintenance) return;
    if (failure) state.unattended ||= state.lastDriveAt > 0;
    else this.precedence.admitDirectStow(at);
  }

  /** An operator's word that the people have gone. The horn sounds before the dish next moves. */
  clearLocalHold(): void {
    this.state.standing = withoutHold(this.state.standing, 'local');
    this.state.inDoubt = true;
  }

  /** The arbiter has done what it could to stop the axes. */
  stoppedAxes({ alarm }: Rest): void {
    if (!this.mustStopAxes) return;
    this.state.unattended = false;
    this.state.alarms.stop = alarm;
    if (!alarm) this.state.memory = amended(this.state.memory, { trackWanted: false });
    this.callNext();
  }

  /** Tells whoever is next that their turn has come. */
  callNext(): void {
    const { stows, queue } = this.state;
    for (const stow of stows) if (stow.joined) this.line.call(stow);
    if (this.isNext(this.line.leadingStow)) this.line.call(this.line.leadingStow);
    if (this.isNext(queue[0])) this.line.call(queue[0]);
  }

  private isNext(entry?: Entry): boolean {
    const { stows, queue, reservation, unattended } = this.state;
    if (stows.length > 0) return entry === this.line.leadingStow;
    // An observation may ask for a dish again while it is still putting it away.
    const followsItself = reservation && reservation.reserves?.holder === entry?.reserves?.holder;
    return entry === queue[0] && !unattended && !followsItself;
  }

  private answer(ticket: Claim): ClaimAnswer {
    const { state, line } = this;
    const entry = line.find(ticket.id);
    const gone = entry ? undefined : line.departure(ticket);
    if (gone?.outcome) return { verdict: 'done', outcome: gone.outcome };
    const interruption = gone ? (gone.interruption ?? TURN_OVER) : entry?.interruption;
    if (interruption) return { verdict: 'interrupted', interruption };
    if (entry?.state === 'granted') return this.grant(entry, ticket);
    if (entry?.joined) return this.completeJoined(entry);

    // What runs before it may end a hold, so a command is put to them only when its turn comes.
    const isDue = !entry || isStowTicket(entry) || entry.reserves || this.isNext(entry);
    const refusal = isDue && refusalOf(state.standing, requestOf(ticket));
    if (refusal) return { verdict: 'refused', refusal };
    if (!entry) {
      const reason = `${MOST_QUEUED} commands are queued for the dish already; wait, or Abort`;
      return { verdict: 'rejected', reason };
    }
    if (isStopTicket(entry) && ticket.submittedAt < state.lastDriveAt) {
      const reason = 'the dish has been set moving since it was submitted, and was left alone';
      return { verdict: 'interrupted', interruption: { by: 'abort', reason } };
    }
    const rejection = this.isNext(entry) && this.meetReservation(entry);
    if (rejection) return rejection;
    if (!this.isNext(entry)) {
      entry.state = 'waiting';
      const ahead = [...state.stows, ...state.queue].indexOf(entry);
      return { verdict: 'queued', ahead, alarm: state.alarms.stow ?? state.alarms.stop };
    }
    entry.state = 'granted';
    if (entry.reserves) state.reservation = state.queue.shift() ?? null;
    return this.grant(entry, ticket);
  }

  private grant(entry: Entry, { submittedAt }: Claim): ClaimAnswer {
    const { standing, queue, lastOnTimeEnd } = this.state;
    if (drivesAxes(entry)) this.state.lastDriveAt = Math.max(this.state.lastDriveAt, submittedAt);
    // The hold stands already, but the mode begins with the command that began the hold.
    const isStillToCome = queue.some(
      ({ id }) => standing.holds.maintenance?.reason === maintenanceReason(id),
    );
    return {
      verdict: 'granted',
      memory: { ...this.memory, maintenance: this.memory.maintenance && !isStillToCome },
      standing,
      session: this.sessionFor(entry),
      clockStart: Math.max(submittedAt, lastOnTimeEnd),
    };
  }

  /** A Stop goes with the SessionID in hand, as a new one would cost a horn. */
  private sessionFor(entry?: Entry): Session {
    const { session, inDoubt } = this.state;
    return inDoubt && entry && !isStopTicket(entry) ? NO_SESSION : session;
  }

  private meetReservation(entry: Entry): ClaimAnswer | false {
    const { reservation } = this.state;
    if (!reservation?.reserves) return false;
    const { kind, holder } = reservation.reserves;
    if (kind === 'track' && entry.command === 'TrackStop') {
      this.line.endReservation({ by: 'track-stop', reason: `stopped by TrackStop ${entry.id}` });
      return false;
    }
    if (kind === 'track' && ALLOWED_DURING_TRACK.includes(entry.command)) return false;
    // It keeps its place until it releases it, in case the holder turns out to have ended.
    const reason = `the dish is reserved by ${kind} ${holder}; wait for it, cancel it, or use Abort or SetStowMode`;
    return { verdict: 'reserved', reason, reservation: reservation.id, holder };
  }

  private goAhead(entry: Entry, moves: boolean): void {
    const request = requestOf({ ...entry, submittedAt: entry.submittedAt ?? 0 }, moves);
    if (refusalOf(this.state.standing, request)) return;
    const standing = afterGoingAhead(this.state.standing, request);
    const endsLocalHold = stands(this.state.standing.holds.local) && !stands(standing.holds.local);
    // A stow has just sounded the horn itself.
    if (endsLocalHold && !isStowTicket(entry)) this.clearLocalHold();
    this.state.standing = standing;
    if (moves) this.state.alarms = {};
  }

  private takeBack(entry: Entry, release: Release): void {
    const { state } = this;
    const { at, onTime, session, inDoubt, stowed, met, changes = {}, alarms, outcome } = release;
    state.memory = amended(state.memory, changes);
    if (session) Object.assign(state, { session, inDoubt: false });
    state.inDoubt ||= inDoubt ?? false;
    if (onTime) state.lastOnTimeEnd = at;
    if (outcome?.status === 'COMPLETED' && (isStopTicket(entry) || drivesAxes(entry)))
      state.alarms.stop = undefined;
    state.alarms = { ...state.alarms, ...alarms };
    if (stowed !== undefined && !isStowTicket(entry))
      state.standing = { ...state.standing, outOfStowAt: stowed ? null : at };
    if (met) state.standing = withHold(state.standing, met.hold, { since: at, reason: met.reason });
  }

  private endStow(entry: Entry, { outcome }: Release): void {
    const { state } = this;
    if (!isGranted(entry)) return;
    if (outcome?.status === 'COMPLETED') {
      for (const other of state.stows) other.joined ??= entry.id;
      Object.assign(state, { unattended: false, alarms: {} });
      this.goAhead(entry, false);
    } else {
      const failed = outcome?.status === 'FAILED';
      state.alarms.stow = failed ? `the dish was not stowed: ${outcome.reason}` : undefined;
    }
  }

  private completeJoined(entry: Entry): ClaimAnswer {
    const reason = `it joined SetStowMode ${entry.joined ?? ''}`;
    const outcome = { status: 'COMPLETED', code: ResultCode.OK, reason } as const;
    this.goAhead(entry, false);
    this.line.remove(entry, { outcome });
    return { verdict: 'done', outcome };
  }
}

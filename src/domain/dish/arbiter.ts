/**
 * Who may command a dish, and when. It owns the dish's holds, its authority and its line. Pure: the
 * arbiter workflow only wires messages to this.
 */
import { can, runsBeside } from '../command/abilities.js';
import type { Interruption } from '../contract/names.js';
import { ResultCode } from '../vocabulary.js';
import { mayResume, mayRunBeside } from './beside.js';
import { isKeepers, memoOf, memoryOf, watchedIn, type ArbiterMemo } from './arbiter-memo.js';
import type { ArbiterState } from './arbiter-state.js';
import {
  afterGoingAhead,
  refusalOf,
  stands,
  withHold,
  withoutAbort,
  withoutHold,
  withoutStowDue,
} from './holds.js';
import { isGranted, Line, type Place, type Messenger } from './line.js';
import { amended, type DishMemory } from './memory.js';
import { keeperTurnId, MotionRecord, type Finding, type KeeperTurn } from './motion.js';
import { maintenanceReason, Precedence, takesPrecedence } from './precedence.js';
import { oweEndMode, oweStow } from './stow-due.js';
import {
  drivesAxes,
  isStopTicket,
  isStowTicket,
  isUrgent,
  NO_SESSION,
  requestOf,
  type Claim,
  type ClaimAnswer,
  type Release,
  type Report,
  type Session,
  type SessionAnswer,
  type Ticket,
} from './ticket.js';

export const MOST_QUEUED = 100;
const TURN_OVER: Interruption = { by: 'abort', reason: 'its turn on the dish is over' };
const DONE = { status: 'COMPLETED', code: ResultCode.OK, reason: '' } as const;

const clockStartOf = ({ excusedMs = 0 }: Place, { submittedAt }: Claim): number =>
  submittedAt + excusedMs;

export class Arbiter {
  private readonly line: Line;
  private readonly motion: MotionRecord;
  private readonly precedence: Precedence;

  constructor(
    readonly state: ArbiterState,
    messenger: Messenger,
  ) {
    this.line = new Line(state, messenger);
    this.motion = new MotionRecord(state);
    this.precedence = new Precedence(state, this.line, this.motion);
  }

  get memo(): ArbiterMemo {
    return memoOf(this.state);
  }

  private get memory(): DishMemory {
    return memoryOf(this.state);
  }

  /** Takes a place in line. Stow, Abort and maintenance take effect as they arrive. */
  enqueue(ticket: Ticket, now: number): void {
    if (this.line.departure(ticket)) return this.precedence.hearLate(ticket);
    const known = this.line.find(ticket.id);
    const place: Place = known
      ? Object.assign(known, ticket)
      : { ...ticket, state: 'placed', placedAt: now };
    if (takesPrecedence(place)) this.precedence.admit(place, !known, now);
    else if (!known && this.state.queue.length < MOST_QUEUED) this.state.queue.push(place);
  }

  claim(ticket: Claim, now: number): ClaimAnswer {
    if (ticket.reserves?.awaitsWorkflow && !this.isFreeFor(ticket))
      return { verdict: 'rejected', reason: 'only its own workflow can ask for the dish now' };
    this.enqueue(ticket, now);
    const answer = this.answer(ticket, now);
    this.callNext();
    return answer;
  }

  /** Reads or replaces the dish's session, for whoever still has the dish. */
  session(id: string, replacement?: Session): SessionAnswer {
    const { state } = this;
    const place = this.line.find(id);
    if (place?.state !== 'granted' && !(id === keeperTurnId(state.generation) && this.isKeepers))
      return {
        ...NO_SESSION,
        interruption: this.line.departure({ id })?.interruption ?? TURN_OVER,
      };
    if (replacement) this.adopt(replacement);
    // The keeper's calls stay in doubt until it has reported.
    state.inDoubt ||= !place;
    return this.sessionFor(place);
  }

  report({ id, sighting, goesAhead, session, changes, alarms }: Report, now: number): void {
    const { state } = this;
    const place = id === undefined ? undefined : this.line.find(id);
    const hasDish = place?.state === 'granted';
    // A dish that someone else has may be stowed only because they have yet to unstow it.
    const canTellStow = hasDish
      ? state.queue.indexOf(place) <= 0
      : ![...this.line.others, ...state.stows].some(isGranted);
    if (sighting)
      this.precedence.admitReading(
        { ...sighting, stowed: canTellStow ? sighting.stowed : undefined },
        now,
        place,
      );
    if (!place || !hasDish) return;
    if (session) this.adopt(session);
    if (sighting && goesAhead && !sighting.person) this.goAhead(place, goesAhead.moves);
    state.memory = amended(state.memory, changes ?? {});
    state.alarms = { ...state.alarms, ...alarms };
    // Only a reading ends that alarm, and the keeper reads only a dish that may be moving.
    if (alarms?.stop) this.motion.doubt(now);
  }

  /** Says why, when the changes were not kept. */
  release(release: Release): Interruption | undefined {
    const place = this.line.find(release.id);
    if (!place) return this.line.departure(release)?.interruption;
    this.precedence.dateIfNeverAsked(place);
    if (isGranted(place)) this.takeBack(place, this.believed(place, release));
    if (isStowTicket(place)) this.endStow(place, release);
    if (isGranted(place)) this.line.passOn(release.at, release.onTime);
    this.line.remove(place, { outcome: release.outcome ?? DONE });
    this.callNext();
    return undefined;
  }

  /**
   * For a workflow that has ended without releasing the dish, or that cannot go on. `isWithdrawn`: its
   * own record says what became of it, so a stow that it never asked for is not owed.
   */
  abandon(
    id: string,
    now: number,
    reason = 'its workflow, or its observation, has ended',
    isWithdrawn = false,
  ): void {
    const { state } = this;
    const place = this.line.find(id);
    if (!place) return;
    this.precedence.dateIfNeverAsked(place);
    if (isGranted(place)) {
      state.inDoubt = true;
      // It may have unstowed the dish, so the next stow that is found may be a new one.
      const outOfStowAt = state.standing.outOfStowAt ?? place.submittedAt ?? 0;
      if (!isStowTicket(place)) state.standing = { ...state.standing, outOfStowAt };
      if (state.motion?.turn === id) this.motion.disown(now);
      oweEndMode(state, place, now);
      this.line.passOn(now, false);
    }
    const wasWanted = !isWithdrawn || place.state !== 'placed';
    if (isStowTicket(place) && wasWanted && state.stows.length === 1 && !place.joined) {
      const alarm = `SetStowMode ${id} was terminated, and the dish may not be stowed`;
      state.alarms.stow = alarm;
      // The wind guard orders its own again.
      if (place.automatic !== 'wind')
        oweStow(state, { since: place.submittedAt ?? now, reason: alarm });
    }
    this.line.evict(place, { by: 'abort', reason });
    this.callNext();
  }

  /** A direct stow is on its way to the controller; or, with `failure`, did not get there. */
  directStow(at: number, now: number, failure?: string): void {
    if (failure) this.state.alarms.stow = `a direct stow failed: ${failure}`;
    if (this.memory.maintenance) return;
    if (!failure) this.precedence.admitDirectStow(at, now);
    else if (this.state.motion?.notBefore) this.motion.lend(now, now);
  }

  /** An operator's word that the people have gone. The horn sounds before the dish next moves. */
  clearLocalHold(): void {
    const standing = withoutHold(this.state.standing, 'local');
    Object.assign(this.state, { standing, inDoubt: true, holdsAuthority: false });
  }

  /** An operator has added the dish to an observation. */
  giveBack(): void {
    this.clearLocalHold();
    this.state.standing = withoutAbort(this.state.standing);
  }

  /** Undefined if the motion has changed since the keeper read of it, or if another has the dish. */
  keeperTurn(generation: number, stows: boolean, now: number): KeeperTurn | undefined {
    const { state } = this;
    const isWanted = stows
      ? state.standing.stowDue && !this.line.others.some(isGranted)
      : state.motion;
    const isFree = generation === state.generation && this.isKeepers;
    return isWanted && isFree ? this.motion.grantToKeeper(now, stows) : undefined;
  }

  keeperFound(finding: Finding, now: number): void {
    const { generation, person } = finding;
    if (this.motion.blocksLine) this.line.passOn(now, false);
    if (this.isKeepers && generation === this.state.generation) {
      if (person) this.precedence.admitReading({ at: now, person }, now);
      this.motion.hear(finding, now);
    }
    this.callNext();
  }

  private get isKeepers(): boolean {
    return isKeepers({ watched: watchedIn(this.state) });
  }

  /** Tells whoever is next that their turn has come. */
  callNext(): void {
    const { stows, queue } = this.state;
    for (const stow of stows) if (stow.joined) this.line.call(stow);
    if (this.isNext(this.line.leadingStow)) this.line.call(this.line.leadingStow);
    for (const place of queue) if (this.isNext(place)) this.line.call(place);
  }

  /** A batch cannot wait in line, end a hold, or take a dish out of stow. */
  private isFreeFor(ticket: Claim): boolean {
    const { stows, motion, standing } = this.state;
    const request = requestOf(ticket);
    const endsNoHold =
      JSON.stringify(afterGoingAhead(standing, request)) === JSON.stringify(standing);
    const isClear = endsNoHold && !refusalOf(standing, request) && standing.outOfStowAt !== null;
    const isUnused = stows.length + this.line.others.length === 0 && !motion;
    return isClear && isUnused && !this.line.departure({ id: ticket.id });
  }

  private isNext(place?: Place): boolean {
    const { stows, queue, reservation } = this.state;
    if (stows.length > 0) return place === this.line.leadingStow;
    // An observation may ask for a dish again while it is still putting it away.
    const followsItself = reservation && reservation.reserves?.holder === place?.reserves?.holder;
    const mayPass = !this.motion.blocksLine || (!!place && isUrgent(place));
    const isDue = place === queue[0] || (!!place && mayRunBeside(place, this.state));
    return isDue && mayPass && !followsItself;
  }

  private answer(ticket: Claim, now: number): ClaimAnswer {
    const { state, line } = this;
    const place = line.find(ticket.id);
    const gone = place ? undefined : line.departure(ticket);
    if (gone?.outcome) return { verdict: 'done', outcome: gone.outcome };
    const interruption = gone ? (gone.interruption ?? TURN_OVER) : place?.interruption;
    if (interruption) return { verdict: 'interrupted', interruption };
    if (place?.state === 'granted') return this.grant(place, ticket);
    if (place?.joined) return this.completeJoined(place);

    // What runs before it may end a hold, so a command is put to them only when its turn comes.
    const isDue = !place || isStowTicket(place) || place.reserves || this.isNext(place);
    const refusal = isDue && refusalOf(state.standing, requestOf(ticket));
    if (refusal) return { verdict: 'refused', refusal };
    if (!place) {
      const reason = `${MOST_QUEUED} commands are queued for the dish already; wait, or Abort`;
      return { verdict: 'rejected', reason };
    }
    if (isStopTicket(place) && ticket.submittedAt < state.lastDriveAt) {
      const reason = 'the dish has been set moving since it was submitted, and was left alone';
      return { verdict: 'interrupted', interruption: { by: 'abort', reason } };
    }
    const rejection = this.isNext(place) && this.meetReservation(place);
    if (rejection) return rejection;
    if (!this.isNext(place)) {
      place.state = 'waiting';
      const ahead = [...state.stows, ...state.queue].indexOf(place);
      const alarm = state.stows.length > 0 ? state.alarms.stow : state.alarms.stop;
      const { timeLimit } = state.memory.settings;
      return {
        verdict: 'queued',
        ahead,
        alarm,
        timeLimit,
        clockStart: clockStartOf(place, ticket),
      };
    }
    place.state = 'granted';
    if (state.queue.indexOf(place) > 0) line.runBeside();
    if (drivesAxes(place) || can(place, 'stow', 'lock out') || mayResume(place, state))
      this.motion.begin(place.id, now);
    // It ends a turn of the keeper's.
    else if (state.motion && isUrgent(place)) this.motion.doubt(now);
    if (place.reserves) state.reservation = state.queue.shift() ?? null;
    return this.grant(place, ticket);
  }

  private grant(place: Place, ticket: Claim): ClaimAnswer {
    const { standing, queue, motion, session, holdsAuthority } = this.state;
    const { submittedAt } = ticket;
    if (drivesAxes(place)) this.state.lastDriveAt = Math.max(this.state.lastDriveAt, submittedAt);
    // The hold stands already, but the mode begins with the command that began the hold.
    const isStillToCome = queue.some(
      ({ id }) => standing.holds.maintenance?.reason === maintenanceReason(id),
    );
    return {
      verdict: 'granted',
      memory: { ...this.memory, maintenance: this.memory.maintenance && !isStillToCome },
      standing,
      session: this.sessionFor(place),
      clockStart: clockStartOf(place, ticket),
      mayMove: !!motion,
      holdsAuthority,
      stopWith: can(place, 'lock out') && motion?.mustStop ? session : undefined,
    };
  }

  /** A Stop goes with the SessionID in hand, as a new one would cost a horn. */
  private sessionFor(place?: Place): Session {
    const { session, inDoubt } = this.state;
    return inDoubt && place && !isStopTicket(place) ? NO_SESSION : session;
  }

  private meetReservation(place: Place): ClaimAnswer | false {
    const { reservation } = this.state;
    if (!reservation?.reserves) return false;
    const { kind, holder } = reservation.reserves;
    if (kind === 'track' && isStopTicket(place)) {
      this.line.endReservation({ by: 'track-stop', reason: `stopped by TrackStop ${place.id}` });
      return false;
    }
    if (kind === 'track' && runsBeside(place, 'track')) return false;
    // It keeps its place until it releases it, in case the holder turns out to have ended.
    const reason = `the dish is reserved by ${kind} ${holder}; wait for it, cancel it, or use Abort or SetStowMode`;
    return { verdict: 'reserved', reason };
  }

  private goAhead(place: Place, moves: boolean): void {
    const request = requestOf({ ...place, submittedAt: place.submittedAt ?? 0 }, moves);
    if (refusalOf(this.state.standing, request)) return;
    const standing = afterGoingAhead(this.state.standing, request);
    const endsLocalHold = stands(this.state.standing.holds.local) && !stands(standing.holds.local);
    // A stow has just sounded the horn itself.
    if (endsLocalHold && !isStowTicket(place)) this.clearLocalHold();
    this.state.standing = standing;
    if (moves) this.state.alarms.stow = undefined;
  }

  private adopt(session: Session): void {
    Object.assign(this.state, { session, inDoubt: false, holdsAuthority: true });
    this.callNext();
  }

  /** A reading from before another command acted must not pass for how the dish was left. */
  private believed(place: Place, release: Release): Release {
    if (!place.overlapped) return release;
    const { axes, stowed, met } = release;
    const ownsMotion = this.state.motion?.turn === place.id;
    return {
      ...release,
      axes: axes === 'at rest' && !ownsMotion ? undefined : axes,
      stowed: stowed && !met ? undefined : stowed,
    };
  }

  private takeBack(place: Place, release: Release): void {
    const { state } = this;
    const { at, session, inDoubt, stowed, met, changes = {}, alarms } = release;
    state.memory = amended(state.memory, changes);
    // In maintenance, authority goes back to the people at the dish.
    state.holdsAuthority &&= !this.memory.maintenance;
    if (session) this.adopt(session);
    state.inDoubt ||= inDoubt ?? false;
    this.motion.end(release, drivesAxes(place));
    state.alarms = { ...state.alarms, ...alarms };
    if (stowed !== undefined && !isStowTicket(place))
      state.standing = { ...state.standing, outOfStowAt: stowed ? null : at };
    if (stowed !== undefined && place.reserves) state.standing = withoutStowDue(state.standing);
    if (stowed === false && !met) oweEndMode(state, place, at);
    if (!met) return;
    state.standing = withHold(state.standing, met.hold, { since: at, reason: met.reason });
    if (met.hold === 'local') state.standing = withoutStowDue(state.standing);
    if (!state.motion?.turn) this.motion.disown(at);
  }

  private endStow(place: Place, { outcome }: Release): void {
    const { state } = this;
    if (!isGranted(place)) return;
    if (outcome?.status === 'COMPLETED') {
      for (const other of state.stows) other.joined ??= place.id;
      state.alarms.stow = undefined;
      this.goAhead(place, false);
    } else {
      const failed = outcome?.status === 'FAILED';
      state.alarms.stow = failed ? `the dish was not stowed: ${outcome.reason}` : undefined;
    }
  }

  private completeJoined(place: Place): ClaimAnswer {
    const reason = `it joined SetStowMode ${place.joined ?? ''}`;
    const outcome = { status: 'COMPLETED', code: ResultCode.OK, reason } as const;
    this.goAhead(place, false);
    this.line.remove(place, { outcome });
    return { verdict: 'done', outcome };
  }
}

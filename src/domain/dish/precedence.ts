/** What does not wait its turn: a stow, an Abort, maintenance and a person. Each acts as word of it comes. */
import { can } from '../command/abilities.js';
import type { Interruption } from '../contract/names.js';
import type { ArbiterState } from './arbiter-state.js';
import {
  afterReading,
  describeHold,
  refusalOf,
  stands,
  withHold,
  withoutStowDue,
  type DishReading,
} from './holds.js';
import { isGranted, type Place, type Line } from './line.js';
import type { MotionRecord } from './motion.js';
import { isStowTicket, requestOf, type Ticket } from './ticket.js';

/** Time for a direct stow's session to open, and for its horn. */
const DIRECT_STOW_MS = 30_000;

export const takesPrecedence = (ticket: Ticket): boolean => can(ticket, 'go first');
const isMaintenance = (ticket: Ticket): boolean => can(ticket, 'lock out');
const isAbort = (ticket: Ticket): boolean => takesPrecedence(ticket) && can(ticket, 'stop');

/** Of two whose clients have only taken their places, the one that is in line already came first. */
const cameBefore = (other: Place, { submittedAt }: Ticket): boolean =>
  submittedAt === undefined || (other.submittedAt ?? Infinity) <= submittedAt;

export const maintenanceReason = (id: string): string => `SetMaintenanceMode ${id}`;

export class Precedence {
  constructor(
    private readonly state: ArbiterState,
    private readonly line: Line,
    private readonly motion: MotionRecord,
  ) {}

  /** Each is heard of twice: from its client, and from its workflow, which knows when it was submitted. */
  admit(place: Place, isNew: boolean, now: number): void {
    if (isStowTicket(place)) return this.admitStow(place, isNew, now);
    if (isAbort(place)) return this.admitAbort(place, isNew);
    this.lockOut(place, isNew, now);
    if (isNew) this.state.queue.push(place);
  }

  /** From a workflow that has already lost its place. */
  hearLate(ticket: Ticket): void {
    if (isMaintenance(ticket) && stands(this.state.standing.holds.maintenance))
      this.dateMaintenance(ticket, 0);
  }

  /** One that ends before it has said when it was submitted still counts as given. */
  dateIfNeverAsked(place: Place): void {
    const { submittedAt, placedAt } = place;
    if (!takesPrecedence(place) || submittedAt !== undefined || placedAt === undefined) return;
    place.submittedAt = placedAt;
    this.admit(place, false, placedAt);
  }

  admitDirectStow(at: number, now: number): void {
    const { state } = this;
    const reason = 'stow --direct';
    Object.assign(state, { inDoubt: true, holdsAuthority: false });
    this.motion.lend(now, at + DIRECT_STOW_MS);
    state.standing = {
      ...withHold(state.standing, 'stow', { since: at, reason }),
      outOfStowAt: null,
    };
    this.clearLine({ by: 'stow', reason: `pre-empted by ${reason}` });
  }

  admitReading(reading: DishReading, now: number, finder?: Place): void {
    const wasHeld = stands(this.state.standing.holds.local);
    this.state.standing = afterReading(this.state.standing, reading);
    if (reading.person && !wasHeld) this.makeWayForPerson(now, finder);
  }

  /** Whoever has the dish was given its holds before this one began, unless they found it themselves. */
  private makeWayForPerson(now: number, finder?: Place): void {
    const { reservation, queue, standing } = this.state;
    if (!standing.holds.local) return;
    const interruption = {
      by: 'local',
      reason: describeHold('local', standing.holds.local),
    } as const;
    if (!this.state.motion?.turn) this.motion.disown(now);
    if (reservation !== finder) this.line.endReservation(interruption);
    for (const running of queue.filter(isGranted)) {
      const mayMove = requestOf({ submittedAt: 0, ...running }).kind === 'command';
      if (mayMove && running !== finder && !running.interruption)
        this.line.askToLeave(running, interruption);
    }
  }

  private admitStow(place: Place, isNew: boolean, now: number): void {
    const { state, line } = this;
    const { id, automatic, session, submittedAt } = place;
    const reason = `SetStowMode ${id}`;
    const refusal = refusalOf(
      state.standing,
      requestOf({ ...place, submittedAt: submittedAt ?? now }),
    );
    // Behind a Stow that is about to end the maintenance, there may be work waiting to unstow the dish.
    const isSpared = refusal?.by === 'maintenance' && !(automatic && line.leadingStow);
    if (submittedAt !== undefined && automatic !== 'wind' && !isSpared)
      state.standing = withHold(state.standing, 'stow', { since: submittedAt, reason });
    // One that a hold refuses displaces nothing. Its workflow is told why when it asks.
    if (refusal) return;
    if (isNew) {
      if (!line.leadingStow) this.motion.disown(now);
      state.inDoubt ||= !line.leadingStow;
      this.clearLine({
        by: automatic === 'wind' ? 'wind' : 'stow',
        reason: `pre-empted by ${reason}`,
        cause: id,
      });
      state.stows.push(place);
    }
    if (session && (session.takenAt ?? 0) > (state.session.takenAt ?? 0))
      Object.assign(state, { session, inDoubt: false, holdsAuthority: true });
    state.standing = { ...state.standing, outOfStowAt: null };
  }

  /** It aborts what was submitted before it, and nothing that was submitted after. */
  private admitAbort(place: Place, isNew: boolean): void {
    const { state, line } = this;
    const { id, submittedAt } = place;
    const interruption = { by: 'abort', reason: `pre-empted by Abort ${id}`, cause: id } as const;
    if (submittedAt !== undefined && submittedAt > (state.standing.lastAbort?.since ?? 0)) {
      const lastAbort = { since: submittedAt, reason: interruption.reason };
      state.standing = { ...withoutStowDue(state.standing), lastAbort };
    }
    if (!isNew) return;
    const isEarlier = (other: Place): boolean =>
      !takesPrecedence(other) && cameBefore(other, place);
    for (const other of state.queue.filter(isEarlier)) {
      if (isGranted(other)) line.askToLeave(other, interruption);
      else line.evict(other, interruption);
    }
    if (state.reservation && isEarlier(state.reservation)) line.endReservation(interruption);
    const first = state.queue.findIndex((other) => !isGranted(other) && !isAbort(other));
    state.queue.splice(first < 0 ? state.queue.length : first, 0, place);
  }

  /** Whatever came before it loses the dish at once, stows included, and the axes must stop. */
  private lockOut(place: Place, isNew: boolean, now: number): void {
    const { state, line } = this;
    if (!isNew && !stands(state.standing.holds.maintenance)) return;
    this.dateMaintenance(place, now);
    const reason = `pre-empted by ${maintenanceReason(place.id)}, which began a maintenance hold`;
    const loses = (other: Place): boolean =>
      !isMaintenance(other) &&
      (other === state.reservation || (isNew && !other.submittedAt) || cameBefore(other, place));
    const losers = [...line.others, ...state.stows].filter(loses);
    const { turn, table } = state.motion ?? {};
    if (losers.some(({ id }) => id === turn) || (table && !turn)) this.motion.disown(now);
    if (isNew) this.motion.doubt(now);
    state.inDoubt ||= losers.some(isGranted) || this.motion.blocksLine;
    if (losers.some(isStowTicket)) state.alarms.stow = undefined;
    this.clearLine({ by: 'maintenance', reason, cause: place.id }, losers);
  }

  /** The hold keeps the name of the command that began it, and the time of the latest. */
  private dateMaintenance({ id, submittedAt }: Ticket, now: number): void {
    const { holds } = this.state.standing;
    const known = stands(holds.maintenance) ? holds.maintenance : undefined;
    const reason = known?.reason ?? maintenanceReason(id);
    const latest = known && !known.provisional ? known.since : 0;
    const maintenance =
      submittedAt === undefined
        ? (known ?? { since: now, reason, provisional: true as const })
        : { since: Math.max(latest, submittedAt), reason };
    const standing = withoutStowDue(this.state.standing);
    this.state.standing = { ...standing, holds: { ...holds, maintenance } };
  }

  /** Whatever follows takes a new SessionID, so nobody need be waited for. */
  private clearLine(interruption: Interruption, places = this.line.others): void {
    for (const other of places) {
      if (isAbort(other)) this.dateIfNeverAsked(other);
      this.line.evict(other, interruption);
    }
  }
}

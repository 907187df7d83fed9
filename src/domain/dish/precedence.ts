/** What does not wait its turn: a stow, an Abort, maintenance and a person. Each acts as word of it comes. */
import type { Interruption } from '../contract/names.js';
import type { ArbiterState } from './arbiter-state.js';
import { describeHold, refusalOf, withHold, withoutHold, type Hold } from './holds.js';
import { isGranted, type Entry, type Line } from './line.js';
import { drivesAxes, isStowTicket, requestOf, type Ticket } from './ticket.js';

const isMaintenance = ({ command }: Ticket): boolean => command === 'SetMaintenanceMode';
const isAbort = ({ command }: Ticket): boolean => command === 'Abort';

export const takesPrecedence = (ticket: Ticket): boolean =>
  isStowTicket(ticket) || isMaintenance(ticket) || isAbort(ticket);

export const maintenanceReason = (id: string): string => `SetMaintenanceMode ${id}`;

export class Precedence {
  constructor(
    private readonly state: ArbiterState,
    private readonly line: Line,
  ) {}

  /** Each is heard of twice: from its client, and from its workflow, which knows when it was submitted. */
  admit(entry: Entry, isNew: boolean, now: number): void {
    if (isStowTicket(entry)) return this.admitStow(entry, isNew, now);
    if (isAbort(entry)) return this.admitAbort(entry, isNew);
    this.beginMaintenance(entry, now);
    if (!isNew) return;
    this.endReservationFor('maintenance');
    this.state.queue.push(entry);
  }

  /** From a workflow that has already lost its place. */
  hearLate(ticket: Ticket): void {
    const { provisional, since } = this.state.standing.holds.maintenance ?? {};
    if (isMaintenance(ticket) && provisional) this.beginMaintenance(ticket, since ?? 0);
  }

  /** One that ends before it has said when it was submitted still counts as given. */
  dateIfNeverAsked(entry: Entry): void {
    const { submittedAt, placedAt } = entry;
    if (!takesPrecedence(entry) || submittedAt !== undefined || placedAt === undefined) return;
    entry.submittedAt = placedAt;
    this.admit(entry, false, placedAt);
  }

  admitDirectStow(at: number): void {
    const { state } = this;
    const reason = 'stow --direct';
    state.inDoubt = true;
    state.standing = {
      ...withHold(state.standing, 'stow', { since: at, reason }),
      outOfStowAt: null,
    };
    this.clearLine({ by: 'stow', reason: `pre-empted by ${reason}` });
  }

  /** Whoever has the dish was given its holds before this one began, unless they found it themselves. */
  makeWayForPerson(finder?: Entry): void {
    const { reservation, queue, standing } = this.state;
    const [running] = queue;
    if (reservation !== finder) this.endReservationFor('local');
    if (!standing.holds.local || !running || running === finder) return;
    const mayMove = requestOf({ submittedAt: 0, ...running }).kind === 'command';
    if (mayMove && isGranted(running) && !running.interruption)
      this.line.askToLeave(running, {
        by: 'local',
        reason: describeHold('local', standing.holds.local),
      });
  }

  private admitStow(entry: Entry, isNew: boolean, now: number): void {
    const { state, line } = this;
    const { id, automatic, session, submittedAt } = entry;
    const reason = `SetStowMode ${id}`;
    const refusal = refusalOf(
      state.standing,
      requestOf({ ...entry, submittedAt: submittedAt ?? now }),
    );
    if (submittedAt !== undefined && automatic !== 'wind' && refusal?.by !== 'maintenance')
      state.standing = withHold(state.standing, 'stow', { since: submittedAt, reason });
    // One that a hold refuses displaces nothing. Its workflow is told why when it asks.
    if (refusal) return;
    if (isNew) {
      const isDriving = (other: Entry): boolean => isGranted(other) && drivesAxes(other);
      state.unattended ||= state.memory.trackWanted || line.others.some(isDriving);
      state.inDoubt ||= !line.leadingStow;
      this.clearLine({
        by: automatic === 'wind' ? 'wind' : 'stow',
        reason: `pre-empted by ${reason}`,
        cause: id,
      });
      state.stows.push(entry);
    }
    if (session && (session.takenAt ?? 0) > (state.session.takenAt ?? 0))
      Object.assign(state, { session, inDoubt: false });
    state.standing = { ...state.standing, outOfStowAt: null };
  }

  /** It aborts what was submitted before it, and nothing that was submitted after. */
  private admitAbort(entry: Entry, isNew: boolean): void {
    const { state, line } = this;
    const { id, submittedAt } = entry;
    const interruption = { by: 'abort', reason: `pre-empted by Abort ${id}`, cause: id } as const;
    if (submittedAt !== undefined && submittedAt > (state.standing.lastAbort?.since ?? 0)) {
      const lastAbort = { since: submittedAt, reason: interruption.reason };
      state.standing = { ...state.standing, lastAbort };
    }
    if (!isNew) return;
    const isEarlier = (other: Entry): boolean =>
      !takesPrecedence(other) &&
      (submittedAt === undefined || (other.submittedAt ?? Infinity) <= submittedAt);
    for (const other of state.queue.filter(isEarlier)) {
      if (isGranted(other)) line.askToLeave(other, interruption);
      else line.evict(other, interruption);
    }
    if (state.reservation && isEarlier(state.reservation)) line.endReservation(interruption);
    const first = state.queue.findIndex((other) => !isGranted(other) && !isAbort(other));
    state.queue.splice(first < 0 ? state.queue.length : first, 0, entry);
  }

  private beginMaintenance({ id, submittedAt }: Ticket, now: number): void {
    const { state } = this;
    const reason = maintenanceReason(id);
    const known = state.standing.holds.maintenance;
    const isOwn = known?.reason === reason;
    if (isOwn && (known.ended || submittedAt === undefined)) return;
    const hold: Hold =
      submittedAt === undefined
        ? { since: now, reason, provisional: true }
        : { since: submittedAt, reason };
    const before = isOwn ? withoutHold(state.standing, 'maintenance') : state.standing;
    state.standing = withHold(before, 'maintenance', hold);
  }

  /** A stow takes a new SessionID, so nobody need be waited for. */
  private clearLine(interruption: Interruption): void {
    for (const other of this.line.others) {
      if (isAbort(other)) this.dateIfNeverAsked(other);
      this.line.evict(other, interruption);
    }
  }

  private endReservationFor(kind: 'maintenance' | 'local'): void {
    const hold = this.state.standing.holds[kind];
    if (hold) this.line.endReservation({ by: kind, reason: describeHold(kind, hold) });
  }
}

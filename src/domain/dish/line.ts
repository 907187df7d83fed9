/** Who is waiting for a dish, who has it, and who has lately left. */
import type { Outcome } from '../command/record.js';
import type { Interruption } from '../contract/names.js';
import type { Ticket } from './ticket.js';

export interface Entry extends Ticket {
  /** `placed`: its client has taken a place, and its workflow has yet to ask. */
  state: 'placed' | 'waiting' | 'called' | 'granted';
  placedAt?: number;
  /** It has been asked to leave, and keeps the dish until it has. */
  interruption?: Interruption;
  /** For a Stow: the one that it joined is done. */
  joined?: string;
}

export interface Departure extends Pick<Entry, 'id' | 'submittedAt' | 'interruption'> {
  outcome?: Outcome;
}

export interface LineState {
  /** The first one runs, once no stow is left. */
  queue: Entry[];
  /** The first one stows the dish, and the others join it. */
  stows: Entry[];
  reservation: Entry | null;
  /** The latest to leave, so that a repeated or late message is recognised. */
  departed: Departure[];
}

export interface Messenger {
  callToClaim(id: string): void;
  interrupt(id: string, interruption: Interruption): void;
  /** The same news for one that never had the dish. It can do no harm, so there is no hurry. */
  dismiss(id: string, interruption: Interruption): void;
}

const DEPARTED_KEPT = 32;

export const isGranted = ({ state }: Entry): boolean => state === 'granted';

export class Line {
  constructor(
    private readonly state: LineState,
    private readonly messenger: Messenger,
  ) {}

  /** All but the stows. */
  get others(): Entry[] {
    const { queue, reservation } = this.state;
    return reservation ? [...queue, reservation] : [...queue];
  }

  get leadingStow(): Entry | undefined {
    return this.state.stows.find(({ joined }) => !joined);
  }

  find(id: string): Entry | undefined {
    return [...this.others, ...this.state.stows].find((entry) => entry.id === id);
  }

  /** An id can be used again once its workflow has gone, so the submission time must match too. */
  departure({ id, submittedAt }: Pick<Ticket, 'id' | 'submittedAt'>): Departure | undefined {
    return this.state.departed.find(
      (gone) =>
        gone.id === id && (gone.submittedAt ?? submittedAt) === (submittedAt ?? gone.submittedAt),
    );
  }

  call(entry?: Entry): void {
    if (entry?.state !== 'waiting') return;
    entry.state = 'called';
    this.messenger.callToClaim(entry.id);
  }

  /** The holder goes to the front of the line, so that what ended it waits for its last call. */
  endReservation(interruption: Interruption): void {
    const { reservation } = this.state;
    if (!reservation) return;
    this.state.reservation = null;
    this.state.queue.unshift(reservation);
    this.askToLeave(reservation, interruption);
  }

  askToLeave(entry: Entry, interruption: Interruption): void {
    entry.interruption = interruption;
    this.messenger.interrupt(entry.id, interruption);
  }

  evict(entry: Entry, interruption: Interruption): void {
    this.remove(entry, { interruption });
    this.messenger[isGranted(entry) ? 'interrupt' : 'dismiss'](entry.id, interruption);
  }

  remove(entry: Entry, how: Pick<Departure, 'interruption' | 'outcome'> = {}): void {
    const { state } = this;
    state.queue = state.queue.filter((other) => other !== entry);
    state.stows = state.stows.filter((other) => other !== entry);
    if (state.reservation === entry) state.reservation = null;
    const { id, submittedAt } = entry;
    state.departed = [{ id, submittedAt, ...how }, ...state.departed].slice(0, DEPARTED_KEPT);
  }
}

/** Who is waiting for a dish, who has it, and who has lately left. */
import type { Outcome } from '../command/record.js';
import type { Interruption } from '../contract/names.js';
import type { Ticket } from './ticket.js';

export interface Place extends Ticket {
  /** `placed`: its client has taken a place, and its workflow has yet to ask. */
  state: 'placed' | 'waiting' | 'called' | 'granted';
  placedAt?: number;
  /** Time that it has spent behind commands that ended on time. */
  excusedMs?: number;
  /** It has been asked to leave, and keeps the dish until it has. */
  interruption?: Interruption;
  /** For a Stow: the one that it joined is done. */
  joined?: string;
  /** Another had the dish beside it, so what it read of the structure may be out of date. */
  overlapped?: true;
}

export interface Departure extends Pick<Place, 'id' | 'submittedAt' | 'interruption'> {
  outcome?: Outcome;
}

export interface LineState {
  /** The first one runs, once no stow is left. Any that run beside it come next. */
  queue: Place[];
  /** The first one stows the dish, and the others join it. */
  stows: Place[];
  reservation: Place | null;
  /** The latest to leave, so that a repeated or late message is recognised. */
  departed: Departure[];
  /** When the dish last passed from one turn to the next. */
  lastEnd: number;
}

export interface Messenger {
  callToClaim(id: string): void;
  interrupt(id: string, interruption: Interruption): void;
  /** The same news for one that never had the dish. It can do no harm, so there is no hurry. */
  dismiss(id: string, interruption: Interruption): void;
  /** Has an observation start the dish's workflow now. */
  summon(observation: string): void;
}

const DEPARTED_KEPT = 32;

export const isGranted = ({ state }: Place): boolean => state === 'granted';

export class Line {
  constructor(
    private readonly state: LineState,
    private readonly messenger: Messenger,
  ) {}

  /** All but the stows. */
  get others(): Place[] {
    const { queue, reservation } = this.state;
    return reservation ? [...queue, reservation] : [...queue];
  }

  get leadingStow(): Place | undefined {
    return this.state.stows.find(({ joined }) => !joined);
  }

  find(id: string): Place | undefined {
    return [...this.others, ...this.state.stows].find((place) => place.id === id);
  }

  /** An id can be used again once its workflow has gone, so the submission time must match too. */
  departure({ id, submittedAt }: Pick<Ticket, 'id' | 'submittedAt'>): Departure | undefined {
    return this.state.departed.find(
      (gone) =>
        gone.id === id && (gone.submittedAt ?? submittedAt) === (submittedAt ?? gone.submittedAt),
    );
  }

  call(place?: Place): void {
    if (place?.state !== 'waiting') return;
    place.state = 'called';
    this.messenger.callToClaim(place.id);
  }

  /** It goes ahead of those that wait, so that none of them starts before it has ended. */
  runBeside(): void {
    const running = this.state.queue.filter(isGranted);
    this.state.queue = [...running, ...this.state.queue.filter((other) => !isGranted(other))];
    for (const each of running) each.overlapped = true;
  }

  /** Those who wait are excused the time of a turn that kept its own limit, and no other. */
  passOn(at: number, onTime: boolean): void {
    const { state } = this;
    for (const place of onTime ? state.queue : []) {
      const from = Math.max(state.lastEnd, place.submittedAt ?? place.placedAt ?? at);
      place.excusedMs = (place.excusedMs ?? 0) + Math.max(0, at - from);
    }
    state.lastEnd = at;
  }

  /** The holder goes to the front of the line, so that what ended it waits for its last call. */
  endReservation(interruption: Interruption): void {
    const { reservation } = this.state;
    if (!reservation) return;
    this.state.reservation = null;
    this.state.queue.unshift(reservation);
    this.askToLeave(reservation, interruption);
  }

  askToLeave(place: Place, interruption: Interruption): void {
    place.interruption = interruption;
    this.interrupt(place, interruption);
  }

  evict(place: Place, interruption: Interruption): void {
    this.remove(place, { interruption });
    if (isGranted(place)) this.interrupt(place, interruption);
    else this.messenger.dismiss(place.id, interruption);
  }

  /** A workflow that has yet to ask for the dish is told when it does. */
  private interrupt({ id, reserves }: Place, interruption: Interruption): void {
    if (reserves?.awaitsWorkflow) this.messenger.summon(reserves.holder);
    else this.messenger.interrupt(id, interruption);
  }

  remove(place: Place, how: Pick<Departure, 'interruption' | 'outcome'> = {}): void {
    const { state } = this;
    state.queue = state.queue.filter((other) => other !== place);
    state.stows = state.stows.filter((other) => other !== place);
    if (state.reservation === place) state.reservation = null;
    const { id, submittedAt } = place;
    state.departed = [{ id, submittedAt, ...how }, ...state.departed].slice(0, DEPARTED_KEPT);
  }
}

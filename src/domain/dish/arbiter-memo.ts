import { freshArbiterState, type ArbiterState } from './arbiter-state.js';
import { stands, type Standing } from './holds.js';
import { isGranted, type Place } from './line.js';
import { amended, FRESH_MEMORY, type DishMemory } from './memory.js';
import { isStowTicket, isUrgent, type Alarms, type Ticket } from './ticket.js';

/** What an arbiter publishes in its memo, where it can be read with no worker and no task. */
export interface ArbiterMemo
  extends
    Pick<
      ArbiterState,
      'memory' | 'alarms' | 'session' | 'holdsAuthority' | 'motion' | 'generation'
    >,
    Omit<Standing, 'outOfStowAt'> {
  reservation: Ticket | null;
  /** The workflows whose end must not go unnoticed. */
  watched: Watched[];
  /** When each alarm began. Left out, the log has not been told of this dish's holds. */
  raisedAt?: Partial<Record<keyof Alarms, number>>;
}

export interface Watched {
  id: string;
  reserves?: Ticket['reserves'];
  /** It has the dish, or takes it from whoever has, and so the keeper leaves the dish to it. */
  commands: boolean;
  /** It must leave, and its observation has been asked to start it for that. */
  isSummoned?: true;
}

/** With what an earlier release, or an arbiter that has never run, has left out. */
export function wholeMemo(memo: Partial<ArbiterMemo> = {}): ArbiterMemo {
  const { alarms, session, holdsAuthority, motion, generation, reservation } = freshArbiterState();
  const maintenance = { since: 0, reason: 'SetMaintenanceMode' };
  const holds = memo.memory?.maintenance ? { maintenance } : {};
  const blank = { alarms, session, holdsAuthority, motion, generation, reservation, holds };
  return { ...blank, watched: [], ...memo, memory: amended(FRESH_MEMORY, memo.memory ?? {}) };
}

const MOST_WATCHED_STOWS = 3;

export const isKeepers = ({ watched }: Pick<ArbiterMemo, 'watched'>): boolean =>
  !watched.some(({ commands }) => commands);

export const memoryOf = ({ memory, standing }: ArbiterState): DishMemory => ({
  ...memory,
  maintenance: stands(standing.holds.maintenance),
});

export function memoOf(state: ArbiterState): ArbiterMemo {
  const { reservation, alarms, session, holdsAuthority, motion, generation } = state;
  const { outOfStowAt: _changesOften, ...standing } = state.standing;
  const known = { reservation, alarms, session, holdsAuthority, motion, generation };
  return { memory: memoryOf(state), watched: watchedIn(state), ...known, ...standing };
}

/** Those that may be moving the dish or stopping it, and one that others are waiting for. */
export function watchedIn({ stows, queue, reservation, motion }: ArbiterState): Watched[] {
  const commands = (place: Place): boolean =>
    isStowTicket(place) ||
    place.id === motion?.turn ||
    (!!motion && isGranted(place) && isUrgent(place));
  const isInTheWay = (place: Place): boolean => place === queue[0] && queue.length > 1;
  return [stows.slice(0, MOST_WATCHED_STOWS), queue, reservation ?? []]
    .flat()
    .filter((place) => commands(place) || isInTheWay(place))
    .map((place) => ({
      id: place.id,
      reserves: place.reserves,
      commands: commands(place),
      isSummoned: place.reserves?.awaitsWorkflow && place.interruption ? true : undefined,
    }));
}

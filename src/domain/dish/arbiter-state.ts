/** All that an arbiter knows. It is plain data, which one run hands to the next. */
import { FRESH_STANDING, type Standing } from './holds.js';
import type { LineState } from './line.js';
import { FRESH_MEMORY, type DishMemory } from './memory.js';
import type { Motion } from './motion.js';
import { NO_SESSION, type Alarms, type Session } from './ticket.js';

export interface ArbiterState extends LineState {
  memory: DishMemory;
  standing: Standing;
  alarms: Alarms;
  session: Session;
  /** A call with that session may be on its way, so whatever moves the dish next takes a new one. */
  inDoubt: boolean;
  /** As far as is known, nobody has had authority since that session was taken. */
  holdsAuthority: boolean;
  /** Null once the dish has been seen at rest. */
  motion: Motion | null;
  /** Counts the changes of `motion`, so that a reading from before one cannot undo it. */
  generation: number;
  /** When the last request that was let drive the axes had been submitted. */
  lastDriveAt: number;
}

export function freshArbiterState(memory = FRESH_MEMORY, standing = FRESH_STANDING): ArbiterState {
  return {
    memory,
    standing,
    alarms: {},
    session: NO_SESSION,
    inDoubt: false,
    holdsAuthority: false,
    motion: null,
    generation: 0,
    queue: [],
    stows: [],
    reservation: null,
    departed: [],
    lastDriveAt: 0,
    lastEnd: 0,
  };
}

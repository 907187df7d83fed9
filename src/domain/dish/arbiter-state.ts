/** All that an arbiter knows. It is plain data, which one run hands to the next. */
import { FRESH_STANDING, type Standing } from './holds.js';
import type { LineState } from './line.js';
import { FRESH_MEMORY, type DishMemory } from './memory.js';
import { NO_SESSION, type Alarms, type Session, type Ticket } from './ticket.js';

export interface ArbiterState extends LineState {
  memory: DishMemory;
  standing: Standing;
  alarms: Alarms;
  session: Session;
  /** A call with that session may be on its way, so whatever moves the dish next takes a new one. */
  inDoubt: boolean;
  /** The axes may be moving, with no workflow to answer for them. */
  unattended: boolean;
  /** When the last request that was let drive the axes had been submitted. */
  lastDriveAt: number;
  lastOnTimeEnd: number;
}

/** What an arbiter publishes in its memo, where it can be read with no worker and no task. */
export interface ArbiterMemo {
  memory: DishMemory;
  reservation: Ticket | null;
  /** Release 0.1.0 had neither. */
  holds?: Standing['holds'];
  alarms?: Alarms;
}

export function holdsIn({ memory, holds }: Partial<ArbiterMemo>): Standing['holds'] {
  const maintenance = { since: 0, reason: 'SetMaintenanceMode' };
  return holds ?? (memory?.maintenance ? { maintenance } : {});
}

export function freshArbiterState(memory = FRESH_MEMORY, standing = FRESH_STANDING): ArbiterState {
  return {
    memory,
    standing,
    alarms: {},
    session: NO_SESSION,
    inDoubt: false,
    unattended: false,
    queue: [],
    stows: [],
    reservation: null,
    departed: [],
    lastDriveAt: 0,
    lastOnTimeEnd: 0,
  };
}

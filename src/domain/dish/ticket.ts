/** What workflows and a dish's arbiter tell each other. Times are Unix milliseconds. */
import { can } from '../command/abilities.js';
import type { Outcome } from '../command/record.js';
import type { Interruption } from '../contract/names.js';
import type { Refusal, Request, DishReading, Standing } from './holds.js';
import type { DishMemory, MemoryChanges } from './memory.js';

export interface Session {
  sessionId: number | null;
  /** When it was taken, so that any worker can wait out its horn. */
  takenAt?: number;
}

export interface HeldSession extends Session {
  /** The controller has accepted a call with it, in this turn. */
  inForce?: true;
}

export const NO_SESSION: Session = { sessionId: null };

export interface Ticket {
  /** The id of the workflow that wants the dish. */
  id: string;
  command: string;
  /** By Temporal's clock. A client that only holds a place in line leaves it out. */
  submittedAt?: number;
  /** For a Stow that no person ordered for this dish by name. */
  automatic?: 'wind' | 'other';
  /** For a Stow: the authority that a stow of the whole array has taken already. */
  session?: Session;
  /** It keeps the dish between steps, and other commands are rejected meanwhile. */
  reserves?: {
    kind: 'track' | 'observation';
    holder: string;
    /** An observation's own times; see `Request`. */
    orderedAt?: number;
    wantedFrom?: number;
    /** How seldom it wakes a worker. The keeper checks on it no more often. */
    quietMs?: number;
    /** It must leave the dish stowed. */
    endsStowed?: boolean;
    /** A batch has taken the dish. The workflow is started later, and its own ticket replaces this one. */
    awaitsWorkflow?: boolean;
  };
}

export type Claim = Ticket & { submittedAt: number };

export const isStowTicket = (ticket: Ticket): boolean => can(ticket, 'stow');

/** A Stow that spares a dish in maintenance is not a person's order for that dish. */
export const automaticKind = (command: string, input: unknown): Ticket['automatic'] =>
  can({ command }, 'stow') &&
  (Object(input) as { keepMaintenance?: unknown }).keepMaintenance === true
    ? 'other'
    : undefined;

/** These only stop the dish, so they never expire. */
export const isStopTicket = (ticket: Ticket): boolean => can(ticket, 'stop');

/** These make a dish safe, so their tasks go ahead of a worker's backlog. */
export const isUrgent = (ticket: Ticket): boolean => can(ticket, 'stow', 'stop', 'lock out');

export const drivesAxes = (ticket: Ticket): boolean => !!ticket.reserves || can(ticket, 'drive');

const STOW_KINDS = { wind: 'wind stow', other: 'automatic stow' } as const;

function kindOf(ticket: Ticket): Request['kind'] {
  const { automatic, reserves } = ticket;
  if (isStowTicket(ticket)) return automatic ? STOW_KINDS[automatic] : 'named stow';
  if (can(ticket, 'lock out')) return 'maintenance';
  if (can(ticket, 'acknowledge')) return 'acknowledgement';
  if (can(ticket, 'give back')) return 'clearance';
  return reserves?.kind ?? (can(ticket, 'go first') ? 'abort' : 'command');
}

/** Whether most commands move the dish depends on their input, which only their planning knows. */
export function requestOf(ticket: Claim, moves = drivesAxes(ticket)): Request {
  const { orderedAt = ticket.submittedAt, wantedFrom } = ticket.reserves ?? {};
  return { kind: kindOf(ticket), moves, submittedAt: orderedAt, wantedFrom };
}

export interface Grant {
  memory: DishMemory;
  standing: Standing;
  session: Session;
  /** When the time limit starts: time behind commands that end within theirs does not count. */
  clockStart: number;
  /** The dish may be moving, or this turn may move it. */
  mayMove: boolean;
  /** As far as the arbiter knows, nobody has had authority since dishflow took it. */
  holdsAuthority: boolean;
  /** For a lock-out that has taken the dish from a motion: the session in hand, which needs no horn. */
  stopWith?: Session;
}

export type ClaimAnswer =
  | ({ verdict: 'granted' } & Grant)
  /** With an alarm, what is ahead of it is not getting through. */
  | { verdict: 'queued'; ahead: number; alarm?: string; clockStart: number; timeLimit: number }
  /** It has nothing left to do: it joined a stow, or ended on a worker that was then lost. */
  | { verdict: 'done'; outcome: Outcome }
  | { verdict: 'interrupted'; interruption: Interruption }
  | { verdict: 'refused'; refusal: Refusal }
  | { verdict: 'reserved'; reason: string }
  | { verdict: 'rejected'; reason: string };

export interface SessionAnswer extends Session {
  interruption?: Interruption;
}

export const ALARM_KINDS = ['stow', 'stop'] as const;
/** A stow that is not getting through, and axes that could not be stopped. */
export type Alarms = Partial<Record<(typeof ALARM_KINDS)[number], string>>;

/** What a workflow has found or done, without giving the dish back. */
export interface Report {
  /** Left out by whoever only looked. */
  id?: string;
  /** Stored histories have this name, and workers of earlier releases know no other. */
  sighting?: DishReading;
  /** It passed the holds, and goes ahead. */
  goesAhead?: { moves: boolean };
  session?: Session;
  changes?: MemoryChanges;
  alarms?: Alarms;
}

export interface Release extends Pick<Report, 'session' | 'changes' | 'alarms'> {
  id: string;
  at: number;
  /** It had a time limit, and kept it. */
  onTime: boolean;
  /** What it last read of the axes, after its last call to them. Left out, it cannot say. */
  axes?: 'at rest' | 'moving';
  /** A call may still be on its way, so the next command must fence it off. */
  inDoubt?: boolean;
  /** How it left the dish, if it looked. */
  stowed?: boolean;
  /** What cut it short, and so begins a hold. */
  met?: { hold: 'stow' | 'local'; reason: string };
  /** Kept for the next worker, in case this one is lost before Temporal has heard. Left out, it completed. */
  outcome?: Outcome;
}

/** How an attempt to bring the axes to rest went. */
export interface Rest {
  session: HeldSession;
  /** They were read at rest, after a Stop that was obeyed. */
  atRest?: boolean;
  /** Why no Stop was needed, or none could be sent. */
  remark?: string;
  alarm?: string;
}

/** What an observation, its dishes' workflows, its operators and its campaign tell each other. */
import { parametersFor } from '../command/parameters.js';
import type { DishSettings } from '../dish/memory.js';
import type { Session, Ticket } from '../dish/ticket.js';
import type { TrackInterval } from '../pointing/intervals.js';
import type { Cause, TimeByCause } from '../time/spans.js';
import type { Tuning } from '../track/approach.js';
import type { LegPath, ScanPath } from '../track/path.js';
import type { StaticOffsets } from '../track/track-record.js';
import type { EndMode } from '../vocabulary.js';
import type { BatchRecord, Handover } from './batch.js';
import { pathFor, scanPathFor, type Leg, type LegScan } from './leg.js';

type OrderWith<Aim, Path, Offsets> = { leg: number } & (
  | { kind: 'prepare'; label: string; tuning: Tuning; aim: Aim; offsets?: Offsets }
  | { kind: 'follow'; label: string; path: Path; retune?: Retune }
  | { kind: 'halt' }
  | { kind: 'finish' }
);

/** A change of band or of receiver settings, on the way to this scan. */
export interface Retune {
  scan: number;
  tuning: Tuning;
}

/**
 * The whole of what a dish should be doing. `leg` counts the observation's tries at one. With no
 * `handover`, nobody vouches that no call of a batch is still on its way.
 */
export type Order = OrderWith<ScanPath, LegPath, StaticOffsets> & { handover?: Handover };

/** The same for all the dishes at once. */
export type SubarrayOrder = OrderWith<LegScan, Leg, Partial<Record<string, StaticOffsets>>>;

/** What a dish's memory keeps of an observation. */
export const AT_REST = { scanId: null, table: null, trackWanted: false };

export const FINISH = { kind: 'finish', leg: Number.MAX_SAFE_INTEGER } as const;

/** For a workflow whose dish batches command already. Any order overrules it. */
export const STAND_BY = { kind: 'halt', leg: 0 } as const;

const KINDS: Order['kind'][] = ['prepare', 'follow', 'halt', 'finish'];

/** Orders may arrive twice, or out of turn. */
export const overrules = (next: Order, last: Order): boolean =>
  (next.leg - last.leg || KINDS.indexOf(next.kind) - KINDS.indexOf(last.kind)) > 0;

/** With only its own receiver settings. */
export function tuningFor(dish: string, { band, receiver }: Tuning): Tuning {
  const entries = receiver?.spfrx_processing_parameters as object | undefined;
  const own = entries && { spfrx_processing_parameters: parametersFor(dish, entries) };
  return { band, receiver: receiver && { ...receiver, ...own } };
}

export function orderFor(dish: string, order: SubarrayOrder): Order {
  if (order.kind === 'prepare') {
    const own = { aim: scanPathFor(dish, order.aim), offsets: order.offsets?.[dish] };
    return { ...order, ...own, tuning: tuningFor(dish, order.tuning) };
  }
  if (order.kind !== 'follow') return order;
  const retune = order.retune && { ...order.retune, tuning: tuningFor(dish, order.retune.tuning) };
  return { ...order, path: pathFor(dish, order.path), retune };
}

export interface DishTerms {
  dish: string;
  observation: string;
  /** Unix milliseconds. The dish's holds go by these; see `Request`. */
  orderedAt: number;
  wantedFrom: number;
  endMode: EndMode;
  patience: number;
  lead?: number;
  loadAhead: number;
  lookEvery?: number;
  order: Order;
  /** A batch took the dish at this time, and batches have done this with it since. */
  taken?: BatchRecord & { at: number; session: Session };
}

export function reservationOf({
  observation: holder,
  orderedAt,
  wantedFrom,
  endMode,
}: Omit<DishTerms, 'order'>): NonNullable<Ticket['reserves']> {
  return { kind: 'observation', holder, orderedAt, wantedFrom, endsStowed: endMode === 'STOW' };
}

export interface News {
  dish: string;
  from: string;
  leg: number;
  /** `left`: its workflow is ending, and has let the dish go. */
  state: 'ready' | 'following' | 'tuned' | 'halted' | 'left';
  /** When it is ready: what batches may command the dish with, until its next order. */
  sessionId?: number;
  /** The scan that it is tuned for. */
  scan?: number;
  intervals?: TrackInterval[];
  offsets?: StaticOffsets;
  ignored?: Pick<DishSettings, 'ignoreSpf' | 'ignoreSpfrx'>;
  reason?: string;
  /** After a fault it is tried again, and after a person it is not. */
  cause?: 'wind' | 'person' | 'fault';
  /** What the time until it is back is put down to, if not to a fault. */
  lostTo?: Cause;
  /** When it is ready: the Unix milliseconds between which it slewed. */
  slewed?: [from: number, until: number];
}

/** The dish of each running workflow, by its id. */
export type Roster = Record<string, string>;

/** Workflows that have ended, by id. */
export type Ended = Record<string, 'completed' | 'lost'>;

export type Control =
  | { action: 'pause' | 'resume' }
  /** The current scan, unless one is named; they count from 1. */
  | { action: 'skip'; scan?: number }
  | { action: 'add' | 'remove'; dish: string };

export interface Summary {
  id: string;
  status: 'COMPLETED' | 'DEGRADED' | 'FAILED' | 'ABORTED';
  reason: string | null;
  scansDone: number;
  dishes?: [dish: string, onSourceSeconds: number, trouble: string | null, time?: TimeByCause][];
}

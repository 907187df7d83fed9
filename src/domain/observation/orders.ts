/** What an observation, its dishes' workflows, its operators and its campaign tell each other. */
import { parametersFor } from '../command/parameters.js';
import type { DishSettings } from '../dish/memory.js';
import type { Stint } from '../pointing/stints.js';
import type { Tuning } from '../track/approach.js';
import type { LegPath, ScanPath } from '../track/path.js';
import type { StaticOffsets } from '../track/track-record.js';
import type { EndMode } from '../vocabulary.js';
import { pathFor, scanPathFor, type Leg, type LegScan } from './leg.js';

/** The whole of what a dish should be doing. `leg` counts the observation's tries at one. */
export type Order = { leg: number } & (
  | { kind: 'prepare'; label: string; tuning: Tuning; aim: ScanPath }
  | { kind: 'follow'; label: string; path: LegPath }
  | { kind: 'halt' }
  | { kind: 'finish' }
);

/** The same for all the dishes at once. */
export type SubarrayOrder = { leg: number } & (
  | { kind: 'prepare'; label: string; tuning: Tuning; aim: LegScan }
  | { kind: 'follow'; label: string; path: Leg }
  | { kind: 'halt' }
  | { kind: 'finish' }
);

export const FINISH = { kind: 'finish', leg: Number.MAX_SAFE_INTEGER } as const;

const KINDS: Order['kind'][] = ['prepare', 'follow', 'halt', 'finish'];

/** Orders may arrive twice, or out of turn. */
export const overrules = (next: Order, last: Order): boolean =>
  (next.leg - last.leg || KINDS.indexOf(next.kind) - KINDS.indexOf(last.kind)) > 0;

/** With only its own path and its own receiver settings. */
export function orderFor(dish: string, order: SubarrayOrder): Order {
  if (order.kind === 'follow') return { ...order, path: pathFor(dish, order.path) };
  if (order.kind !== 'prepare') return order;
  const { band, receiver } = order.tuning;
  const entries = receiver?.spfrx_processing_parameters as object | undefined;
  const own = entries && { spfrx_processing_parameters: parametersFor(dish, entries) };
  return {
    ...order,
    aim: scanPathFor(dish, order.aim),
    tuning: { band, receiver: receiver && { ...receiver, ...own } },
  };
}

export interface DishTerms {
  dish: string;
  observation: string;
  /** Unix milliseconds. The dish's holds go by these; see `Request`. */
  orderedAt: number;
  wantedFrom: number;
  endMode: EndMode;
  patience: number;
  lead: number;
  loadAhead: number;
  lookEvery?: number;
  clearsOffsets: boolean;
  order: Order;
}

export interface News {
  dish: string;
  from: string;
  leg: number;
  /** `left`: its workflow is ending, and has let the dish go. */
  state: 'ready' | 'following' | 'halted' | 'left';
  stints?: Stint[];
  offsets?: StaticOffsets;
  ignored?: Pick<DishSettings, 'ignoreSpf' | 'ignoreSpfrx'>;
  reason?: string;
  cause?: 'wind' | 'person' | 'fault';
}

/** The dish of each running workflow, by its id. */
export type Roster = Record<string, string>;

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
  dishes?: [dish: string, onSourceSeconds: number, trouble: string | null][];
}

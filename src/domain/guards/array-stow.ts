/** A stow of the whole array is one act: recorded once, and then sent to every controller together. */
import type { CommandRequest } from '../command/record.js';
import { fittedId, type Interruption } from '../contract/names.js';
import { isStowTicket, requestOf, type Claim, type Ticket } from '../dish/ticket.js';
import { calledBy, UNKNOWN_ORIGIN, type Origin } from '../log/origin.js';

export interface StowOrder {
  /** Each dish's own SetStowMode has an id that is made from this. */
  id: string;
  by: 'wind' | 'stow';
  /** Earlier clients give only this. */
  caller?: string;
  origin?: Origin;
  /** Unix milliseconds. */
  at: number;
  /** Left out, it is for every dish of the task queue. */
  dishes?: string[];
  /** By dish, for separate commands that were gathered into one order. */
  commands?: Record<string, { id: string; request: CommandRequest; origin?: Origin }>;
}

/** The latest of each kind and each set of dishes. Any step can read them, in the array's memo. */
export type StowOrders = Record<string, StowOrder>;

const ORDERS_KEPT = 32;

export function withOrder(
  orders: StowOrders,
  { commands: _large, ...order }: StowOrder,
): StowOrders {
  const key = fittedId([order.by, ...(order.dishes ?? [])].join(), 40);
  const latestFirst = Object.entries({ ...orders, [key]: order }).sort(
    ([, a], [, b]) => b.at - a.at,
  );
  return Object.fromEntries(latestFirst.slice(0, ORDERS_KEPT));
}

export const originOf = ({ origin, caller }: Partial<StowOrder>): Origin =>
  origin ?? calledBy(UNKNOWN_ORIGIN, caller);

export const isFor = ({ dishes }: StowOrder, dish: string): boolean =>
  dishes?.includes(dish) ?? true;

export const overlap = (one: StowOrder, other: StowOrder): boolean =>
  one.dishes?.some((dish) => isFor(other, dish)) ?? true;

/** An order older than this goes to the controllers only by way of each dish's own command. */
export const FRESH_ORDER_MS = 4000;

export const stowIdOf = ({ id }: Pick<StowOrder, 'id'>, dish: string): string => `${id}:${dish}`;

/** What a dish's SetStowMode is told in its memo, when a stow of the array started it. */
export type ArrayStowMemo = Pick<Ticket, 'automatic' | 'session' | 'submittedAt'>;

/** `at` is when the command that begins or ends the mode was submitted. */
export interface MaintenanceNotice {
  dish: string;
  begins: boolean;
  at: number;
}

/** The dishes that may be in maintenance, and since when. */
export type Spared = Record<string, number>;

export function afterNotice(spared: Spared, { dish, begins, at }: MaintenanceNotice): Spared {
  const { [dish]: since = 0, ...others } = spared;
  if (begins) return { ...others, [dish]: Math.max(since, at) };
  return at >= since ? others : spared;
}

/** By then every dish's arbiter has heard of an order, and answers for it. */
const SPREADING_MS = 120_000;

/** An order pre-empts whatever was submitted before it, though the dish's arbiter has yet to hear. */
export function preemptionBy(
  orders: StowOrders,
  dish: string,
  ticket: Claim,
  now: number,
): Interruption | undefined {
  if (isStowTicket(ticket) || ticket.command === 'SetMaintenanceMode') return undefined;
  const preempting = Object.values(orders).filter((order) => {
    const isSpreading = order.by === 'stow' && now - order.at < SPREADING_MS;
    return isFor(order, dish) && order.at >= (isSpreading ? requestOf(ticket) : ticket).submittedAt;
  });
  const order = preempting.find(({ by }) => by === 'stow') ?? preempting[0];
  return (
    order && { by: order.by, reason: `pre-empted by SetStowMode ${order.id}`, cause: order.id }
  );
}

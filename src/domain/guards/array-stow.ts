/** A stow of the whole array is one act: recorded once, and then sent to every controller together. */
import type { Interruption } from '../contract/names.js';
import { isStowTicket, requestOf, type Claim, type Ticket } from '../dish/ticket.js';

export interface StowOrder {
  /** Each dish's own SetStowMode has an id that is made from this. */
  id: string;
  by: 'wind' | 'stow';
  caller?: string;
  /** Unix milliseconds. */
  at: number;
}

/** The latest of each kind. It is in the memo of the array's workflow, where any step can read it. */
export type StowOrders = Partial<Record<StowOrder['by'], StowOrder>>;

/** An order older than this goes to the controllers only by way of each dish's own command. */
export const FRESH_ORDER_MS = 4000;

export const stowIdOf = ({ id }: Pick<StowOrder, 'id'>, dish: string): string => `${id}:${dish}`;

/** What a dish's SetStowMode is told in its memo, when a stow of the array started it. */
export type ArrayStowMemo = Pick<Ticket, 'automatic' | 'session'>;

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
  { stow, wind }: StowOrders,
  ticket: Claim,
  now: number,
): Interruption | undefined {
  if (isStowTicket(ticket) || ticket.command === 'SetMaintenanceMode') return undefined;
  const isSpreading = stow && now - stow.at < SPREADING_MS;
  const since = {
    wind: ticket.submittedAt,
    stow: (isSpreading ? requestOf(ticket) : ticket).submittedAt,
  };
  const order = [stow, wind].find((each) => each && each.at >= since[each.by]);
  return (
    order && { by: order.by, reason: `pre-empted by SetStowMode ${order.id}`, cause: order.id }
  );
}

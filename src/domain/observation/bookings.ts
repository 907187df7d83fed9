/** Observations book their dishes all at once or not at all, so two can never wait for each other. */

export interface Booking {
  holder: string;
  /** All that it wants. What it had and no longer lists is given up. */
  dishes: string[];
  /** With fewer than this free, it gets none. */
  least: number;
  /** Holders that are known to have ended. */
  ended?: string[];
}

export interface BookingAnswer {
  granted: boolean;
  /** The wanted dishes that others have, and who has each. */
  taken: Record<string, string>;
}

/** From dish to holder. */
export type Bookings = Map<string, string>;

export function book(
  bookings: Bookings,
  { holder, dishes, least, ended = [] }: Booking,
): BookingAnswer {
  for (const [dish, other] of bookings)
    if (other === holder || ended.includes(other)) bookings.delete(dish);
  const free = dishes.filter((dish) => !bookings.has(dish));
  const taken = Object.fromEntries([...bookings].filter(([dish]) => dishes.includes(dish)));
  const granted = free.length >= least;
  if (granted) for (const dish of free) bookings.set(dish, holder);
  return { granted, taken };
}

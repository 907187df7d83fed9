/** What a timeline must know of the site. */
import { ELEVATION } from '../domain/limits.js';
import {
  centreOf,
  drivesOf,
  estimatesOf,
  leastLeadOf,
  locationOf,
  type Drives,
  type Estimates,
  type Location,
  type Site,
} from '../domain/site.js';
import type { AzEl } from '../domain/vocabulary.js';
import type { Tables } from './courses.js';

export interface TimelineContext {
  location: Location;
  /** The dishes around the outside. Whatever suits them all suits those within. */
  outermost: Location[];
  tables: Tables;
  drives: Drives;
  estimates: Estimates;
  leastLead: number;
  sunRadius?: number;
}

/** How the dishes are when a timeline begins. */
export interface InitialState {
  /** With none, they are taken to be in place. */
  positions: AzEl[];
  setUpSeconds: number;
}

export const IN_PLACE: InitialState = { positions: [], setUpSeconds: 0 };

export const parked = ({ estimates }: TimelineContext): InitialState => ({
  positions: [{ azimuth: estimates.parkedAzimuth, elevation: ELEVATION.stow }],
  setUpSeconds: estimates.startUp,
});

export function timelineContextOf(
  tables: Tables,
  site?: Site,
  dishes: readonly string[] = [],
): TimelineContext {
  const locations = dishes.flatMap((dish) =>
    site && Object.hasOwn(site.dishes, dish) ? locationOf(site, dish) : [],
  );
  return {
    tables,
    location: locations[0] ?? centreOf(site),
    outermost: hullOf(locations),
    drives: drivesOf(site),
    estimates: estimatesOf(site),
    leastLead: leastLeadOf(site),
    sunRadius: site?.sunRadius,
  };
}

/** The convex hull, by Andrew's monotone chain. */
function hullOf(locations: Location[]): Location[] {
  const turnsLeft = (a: Location, b: Location, c: Location): boolean =>
    (b.longitude - a.longitude) * (c.latitude - a.latitude) >
    (b.latitude - a.latitude) * (c.longitude - a.longitude);
  const side = (ordered: Location[]): Location[] => {
    const chain: Location[] = [];
    for (const next of ordered) {
      for (let [a, b] = chain.slice(-2); a && b && !turnsLeft(a, b, next); [a, b] = chain.slice(-2))
        chain.pop();
      chain.push(next);
    }
    return chain.slice(0, -1);
  };
  const sorted = [...locations].sort(
    (a, b) => a.longitude - b.longitude || a.latitude - b.latitude,
  );
  return [...side(sorted), ...side([...sorted].reverse())];
}

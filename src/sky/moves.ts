/** The moves of a timeline: how long each takes, and what stands in its way. */
import { rounded } from '../domain/common/numbers.js';
import { AZIMUTH, ELEVATION } from '../domain/limits.js';
import { stepsIn } from '../domain/observation/leg.js';
import { ratesOf, type Drives, type Location } from '../domain/site.js';
import * as move from '../domain/track/move.js';
import type { Separation } from '../domain/track/path.js';
import type { AzEl, Pointing } from '../domain/vocabulary.js';
import { routeOf } from './detours.js';
import { motionsAt, type Placement } from './placement.js';
import { hasLimits, intrusionOf, tableSweep, type Intrusion } from './separation.js';
import type { TimelineContext } from './timeline-context.js';

/** One kind of dish at one place, as it leaves and as it arrives. */
export interface Move {
  location: Location;
  from: move.Motion;
  to: move.Motion;
}

type Edge = 'first' | 'last';

/** A run-out is long enough for a last sample to find the dishes still on source. */
const LEAST_RUN_SECONDS = { first: 1, last: 2 };
const LIMITS = { azimuth: AZIMUTH, elevation: ELEVATION };

async function edgesOf(edge: Edge, scan: Placement, start: number, context: TimelineContext) {
  const edges = [];
  for (const location of [context.location, ...context.outermost])
    edges.push({ location, motions: await motionsAt(edge, scan, start, location, context) });
  return edges;
}

export async function movesBetween(
  last: Placement,
  next: Placement,
  start: number,
  context: TimelineContext,
): Promise<Move[]> {
  const leaving = await edgesOf('last', last, last.start, context);
  const arriving = await edgesOf('first', next, start, context);
  return leaving.flatMap(({ location, motions }, place) =>
    motions.flatMap((from) => arriving[place]?.motions.map((to) => ({ location, from, to })) ?? []),
  );
}

/** For the dish that takes longest. All are at each stop at the same time. */
export function timed(
  moves: Pick<Move, 'from' | 'to'>[],
  stops: AzEl[],
  drives: Drives,
): { seconds: number; via: Pointing[] } {
  const rests = stops.map(move.atRest);
  const longest = (from?: move.Motion, to?: move.Motion): number =>
    Math.max(0, ...moves.map((own) => move.moveSeconds(from ?? own.from, to ?? own.to, drives)));
  let seconds = 0;
  const via = stops.map(({ azimuth, elevation }, index): Pointing => {
    seconds = rounded(seconds + longest(rests[index - 1], rests[index]) + 0.01);
    return [seconds, azimuth, elevation];
  });
  return { via, seconds: seconds + longest(rests.at(-1)) };
}

/** From rest to rest, at the start of a leg. Each dish finds its own route when it sets out. */
export async function slewTo(
  origins: AzEl[],
  next: Placement,
  start: number,
  limits: Separation,
  context: TimelineContext,
): Promise<{ seconds: number; met?: Intrusion }> {
  const { location, drives } = context;
  const around = { location, time: start, limits, rates: ratesOf(drives) };
  const goals = (await motionsAt('first', next, start, location, context)).map(move.positionOf);
  let [seconds, met] = [0, undefined as Intrusion | undefined];
  for (const goal of goals)
    for (const origin of origins) {
      const route = routeOf(origin, goal, around);
      const ends = { from: move.atRest(origin), to: move.atRest(goal) };
      if ('body' in route) met = route;
      seconds = Math.max(seconds, timed([ends], 'body' in route ? [] : route, drives).seconds);
    }
  return { seconds, met };
}

/** By the points that each dish would be given. */
export function intrusionOnMoves(
  moves: Move[],
  [start, end]: [number, number],
  via: Pointing[],
  limits: Separation,
  drives: Drives,
): Intrusion | undefined {
  const [seconds, steps] = [end - start, stepsIn(end - start)];
  for (const { location, from, to } of moves) {
    const along = move.moveOver(from, to, drives, seconds, via);
    const points = Array.from({ length: steps + 1 }, (_, step) => {
      const { azimuth, elevation } = along((seconds * step) / steps);
      return [start + (seconds * step) / steps, azimuth, elevation];
    });
    const met = intrusionOf(tableSweep(points.flat()), location, limits);
    if (met) return met;
  }
  return undefined;
}

/** Of the run-up before a leg's first scan, or the run-out after its last. */
export async function runSeconds(
  edge: Edge,
  scan: Placement,
  context: TimelineContext,
): Promise<number> {
  const motions = (await edgesOf(edge, scan, scan.start, context)).flatMap((each) => each.motions);
  const longest = Math.max(...motions.map((motion) => move.runUpSeconds(motion, context.drives)));
  return Math.max(LEAST_RUN_SECONDS[edge], Math.ceil(10 * longest) / 10);
}

export async function intrusionOnRun(
  edge: Edge,
  scan: Placement,
  limits: Separation,
  context: TimelineContext,
): Promise<Intrusion | undefined> {
  if (!hasLimits(limits)) return undefined;
  const { drives } = context;
  const seconds = await runSeconds(edge, scan, context);
  const moves = (await edgesOf(edge, scan, scan.start, context)).flatMap(({ location, motions }) =>
    motions.map((motion) =>
      edge === 'first'
        ? { location, from: move.restBefore(motion, drives, seconds), to: motion }
        : { location, from: motion, to: move.restAfter(motion, drives, seconds) },
    ),
  );
  const start = edge === 'first' ? scan.start - seconds : scan.end;
  return intrusionOnMoves(moves, [start, start + seconds], [], limits, drives);
}

/** A scan that begins or ends in motion at a limit leaves the drive no room to start or stop. */
export async function roomWarnings(scan: Placement, context: TimelineContext): Promise<string[]> {
  const { drives } = context;
  const warnings = new Set<string>();
  for (const edge of ['first', 'last'] as const)
    for (const axis of ['azimuth', 'elevation'] as const) {
      const { min, max } = LIMITS[axis];
      const { rate: top, acceleration } = drives[axis];
      // Reference dishes, and those at the edge of the array, point a little elsewhere.
      const reach = move.roomFor(top, edge, drives[axis], drives.settling) + 10;
      const own = scan.found[edge][axis];
      if (own - min > reach && max - own > reach) continue;
      for (const { motions } of await edgesOf(edge, scan, scan.start, context))
        for (const { position, rate } of motions.map((motion) => motion[axis])) {
          const limit = rate > 0 === (edge === 'last') ? max : min;
          const room = move.roomFor(rate, edge, drives[axis], drives.settling);
          const isSharp = Math.abs(rate) > (acceleration * move.MOVE_SPACING) / 10;
          if (isSharp && Math.abs(limit - position) < room)
            warnings.add(
              `it ${edge === 'first' ? 'begins' : 'ends'} too near the ${limit}° ${axis} limit for the drive to ${edge === 'first' ? 'get up to speed' : 'stop'} at ${acceleration}°/s², so the dish will be asked for more there`,
            );
        }
    }
  return [...warnings];
}

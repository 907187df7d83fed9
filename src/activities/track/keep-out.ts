/** Keeps what a dish is about to do away from the Sun, by where it is now. A Stow is never asked. */
import { ds, type CommandPlan, type SubCommandArguments } from '../../domain/command/plan.js';
import { NotAllowed } from '../../domain/common/errors.js';
import { FULL_RATES } from '../../domain/limits.js';
import { locationOf, type Site } from '../../domain/site.js';
import { describeStops, type Separation } from '../../domain/track/path.js';
import { pointAt, pointCount } from '../../domain/track/points.js';
import type { AzEl } from '../../domain/vocabulary.js';
import { routeOf, routeSeconds, slewIntrusion, type Surroundings } from '../../sky/detours.js';
import { describeIntrusion, intrusionOf, tableSweep, withSunRadius } from '../../sky/separation.js';

export class KeepOut {
  private readonly around: Surroundings;

  constructor(
    site: Site,
    dish: string,
    private readonly now: AzEl & { clock: number },
    asked?: Separation,
  ) {
    const limits = withSunRadius(site.sunRadius, asked);
    this.around = { location: locationOf(site, dish), time: now.clock, limits, rates: FULL_RATES };
  }

  /** With one for its slew, if that needs it. Throws if there is no way. */
  withDetour(plan: CommandPlan): CommandPlan {
    const slew = plan.stages.flat().find(({ command }) => command === 'Slew');
    const goal = slew?.args as SubCommandArguments['DS']['Slew'] | undefined;
    if (!goal) return plan;

    const { rates = FULL_RATES } = goal;
    const stops = routeOf(this.now, goal, { ...this.around, rates });
    if ('body' in stops) throw new NotAllowed(`the slew ${describeIntrusion(stops)}`);
    if (stops.length === 0) return plan;
    const detour = stops.map((stop) => [ds('Slew', { ...stop, rates })]);
    return {
      ...plan,
      stages: plan.stages.flatMap((stage) =>
        stage.some(({ args }) => args === goal) ? [...detour, stage] : [stage],
      ),
      travelSeconds: routeSeconds([this.now, ...stops, goal], rates),
      notes: [
        ...(plan.notes ?? []),
        `To keep its distance, the dish goes by ${describeStops(stops)}`,
      ],
    };
  }

  /** Whether a controller may make its own way to a point, as it does to the start of a table. */
  allowsWayTo(goal: AzEl): boolean {
    return !slewIntrusion(this.now, goal, this.around);
  }

  /** Throws unless it may, to the first of these points. */
  checkWayTo(points: ArrayLike<number>): void {
    const [, azimuth, elevation] = pointAt(points, 0);
    const met =
      pointCount(points) > 0 && slewIntrusion(this.now, { azimuth, elevation }, this.around);
    if (met) throw new NotAllowed(`the way to the table's next point ${describeIntrusion(met)}`);
  }

  checkTable(table: number[]): void {
    const { location, limits, time } = this.around;
    const sweep = tableSweep(table);
    const ahead = { ...sweep, from: Math.max(sweep.from, time) };
    const met = ahead.until >= time && intrusionOf(ahead, location, limits);
    if (met) throw new NotAllowed(`the table ${describeIntrusion(met)}`);
  }
}

/** Puts a command's plan to the site's Sun radius. */
import type { SubCommandArguments } from '../../domain/command/plan.js';
import type { DishView } from '../../domain/command/row.js';
import type { Ruling } from '../../domain/command/ruling.js';
import { NotAllowed } from '../../domain/common/errors.js';
import { pointsBetween } from '../../domain/track/splice.js';
import type { Dependencies } from '../common/dependencies.js';
import { KeepOut } from '../track/keep-out.js';
import { pointsAhead } from './loaded-points.js';

type Load = SubCommandArguments['DS']['TrackLoadTable'];

export async function offTheSun(
  { service, devices: { site } }: Dependencies,
  ruling: Ruling,
  dish: DishView,
): Promise<Ruling> {
  if (!site.sunRadius || ruling.kind !== 'run') return ruling;
  const calls = ruling.plan.stages.flat();
  const load = calls.find(({ command }) => command === 'TrackLoadTable')?.args as Load | undefined;
  const starts = calls.some(({ command }) => command === 'Track' || command === 'ResumeTrack');
  const isAdded = load?.mode === 'APPEND' && load.endIndex > 0;
  const keepOut = new KeepOut(site, dish.name, dish.ds);
  try {
    const earlier = isAdded || (starts && !load) ? await pointsAhead(service, dish) : [];
    if (!earlier && starts)
      throw new NotAllowed(
        "the table's points are not known, so they cannot be kept from the Sun; load a NEW table",
      );
    const points = [...(earlier ?? []), ...(load?.table ?? [])];
    keepOut.checkTable(points);
    if (starts) keepOut.checkWayTo(pointsBetween(points, dish.ds.clock, Infinity));
    return { ...ruling, plan: keepOut.withDetour(ruling.plan) };
  } catch (error) {
    if (!(error instanceof NotAllowed)) throw error;
    return { kind: 'not-allowed', reason: error.message };
  }
}

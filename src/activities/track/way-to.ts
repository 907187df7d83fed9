/** Plans a dish's way to the first point of a track, from where it is. */
import { CLOCK_TOLERANCE_SECONDS } from '../../devices/diagnosis.js';
import { CLOCK_STEP_SECONDS } from '../../devices/ds/clock.js';
import type { CommandPlan } from '../../domain/command/plan.js';
import type { DishView } from '../../domain/command/row.js';
import { NotAllowed } from '../../domain/common/errors.js';
import { isoFromTai } from '../../domain/common/time.js';
import { travelSeconds } from '../../domain/limits.js';
import { drivesOf, leastLeadOf, locationOf, ratesOf } from '../../domain/site.js';
import { planApproach, type Approach } from '../../domain/track/approach.js';
import { nameOf, type Course } from '../../domain/track/course.js';
import { firstAfter, type ScanPath } from '../../domain/track/path.js';
import { pointAt } from '../../domain/track/points.js';
import type { AzEl } from '../../domain/vocabulary.js';
import { survey } from '../../sky/courses.js';
import { driveWarnings } from '../../sky/drive-warnings.js';
import { pointsOf } from '../../sky/points.js';
import { describeIntrusion, intrusionOf, withSunRadius } from '../../sky/separation.js';
import type { Dependencies } from '../common/dependencies.js';
import { KeepOut } from './keep-out.js';

export interface Way extends Omit<Approach, 'position' | 'rates'> {
  /** A course of the dish's own, or a path that its observation has fixed and checked. */
  to: { course: Course; start?: number } | { path: ScanPath };
}

interface Goal {
  position?: AzEl;
  warnings: string[];
}

export async function surveyFor(
  { devices: { site }, store }: Dependencies,
  { name, ds }: DishView,
  course: Course,
  start = ds.clock + leastLeadOf(site),
) {
  if (start + course.duration <= ds.clock)
    throw new NotAllowed(
      `the track ended at ${isoFromTai(start + course.duration)}, by the controller's clock`,
    );
  const location = locationOf(site, name);
  const found = await survey(course, store, { location, start, fromAzimuth: ds.azimuth });
  if (found.problems.length > 0) throw new NotAllowed(found.problems.join('; '));
  const met = intrusionOf(found.sweep(), location, withSunRadius(site.sunRadius));
  if (met) throw new NotAllowed(`${nameOf(course)} ${describeIntrusion(met)}`);
  const warnings = [...found.warnings, ...driveWarnings(course, found, drivesOf(site))];
  return { ...found, warnings };
}

async function startOfCourse(
  dependencies: Dependencies,
  dish: DishView,
  { course, start }: { course: Course; start?: number },
): Promise<Goal> {
  const { site } = dependencies.devices;
  const { ds } = dish;
  const soonest = await surveyFor(dependencies, dish, course, start);
  const arrival =
    ds.clock + travelSeconds(ds, soonest.first, ratesOf(drivesOf(site))) + leastLeadOf(site);
  const { first, warnings } =
    start === undefined ? await surveyFor(dependencies, dish, course, arrival) : soonest;
  // With no time for a slew, the controller makes its own way to the track.
  const goesByItself =
    arrival > (start ?? Infinity) && new KeepOut(site, dish.name, ds).allowsWayTo(first);
  return { position: goesByItself ? undefined : first, warnings };
}

/** A dish that is late goes to where the others have got to. */
async function placeOnPath(
  { devices, store }: Dependencies,
  { name, ds }: DishView,
  path: ScanPath,
): Promise<Goal> {
  const points = await pointsOf(path, store, locationOf(devices.site, name));
  const index = Math.max(0, firstAfter(points, path.count, ds.clock) - 1);
  const [, azimuth, elevation] = pointAt(points.slice(index, index + 1), 0);
  return { position: { azimuth, elevation }, warnings: [] };
}

export async function planWayTo(
  dependencies: Dependencies,
  dish: DishView,
  { to, ...approach }: Way,
  sharesClock: boolean,
): Promise<CommandPlan> {
  const { ds } = dish;
  if (ds.stowing) throw new NotAllowed('the dish is on its way to STOW');
  const offset = Number(ds.clockOffset.toFixed(2));
  const skew = `the controller's clock is ${offset} s from ours`;
  if (sharesClock && Math.abs(offset) > CLOCK_STEP_SECONDS) throw new NotAllowed(skew);

  const { position, warnings } = await ('path' in to
    ? placeOnPath(dependencies, dish, to.path)
    : startOfCourse(dependencies, dish, to));
  const doubts =
    Math.abs(offset) > CLOCK_TOLERANCE_SECONDS
      ? [`${skew}, and the track follows the controller's`]
      : [];
  const { site } = dependencies.devices;
  return new KeepOut(site, dish.name, ds, 'path' in to ? to.path.separation : undefined).withDetour(
    {
      ...planApproach(dish, { ...approach, position, rates: ratesOf(drivesOf(site)) }),
      notes: [...doubts, ...warnings].map((warning) => `Warning: ${warning}`),
    },
  );
}

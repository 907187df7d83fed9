/** Checking a track, and planning the dish's way to it and from it. */
import { CLOCK_TOLERANCE_SECONDS } from '../../devices/diagnosis.js';
import { CLOCK_STEP_SECONDS } from '../../devices/ds/clock.js';
import { wasTakenOver } from '../../devices/ds/takeover.js';
import { refusalOf } from '../../domain/dish/holds.js';
import { AUTHORITY_VACATED, personAt } from '../../domain/dish/state.js';
import type { HeldSession } from '../../devices/ds/authority.js';
import type { CommandPlan } from '../../domain/command/plan.js';
import type { DishView } from '../../domain/command/row.js';
import type { DishMemory } from '../../domain/dish/memory.js';
import { timeFrom } from '../../domain/common/durations.js';
import { NotAllowed, WindHold } from '../../domain/common/errors.js';
import { FULL_RATES, TABLE, travelSeconds } from '../../domain/limits.js';
import { drivesOf, locationOf } from '../../domain/site.js';
import { isoFromTai, taiFromUnix, taiNow } from '../../domain/common/time.js';
import {
  planApproach,
  planEnding,
  planRestoration,
  type Approach,
  type Tuning,
} from '../../domain/track/approach.js';
import { trackRequest, type Course } from '../../domain/track/course.js';
import type { Look } from '../../domain/track/feeding.js';
import { firstAfter, type ScanPath } from '../../domain/track/path.js';
import { pointAt } from '../../domain/track/points.js';
import { pointsOf } from '../../sky/points.js';
import { validate } from '../../domain/common/validate.js';
import type { AzEl, EndMode } from '../../domain/vocabulary.js';
import { courseOf, fixedStartOf, survey } from '../../sky/courses.js';
import { driveWarnings } from '../../sky/drive-warnings.js';
import { attempt } from '../common/attempt.js';
import { mustServe, type Dependencies } from '../common/dependencies.js';
import { refuseIfLate, viewDish } from '../command/planning.js';
import { putToHolds, windHold, type Planned, type PlanningJob } from '../dish/holds.js';

export interface CheckedTrack {
  dish: string;
  course: Course;
  /** TAI; left out, as soon as the dish is in place. */
  start?: number;
  tuning?: Tuning;
  lookEvery?: number;
  loadAhead?: number;
  staticOffsets?: 'keep' | 'clear';
  timeLimit?: number;
}

export interface DishJob {
  dish: string;
  memory: DishMemory;
  deadline: number | null;
}

/** A course of the dish's own, or a path that its observation has fixed and checked. */
export type Destination = { course: Course; start?: number } | { path: ScanPath };

export interface ApproachJob extends PlanningJob, Omit<Approach, 'position' | 'rates'> {
  to: Destination;
  session: HeldSession;
  holdsAuthority: boolean;
}

interface Goal {
  position?: AzEl;
  warnings: string[];
}

export function trackActivities(dependencies: Dependencies) {
  const { service, devices, store } = dependencies;
  const view = ({ dish, memory }: DishJob, alone = true): Promise<DishView> =>
    viewDish(dependencies, dish, memory, alone ? { reads: ['DS'] } : {});

  async function surveyFor({ name, ds }: DishView, course: Course, start: number) {
    if (start + course.duration <= ds.clock)
      throw new NotAllowed(
        `the track ended at ${isoFromTai(start + course.duration)}, by the controller's clock`,
      );
    const location = locationOf(devices.site, name);
    const found = await survey(course, store, { location, start, fromAzimuth: ds.azimuth });
    if (found.problems.length > 0) throw new NotAllowed(found.problems.join('; '));
    return {
      ...found,
      warnings: [...found.warnings, ...driveWarnings(course, found, drives)],
    };
  }

  const drives = drivesOf(devices.site);
  const rates = {
    azimuth: Math.min(drives.azimuth.rate, FULL_RATES.azimuth),
    elevation: Math.min(drives.elevation.rate, FULL_RATES.elevation),
  };

  async function startOfCourse(dish: DishView, course: Course, start?: number): Promise<Goal> {
    const { ds } = dish;
    const soonest = await surveyFor(dish, course, start ?? ds.clock + TABLE.lead);
    const arrival = ds.clock + travelSeconds(ds, soonest.first, rates) + TABLE.lead;
    const { first, warnings } =
      start === undefined ? await surveyFor(dish, course, arrival) : soonest;
    // With no time for a slew, the controller makes its own way to the track.
    return { position: arrival <= (start ?? Infinity) ? first : undefined, warnings };
  }

  /** A dish that is late goes to where the others have got to. */
  async function placeOnPath({ name, ds }: DishView, path: ScanPath): Promise<Goal> {
    const points = await pointsOf(path, store, locationOf(devices.site, name));
    const index = Math.max(0, firstAfter(points, path.count, ds.clock) - 1);
    const [, azimuth, elevation] = pointAt(points.slice(index, index + 1), 0);
    return { position: { azimuth, elevation }, warnings: [] };
  }

  async function planWayTo(
    dish: DishView,
    job: ApproachJob,
    sharesClock: boolean,
  ): Promise<CommandPlan> {
    const { ds } = dish;
    if (ds.stowing) throw new NotAllowed('the dish is on its way to STOW');
    const offset = Number((ds.clock - taiNow()).toFixed(2));
    const skew = `the controller's clock is ${offset} s from ours`;
    if (sharesClock && Math.abs(offset) > CLOCK_STEP_SECONDS) throw new NotAllowed(skew);

    const { to } = job;
    const { position, warnings } = await ('path' in to
      ? placeOnPath(dish, to.path)
      : startOfCourse(dish, to.course, to.start));
    const doubts =
      Math.abs(offset) > CLOCK_TOLERANCE_SECONDS
        ? [`${skew}, and the track follows the controller's`]
        : [];
    return {
      ...planApproach(dish, { ...job, position, rates }),
      notes: [...doubts, ...warnings].map((warning) => `Warning: ${warning}`),
    };
  }

  async function refuseInWind(): Promise<void> {
    const hold = await windHold(dependencies);
    if (hold) throw new WindHold(hold);
  }

  return {
    checkTrack: (request: unknown, submittedAt: number): Promise<CheckedTrack> =>
      attempt(service, submittedAt + STORE_PATIENCE_MS, async () => {
        const { dish, input, timeLimit } = validate(
          trackRequest,
          request ?? {},
          'The request for FollowTrack',
        );
        mustServe(dependencies, dish);
        const course = await courseOf(input, store, input, devices.site);
        const asked =
          input.start === undefined ? undefined : timeFrom(input.start, submittedAt / 1000);
        const start = fixedStartOf(course, asked === undefined ? undefined : taiFromUnix(asked));
        return {
          dish,
          course,
          start,
          timeLimit,
          lookEvery: input.lookEvery,
          loadAhead: input.loadAhead ?? devices.site.loadAhead,
          staticOffsets: input.staticOffsets,
          tuning: input.band && { band: input.band },
        };
      }),

    ruleOnApproach: (job: ApproachJob): Promise<Planned> =>
      attempt(service, job.deadline, async () => {
        const [wind, dish] = await Promise.all([windHold(dependencies), view(job, false)]);
        const { ds } = dish;
        const isInArray = job.ticket.reserves?.kind === 'observation';
        // An array's dish takes its orders from a live observation, so they are never stale.
        if (!isInArray) refuseIfLate(job.deadline);
        const hadAuthority = job.session.inForce ?? (isInArray && job.holdsAuthority);
        const vacated = hadAuthority && (await wasTakenOver(devices.of(job.dish).DS, ds));
        const person = personAt(ds) ?? (vacated ? AUTHORITY_VACATED : undefined);
        return putToHolds(
          dependencies,
          job,
          { ds, person, wind, moves: true },
          async (standing, request) => {
            if (person) return { kind: 'failed', reason: person };
            const refusal = refusalOf(standing, request);
            if (refusal) return { kind: 'held', refusal };
            return { kind: 'run', plan: await planWayTo(dish, job, isInArray) };
          },
        );
      }),

    fixPath: (
      job: DishJob & { course: Course; start?: number },
    ): Promise<{ path: ScanPath; warnings: string[] }> =>
      attempt(service, job.deadline, async () => {
        const dish = await view(job);
        return (await surveyFor(dish, job.course, job.start ?? dish.ds.clock + TABLE.lead)).fix();
      }),

    planRestoration: (job: DishJob, offsets: Look['offsets']): Promise<CommandPlan> =>
      attempt(service, job.deadline, async () => {
        await refuseInWind();
        return planRestoration(await view(job), offsets);
      }),

    /** With `structureAlone`, receivers that may be the cause of the trouble are left out. */
    planEnding: (job: DishJob, mode: EndMode, structureAlone: boolean): Promise<CommandPlan> =>
      attempt(service, job.deadline, async () => planEnding(await view(job, structureAlone), mode)),
  };
}

export const STORE_PATIENCE_MS = 30_000;

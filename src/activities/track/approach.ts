/** Checking a track, and planning the dish's way to it and from it. */
import { wasTakenOver } from '../../devices/ds/takeover.js';
import { readWeather } from '../../devices/weather-sensor.js';
import type { CommandPlan } from '../../domain/command/plan.js';
import type { DishView } from '../../domain/command/row.js';
import { timeFrom } from '../../domain/common/durations.js';
import { DeviceUnreachable, PersonAtDish, WindHold } from '../../domain/common/errors.js';
import { taiFromUnix } from '../../domain/common/time.js';
import { validate } from '../../domain/common/validate.js';
import { refusalOf } from '../../domain/dish/holds.js';
import type { DishMemory } from '../../domain/dish/memory.js';
import { AUTHORITY_VACATED, personAt, type DsState } from '../../domain/dish/state.js';
import type { HeldSession } from '../../domain/dish/ticket.js';
import {
  planEnding,
  planRestoration,
  planRetuning,
  type Tuning,
} from '../../domain/track/approach.js';
import { inWeather, trackRequest, type Course } from '../../domain/track/course.js';
import type { Look } from '../../domain/track/feeding.js';
import type { ScanPath } from '../../domain/track/path.js';
import { RECEIVER_BANDS, type EndMode } from '../../domain/vocabulary.js';
import { courseOf, fixedStartOf } from '../../sky/courses.js';
import { unrefractedWarning } from '../../sky/refraction.js';
import { refuseIfLate, viewDish } from '../command/planning.js';
import { attempt } from '../common/attempt.js';
import { mustServe, type Dependencies } from '../common/dependencies.js';
import { putToHolds, windHold, type Planned, type PlanningJob } from '../dish/holds.js';
import { planWayTo, surveyFor, type Way } from './way-to.js';

export interface CheckedTrack {
  dish: string;
  course: Course;
  /** TAI; left out, as soon as the dish is in place. */
  start?: number;
  tuning?: Tuning;
  lookEvery?: number;
  loadAhead?: number;
  staticOffsets?: 'keep' | 'clear';
  usesSensor?: boolean;
  timeLimit?: number;
}

export interface DishJob {
  dish: string;
  memory: DishMemory;
  deadline: number | null;
}

export interface ApproachJob extends PlanningJob, Way {
  session: HeldSession;
  holdsAuthority: boolean;
}

export function trackActivities(dependencies: Dependencies) {
  const { service, devices, store } = dependencies;
  const view = ({ dish, memory }: DishJob, alone = true): Promise<DishView> =>
    viewDish(dependencies, dish, memory, alone ? { reads: ['DS'] } : {});

  const isVacant = (job: { dish: string; session?: HeldSession }, ds: DsState): Promise<boolean> =>
    wasTakenOver(devices.of(job.dish).DS, ds, job.session?.takenAt);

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
          usesSensor: 'target' in course && !input.refraction && !!devices.site.wind?.weather,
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
        const vacated = hadAuthority && (await isVacant(job, ds));
        const person = personAt(ds) ?? (vacated ? AUTHORITY_VACATED : undefined);
        return putToHolds(
          dependencies,
          job,
          { ds, person, wind, moves: true },
          async (standing, request) => {
            if (person) return { kind: 'failed', reason: person };
            const refusal = refusalOf(standing, request);
            if (refusal) return { kind: 'held', refusal };
            return { kind: 'run', plan: await planWayTo(dependencies, dish, job, isInArray) };
          },
        );
      }),

    fixPath: (
      job: DishJob & Pick<CheckedTrack, 'course' | 'start' | 'usesSensor'>,
    ): Promise<{ path: ScanPath; warnings: string[] }> =>
      attempt(service, job.deadline, async () => {
        const air = job.usesSensor ? await readWeather(devices.site, devices.pool) : undefined;
        const course = air ? inWeather(job.course, air.refraction) : job.course;
        const dish = await view(job);
        const found = await surveyFor(dependencies, dish, course, job.start);
        const { path, warnings } = found.fix();
        const band = RECEIVER_BANDS.find((each) => `B${each}` === dish.ds.indexerPosition);
        const unbent = band ? unrefractedWarning(course, found.elevation.least, band) : [];
        return { path, warnings: [...warnings, ...(air?.warning ? [air.warning] : []), ...unbent] };
      }),

    /** Null for a dish that has left OPERATE. */
    planRetuning: (job: DishJob, tuning: Tuning): Promise<CommandPlan | null> =>
      attempt(service, job.deadline, async () => {
        const dish = await view(job, false);
        if (dish.mode === 'CONFIG') throw new DeviceUnreachable('the dish is still in CONFIG');
        return dish.mode === 'OPERATE' && !dish.ds.stowing ? planRetuning(dish, tuning) : null;
      }),

    planRestoration: (job: DishJob, offsets: Look['offsets']): Promise<CommandPlan> =>
      attempt(service, job.deadline, async () => {
        await refuseInWind();
        return planRestoration(await view(job), offsets);
      }),

    /** With `structureAlone`, receivers that may be the cause of the trouble are left out. */
    planEnding: (
      job: DishJob & { session?: HeldSession },
      mode: EndMode,
      structureAlone: boolean,
    ): Promise<CommandPlan> =>
      attempt(service, job.deadline, async () => {
        const dish = await view(job, structureAlone);
        // A stow would take authority, whoever has had it since.
        if (job.session?.inForce && (await isVacant(job, dish.ds)))
          throw new PersonAtDish(AUTHORITY_VACATED);
        return planEnding(dish, mode);
      }),
  };
}

export const STORE_PATIENCE_MS = 30_000;

/** Lays an observation's scans out in time, from where its dishes are. */
import { isPointing, isStowed, positionOf } from '../../devices/ds/state.js';
import { readWeather } from '../../devices/weather-sensor.js';
import { InputError, NotAllowed } from '../../domain/common/errors.js';
import { isoFromTai, taiFromUnix, taiNow } from '../../domain/common/time.js';
import { describeProblem } from '../../domain/common/validate.js';
import type { LegPlan, Measured } from '../../domain/observation/leg.js';
import type { Constraints } from '../../domain/observation/plan.js';
import { isLoop, type Programme } from '../../domain/observation/programme.js';
import { leastBytes, MOST_BYTES, TOO_LARGE } from '../../domain/observation/size.js';
import type { Weather } from '../../domain/site.js';
import { inWeather } from '../../domain/track/course.js';
import type { ScanPath } from '../../domain/track/path.js';
import { pointAt } from '../../domain/track/points.js';
import type { AzEl } from '../../domain/vocabulary.js';
import { forecast, outsideLst } from '../../sky/forecast.js';
import { nextChance } from '../../sky/next-chance.js';
import { planNextLeg, type ScansLeft } from '../../sky/next-leg.js';
import { pointsOf } from '../../sky/points.js';
import {
  parked,
  timelineContextOf,
  type InitialState,
  type TimelineContext,
} from '../../sky/timeline-context.js';
import { queueOf } from '../../temporal/service.js';
import { attempt } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';
import { readIfPrompt } from '../dish/prompt-reading.js';
import { STORE_PATIENCE_MS } from '../track/approach.js';

type Conditions = Pick<Programme, 'dishes' | 'lead' | 'constraints' | 'endBy' | 'usesSensor'>;
type Rehearsal = Conditions &
  Pick<Programme, 'scans' | 'tunings' | 'warnings' | 'duration' | 'skipUnobservable'>;

export interface LegJob extends Conditions {
  scans: ScansLeft['scans'];
  measured?: Measured;
  /** The dishes wait at the start of this, and a draft of the leg took so long to make. */
  ready?: { at: ScanPath; planningSeconds: number };
}

export interface Rehearsed {
  warnings: string[];
  /** When each scan is expected to start. */
  starts: string[];
  /** For a list that loops: the place in it of each scan that is to be made. */
  order?: number[];
}

const READING_MS = 1000;

/** Of dishes that are all over the sky, only the furthest in each direction can be the last to arrive. */
function furthest(positions: AzEl[]): AzEl[] {
  const ends = (['azimuth', 'elevation'] as const).flatMap((axis) => {
    const sorted = [...positions].sort((a, b) => a[axis] - b[axis]);
    return [...sorted.slice(0, 1), ...sorted.slice(-1)];
  });
  return [...new Set(ends)];
}

const bentBy =
  ({ refraction }: { refraction?: Weather }) =>
  ({ course, reference, ...scan }: LegJob['scans'][number]): LegJob['scans'][number] => ({
    ...scan,
    course: inWeather(course, refraction),
    reference: reference && { ...reference, course: inWeather(reference.course, refraction) },
  });

export function legActivities(dependencies: Dependencies) {
  const { service, devices, store } = dependencies;

  const intentOf = <Job extends Conditions>({ dishes, endBy, ...rest }: Job) => ({
    ...rest,
    dishCount: dishes.length,
    endBy: endBy === null ? undefined : taiFromUnix(endBy / 1000),
  });

  async function initialStateOf(dishes: string[], context: TimelineContext): Promise<InitialState> {
    const own = dishes.filter((dish) => queueOf(service, dish) === service.taskQueue);
    const answers = await Promise.all(
      own.map((dish) => readIfPrompt(dependencies, dish, READING_MS)),
    );
    const readings = answers.filter((now) => now !== undefined);
    const positions = furthest(readings.flatMap((now) => positionOf(now) ?? []));
    if (positions.length === 0) return parked(context);
    const { startUp, bandChange } = context.estimates;
    const isCold = readings.some((now) => isStowed(now) || now.find('lowPower'));
    return {
      positions,
      setUpSeconds: isCold ? startUp : readings.every(isPointing) ? 0 : bandChange,
    };
  }

  async function waitingAt(path: ScanPath, { location }: TimelineContext): Promise<InitialState> {
    const [, azimuth, elevation] = pointAt((await pointsOf(path, store, location)).slice(0, 1), 0);
    return { positions: [{ azimuth, elevation }], setUpSeconds: 0 };
  }

  return {
    /** Throws, before anything moves, unless the whole observation can be made from `start`. */
    rehearseProgramme: (programme: Rehearsal, start: number): Promise<Rehearsed> =>
      attempt(service, start + STORE_PATIENCE_MS, async () => {
        const intent = intentOf(programme);
        const context = timelineContextOf(store, devices.site, programme.dishes);
        const initial = await initialStateOf(programme.dishes, context);
        const from = taiFromUnix(start / 1000);
        const { slots, problems, warnings } = await forecast(intent, from, context, initial);
        const made = slots.map(({ scan }) => scan);
        if (leastBytes({ ...programme, scans: made }) > MOST_BYTES) throw new InputError(TOO_LARGE);
        if (problems.length === 0)
          return {
            order: isLoop(intent) ? made.map((scan) => intent.scans.indexOf(scan)) : undefined,
            warnings: [...(programme.warnings ?? []), ...warnings]
              .slice(0, 10)
              .map(describeProblem),
            starts: slots.map((slot) => isoFromTai(slot.start)),
          };
        const chance = await nextChance(intent, from, context, initial);
        const remedy = chance === undefined ? '' : `; it could start at ${isoFromTai(chance)}`;
        throw new NotAllowed(problems.slice(0, 5).map(describeProblem).join('; ') + remedy);
      }),

    /** Why an observation may not start at `time`, in Unix milliseconds. */
    checkLst: (range: Constraints['lst'], dishes: string[], time: number): Promise<string | null> =>
      attempt(service, null, () => {
        const context = timelineContextOf(store, devices.site, dishes);
        const [problem] = outsideLst(taiFromUnix(time / 1000), context, range);
        return Promise.resolve(problem?.message ?? null);
      }),

    /** A draft, to send the dishes to its start; or, once they are `ready`, the leg itself. */
    planLeg: ({ scans, ready, measured, ...conditions }: LegJob): Promise<LegPlan> =>
      attempt(service, Date.now() + STORE_PATIENCE_MS, async () => {
        const context = timelineContextOf(store, devices.site, conditions.dishes);
        // A draft counts no time for setting up, so that no scan is given up on a guess.
        const initial = ready
          ? await waitingAt(ready.at, context)
          : { ...(await initialStateOf(conditions.dishes, context)), setUpSeconds: 0 };
        const air = conditions.usesSensor
          ? await readWeather(devices.site, devices.pool)
          : undefined;
        const began = taiNow();
        // The dishes settle during the lead.
        const now = ready ? began + ready.planningSeconds - context.drives.settling : began;
        const left = {
          ...intentOf(conditions),
          scans: air ? scans.map(bentBy(air)) : scans,
          measured,
        };
        const planned = await planNextLeg(left, now, context, initial);
        // Of a draft, only the first scan is acted on, and the rest would only fill the history.
        if (!ready) planned.leg?.scans.splice(1);
        return { ...planned, warning: air?.warning, planningSeconds: taiNow() - began };
      }),
  };
}

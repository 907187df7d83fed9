/** Lays an observation's scans out in time, from where its dishes are. */
import { isPointing, isStowed, positionOf } from '../../devices/ds/state.js';
import { NotAllowed } from '../../domain/common/errors.js';
import { isoFromTai, taiFromUnix, taiNow } from '../../domain/common/time.js';
import { describeProblem } from '../../domain/common/validate.js';
import type { LegPlan, Measured } from '../../domain/observation/leg.js';
import type { Programme } from '../../domain/observation/programme.js';
import type { ScanPath } from '../../domain/track/path.js';
import { pointAt } from '../../domain/track/points.js';
import type { AzEl } from '../../domain/vocabulary.js';
import { forecast, nextChance } from '../../sky/forecast.js';
import type { Intent } from '../../sky/intent.js';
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

type Conditions = Pick<Programme, 'dishes' | 'lead' | 'constraints' | 'endBy'>;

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

export function legActivities(dependencies: Dependencies) {
  const { service, devices, store } = dependencies;

  const intentOf = ({ dishes, lead, constraints, endBy }: Conditions): Omit<Intent, 'scans'> => ({
    lead,
    constraints,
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
    rehearseProgramme: (
      programme: Conditions & Pick<Programme, 'scans' | 'warnings'>,
      start: number,
    ): Promise<Rehearsed> =>
      attempt(service, start + STORE_PATIENCE_MS, async () => {
        const intent = { ...intentOf(programme), scans: programme.scans };
        const context = timelineContextOf(store, devices.site, programme.dishes);
        const initial = await initialStateOf(programme.dishes, context);
        const from = taiFromUnix(start / 1000);
        const { slots, problems, warnings } = await forecast(intent, from, context, initial);
        if (problems.length === 0)
          return {
            warnings: [...(programme.warnings ?? []), ...warnings]
              .slice(0, 10)
              .map(describeProblem),
            starts: slots.map((slot) => isoFromTai(slot.start)),
          };
        const chance = await nextChance(intent, from, context);
        const remedy = chance === undefined ? '' : `; it could start at ${isoFromTai(chance)}`;
        throw new NotAllowed(problems.slice(0, 5).map(describeProblem).join('; ') + remedy);
      }),

    /** A draft, to send the dishes to its start; or, once they are `ready`, the leg itself. */
    planLeg: ({ scans, ready, measured, ...conditions }: LegJob): Promise<LegPlan> =>
      attempt(service, Date.now() + STORE_PATIENCE_MS, async () => {
        const context = timelineContextOf(store, devices.site, conditions.dishes);
        // A draft counts no time for setting up, so that no scan is given up on a guess.
        const initial = ready
          ? await waitingAt(ready.at, context)
          : { ...(await initialStateOf(conditions.dishes, context)), setUpSeconds: 0 };
        const began = taiNow();
        // The dishes settle during the lead.
        const now = ready ? began + ready.planningSeconds - context.drives.settling : began;
        const left = { ...intentOf(conditions), scans, measured };
        const planned = await planNextLeg(left, now, context, initial);
        return { ...planned, planningSeconds: taiNow() - began };
      }),
  };
}

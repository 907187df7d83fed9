/** The activities of an observation that began under release 0.1.0. */
import { taiFromUnix } from '../../domain/common/time.js';
import type { Programme } from '../../domain/release-0.1/orders.js';
import type { Course } from '../../domain/track/course.js';
import { place } from '../../sky/placement.js';
import { settingOf } from '../../sky/setting.js';
import { attempt } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';
import type { CurrentActivities } from '../index.js';
import { STORE_PATIENCE_MS } from '../track/approach.js';

const RISING = { stepMs: 30_000, mostMs: 900_000 };

const tai = (milliseconds: number): number => taiFromUnix(milliseconds / 1000);

export function oldObservingActivities(
  current: CurrentActivities,
  { service, devices, store }: Dependencies,
) {
  return {
    async checkObservation(request: unknown, submittedAt: number): Promise<Programme> {
      const { scans, tunings, ...rest } = await current.admitObservation(request, submittedAt);
      const tuned = scans.map((scan) => ({
        ...scan,
        tuning: tunings[scan.tuning] ?? { band: '1' as const },
      }));
      return { ...rest, scans: tuned };
    },

    async rehearse(programme: Programme, start: number): Promise<string[]> {
      const scans = programme.scans.map((scan, tuning) => ({ ...scan, tuning }));
      return (await current.rehearseProgramme({ ...programme, scans }, start)).warnings;
    },

    /** Why a scan cannot be made now, if it cannot, and when it can if that is soon. */
    checkScan: (
      course: Course,
      { constraints, endBy, lead }: Pick<Programme, 'constraints' | 'endBy'> & { lead: number },
      now: number,
    ): Promise<{ reason: string; until?: number } | null> =>
      attempt(service, now + STORE_PATIENCE_MS, async () => {
        const limits = { constraints, endBy: endBy === null ? undefined : tai(endBy) };
        const setting = settingOf(store, devices.site);
        const problemsAt = async (time: number): Promise<string> =>
          (await place({ course }, tai(time) + lead, 0, limits, setting)).problems.join('; ');
        const reason = await problemsAt(now);
        if (!reason) return null;
        for (let until = now + RISING.stepMs; until <= now + RISING.mostMs; until += RISING.stepMs)
          if (!(await problemsAt(until))) return { reason, until };
        return { reason };
      }),
  };
}

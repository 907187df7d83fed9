/** A plan's scans and conditions, ready to be laid out in time. */
import {
  dishesMeant,
  type Constraints,
  type ParsedObservation,
} from '../domain/observation/plan.js';
import type { Programme, Scan } from '../domain/observation/programme.js';
import type { Site, SkySettings } from '../domain/site.js';
import type { Tuning } from '../domain/track/approach.js';
import { courseOf, nameOf, skyCourseOf, type Tables } from './courses.js';

export interface Intent {
  scans: Scan[];
  dishCount: number;
  /** As the plan gives it. */
  lead?: number;
  constraints?: Constraints;
  /** TAI. */
  endBy?: number;
}

export async function scansOf(
  plan: Pick<ParsedObservation, 'scans' | 'band' | 'receiver'> & SkySettings,
  tables: Tables,
  site: SkySettings,
): Promise<Pick<Programme, 'scans' | 'tunings'>> {
  const scans: Scan[] = [];
  const tunings: Tuning[] = [];
  const known = new Map<string, number>();
  const usual = JSON.stringify(plan.receiver);
  for (const scan of plan.scans) {
    const band = scan.band ?? plan.band ?? '1';
    const own = JSON.stringify(scan.receiver ?? null);
    const key = `${band} ${!scan.receiver || own === usual ? '' : own}`;
    const tuning =
      known.get(key) ?? tunings.push({ band, receiver: scan.receiver ?? plan.receiver }) - 1;
    known.set(key, tuning);

    const course = await courseOf(scan, tables, plan, site);
    const { target, scanningDishes: except } = scan;
    const reference = except && {
      except,
      course: skyCourseOf({ target, duration: course.duration }, plan, site),
    };
    const name = scan.name ?? nameOf(reference?.course ?? course);
    scans.push({ name, scanId: scan.scanId, course, tuning, reference });
  }
  return { scans, tunings };
}

export async function intentOf(
  plan: ParsedObservation,
  tables: Tables,
  site: Partial<Site>,
  endBy?: number,
): Promise<Intent & Pick<Programme, 'tunings'>> {
  const { lead, constraints } = plan;
  const dishCount = dishesMeant(plan.dishes, site).length;
  return { ...(await scansOf(plan, tables, site)), dishCount, lead, constraints, endBy };
}

/** A plan's scans and conditions, ready to be laid out in time. */
import {
  dishesMeant,
  type Constraints,
  type ParsedObservation,
} from '../domain/observation/plan.js';
import type { Programme, Scan } from '../domain/observation/programme.js';
import type { Site, SkySettings } from '../domain/site.js';
import { tuningsOf } from '../domain/observation/tunings.js';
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
  plan: Pick<ParsedObservation, 'scans' | 'band' | 'receiver' | 'noiseDiode'> & SkySettings,
  tables: Tables,
  site: Partial<Site>,
): Promise<Pick<Programme, 'scans' | 'tunings' | 'warnings'>> {
  const scans: Scan[] = [];
  const { tunings, places, warnings } = tuningsOf(plan, site);
  for (const [index, scan] of plan.scans.entries()) {
    const course = await courseOf(scan, tables, plan, site);
    const { target, properMotion, scanningDishes: except } = scan;
    const reference = except && {
      except,
      course: skyCourseOf({ target, properMotion, duration: course.duration }, plan, site),
    };
    const name = scan.name ?? nameOf(reference?.course ?? course);
    scans.push({ name, scanId: scan.scanId, course, tuning: places[index] ?? 0, reference });
  }
  return { scans, tunings, warnings };
}

export async function intentOf(
  plan: ParsedObservation,
  tables: Tables,
  site: Partial<Site>,
  endBy?: number,
): Promise<Intent & Pick<Programme, 'tunings' | 'warnings'>> {
  const { lead, constraints } = plan;
  const dishCount = dishesMeant(plan.dishes, site).length;
  return { ...(await scansOf(plan, tables, site)), dishCount, lead, constraints, endBy };
}

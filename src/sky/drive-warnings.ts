/** A dish falls behind where its course is quicker than its drives. */
import { ARCSEC_PER_DEGREE, RADIANS_PER_DEGREE } from '../domain/limits.js';
import type { Drives } from '../domain/site.js';
import { nameOf, type Course } from '../domain/track/course.js';
import { cyclesOf, offsetAt, type Pattern } from '../domain/track/pattern.js';
import { rateWarnings } from '../domain/track/points.js';
import type { AzEl } from '../domain/vocabulary.js';
import type { Survey } from './survey.js';

const SAMPLES_IN_A_CYCLE = 100;
const AXES = ['azimuth', 'elevation'] as const;

/** In °/s and °/s². A pattern is at its sharpest in its first two cycles, or its last two. */
export function demandsOf(
  pattern: Pattern,
  seconds: number,
  elevation: number,
): { rate: AzEl; acceleration: AzEl } {
  const steps = Math.ceil(Math.max(1, cyclesOf(pattern, seconds)) * SAMPLES_IN_A_CYCLE);
  const edge = 2 * SAMPLES_IN_A_CYCLE;
  const interval = seconds / steps;
  const peaks = { rate: { azimuth: 0, elevation: 0 }, acceleration: { azimuth: 0, elevation: 0 } };
  const raise = (peak: AzEl, along: (axis: 0 | 1) => number): void => {
    const degrees = (axis: 0 | 1): number => Math.abs(along(axis)) / ARCSEC_PER_DEGREE;
    // The sky's axes may lie any way across the dish's.
    const anyWay = pattern.axes === 'sky' ? Math.hypot(degrees(0), degrees(1)) : 0;
    const across = Math.max(degrees(0), anyWay) / Math.cos(elevation * RADIANS_PER_DEGREE);
    peak.azimuth = Math.max(peak.azimuth, across);
    peak.elevation = Math.max(peak.elevation, degrees(1), anyWay);
  };
  for (
    let step = 1;
    step < steps;
    step = step === edge ? Math.max(step + 1, steps - edge) : step + 1
  ) {
    const at = (shift: number) => offsetAt(pattern, (step + shift) / steps, seconds);
    const [before, now, after] = [at(-1), at(0), at(1)];
    raise(peaks.rate, (axis) => (after[axis] - now[axis]) / interval);
    raise(
      peaks.acceleration,
      (axis) => (before[axis] - 2 * now[axis] + after[axis]) / interval ** 2,
    );
  }
  return peaks;
}

export function driveWarnings(
  course: Course,
  { rates, accelerations, elevation }: Survey,
  drives: Drives,
): string[] {
  const pattern =
    'target' in course && course.pattern
      ? demandsOf(course.pattern, course.duration, elevation.most)
      : undefined;
  const rateIn = (axis: keyof AzEl): number => rates[axis] + (pattern?.rate[axis] ?? 0);
  const tooFast = rateWarnings(
    { azimuth: rateIn('azimuth'), elevation: rateIn('elevation') },
    { azimuth: drives.azimuth.rate, elevation: drives.elevation.rate },
  ).map((warning) => `${nameOf(course)}: ${warning}, so the dish will fall behind`);
  const tooSharp = AXES.flatMap((axis) => {
    const needed = accelerations[axis] + (pattern?.acceleration[axis] ?? 0);
    const { acceleration } = drives[axis];
    return needed > acceleration * 1.001
      ? `${pattern ? 'its pattern' : nameOf(course)} needs up to ${Number(needed.toPrecision(3))}°/s² in ${axis}, above the drive's ${acceleration}°/s², so the dish will be off source at the turns${pattern ? '; give it longer' : ''}`
      : [];
  });
  return [...tooFast, ...tooSharp];
}

/** A dish falls behind where its course is quicker than its drives. */
import { ARCSEC_PER_DEGREE, RADIANS_PER_DEGREE } from '../domain/limits.js';
import type { Drives } from '../domain/site.js';
import type { Course } from '../domain/track/course.js';
import { cyclesOf, offsetAt, type Pattern } from '../domain/track/pattern.js';
import type { AzEl } from '../domain/vocabulary.js';
import { nameOf } from './courses.js';
import type { Survey } from './survey.js';

const SAMPLES_IN_A_CYCLE = 100;

/** In °/s² on the sky. A pattern is at its sharpest in its first two cycles, or its last two. */
function sharpest(pattern: Pattern, seconds: number): AzEl {
  const steps = Math.ceil(Math.max(1, cyclesOf(pattern, seconds)) * SAMPLES_IN_A_CYCLE);
  const edge = 2 * SAMPLES_IN_A_CYCLE;
  const scale = (steps / seconds) ** 2 / ARCSEC_PER_DEGREE;
  const peak = { azimuth: 0, elevation: 0 };
  for (
    let step = 1;
    step < steps;
    step = step === edge ? Math.max(step + 1, steps - edge) : step + 1
  ) {
    const at = (shift: number) => offsetAt(pattern, (step + shift) / steps, seconds);
    const [before, now, after] = [at(-1), at(0), at(1)];
    const along = (axis: 0 | 1): number =>
      Math.abs(before[axis] - 2 * now[axis] + after[axis]) * scale;
    // The sky's axes may lie any way across the dish's.
    const anyWay = pattern.axes === 'sky' ? Math.hypot(along(0), along(1)) : 0;
    peak.azimuth = Math.max(peak.azimuth, along(0), anyWay);
    peak.elevation = Math.max(peak.elevation, along(1), anyWay);
  }
  return peak;
}

export function driveWarnings(
  course: Course,
  { rates, elevation }: Survey,
  drives: Drives,
): string[] {
  const needs =
    'target' in course && course.pattern ? sharpest(course.pattern, course.duration) : undefined;
  if (needs) needs.azimuth /= Math.cos(elevation.most * RADIANS_PER_DEGREE);
  const rounded = (value: number): number => Number(value.toPrecision(3));
  return (['azimuth', 'elevation'] as const).flatMap((axis) => {
    const { rate, acceleration } = drives[axis];
    return [
      rates &&
        rates[axis] > rate &&
        `${nameOf(course)} moves in ${axis} at a rate of up to ${rounded(rates[axis])}°/s, above the drive's ${rate}°/s, so the dish will fall behind`,
      needs &&
        needs[axis] > acceleration &&
        `its pattern needs up to ${rounded(needs[axis])}°/s² in ${axis}, above the drive's ${acceleration}°/s², so the dish will be off source at the turns; give it longer`,
    ].filter((warning) => typeof warning === 'string');
  });
}

/** A quick test of a start time, by elevations alone. It rules out only what the timeline surely would. */
import { ARCSEC_PER_DEGREE, ELEVATION } from '../domain/limits.js';
import { reachOf } from '../domain/track/pattern.js';
import { ephemeris } from './horizon.js';
import { changeSeconds, leadSeconds, longestSlew, type Intent } from './intent.js';
import type { TimelineContext } from './timeline-context.js';
import { fastestRise } from './survey.js';

const SAMPLE_SECONDS = 3600;
const MOST_SCANS = 20;

/** Seconds from `start` for which some target is sure to be out of bounds; 0 if none is. */
export function blockedFor(intent: Intent, context: TimelineContext): (start: number) => number {
  const { location } = context;
  const { min = 0, max = 90 } = intent.constraints?.elevation ?? {};
  const lead = leadSeconds(intent, context) + 2;
  const longestMove = lead + changeSeconds(intent, context) + 2 * longestSlew(context);

  const tests: ((start: number) => number)[] = [];
  let offset = 0;
  for (const [index, { course }] of intent.scans.slice(0, MOST_SCANS).entries()) {
    if ('fixedStart' in course && course.fixedStart !== undefined) break;
    if ('target' in course && fastestRise(course, 90) > 0) {
      const at = ephemeris(course.target, location, course);
      const { least, most } = reachOf(course.pattern);
      // Its pattern may lift it or lower it, and it may start this much later than its offset.
      const reach = Math.max(most[1], -least[1]) / ARCSEC_PER_DEGREE;
      const leeway = lead + index * longestMove;
      const low = Math.max(min, ELEVATION.min);
      const steps = Math.ceil(course.duration / SAMPLE_SECONDS);
      for (let step = 0; step <= steps; step++) {
        const after = offset + (course.duration * step) / steps;
        tests.push((start) => {
          const { elevation } = at(start + after);
          const toRise = (low - elevation - reach) / fastestRise(course, low);
          return Math.max(toRise, (elevation - max - reach) / fastestRise(course, 90)) - leeway;
        });
      }
    }
    offset += course.duration;
  }
  return (start) => {
    for (const test of tests) {
      const seconds = test(start);
      if (seconds > 0) return seconds;
    }
    return 0;
  };
}

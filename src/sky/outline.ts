/** A quick test of a start time, by elevations alone. It rules out only what the timeline surely would. */
import { ARCSEC_PER_DEGREE, AZIMUTH, ELEVATION } from '../domain/limits.js';
import { reachOf } from '../domain/track/pattern.js';
import { ephemeris } from './horizon.js';
import { changeSeconds, leadSeconds, type Intent } from './intent.js';
import type { TimelineContext } from './timeline-context.js';
import { FASTEST_RISE } from './survey.js';

const SAMPLE_SECONDS = 3600;
const MOST_SCANS = 20;
/** Degrees: more than a satellite near the horizon rises while a start is rounded. */
const SATELLITE_LEEWAY = 2;

/** Seconds from `start` for which some target is sure to be out of bounds; 0 if none is. */
export function blockedFor(intent: Intent, context: TimelineContext): (start: number) => number {
  const { location, drives } = context;
  const { min = 0, max = 90 } = intent.constraints?.elevation ?? {};
  const lead = leadSeconds(intent, context) + 2;
  const longestMove =
    lead +
    changeSeconds(intent, context) +
    drives.settling +
    2 *
      Math.max(
        (AZIMUTH.max - AZIMUTH.min) / drives.azimuth.rate,
        ELEVATION.max / drives.elevation.rate,
      );

  const tests: ((start: number) => number)[] = [];
  let offset = 0;
  for (const [index, { course }] of intent.scans.slice(0, MOST_SCANS).entries()) {
    if ('fixedStart' in course && course.fixedStart !== undefined) break;
    if ('target' in course && course.target.frame !== 'tle') {
      const at = ephemeris(course.target, location, course);
      const { least, most } = reachOf(course.pattern);
      // It may start this much later than its offset, and its pattern may lift it or lower it.
      const leeway =
        FASTEST_RISE * (lead + index * longestMove) +
        Math.max(most[1], -least[1]) / ARCSEC_PER_DEGREE;
      const steps = Math.ceil(course.duration / SAMPLE_SECONDS);
      for (let step = 0; step <= steps; step++) {
        const after = offset + (course.duration * step) / steps;
        tests.push((start) => {
          const { elevation } = at(start + after);
          return (
            (Math.max(Math.max(min, ELEVATION.min) - elevation, elevation - max) - leeway) /
            FASTEST_RISE
          );
        });
      }
    } else if ('target' in course && index === 0 && !course.pattern) {
      const at = ephemeris(course.target, location, course);
      tests.push((start) =>
        ELEVATION.min - at(start + lead).elevation > SATELLITE_LEEWAY ? 1 : 0,
      );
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

/** Where the dish should point, pattern included. */
import { clamp } from '../domain/common/numbers.js';
import { ARCSEC_PER_DEGREE } from '../domain/limits.js';
import type { Location } from '../domain/site.js';
import type { SkyCourse } from '../domain/track/course.js';
import { offsetAt } from '../domain/track/pattern.js';
import { elementsAt, type Target } from '../domain/track/target.js';
import { ephemeris, type Ephemeris } from './horizon.js';
import { radioRefraction } from './refraction.js';
import { displaced, offsetFrom } from './vectors.js';

const NUDGE_DEGREES = 0.01;

/** Something that lies due north of the target, in its own frame. */
function northOf(target: Target): Target {
  if (!('longitude' in target)) return { name: '', frame: 'radec', longitude: 0, latitude: 90 };
  return { ...target, latitude: target.latitude + NUDGE_DEGREES };
}

/** A satellite keeps the elements that are nearest to the start, so that its track has no jump. */
export function pinned(course: SkyCourse, start: number): SkyCourse {
  const { target } = course;
  if (target.frame !== 'tle') return course;
  const elements = elementsAt(target, start);
  return { ...course, target: { name: target.name, frame: 'tle', elements } };
}

export function aimOf(given: SkyCourse, location: Location, start: number): Ephemeris {
  const course = pinned(given, start);
  const { target, pattern, duration, dut1, refraction } = course;
  if (!pattern) return ephemeris(target, location, course);
  // An offset on the sky is refracted along with the target.
  const isOnSky = pattern.axes === 'sky' && target.frame !== 'azel';
  const centre = ephemeris(target, location, isOnSky ? { dut1 } : course);
  const north = isOnSky && ephemeris(northOf(target), location, { dut1 });
  const bend = isOnSky && refraction && radioRefraction(refraction);
  return (tai) => {
    const at = centre(tai);
    let [across, up] = offsetAt(pattern, clamp((tai - start) / duration, 0, 1), duration);
    if (north) {
      const [x, y] = offsetFrom(at, north(tai));
      const length = Math.hypot(x, y);
      // With north up, east is to the left, where the azimuth is less.
      [across, up] = [(up * x - across * y) / length, (up * y + across * x) / length];
    }
    const [azimuth, elevation] = displaced(
      at.azimuth,
      at.elevation,
      across / ARCSEC_PER_DEGREE,
      up / ARCSEC_PER_DEGREE,
    );
    return { azimuth, elevation: bend ? bend(elevation) : elevation };
  };
}

import { ARCSEC_PER_DEGREE, RADIANS_PER_DEGREE } from '../domain/limits.js';
import type { Weather } from '../domain/site.js';
import type { Course } from '../domain/track/course.js';
import type { ReceiverBand } from '../domain/vocabulary.js';

/** The model does not hold near the horizon, where no dish points; the bending is held at this value. */
const LOWEST_DEGREES = 3;

/** Turns a true elevation into the one at which radio waves arrive: A tan z + B tan³ z, after Green (1987). */
export function radioRefraction({
  temperature,
  pressure,
  humidity,
}: Weather): (elevation: number) => number {
  const kelvin = temperature + 273.15;
  const share = humidity / 100;
  const saturation =
    10 ** ((0.7859 + 0.03477 * temperature) / (1 + 0.00412 * temperature)) *
    (1 + pressure * (4.5e-6 + 6e-10 * temperature ** 2));
  const vapour = (share * saturation) / (1 - ((1 - share) * saturation) / pressure);
  // Rueger (2002).
  const refractivity = (77.689e-6 * pressure - (6.3938e-6 - 0.375463 / kelvin) * vapour) / kelvin;
  const heightRatio = 4.4474e-6 * kelvin * (1 - 0.0074 * vapour);
  const [a, b] = [
    refractivity * (1 - heightRatio),
    -refractivity * (heightRatio - refractivity / 2),
  ];

  const bending = (observed: number): number => {
    const tangent = 1 / Math.tan(Math.max(observed, LOWEST_DEGREES) * RADIANS_PER_DEGREE);
    return (a * tangent + b * tangent ** 3) / RADIANS_PER_DEGREE;
  };
  return (elevation) => elevation + bending(elevation + bending(elevation + bending(elevation)));
}

/** A dry day on the Karoo. */
const USUAL_WEATHER = { temperature: 15, pressure: 900, humidity: 30 };
/** Arcseconds at half power, as 1.2 λ/D at the top of each band. */
const BEAM_WIDTHS = { 1: 4710, 2: 2810, 3: 1620, 4: 955, '5a': 582, '5b': 321 };

export function unrefractedWarning(course: Course, lowest: number, band: ReceiverBand): string[] {
  if ('table' in course || course.target.frame === 'azel' || course.refraction) return [];
  const error = (radioRefraction(USUAL_WEATHER)(lowest) - lowest) * ARCSEC_PER_DEGREE;
  const beam = BEAM_WIDTHS[band];
  if (error <= beam / 10) return [];
  return [
    `no refraction is applied, so at ${lowest.toFixed(0)}° the dish points about ${error.toFixed(0)}″ below ${course.target.name}, which is ${((100 * error) / beam).toFixed(0)}% of band ${band}'s beam; give refraction here or in the site file, or name the site's weather sensor`,
  ];
}

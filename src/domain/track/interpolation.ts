import type { Interpolation } from '../models/ds.js';
import type { AzEl, Pointing } from '../vocabulary.js';

/** A stretch of a track, between `from` and `to`, with its neighbours where it has them. */
export interface Segment {
  before?: Pointing;
  from: Pointing;
  to: Pointing;
  after?: Pointing;
}

type Axis = 1 | 2;

export function interpolate(segment: Segment, time: number, method: Interpolation): AzEl {
  const along = method === 'Spline' ? spline : polynomial;
  return { azimuth: along(segment, time, 1), elevation: along(segment, time, 2) };
}

/** A cubic Hermite spline, its slopes taken from the parabola through each point's neighbours. */
function spline({ before, from, to, after }: Segment, time: number, axis: Axis): number {
  const span = to[0] - from[0];
  const chord = (to[axis] - from[axis]) / span;
  const slopeBeside = (end: Pointing, outer: Pointing): number => {
    const outerSpan = Math.abs(outer[0] - end[0]);
    const outerChord = (outer[axis] - end[axis]) / (outer[0] - end[0]);
    return (chord * outerSpan + outerChord * span) / (span + outerSpan);
  };
  const inner = [before && slopeBeside(from, before), after && slopeBeside(to, after)];
  // At an end of the table, the same parabola gives the slope that has no neighbour.
  const start = inner[0] ?? 2 * chord - (inner[1] ?? chord);
  const end = inner[1] ?? 2 * chord - start;
  const u = (time - from[0]) / span;
  return (
    from[axis] +
    span * u * (start + u * (3 * chord - 2 * start - end + u * (start + end - 2 * chord)))
  );
}

/** The polynomial through up to four points, which is what Newton's method finds. */
function polynomial({ before, from, to, after }: Segment, time: number, axis: Axis): number {
  const points = [before, from, to, after].filter((point) => point !== undefined);
  return points.reduce(
    (sum, point) =>
      sum +
      points.reduce(
        (term, other) =>
          other === point ? term : (term * (time - other[0])) / (point[0] - other[0]),
        point[axis],
      ),
    0,
  );
}

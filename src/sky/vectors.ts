import { RADIANS_PER_DEGREE } from '../domain/limits.js';
import type { AzEl } from '../domain/vocabulary.js';

export type Vector = readonly [x: number, y: number, z: number];

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const scaled = (a: Vector, factor: number): Vector => [
  a[0] * factor,
  a[1] * factor,
  a[2] * factor,
];
export const unit = (a: Vector): Vector => scaled(a, 1 / Math.sqrt(dot(a, a)));

/** a + factor × b */
export const plus = (a: Vector, b: Vector, factor = 1): Vector => [
  a[0] + factor * b[0],
  a[1] + factor * b[1],
  a[2] + factor * b[2],
];

export function direction(longitude: number, latitude: number): Vector {
  const [around, up] = [longitude * RADIANS_PER_DEGREE, latitude * RADIANS_PER_DEGREE];
  return [Math.cos(up) * Math.cos(around), Math.cos(up) * Math.sin(around), Math.sin(up)];
}

/** Degrees; the longitude is from 0 to 360. */
export function anglesOf([x, y, z]: Vector): [longitude: number, latitude: number] {
  return [
    (Math.atan2(y, x) / RADIANS_PER_DEGREE + 360) % 360,
    Math.atan2(z, Math.hypot(x, y)) / RADIANS_PER_DEGREE,
  ];
}

export function degreesBetween(a: Vector, b: Vector): number {
  return Math.acos(Math.min(1, Math.max(-1, dot(unit(a), unit(b))))) / RADIANS_PER_DEGREE;
}

/** Moves along the great circle that leaves with these offsets, in degrees on the sky. */
export function displaced(
  longitude: number,
  latitude: number,
  across: number,
  up: number,
): [longitude: number, latitude: number] {
  const distance = Math.hypot(across, up);
  if (distance === 0) return [longitude, latitude];
  const heading = plus(
    scaled(direction(longitude + 90, 0), across),
    direction(longitude, latitude + 90),
    up,
  );
  const angle = distance * RADIANS_PER_DEGREE;
  return anglesOf(
    plus(
      scaled(direction(longitude, latitude), Math.cos(angle)),
      heading,
      Math.sin(angle) / distance,
    ),
  );
}

/** The offsets, in degrees on the sky, that `displaced` needs to get from `centre` to `point`. */
export function offsetFrom(centre: AzEl, point: AzEl): [across: number, up: number] {
  const { azimuth, elevation } = centre;
  const seen = direction(point.azimuth, point.elevation);
  const across = dot(seen, direction(azimuth + 90, 0));
  const up = dot(seen, direction(azimuth, elevation + 90));
  const sine = Math.hypot(across, up);
  const scale = Math.atan2(sine, dot(seen, direction(azimuth, elevation))) / (sine || 1);
  return [(across * scale) / RADIANS_PER_DEGREE, (up * scale) / RADIANS_PER_DEGREE];
}

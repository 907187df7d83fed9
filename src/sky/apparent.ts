/** Where a target is seen from the Earth's centre, on the true equator of date. */
import {
  AstroTime,
  BaryState,
  Body,
  C_AUDAY,
  GeoVector,
  RotateVector,
  Rotation_EQJ_EQD,
  SiderealTime,
  Vector as Place,
  type RotationMatrix,
  type StateVector,
} from 'astronomy-engine';
import type { Target } from '../domain/track/target.js';
import { direction, dot, plus, scaled, unit, type Vector } from './vectors.js';

export const DAY_SECONDS = 86_400;
export const SIDEREAL_DEGREES_PER_SECOND = (360 * 1.0027378119113546) / DAY_SECONDS;

/** J2000 is at noon TT, and the SKA epoch at midnight TAI. */
const J2000_TAI = 43_200 - 32.184;
const SUN_SCHWARZSCHILD_AU = 1.97412574e-8;
const STAR_DISTANCE_AU = 1e12;

/** The galactic axes in the ICRS, as Hipparcos defines them. */
const GALACTIC_AXES: readonly [Vector, Vector, Vector] = [
  [-0.0548755604162154, -0.873437090234885, -0.4838350155487132],
  [0.4941094278755837, -0.4448296299600112, 0.746982244497219],
  [-0.8676661490190047, -0.1980763734312015, 0.4559837761750669],
];

export interface Apparent {
  /** In AU. */
  place: Vector;
  /** Greenwich sidereal time in degrees, less the turn of the Earth since J2000. */
  equinox: number;
}

export type Celestial = Exclude<Target, { frame: 'tle' }>;
type Star = Extract<Target, { longitude: number }>;

/** The place changes slowly, so it is computed this often, and interpolated. */
const NODE_SECONDS = 600;
const MOST_NODES = 20_000;
const MAS = Math.PI / 180 / 3_600_000;
const JULIAN_YEAR_DAYS = 365.25;

/** What is the same for every target at one time. It is the costly part, and so is kept. */
interface Node {
  time: AstroTime;
  toDate: RotationMatrix;
  equinox: number;
  earth: StateVector;
  sun: StateVector;
  bodies: Partial<Record<string, Place>>;
}

const nodes = new Map<number, Node>();

function nodeOf(index: number): Node {
  const known = nodes.get(index);
  if (known) return known;
  const time = AstroTime.FromTerrestrialTime((index * NODE_SECONDS - J2000_TAI) / DAY_SECONDS);
  const node = {
    time,
    toDate: Rotation_EQJ_EQD(time),
    // The library guesses UT1. Taking its turn of the Earth out lets the caller put the true one in.
    equinox: SiderealTime(time) * 15 - SIDEREAL_DEGREES_PER_SECOND * time.ut * DAY_SECONDS,
    earth: BaryState(Body.Earth, time),
    sun: BaryState(Body.Sun, time),
    bodies: {},
  };
  if (nodes.size > MOST_NODES) nodes.clear();
  nodes.set(index, node);
  return node;
}

export function apparentPlaces(target: Celestial): (tai: number) => Apparent {
  const nodeAt = (index: number): Apparent => compute(target, nodeOf(index));
  let near: { index: number; nodes: [Apparent, Apparent, Apparent] } | undefined;
  return (tai) => {
    const index = Math.round(tai / NODE_SECONDS);
    if (near?.index !== index)
      near = { index, nodes: [nodeAt(index - 1), nodeAt(index), nodeAt(index + 1)] };
    const [before, middle, after] = near.nodes;
    const u = tai / NODE_SECONDS - index;
    const place = plus(
      plus(scaled(middle.place, 1 - u * u), before.place, (u * (u - 1)) / 2),
      after.place,
      (u * (u + 1)) / 2,
    );
    return { place, equinox: middle.equinox };
  };
}

function compute(target: Celestial, node: Node): Apparent {
  const { time, toDate, equinox, bodies } = node;
  const seen =
    target.frame === 'special'
      ? (bodies[target.body] ??= GeoVector(Body[target.body], time, true))
      : new Place(...starlight(fromEarth(target, node), node), time);
  const { x, y, z } = RotateVector(toDate, seen);
  return { place: [x, y, z], equinox };
}

/** In the ICRS, with its proper motion and its parallax. */
function fromEarth({ frame, longitude, latitude, motion }: Star, { time, earth }: Node): Vector {
  const [x, y, z] = GALACTIC_AXES;
  const icrs = (given: Vector): Vector =>
    frame === 'gal' ? plus(plus(scaled(x, given[0]), y, given[1]), z, given[2]) : given;
  const atEpoch = direction(longitude, latitude);
  if (!motion) return icrs(atEpoch);
  const years = 2000 + time.tt / JULIAN_YEAR_DAYS - motion.epoch;
  const yearly = plus(
    scaled(direction(longitude + 90, 0), motion.longitude),
    direction(longitude, latitude + 90),
    motion.latitude,
  );
  return unit(
    plus(
      icrs(plus(atEpoch, yearly, years * MAS)),
      [earth.x, earth.y, earth.z],
      -motion.parallax * MAS,
    ),
  );
}

/** Bent by the Sun, and tilted by the Earth's motion. */
function starlight(star: Vector, { earth, sun }: Node): Vector {
  const fromSun: Vector = [earth.x - sun.x, earth.y - sun.y, earth.z - sun.z];
  const away = unit(fromSun);
  const cosine = dot(star, away);
  const bending = SUN_SCHWARZSCHILD_AU / dot(fromSun, away) / Math.max(1 + cosine, 1e-6);
  const bent = plus(star, plus(away, star, -cosine), bending);
  return scaled(unit(plus(bent, [earth.vx, earth.vy, earth.vz], 1 / C_AUDAY)), STAR_DISTANCE_AU);
}

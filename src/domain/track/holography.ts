/** The holography spiral: out along one arm, round the rim, and back to the target along the next. */
import { clamp } from '../common/numbers.js';
import type { Offset } from './strokes.js';

/** Arcseconds and seconds. */
export interface Holography {
  diameter: number;
  speed: number;
  rimSpeed?: number;
  twist: number;
  slowTime: number;
  trackTime: number;
  firstTrackTime: number;
}

/** Of an arm of radius 1 that turns through `turn` radians, as far as the radius `reach`. */
const armLength = (turn: number, reach: number): number =>
  turn === 0 ? reach : (reach * Math.hypot(1, turn * reach) + Math.asinh(turn * reach) / turn) / 2;

function reachAfter(turn: number, length: number): number {
  let reach = 1;
  for (let step = 0; step < 12; step++)
    reach -= (armLength(turn, reach) - length) / Math.hypot(1, turn * reach);
  return reach;
}

/** The share of a stretch that is covered after `time`. It takes `slow` to gather speed, and as long to stop. */
function covered(time: number, cruising: number, slow: number): number {
  const gathered = (elapsed: number): number => {
    const share = clamp(elapsed / slow, 0, 1);
    return slow * share ** 3 * (1 - share / 2) + Math.max(0, elapsed - slow);
  };
  return (gathered(time) - gathered(time - cruising)) / cruising;
}

/** As many loops as fit, and never fewer than one. `seconds` is how long they all take. */
export function loopsOf(spiral: Holography, duration: number) {
  const { diameter, speed, rimSpeed = speed, twist, slowTime, trackTime, firstTrackTime } = spiral;
  const arm = ((diameter / 2) * armLength(Math.PI * twist, 1)) / speed;
  const halfRim = (Math.PI * diameter) / 2 / rimSpeed;
  const perLoop = 2 * arm + 3 * slowTime + trackTime;
  const loops = Math.max(1, Math.floor((duration - firstTrackTime - halfRim) / perLoop + 1e-9));
  const rim = halfRim / loops;
  return {
    loops,
    arm,
    rim,
    loop: perLoop + rim,
    seconds: firstTrackTime + halfRim + loops * perLoop,
  };
}

export function holographyAt(spiral: Holography, duration: number, time: number): Offset {
  const { diameter, twist, slowTime: slow, firstTrackTime } = spiral;
  const { loops, arm, rim, loop } = loopsOf(spiral, duration);
  const index = clamp(Math.floor((time - firstTrackTime) / loop), 0, loops - 1);
  const within = time - firstTrackTime - index * loop;
  const out = covered(within, arm, slow) - covered(within - arm - rim - 2 * slow, arm, slow);
  const turn = Math.PI * twist;
  const reach = reachAfter(turn, out * armLength(turn, 1));
  const angle =
    (Math.PI * (2 * index + covered(within - arm - slow, rim, slow))) / loops + turn * reach;
  return [(diameter / 2) * reach * Math.cos(angle), (diameter / 2) * reach * Math.sin(angle)];
}

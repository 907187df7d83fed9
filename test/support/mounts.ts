// Questions that only the simulated mount can answer.
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from './rig.js';
import { POLAR } from './tracks.js';

/** To and fro for a quarter of an hour, so that a dish that is left alone keeps moving. */
export function swing() {
  const points = Array.from({ length: 1800 }, (_, n) => [n / 2, 20 * Math.sin(n / 40), 50]);
  return { points: new Float64Array(points.flat()), timeBase: 'relative', anyWrap: false };
}

export const planFor = ({ name }, more) => ({
  name,
  dishes: [name],
  band: '2',
  scans: [{ target: POLAR, duration: 600 }],
  ...more,
});

export const isDoing = ({ sim }, motion) => until(() => sim.mount.motion === motion);

/** Whatever the mount begins to do in the next few seconds. */
export async function motionsWithin(rig, { name }, seconds) {
  const from = rig.mountLog.length;
  await sleep(1000 * seconds);
  return motionsSince(rig, { name }, from);
}

export const motionsSince = (rig, { name }, from) =>
  rig.mountLog
    .slice(from)
    .filter(({ dish, authority }) => dish === name && authority !== 'HHP')
    .map(({ motion, pins }) => (pins === 'Retracting' ? 'unstow' : motion))
    .filter((motion) => motion !== 'rest' && motion !== 'brake');

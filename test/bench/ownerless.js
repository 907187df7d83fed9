// How long a dish tracks on once its owner has been terminated.
import { setTimeout as sleep } from 'node:timers/promises';
import { allHave, timed, withRig } from './rig.js';

const POLAR = 'Sigma Oct, radec, 21:08:46.9, -88:57:23';
const LIMITS = { 2: 5, 197: 15 };

async function measure({ dishflow, simulator, calls, site }) {
  const names = Object.keys(site.dishes);
  const { workflow } = dishflow.temporal;
  const CASES = {
    'their observation': (id) => [id],
    'that and their own workflows': (id) => [id, ...names.map((name) => `${id}:${name}`)],
  };
  const results = [];
  for (const [what, idsOf] of Object.entries(CASES)) {
    const scans = [{ target: POLAR, duration: 600 }];
    const { id } = await dishflow.observe({ name: 'bench', dishes: names, band: '2', scans });
    while (names.some((name) => simulator.dish(name).mount.motion !== 'track')) await sleep(200);
    await sleep(20_000);
    const terminate = (each) => workflow.getHandle(each).terminate();
    const ms = await timed(() =>
      Promise.all([allHave(calls, 'Stop', names), ...idsOf(id).map(terminate)]),
    );
    const name = `${names.length} dishes, from terminating ${what}`;
    results.push({ name, value: ms / 1000, unit: 's', limit: LIMITS[names.length] });
    while ((await dishflow.status()).some(({ motion }) => motion)) await sleep(2000);
  }
  return results;
}

export async function ownerless() {
  const results = [];
  for (const dishes of Object.keys(LIMITS))
    results.push(...(await withRig(Number(dishes), measure)));
  return results;
}

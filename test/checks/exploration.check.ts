// Every order of requests, faults and restarts, up to a depth. DISHFLOW_HOLDS_DEPTH=3,2 goes deeper.
import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { DRIVERS, freshWorld, isOpen, keyOf, stepsFrom } from '../support/hold-world.js';

const drives = ({ kind }) => DRIVERS.includes(kind);

/** Each is asked of the world just before a request moves the dish. */
const OF_MOTIONS = {
  'only a stow that names it moves a dish in maintenance': ({ acts }, mover) =>
    (mover.kind === 'named stow' && mover.at > acts.maintenance) ||
    acts.maintenance <= acts.maintenanceEnded,
  'no command that was submitted before a person came moves the dish': ({ acts }, mover) =>
    mover.kind === 'observation' || mover.at > acts.person,
  'no observation moves a dish until an operator has cleared it': ({ acts }, mover) =>
    mover.kind !== 'observation' || acts.cleared >= acts.person,
  'nothing that was submitted before a stow or an Abort drives the dish': ({ acts }, mover) =>
    !drives(mover) || mover.at > Math.max(acts.stow, acts.abort),
  'in high wind the dish only stows': ({ wind }, mover) => !wind || !drives(mover),
  'a stow for the wind ends with the wind': ({ wind }, mover) => wind || mover.kind !== 'wind stow',
};

/** Each is asked of every world. `isSettled`: neither a workflow nor the keeper has anything left to do. */
const OF_STATES = {
  'one stow at a time': ({ arbiter }) =>
    arbiter.stows.filter(({ state, joined }) => state === 'granted' && !joined).length <= 1,
  'one owner of authority': ({ arbiter: { stows, queue, reservation } }) =>
    [...stows, ...queue, reservation].filter(
      (entry) => entry?.state === 'granted' && !entry.interruption,
    ).length <= 1,
  'a dish that moves is on record as moving': ({ dish, arbiter }) =>
    dish.drivenBy === null || arbiter.motion !== null,
  'once faults stop, the dish comes to rest, or follows a table that no hold has overruled': (
    { dish, arbiter, requests, acts },
    isSettled,
  ) => {
    const owner = requests[Number(dish.drivenBy ?? NaN)];
    if (!isSettled || !owner) return !isSettled || arbiter.motion === null;
    return arbiter.motion.table === owner.id && owner.at > Math.max(acts.maintenance, acts.stow);
  },
  "the keeper's Stop never meets a later owner": ({ stoppedAnOwner }) => !stoppedAnOwner,
  "a batch's call never meets a later owner, or a dish that was seen at rest": ({
    batchCameLate,
  }) => !batchCameLate,
  'every request ends': ({ requests }, isSettled) => !isSettled || !requests.some(isOpen),
};

async function explore(depth) {
  const start = keyOf(freshWorld());
  const cameBy = new Map([[start, null]]);
  const storyOf = (key) =>
    cameBy.get(key) ? [...storyOf(cameBy.get(key)[0]), cameBy.get(key)[1]] : [];
  const broken = {};
  let [motions, explored] = [0, 0];
  // A Map is iterated in order, and goes on into what is added, so this is breadth first.
  for (const key of cameBy.keys()) {
    // The test runner must be answered meanwhile.
    if (++explored % 1000 === 0) await setImmediate();
    const world = JSON.parse(key);
    const { steps, work } = stepsFrom(world, depth);
    let isSettled = true;
    for (const [index, [name, take]] of steps.entries()) {
      // The copy is what a restarted arbiter would have: its state, as JSON.
      const next = JSON.parse(key);
      const mover = take(next);
      const nextKey = keyOf(next);
      if (index < work && nextKey !== key) isSettled = false;
      if (!cameBy.has(nextKey)) cameBy.set(nextKey, [key, name]);
      if (!mover) continue;
      motions++;
      for (const [rule, holds] of Object.entries(OF_MOTIONS))
        if (!holds(world, mover)) broken[rule] ??= [...storyOf(key), name];
    }
    for (const [rule, holds] of Object.entries(OF_STATES))
      if (!holds(world, isSettled)) broken[rule] ??= storyOf(key);
  }
  return { states: cameBy.size, motions, broken };
}

const DEPTHS = process.env.DISHFLOW_HOLDS_DEPTH
  ? [process.env.DISHFLOW_HOLDS_DEPTH.split(',').map(Number)]
  : [
      [2, 2],
      [3, 0],
    ];

test.each(DEPTHS)(
  'the holds keep their promises with %i requests and %i faults',
  { timeout: 3_600_000 },
  async (requests, faults) => {
    const { states, motions, broken } = await explore({ requests, faults });
    if (process.env.DISHFLOW_HOLDS_DEPTH) console.log(`${states} states, ${motions} motions`);
    expect(broken).toEqual({});
    expect(motions).toBeGreaterThan(1000);
  },
);

import fc from 'fast-check';
import { beforeAll } from 'vitest';
import { HABITS, startSimulator } from '../../src/simulator/index.js';
import { until, useRig } from './rig.js';

export const ALL_HABITS = Object.keys(HABITS);

/** About half of the habits, chosen by the seed. */
export const mixture = (seed) =>
  ALL_HABITS.filter(
    (_habit, index) => fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 100 })[index] % 2 === 0,
  );

/** Several simulators as one site. A dish is named for its kind, and numbered within it. */
async function startKinds(kinds, { onCall, onMount, ...shared }) {
  const simulators = [];
  const dishes = new Map();
  const site = { dishes: {} };
  for (const [kind, options] of Object.entries(kinds)) {
    const rename = (name) => `${kind}-${Number(name.slice(3))}`.toUpperCase();
    const renaming = (listener) => (entry) => listener({ ...entry, dish: rename(entry.dish) });
    const simulator = await startSimulator({
      ...shared,
      ...options,
      onCall: renaming(onCall),
      onMount: renaming(onMount),
    });
    simulators.push(simulator);
    for (const [name, entry] of Object.entries(simulator.site.dishes)) {
      site.dishes[rename(name)] = entry;
      dishes.set(rename(name), simulator.dish(name));
    }
  }
  return {
    site,
    dish: (name) => dishes.get(name),
    stop: () => Promise.all(simulators.map((simulator) => simulator.stop())),
  };
}

/** A rig whose dishes are of several kinds, each with its own simulator options, at quick timing. */
export function useKinds(kinds, options = {}) {
  const rig = useRig({
    quick: true,
    startDishes: (shared) => startKinds(kinds, shared),
    ...options,
  });
  // Finding so many dishes' nodes would hold up the first tests, which keep real time.
  beforeAll(() =>
    until(async () =>
      (await rig.dishflow.status()).every(({ devices }) => devices.DS.connection === 'CONNECTED'),
    ),
  );
  const used = {};
  return Object.assign(rig, {
    freshOf: (kind) => rig.named(`${kind}-${(used[kind] = (used[kind] ?? 0) + 1)}`.toUpperCase()),
  });
}

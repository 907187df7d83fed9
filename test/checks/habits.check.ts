import { test } from 'vitest';
import { EXERCISES } from '../support/exercises.js';
import { ALL_HABITS, mixture, useKinds } from '../support/habits.js';

const SEEDS = [1, 2, 3, 4, 5, 6];
const kinds = {
  ...Object.fromEntries(ALL_HABITS.map((habit) => [habit, { habits: [habit] }])),
  ...Object.fromEntries(SEEDS.map((seed) => [`mixture-${seed}`, { habits: mixture(seed) }])),
  // Alone, this one has no late horn to hide behind.
  'late-authority': { habits: ['late-authority', 'late-horn'] },
  'every-habit': { habits: ALL_HABITS },
};
const rig = useKinds(kinds, { dishes: 3 });

const cases = Object.keys(kinds).flatMap((kind) =>
  Object.keys(EXERCISES).map((name) => [name, kind]),
);

test.concurrent.for(cases)('%s, with %s', ([name, kind], { expect }) =>
  EXERCISES[name](rig, rig.freshOf(kind), expect),
);

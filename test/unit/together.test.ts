import { once } from 'node:events';
import { expect, test } from 'vitest';
import { together } from '../../src/activities/observation/together.js';

const WORK = {
  quick: async () => 'done',
  slow: async (stop) => (stop.aborted || (await once(stop, 'abort'))) && 'stopped',
  silent: () => new Promise(() => undefined),
};
const run = (kinds, signal = new AbortController().signal) =>
  together(kinds, { graceMs: 200, signal }, (kind, stop) => WORK[kind](stop));

test('work that outlasts most is stopped, and work that does not stop is left behind', async () => {
  const silent = Array(20).fill('silent');
  expect(await run([...silent, 'slow', ...Array(30).fill('quick')])).toEqual([
    ...silent.map(() => undefined),
    'stopped',
    ...Array(30).fill('done'),
  ]);
});

test('a cancellation stops all of it', async () => {
  expect(await run(['slow', 'slow', 'quick'], AbortSignal.timeout(50))).toEqual([
    'stopped',
    'stopped',
    'done',
  ]);
});

import { setImmediate as tick } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Pacing } from '../../src/worker/pacing.js';

function withInHand(tasks) {
  const pacing = new Pacing();
  for (let task = 0; task < tasks; task++) pacing.markSlotUsed();
  return pacing;
}
const poll = (pacing, isSticky = false) =>
  pacing.reserveSlot({ isSticky }, new AbortController().signal);
const pollsAtOnce = (...args) => Promise.race([poll(...args).then(() => true), tick(false)]);

test('a busy worker goes on with its own workflows before it takes new ones', async () => {
  expect(await pollsAtOnce(withInHand(12))).toBe(true);
  expect(await pollsAtOnce(withInHand(24))).toBe(false);
  expect(await pollsAtOnce(withInHand(24), true)).toBe(true);
  expect(await pollsAtOnce(withInHand(40), true)).toBe(false);
});

test('it polls in the end even if no task in hand finishes', async () => {
  await expect(poll(withInHand(20))).resolves.toEqual({});
});

test('a poll that found nothing frees nothing', async () => {
  const pacing = withInHand(30);
  for (let slot = 0; slot < 30; slot++) pacing.releaseSlot({ permit: {} });
  expect(await pollsAtOnce(pacing)).toBe(false);
  for (let slot = 0; slot < 30; slot++) pacing.releaseSlot({ permit: {}, slotInfo: {} });
  expect(await pollsAtOnce(pacing)).toBe(true);
});

test('Stows that are sitting out their horns hold up no other', async () => {
  const pacing = withInHand(40);
  let endHorn;
  const horn = new Promise((resolve) => (endHorn = resolve));
  const run = (activityType) =>
    Array.from({ length: 40 }, () =>
      pacing
        .discountStows({ info: { isLocal: true, activityType } })
        .inbound.execute({}, () => horn),
    );
  run('admitCommand');
  expect(await pollsAtOnce(pacing)).toBe(false);
  const stows = run('runPlan');
  expect(await pollsAtOnce(pacing)).toBe(true);
  endHorn();
  await Promise.all(stows);
  expect(await pollsAtOnce(pacing)).toBe(false);
});

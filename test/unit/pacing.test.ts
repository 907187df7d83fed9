import { setImmediate as tick } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { checkServerVersion } from '../../src/temporal/server-version.js';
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

test('a worker that finishes none of its tasks has stalled, and an idle one has not', () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => vi.useRealTimers());
  const [idle, stuck, busy] = [withInHand(0), withInHand(2), withInHand(2)];
  vi.setSystemTime(Date.now() + 40_000);
  stuck.markSlotUsed();
  busy.releaseSlot({ permit: {}, slotInfo: {} });
  vi.setSystemTime(Date.now() + 10_000);
  expect([idle, stuck, busy].map(({ isStalled }) => isStalled)).toEqual([false, true, false]);
});

test('task priority needs Temporal 1.31', () => {
  for (const version of ['1.31.0', '1.100.2', '2.0.0'])
    expect(checkServerVersion(version)).toContain(version);
  expect(() => checkServerVersion('1.30.4')).toThrow(/only from 1.31/);
});

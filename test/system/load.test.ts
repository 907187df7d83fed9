// What an array's dishes all do at once must not cost Temporal more than it need.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { describeShared } from '../../src/temporal/service.js';
import { until, useRig } from '../support/rig.js';
import { POLAR } from '../support/tracks.js';

const rig = useRig({ dishes: 3 });
const handleOf = (id) => rig.dishflow.temporal.workflow.getHandle(id);

test('a new arbiter is told that it is the first, so it searches no list for another', async () => {
  // A worker's first upgrade replaces any arbiter that has yet to say which format it has.
  await handleOf('array:upgrade:dishflow').result();
  const { dish, name } = rig.fresh();
  await dish.run('SetStandbyFPMode');
  expect((await handleOf(`dish:${name}`).describe()).memo.predecessor).toBe('');
});

test('those who ask after one workflow share a question, but never one that was asked before them', async () => {
  const { service } = rig.dishflow;
  const asked = vi.spyOn(service.client.workflow, 'getHandle');
  const ask = () => describeShared(service, 'array:stow:dishflow');
  const early = [ask(), ask()];
  await nextTurn();
  const [first, second, third, fourth] = await Promise.all([...early, ask(), ask()]);
  expect([first === second, second === third, third === fourth]).toEqual([true, false, true]);
  expect(asked).toHaveBeenCalledTimes(2);
  asked.mockRestore();
});

test("the dishes' own workflows end after the report, each with its whole record", async () => {
  const dishes = [rig.fresh().name, rig.fresh().name];
  const scans = [{ target: POLAR, duration: 1 }];
  const plan = { name: 'short', dishes, band: 2, scans, endMode: 'STANDBY_LP' };
  const { id, status } = await (await rig.dishflow.observe(plan)).ended();
  expect(status).toBe('COMPLETED');
  for (const dish of dishes) {
    await until(async () => (await handleOf(`${id}:${dish}`).describe()).status.name !== 'RUNNING');
    const { status, subCommands } = await handleOf(`${id}:${dish}`).result();
    expect(status).toBe('COMPLETED');
    expect(subCommands.map(({ command }) => command)).toContain('SetStandbyLPMode');
  }
});

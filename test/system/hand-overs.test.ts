// Here every long workflow continues as new at every chance.
import { expect, test } from 'vitest';
import { ArrayLink } from '../../src/temporal/array-link.js';
import { outcome, until, useRig } from '../support/rig.js';

const rig = useRig({
  dishes: 4,
  wind: 3,
  handsOver: true,
  editSite: (site) => ({
    ...site,
    wind: { ...site.wind, meanLimit: 100, calmSeconds: 1, onStale: 'warn' },
  }),
});

const describe = (id) => rig.dishflow.temporal.workflow.getHandle(id).describe();

/** What the workflow's present run began with, once that is no longer its first. */
async function startOf(id) {
  const { events } = await until(async () => {
    const history = await rig.dishflow.temporal.workflow.getHandle(id).fetchHistory();
    return (
      history.events[0].workflowExecutionStartedEventAttributes.continuedExecutionRunId && history
    );
  });
  const { memo, searchAttributes, priority } = events[0].workflowExecutionStartedEventAttributes;
  const read = (fields = {}) =>
    Object.fromEntries(Object.entries(fields).map(([key, { data }]) => [key, JSON.parse(data)]));
  return { memo: read(memo?.fields), keywords: read(searchAttributes?.indexedFields), priority };
}

test('the wind holds the dishes through a hand-over of its guard', async () => {
  const { dish, sim } = await rig.operating();
  const { runId } = await describe('wind:guard:dishflow');
  rig.simulator.weather.speed = 25;
  await until(async () => (await describe('wind:guard:dishflow')).runId !== runId);
  await until(async () =>
    (await dish.commands()).some(
      ({ id, status }) => id.startsWith('wind:') && status === 'COMPLETED',
    ),
  );
  expect(await startOf('wind:guard:dishflow')).toMatchObject({
    memo: { wind: { status: { state: 'HIGH' } } },
    priority: { priorityKey: 1 },
  });
  expect((await outcome(dish, 'SetStandbyFPMode')).result[1]).toMatch(/the wind gusted/);
  expect(sim.ds.values.state).toBe('Stowed');

  rig.simulator.weather.speed = 2;
  await until(async () => (await dish.status()).wind.state === 'CALM');
  await until(async () => (await startOf('wind:guard:dishflow')).memo.wind.status.hold === null);
  await dish.run('SetStandbyFPMode');
});

test("an arbiter's next run begins with its holds, its keywords and its priority", async () => {
  const { dish, name } = rig.fresh();
  await dish.run('SetMaintenanceMode');
  await dish.run('ChangeSettings', { timeLimit: 77 });
  expect(await startOf(`dish:${name}`)).toMatchObject({
    memo: {
      dish: { holds: { maintenance: { reason: expect.stringMatching(/^SetMaintenanceMode/) } } },
    },
    keywords: { Dish: name },
    priority: { priorityKey: 1 },
  });
});

test('an order to stow the array outlasts a hand-over', async () => {
  const { runId } = await describe('array:stow:dishflow');
  const stows = await rig.dishflow.stowAll();
  await until(async () => (await describe('array:stow:dishflow')).runId !== runId);
  expect(
    Object.values(await new ArrayLink(rig.dishflow.service).orders())
      .map(({ by }) => by)
      .sort(),
  ).toEqual(['stow', 'wind']);
  await Promise.all(stows.map(({ handle }) => handle.ended()));
});

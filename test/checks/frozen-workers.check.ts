import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { accepted, until, useRig, useWorkers } from '../support/rig.js';

const rig = useRig({ dishes: 3, worker: false });
const spawnWorker = useWorkers(rig);
const patient = { waitForWorker: true };

/** Wakes a frozen worker to do its worst. A clean exit then shows that it has nothing left in hand. */
async function wake(frozen) {
  frozen.signal('SIGCONT');
  await sleep(1000);
  expect(await frozen.end('SIGTERM')).toBe(0);
}

/** Freezes the only worker, so that one of its open polls swallows the command's first task. */
async function swallowed(frozen, dish, ...args) {
  frozen.signal('SIGSTOP');
  const handle = await dish.submit(...args);
  const workflow = rig.dishflow.temporal.workflow.getHandle(handle.id);
  await until(async () =>
    (await workflow.fetchHistory()).events.some(
      (event) => event.workflowTaskStartedEventAttributes,
    ),
  );
  await spawnWorker();
  return handle;
}

test('a worker that was frozen through a Stow moves nothing when it wakes', async () => {
  const frozen = await spawnWorker();
  const { dish, sim, calls } = await rig.operating();
  const held = sim.ds.inject({ kind: 'hang', method: 'DeActivate', times: Infinity });
  const standby = await dish.submit('SetStandbyLPMode');
  await held.met;
  frozen.signal('SIGSTOP');
  await spawnWorker();
  await dish.run('SetStowMode', {}, patient);
  const stowedAt = calls().length;
  held.release();
  await until(() => calls().length > stowedAt);
  await wake(frozen);
  expect((await standby.ended(patient)).status).toBe('ABORTED');
  expect(calls().slice(stowedAt).filter(accepted)).toEqual([]);
  expect(sim.ds.values.state).toBe('Stowed');
});

test('a worker that wakes with a finished Stow in hand does not stow again', async () => {
  const frozen = await spawnWorker();
  const { dish, sim, calls } = await rig.operating();
  const stow = await swallowed(frozen, dish, 'SetStowMode');
  expect((await stow.ended(patient)).status).toBe('COMPLETED');
  await dish.run('SetStandbyFPMode', {}, patient);
  const before = calls().length;
  await wake(frozen);
  expect(calls().slice(before)).toEqual([]);
  expect(sim.ds.values.state).not.toBe('Stowed');
});

test('a worker that wakes with a running command in hand does not give its dish away', async () => {
  const frozen = await spawnWorker();
  const { name, dish, sim } = await rig.operating();
  sim.timing.azimuthRate = 1;
  const slew = await swallowed(frozen, dish, 'Slew', { azimuth: 200, elevation: 45 });
  await until(() => sim.ds.values.state === 'Slew');
  await wake(frozen);
  const arbiter = rig.dishflow.temporal.workflow.getHandle(`dish:${name}`);
  expect((await arbiter.query('state')).queue).toMatchObject([{ id: slew.id, state: 'granted' }]);
  await slew.cancel();
});

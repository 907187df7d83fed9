import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { until, useRig, useWorkers } from '../support/rig.js';
import { isEachOnce, passTime, pointsReceived, POLAR, sweep } from '../support/tracks.js';

const rig = useRig({ dishes: 11, worker: false });
const spawnWorker = useWorkers(rig);
const patient = { waitForWorker: true };

test('with no worker, a user is told so, and what is late or cancelled moves nothing', async () => {
  const { name, dish, calls } = rig.fresh();
  const args = ['run', name, 'SetStandbyFPMode', '--id', 'late', '--time-limit', '1s'];
  const settings = await dish.submit('ChangeSettings', { ignoreSpf: true }, { timeLimit: 1 });
  expect(await rig.cli(args, { DISHFLOW_WORKER_PATIENCE: '1' })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/No worker is serving/),
  });
  const scans = [{ target: POLAR, duration: 60 }];
  const unwanted = await rig.dishflow.observe({ name: 'unwanted', dishes: [name], band: 2, scans });
  expect(await rig.cli(['cancel', unwanted.id, '--json'])).toMatchObject({
    code: 0,
    json: { reason: 'no worker has taken it up yet' },
  });

  await spawnWorker();
  for (const late of [settings, rig.dishflow.command('late')])
    expect((await late.ended(patient)).result).toEqual([
      3,
      expect.stringMatching(/deadline passed/),
    ]);
  expect((await unwanted.ended(patient)).status).toBe('ABORTED');
  expect([...calls(), ...calls('SPF')]).toEqual([]);
});

test("a Stow goes ahead of another dish's backlog", async () => {
  const [busy, stowed] = [rig.fresh(), rig.fresh()];
  const backlog = [];
  for (let count = 0; count < 40; count++)
    backlog.push(await busy.dish.submit('SetScanId', { scanId: count }));
  const stow = await stowed.dish.submit('SetStowMode');
  await spawnWorker();
  const takenAt = async (handle) => {
    await handle.ended(patient);
    const { events } = await rig.dishflow.temporal.workflow.getHandle(handle.id).fetchHistory();
    const { seconds, nanos } = events.find(
      (each) => each.workflowTaskStartedEventAttributes,
    ).eventTime;
    return Number(seconds) + nanos / 1e9;
  };
  const [ofStow, ...others] = await Promise.all([stow, ...backlog].map(takenAt));
  expect(others.filter((time) => time < ofStow).length).toBeLessThan(20);
});

test('SetOperateMode completes on another worker when the first is killed in the middle', async () => {
  const first = await spawnWorker();
  const { dish, sim, methods } = rig.fresh();
  await dish.run('SetStandbyFPMode');
  await dish.run('ConfigureBand2');
  const before = methods();
  const lost = sim.ds.inject({ kind: 'lose-reply', method: 'Activate' });
  const handle = await dish.submit('SetOperateMode');
  await lost.met;
  await first.end('SIGKILL');
  await spawnWorker();
  expect((await handle.ended(patient)).result).toEqual([0, 'SetOperateMode completed']);
  expect(methods()).toEqual([...before, 'Activate']);
});

test('a command keeps its outcome if its worker dies just after giving the dish back', async () => {
  const hook = new URL('../support/die-on-release.js', import.meta.url);
  const doomed = await spawnWorker({ NODE_OPTIONS: `--import ${hook}`, RELEASES: '3' });
  const [first, second, third] = [rig.fresh(), rig.fresh(), rig.fresh()];
  const handles = await Promise.all([
    first.dish.submit('ChangeSettings', { ignoreSpf: true }),
    second.dish.submit('TrackStop'),
    third.dish.submit('SetStandbyFPMode'),
  ]);
  await doomed.closed;
  // As the next command might, this undoes what the last one waited for.
  third.sim.ds.reboot();
  await spawnWorker();
  const records = await Promise.all(handles.map((handle) => handle.ended(patient)));
  expect(records.map(({ result }) => result)).toEqual([
    [0, 'ChangeSettings completed'],
    [6, expect.stringMatching(/^TrackStop rejected: .*STANDBY_LP/)],
    [0, 'SetStandbyFPMode completed'],
  ]);
});

test('two workers take authority once between them', async () => {
  const [first] = [await spawnWorker()];
  const { dish, methods } = rig.fresh();
  const offsets = (n) =>
    dish.run('TrackLoadStaticOff', { crossElevation: n, elevation: 0 }, patient);
  await offsets(1);
  await spawnWorker();
  for (const n of [2, 3, 4, 5]) await offsets(n);
  expect(await first.end('SIGTERM')).toBe(0);
  await offsets(6);
  expect(methods()).toEqual(['TakeAuth', ...Array(6).fill('TrackLoadStaticOff')]);
});

test('a track stays on source with no worker, and loses no point to one killed in a refill', async () => {
  const first = await spawnWorker();
  const { dish, sim, calls } = await rig.operating();
  const handle = await dish.track({ table: sweep(15_000), lookEvery: 0.2 });
  await until(async () => (await handle.record()).onSource);
  const lost = sim.ds.inject({ kind: 'lose-reply', method: 'TrackLoadTable', skip: 1 });
  passTime(sim, 200);
  await lost.met;
  await first.end('SIGKILL');
  passTime(sim, 200);
  await until(() => sim.ds.values.currentIndex > 7000);
  expect(sim.ds.values).toMatchObject({ state: 'Track', onSource: true });

  await spawnWorker();
  await until(() => pointsReceived(calls()).length >= 15_000);
  passTime(sim, 400);
  expect(await handle.ended(patient)).toMatchObject({ status: 'COMPLETED', gaps: [] });
  expect(isEachOnce(pointsReceived(calls()), 15_000)).toBe(true);
});

test.each(['TrackStop', 'Abort'])(
  '%s does not expire while there is no worker',
  async (command) => {
    const worker = await spawnWorker();
    const { dish, sim } = rig.fresh();
    await dish.run('ConfigureBand1', { operate: true }, patient);
    const now = sim.ds.values.clock;
    await dish.run('TrackLoadTable', { table: [now, 0, 50, now + 900, 1, 50] });
    await dish.run('Track');
    await worker.end();
    const stop = await dish.submit(command, {}, { timeLimit: 3 });
    await sleep(3100);
    await spawnWorker();
    expect((await stop.ended(patient)).status).toBe('COMPLETED');
    expect(sim.ds.values.state).not.toBe('Track');
  },
);

import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { Monitor } from '../../src/monitor/index.js';
import { freePort } from '../../src/simulator/free-port.js';
import { ArbiterLink } from '../../src/temporal/arbiter-link.js';
import { until, useRig, useWorkers } from '../support/rig.js';
import { isEachOnce, passTime, pointsReceived, POLAR, sweep } from '../support/tracks.js';

const rig = useRig({ dishes: 14, worker: false });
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

const arbiterOf = (name) => rig.dishflow.temporal.workflow.getHandle(`dish:${name}`);

test('with no worker, a person at a dish is reported once, however many are watching', async () => {
  const { name, dish, sim } = rig.fresh();
  sim.takeLocalControl();
  for (const monitor of [new Monitor(rig.site), new Monitor(rig.site)]) {
    for (let count = 0; count < 10; count++) await monitor.status(name, rig.dishflow);
    await monitor.close();
  }
  // The first starts the arbiter, and has no request id of its own.
  const { events } = await arbiterOf(name).fetchHistory();
  expect(events.filter((event) => event.workflowExecutionSignaledEventAttributes)).toHaveLength(2);

  sim.releaseLocalControl();
  await spawnWorker();
  await expect.poll(async () => (await dish.status()).holds).toMatchObject([{ kind: 'local' }]);
  await dish.run('ClearLocalHold');
  sim.takeLocalControl();
  await dish.status();
  sim.releaseLocalControl();
  await expect.poll(async () => (await dish.status()).holds).toMatchObject([{ kind: 'local' }]);
});

test('with no worker, commands stop adding to a full arbiter, and a Stow still gets through', async () => {
  const { name, dish, sim } = rig.fresh();
  const arbiter = new ArbiterLink(rig.dishflow.service, name);
  while (await arbiter.hasRoom({ command: 'Slew' }))
    await Promise.all(Array.from({ length: 20 }, () => arbiter.report({})));
  const { historyLength } = await arbiterOf(name).describe();
  await dish.submit('SetStandbyFPMode');
  const stow = await dish.submit('SetStowMode');
  expect((await arbiterOf(name).describe()).historyLength).toBe(historyLength + 1);
  await spawnWorker();
  expect((await stow.ended(patient)).status).toBe('COMPLETED');
  expect(sim.ds.values.state).toBe('Stowed');
});

test('a worker whose JavaScript has hung answers neither for its health nor its metrics', async () => {
  const address = `127.0.0.1:${await freePort()}`;
  const hook = new URL('../support/hang-on-signal.js', import.meta.url);
  const worker = rig.launch(['worker', '--json', '--site', rig.sitePath, '--metrics', address], {
    NODE_OPTIONS: `--import ${hook}`,
  });
  onTestFinished(() => worker.end('SIGKILL'));
  await worker.ready();
  const ask = (path, ms = 60_000) =>
    fetch(`http://${address}${path}`, { signal: AbortSignal.timeout(ms) });
  expect(await (await ask('/health')).json()).toEqual({ status: 'ok' });
  expect(await (await ask('/metrics')).text()).toMatch(
    /^dishflow_worker_up\{.*taskQueue="dishflow".*\} 1$/m,
  );
  worker.signal('SIGUSR2');
  await until(() => worker.lines.includes('hung'));
  await Promise.all(
    ['/health', '/metrics'].map((path) => expect(ask(path, 1000)).rejects.toThrow(/timeout/)),
  );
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

// The log, time by cause and the pointing record, on dishes with the PLC's habits and a store that fails.
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'vitest';
import { isDoing, planFor, swing } from '../support/mounts.js';
import { hasStatus, isStowed, startSite } from '../support/own-site.js';
import { entriesOf, expectWhole } from '../support/log.js';
import { accepted, until } from '../support/rig.js';
import { POLAR } from '../support/tracks.js';

const isOnSource = ({ sim }) => until(() => sim.mount.onSource);
const secondsOf = ({ from, until }) => (Date.parse(until) - Date.parse(from)) / 1000;

/** A file in the folder's place makes every write fail, for root too. Returns how to mend it. */
function breakStore({ store }) {
  renameSync(store, `${store}.away`);
  writeFileSync(store, '');
  return () => {
    rmSync(store);
    renameSync(`${store}.away`, store);
  };
}

test.concurrent(
  'the wind, a crew, a person and a dead link each get their own time',
  async ({ expect, onTestFinished }) => {
    const rig = await startSite(4, onTestFinished);
    const [healthy, serviced, taken, silent] = rig.dishes;
    const from = new Date().toISOString();
    const scans = [{ target: POLAR, duration: 75 }];
    const plan = { name: 'night', dishes: 'all', minDishes: 1, patience: 10, band: '2', scans };
    const handle = await rig.dishflow.observe(plan);
    await until(
      async () => Date.parse((await handle.report()).scans[0]?.start) + 2000 < Date.now(),
    );
    const troubleAt = Date.now();
    taken.sim.takeLocalControl();
    silent.sim.ds.reachable = false;
    await serviced.dish.run('SetMaintenanceMode');
    await until(async () => (await handle.report()).dishes[3].status === 'DROPPED');

    rig.weather.speed = 30;
    await until(() => healthy.sim.mount.motion === 'stow');
    const stowedAt = Date.now();
    await Promise.all([isStowed(healthy), hasStatus(handle, 'SUSPENDED')]);
    const [alarm] = (await rig.dishflow.alarms()).filter(({ kind }) => kind === 'wind');
    expect(alarm.dish).toBe(serviced.name);
    rig.weather.speed = 2;
    await until(async () => (await healthy.dish.status()).wind.hold === null);
    const windSeconds = (Date.now() - stowedAt) / 1000;
    const report = await handle.ended();

    expectWhole(expect, report);
    const [own, ...others] = report.dishes.map(({ time }) => time);
    expect(own).toMatchObject({ person: 0, maintenance: 0, fault: 0, pause: 0 });
    expect(Math.abs(own.wind - windSeconds)).toBeLessThan(8);
    expect(own.slew).toBeGreaterThan(2);
    const troubled = (Date.parse(report.endedAt) - troubleAt) / 1000;
    for (const [index, cause] of ['maintenance', 'person', 'fault'].entries())
      expect(Math.abs(others[index][cause] - troubled), cause).toBeLessThan(5);
    const flags = await handle.flags();
    const causesOf = ({ name }) =>
      new Set(
        flags.filter(({ dish, stoppage }) => dish === name && !stoppage).map(({ cause }) => cause),
      );
    expect([serviced, taken, silent].map(causesOf)).toEqual(
      ['maintenance', 'person', 'fault'].map((cause) => new Set([cause])),
    );
    expect(flags.filter(({ dish }) => dish === healthy.name).map(({ cause }) => cause)).toEqual([
      'wind',
      'slew',
    ]);

    await rig.killTemporal();
    const night = (await rig.cli(['report', '--json', '--from', from, '--until', report.endedAt]))
      .json;
    expect(night.dishes[0].time.onSource).toBeCloseTo(own.onSource, 1);
    expect(night.dishes[1].time.maintenance).toBeGreaterThan(troubled - 1);
    const log = (await rig.cli(['log', '--json', '--dish', serviced.name])).json;
    expect(
      log
        .filter(({ kind }) => kind === 'alarm' || kind === 'hold')
        .map(({ text }) => text.split(':')[0])
        .filter((text) => !text.includes('stow')),
    ).toEqual([
      'The maintenance hold begins',
      'The wind hold begins',
      'The wind alarm begins',
      'The wind hold ends',
      'The wind alarm ends',
    ]);
  },
);

test.concurrent(
  'samples outlast a store that is down for 15 s',
  async ({ expect, onTestFinished }) => {
    const rig = await startSite(1, onTestFinished);
    const [only] = rig.dishes;
    const handle = await rig.dishflow.observe(
      planFor(only, { scans: [{ target: POLAR, duration: 30 }] }),
    );
    await isOnSource(only);
    await sleep(8000);
    const mend = breakStore(rig);
    await sleep(15_000);
    mend();
    const { scans } = await handle.ended();
    await until(async () => !(await rig.dishflow.pointingRecord(handle.id)).caveat);
    const { json, stderr } = await rig.cli(['pointing', handle.id, '--json']);
    expect(stderr).toBe('');
    const times = json.map(({ time }) => Date.parse(time));
    expect(times[0]).toBeLessThan(Date.parse(scans[0].start) + 2500);
    expect(Math.max(...times.slice(1).map((time, index) => time - times[index]))).toBeLessThan(
      2500,
    );
  },
);

test.concurrent(
  'when a worker is lost while the store is down, the log is whole and the hole in the samples is named',
  async ({ expect, onTestFinished }) => {
    const rig = await startSite(2, onTestFinished);
    const [watched, stowed] = rig.dishes;
    const handle = await rig.dishflow.observe(
      planFor(watched, { scans: [{ target: POLAR, duration: 75 }] }),
    );
    await stowed.dish.run('SetStandbyFPMode');
    await isOnSource(watched);
    await until(async () => !(await handle.pointing().next()).done);
    const mend = breakStore(rig);
    const { id } = await stowed.dish.run('SetStowMode', {}, { caller: 'ana' });
    expect((await rig.cli(['log', 'add', 'The disk is full'])).stderr).toMatch(
      /Temporal keeps the note/,
    );
    await sleep(15_000);
    await rig.stopWorkers();
    mend();
    await rig.startWorker();
    await handle.ended();

    await until(async () => (await entriesOf(rig, { run: id })).length >= 2);
    expect(await entriesOf(rig, { run: id })).toMatchObject([
      { kind: 'order', who: 'ana', text: 'SetStowMode {"keepMaintenance":false}' },
      { kind: 'outcome', text: 'SetStowMode completed' },
    ]);
    await until(async () => (await entriesOf(rig)).some(({ kind }) => kind === 'note'));
    const record = await rig.dishflow.pointingRecord(handle.id);
    const times = [];
    for await (const { time } of record.samples()) times.push(time);
    const gaps = times
      .slice(1)
      .map((until, index) => ({ from: times[index], until }))
      .filter((gap) => secondsOf(gap) > 2.5);
    expect(gaps.some((gap) => secondsOf(gap) > 10)).toBe(true);
    expect(record.holes.slice(0, gaps.length).map(secondsOf)).toEqual(
      gaps.map((gap) => expect.closeTo(secondsOf(gap), 1)),
    );
    expect((await rig.cli(['pointing', handle.id])).stderr).toContain(
      `no samples from ${record.holes[0].from}`,
    );
  },
);

test.concurrent(
  'a store that never answers holds up no Stow',
  async ({ expect, onTestFinished }) => {
    const sockets = [];
    const silent = createServer((socket) => sockets.push(socket.on('error', () => undefined)));
    await new Promise((resolve) => silent.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => (sockets.forEach((socket) => socket.destroy()), void silent.close()));
    const rig = await startSite(1, onTestFinished);
    const [only] = rig.dishes;
    await only.dish.run('SetStandbyFPMode');
    await rig.stopWorkers();
    await rig.startWorker('dishflow', {
      DISHFLOW_STORE: 's3://log',
      AWS_ENDPOINT_URL: `http://127.0.0.1:${silent.address().port}`,
      AWS_REGION: 'af-south-1',
      AWS_ACCESS_KEY_ID: 'test',
      AWS_SECRET_ACCESS_KEY: 'test',
      AWS_EC2_METADATA_DISABLED: 'true',
    });
    const { id } = await only.dish.run('SetStowMode');
    expect(rig.journal.filter(accepted).at(-1).method).toBe('Stow');
    expect(sockets.length).toBeGreaterThan(0);

    const waiting = "WorkflowType = 'WriteLater' AND ExecutionStatus = 'Running'";
    await until(async () => (await rig.dishflow.temporal.workflow.count(waiting)).count > 0);
    await sleep(8000);
    await rig.stopWorkers();
    await rig.startWorker();
    await until(async () => (await entriesOf(rig, { run: id })).length === 2);
  },
);

test.concurrent(
  "the keeper's acts, and the end of terminated work, are in the log",
  async ({ expect, onTestFinished }) => {
    const rig = await startSite(1, onTestFinished);
    const [only] = rig.dishes;
    const { id } = await only.dish.track({ table: swing(), band: '2' });
    await isDoing(only, 'track');
    await rig.dishflow.temporal.workflow.getHandle(id).terminate();
    await until(async () => (await entriesOf(rig)).some(({ text }) => text.startsWith('Stopped')));
    const entries = (await entriesOf(rig)).filter(({ kind }) => kind !== 'hold');
    expect(entries.map(({ kind, who, text }) => [kind, who, text])).toEqual([
      ['order', null, expect.stringMatching(/^FollowTrack /)],
      ['outcome', null, 'FollowTrack aborted: its workflow was terminated'],
      ['keeper', 'the keeper', `Took the dish from ${id}: its workflow was terminated`],
      ['keeper', 'the keeper', 'Stopped the dish, which had no owner'],
    ]);
  },
);

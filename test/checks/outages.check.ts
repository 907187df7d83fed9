// What happens to a dish while Temporal, the workers or its place in the site are gone. It goes by the mount.
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'vitest';
import { ArbiterLink } from '../../src/temporal/arbiter-link.js';
import { ArrayLink } from '../../src/temporal/array-link.js';
import { submitStowFor } from '../../src/temporal/submission.js';
import { isDoing, motionsSince, motionsWithin, swing, planFor } from '../support/mounts.js';
import { hasStatus, isStowed, startSite } from '../support/own-site.js';
import { outcome, until } from '../support/rig.js';

test.concurrent(
  'the wind stows while Temporal is down, spares a crew, and is on record afterwards',
  async ({ expect, onTestFinished }) => {
    const rig = await startSite(2, onTestFinished);
    const [observing, inMaintenance] = rig.dishes;
    const handle = await rig.dishflow.observe(planFor(observing));
    await inMaintenance.dish.run('ConfigureBand2', { operate: true });
    // It fails, so the SessionID is still good.
    inMaintenance.sim.spf.reachable = false;
    expect((await outcome(inMaintenance.dish, 'SetMaintenanceMode')).status).toBe('FAILED');
    await isDoing(observing, 'track');

    await rig.killTemporal();
    const from = rig.mountLog.length;
    await sleep(8000);
    expect(observing.sim.mount.motion).toBe('track');
    rig.weather.speed = 30;
    await isStowed(observing);
    rig.weather.speed = 2;
    await sleep(10_000);
    await rig.startTemporal();

    await isDoing(observing, 'track');
    expect(motionsSince(rig, inMaintenance, from)).toEqual([]);
    expect((await handle.report()).progress.map(({ message }) => message).join()).toMatch(
      /SUSPENDED.*wind/,
    );
    expect((await observing.dish.commands()).map(({ id }) => id)).toContainEqual(
      expect.stringMatching(/^wind:/),
    );
  },
);

test.concurrent(
  'the wind stows a dish whose horn was sounding as Temporal went down',
  async ({ expect, onTestFinished }) => {
    const rig = await startSite(1, onTestFinished);
    const [only] = rig.dishes;
    await rig.dishflow.observe(planFor(only));
    await isDoing(only, 'track');
    only.sim.timing.horn = 12;
    await only.dish.submit('Abort');
    // The Stop that follows TakeAuth is refused until the horn ends.
    await until(
      () =>
        rig.journal.at(-1).response === 'NoCmdAuth' && only.sim.ds.change((ds) => ds.hornSounding),
    );
    await rig.killTemporal();
    rig.weather.speed = 30;
    await isStowed(only);
    expect(only.sim.mount.elevation).toBeGreaterThan(90);
  },
);

test.concurrent(
  'a person who came while the wind had an observation suspended keeps it off the dish',
  async ({ expect, onTestFinished }) => {
    const rig = await startSite(1, onTestFinished);
    const [fresh] = rig.dishes;
    const handle = await rig.dishflow.observe(planFor(fresh));
    await isDoing(fresh, 'track');
    rig.weather.speed = 30;
    await Promise.all([isStowed(fresh), hasStatus(handle, 'SUSPENDED')]);
    await until(async () => (await fresh.dish.status()).motion === null);
    fresh.sim.takeLocalControl();
    fresh.sim.releaseLocalControl();
    const from = rig.mountLog.length;
    rig.weather.speed = 2;
    expect((await handle.ended()).reason).toMatch(/person/);
    expect(motionsSince(rig, fresh, from)).toEqual([]);
  },
);

test.concurrent(
  "a resume and a schedule's run that found no worker do not start a dish later",
  async ({ expect, onTestFinished }) => {
    const rig = await startSite(2, onTestFinished);
    const [paused, scheduled] = rig.dishes;
    const handle = await rig.dishflow.observe(planFor(paused));
    await isDoing(paused, 'track');
    await handle.pause();
    await hasStatus(handle, 'PAUSED');
    await rig.stopWorkers();

    const schedule = await rig.dishflow.schedules.create('observation', planFor(scheduled), {
      everySeconds: 86_400,
    });
    await rig.dishflow.temporal.schedule.getHandle(schedule).trigger();
    await Promise.all([expect(handle.resume()).rejects.toThrow(), sleep(62_000)]);
    const from = rig.mountLog.length;
    await rig.startWorker();
    const { items } = await rig.dishflow.runs();
    const run = rig.dishflow.observation(items.find(({ id }) => id.startsWith(schedule)).id);
    expect(await run.ended()).toMatchObject({
      status: 'FAILED',
      reason: expect.stringMatching(/after it was due/),
    });
    await sleep(10_000);
    expect((await handle.report()).status).toBe('PAUSED');
    expect(rig.dishes.flatMap((each) => motionsSince(rig, each, from))).toEqual([]);
  },
);

test.concurrent(
  'a dish that leaves the site file is stopped, and one that changes queue keeps its hold',
  async ({ expect, onTestFinished }) => {
    const rig = await startSite(3, onTestFinished);
    const [leaving, moved, staying] = rig.dishes;
    const scans = [{ table: await rig.dishflow.tables.put(swing()) }];
    const handle = await rig.dishflow.observe(planFor(leaving, { scans }));
    rig.site.dishes[staying.name].taskQueue = 'north';
    await moved.dish.run('SetMaintenanceMode');
    moved.sim.lowerByHand();
    await isDoing(leaving, 'track');
    // Its stow of the array has begun before the dish in maintenance is its own.
    await rig.startWorker('north');
    await rig.stopWorkers();

    delete rig.site.dishes[leaving.name];
    rig.site.dishes[moved.name].taskQueue = 'north';
    leaving.sim.ds.reachable = false;
    await rig.startWorker();
    await rig.startWorker('north');
    const listed = async () =>
      (await rig.dishflow.status()).find(({ dish }) => dish === leaving.name);
    await until(async () => (await listed())?.alarmKinds.includes('stop'));
    leaving.sim.ds.reachable = true;
    await isDoing(leaving, 'rest');
    await expect.poll(listed).toBeUndefined();
    expect((await handle.ended()).status).toBe('FAILED');

    rig.weather.speed = 30;
    expect(await motionsWithin(rig, moved, 15)).toEqual([]);
    expect((await rig.dishflow.status([moved.name]))[0].alarmKinds).toEqual(['wind']);
  },
);

test.concurrent(
  'a keeper that is terminated with the owner comes back, and stops the dish',
  async ({ expect, onTestFinished }) => {
    const rig = await startSite(1, onTestFinished);
    const [fresh] = rig.dishes;
    const track = await fresh.dish.track({ table: swing(), band: '2' });
    await isDoing(fresh, 'track');
    for (const id of ['array:keeper:dishflow', track.id])
      await rig.dishflow.temporal.workflow.getHandle(id).terminate();
    await isDoing(fresh, 'rest');
    await expect.poll(async () => (await fresh.dish.status()).motion).toBeNull();
  },
);

test.concurrent(
  'an arbiter that cannot be replayed is started afresh, with its holds',
  async ({ expect, onTestFinished }) => {
    const rig = await startSite(1, onTestFinished);
    const [fresh] = rig.dishes;
    const { workflow, workflowService } = rig.dishflow.temporal;
    const arbiter = workflow.getHandle(`dish:${fresh.name}`);
    await fresh.dish.run('SetMaintenanceMode');
    await rig.stopWorkers();
    for (let count = 0; count < 100; count++) await arbiter.signal('report', {});
    const poll = () =>
      workflowService.pollWorkflowTaskQueue({
        namespace: 'default',
        taskQueue: { name: 'dishflow' },
      });
    let task;
    do task = await rig.dishflow.temporal.withDeadline(Date.now() + 60_000, poll);
    while (task.workflowExecution?.workflowId !== arbiter.workflowId);
    const timer = { timerId: 'stray', startToFireTimeout: { seconds: 3600 } };
    await workflowService.respondWorkflowTaskCompleted({
      namespace: 'default',
      taskToken: task.taskToken,
      commands: [{ commandType: 3, startTimerCommandAttributes: timer }],
    });
    await rig.startWorker();
    const { result } = await outcome(fresh.dish, 'SetStandbyFPMode');
    expect(result[1]).toMatch(/maintenance hold/);
    expect((await arbiter.describe()).runId).not.toBe(task.workflowExecution.runId);
  },
);

test.concurrent(
  'a slew does not go on after a person has come and gone, though no worker saw them',
  async ({ expect, onTestFinished }) => {
    const rig = await startSite(1, onTestFinished);
    const [fresh] = rig.dishes;
    await fresh.dish.run('ConfigureBand2', { operate: true });
    fresh.sim.timing.azimuthRate = 1;
    fresh.sim.ds.inject({ kind: 'lose-reply', method: 'Slew2AbsAzEl' });
    const slew = await fresh.dish.submit('Slew', { azimuth: 200, elevation: 45 });
    await isDoing(fresh, 'slew');
    await rig.stopWorkers();
    fresh.sim.takeLocalControl();
    fresh.sim.releaseLocalControl();
    await isDoing(fresh, 'rest');
    const from = rig.mountLog.length;
    await rig.startWorker();
    expect((await slew.ended({ waitForWorker: true })).result[1]).toMatch(/a person may be/);
    expect(motionsSince(rig, fresh, from)).toEqual([]);
  },
);

test.concurrent(
  'a stow of the array sends no Stow after its record has ended, though its TakeAuth was held up until then',
  async ({ expect, onTestFinished }) => {
    const rig = await startSite(1, onTestFinished);
    const [only] = rig.dishes;
    await only.dish.run('ConfigureBand2', { operate: true });
    const { met, release } = only.sim.ds.inject({ kind: 'hang', method: 'TakeAuth' });
    const order = { id: 'held-up', by: 'stow', at: Date.now() };
    await new ArrayLink(rig.dishflow.service).stow(order);
    await met;
    // As a client does that has given up waiting, and an operator who then changes their mind.
    only.sim.ds.inject({ kind: 'refuse', method: 'Stow', times: 1000 });
    await submitStowFor(rig.dishflow.service, order, only.name);
    const record = rig.dishflow.command(`held-up:${only.name}`);
    await sleep(4000);
    await record.cancel();
    await record.ended();
    const from = rig.journal.length;
    release();
    await until(() => rig.journal.slice(from).some(({ method }) => method === 'TakeAuth'));
    await sleep(3000);
    expect(rig.journal.slice(from).filter(({ method }) => method === 'Stow')).toEqual([]);
  },
);

test.concurrent(
  'a Stow that was rejected, as its dish had left the site file, stows nothing later',
  async ({ expect, onTestFinished }) => {
    const rig = await startSite(2, onTestFinished);
    const [gone] = rig.dishes;
    await gone.dish.run('ConfigureBand2', { operate: true });
    await rig.stopWorkers();
    const entry = rig.site.dishes[gone.name];
    delete rig.site.dishes[gone.name];
    const stow = await gone.dish.submit('SetStowMode');
    const from = rig.mountLog.length;
    await rig.startWorker();
    expect((await stow.ended({ waitForWorker: true })).status).toBe('REJECTED');
    await rig.stopWorkers();
    rig.site.dishes[gone.name] = entry;
    await rig.startWorker();
    await until(
      async () =>
        (await new ArbiterLink(rig.dishflow.service, gone.name).line()).stows.length === 0,
    );
    await sleep(10_000);
    expect(motionsSince(rig, gone, from)).toEqual([]);
  },
);

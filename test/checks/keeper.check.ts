// Nothing moves without an owner. Each case is judged by what the mount did, with the PLC's habits.
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, test } from 'vitest';
import { Dishflow } from '../../src/client/index.js';
import { isDoing, motionsSince, motionsWithin, swing, planFor } from '../support/mounts.js';
import { outcome, until, useRig } from '../support/rig.js';
import { POLAR } from '../support/tracks.js';

const rig = useRig({ dishes: 21, profile: 'plc', quick: true });
const terminate = (id) => rig.dishflow.temporal.workflow.getHandle(id).terminate();
const statusOf = ({ dish }) => dish.status();
const hasAlarm = (fresh, kind) =>
  until(async () => (await statusOf(fresh)).alarmKinds.includes(kind));
const isSeenAtRest = (fresh) => until(async () => (await statusOf(fresh)).motion === null);

async function swinging(fresh, more) {
  const scans = [{ table: await rig.dishflow.tables.put(swing()) }];
  const handle = await rig.dishflow.observe(planFor(fresh, { scans, ...more }));
  await until(() => fresh.sim.mount.onSource && fresh.sim.mount.azimuth > 1);
  return handle;
}

async function followingTable(fresh) {
  const { dish, sim } = await rig.operating(fresh);
  const now = sim.ds.values.clock;
  await dish.run('TrackLoadTable', { table: [now, 0, 50, now + 900, 200, 50] });
  return dish.run('Track');
}

describe.concurrent('a dish in maintenance', () => {
  test('is stopped, though SetMaintenanceMode fails on a silent device', async ({ expect }) => {
    const fresh = rig.fresh();
    const track = await followingTable(fresh);
    expect((await statusOf(fresh)).motion.owner).toBe(track.id);
    fresh.sim.spf.reachable = false;
    const maintenance = await fresh.dish.submit('SetMaintenanceMode');
    await isDoing(fresh, 'rest');
    expect((await maintenance.record()).result).toBeNull();
    expect((await maintenance.ended()).status).toBe('FAILED');
    await until(async () => (await statusOf(fresh)).safeToApproach);
    expect((await outcome(fresh.dish, 'TrackStop')).status).toBe('COMPLETED');
    expect(await motionsWithin(rig, fresh, 5)).toEqual([]);
  });

  test('is not yet safe while it cannot be read, and is stopped once it can', async ({
    expect,
  }) => {
    const fresh = rig.fresh();
    await followingTable(fresh);
    fresh.sim.ds.reachable = false;
    expect((await outcome(fresh.dish, 'SetMaintenanceMode')).status).toBe('FAILED');
    await hasAlarm(fresh, 'stop');
    expect((await rig.cli(['status', fresh.name])).stdout).toMatch(/NOT YET SAFE[^]*with no owner/);
    fresh.sim.ds.reachable = true;
    await until(async () => (await statusOf(fresh)).safeToApproach);
    expect(fresh.sim.mount).toMatchObject({ motion: 'rest', pins: 'Retracted' });
    expect((await statusOf(fresh)).alarms).toEqual([]);
  });

  test("is not driven by the array's stow whose horn was sounding", async ({ expect }) => {
    const fresh = await rig.operating();
    fresh.sim.timing.horn = 8;
    fresh.sim.spf.reachable = false;
    const [from, before] = [rig.mountLog.length, fresh.methods().length];
    const site = { ...rig.site, dishes: { [fresh.name]: rig.site.dishes[fresh.name] } };
    const stowing = rig.dishflow.stowAll({ site });
    await until(() => fresh.methods().slice(before).includes('TakeAuth'));
    await outcome(fresh.dish, 'SetMaintenanceMode');
    expect((await (await stowing)[0].handle.ended()).status).not.toBe('COMPLETED');
    await sleep(5000);
    expect(motionsSince(rig, fresh, from)).toEqual([]);
  });

  test('is not driven at power-up by a Stow from before the last SetMaintenanceMode', async ({
    expect,
  }) => {
    const fresh = await rig.operating();
    await fresh.dish.run('SetMaintenanceMode');
    expect((await statusOf(fresh)).safeToApproach).toBe(true);
    fresh.sim.lowerByHand();
    fresh.sim.ds.reachable = false;
    const stow = await fresh.dish.submit('SetStowMode');
    await hasAlarm(fresh, 'stow');
    await outcome(fresh.dish, 'SetMaintenanceMode');
    fresh.sim.ds.reachable = true;
    expect(await motionsWithin(rig, fresh, 10)).toEqual([]);
    expect((await stow.ended()).status).toBe('ABORTED');
    expect((await statusOf(fresh)).dishMode).toBe('MAINTENANCE');
  });
});

describe.concurrent('a dish with no owner', () => {
  test('is stopped when its link comes back, long after a cancellation', async ({ expect }) => {
    const fresh = rig.fresh();
    const handle = await swinging(fresh);
    expect((await statusOf(fresh)).motion.owner).toBe(handle.id);
    fresh.sim.ds.reachable = false;
    await handle.cancel();
    await sleep(45_000);
    await hasAlarm(fresh, 'stop');
    fresh.sim.ds.reachable = true;
    await isSeenAtRest(fresh);
    expect([fresh.sim.mount.motion, (await statusOf(fresh)).alarms]).toEqual(['rest', []]);
  });

  test.for([
    ['its observation', (id) => [id]],
    ['its observation and its own workflow', (id, dish) => [id, `${id}:${dish}`]],
    ['those, and its arbiter', (id, dish) => [`dish:${dish}`, id, `${id}:${dish}`]],
  ])(
    'is stopped, and stowed for its end mode, if these are terminated: %s',
    async ([, idsOf], { expect }) => {
      const fresh = rig.fresh();
      const { id } = await swinging(fresh, { endMode: 'STOW' });
      await Promise.all(idsOf(id, fresh.name).map(terminate));
      await until(() => fresh.sim.mount.pins === 'Deployed');
      await isSeenAtRest(fresh);
      const own = rig.dishflow.temporal.workflow.getHandle(`${id}:${fresh.name}`);
      await expect.poll(async () => (await own.describe()).status.name).not.toBe('RUNNING');
      await fresh.dish.run('SetStandbyFPMode');
    },
  );

  test('is stowed for an end mode that met a long outage, with an alarm meanwhile', async ({
    expect,
  }) => {
    const fresh = rig.fresh();
    const handle = await swinging(fresh, { endMode: 'STOW' });
    fresh.sim.ds.reachable = false;
    await handle.cancel();
    await sleep(70_000);
    await hasAlarm(fresh, 'stow');
    fresh.sim.ds.reachable = true;
    await until(() => fresh.sim.mount.pins === 'Deployed');
    await expect.poll(async () => (await statusOf(fresh)).alarms).toEqual([]);
  });

  test('is not stowed for its end mode, if a person came and went unseen', async ({ expect }) => {
    const fresh = rig.fresh();
    const { id } = await swinging(fresh, { endMode: 'STOW' });
    fresh.sim.ds.reachable = false;
    await Promise.all([id, `${id}:${fresh.name}`].map(terminate));
    await hasAlarm(fresh, 'stop');
    fresh.sim.takeLocalControl();
    fresh.sim.releaseLocalControl();
    const from = rig.mountLog.length;
    fresh.sim.ds.reachable = true;
    const kinds = async () => (await statusOf(fresh)).holds.map(({ kind }) => kind);
    await until(async () => motionsSince(rig, fresh, from).length + (await kinds()).length > 0);
    await sleep(5000);
    expect([motionsSince(rig, fresh, from), await kinds()]).toEqual([[], ['local']]);
  });

  test('has no local hold for a horn during which nobody seems to have authority', async ({
    expect,
  }) => {
    const fresh = rig.fresh();
    const { id } = await swinging(fresh, { endMode: 'STOW' });
    fresh.sim.ds.reachable = false;
    await Promise.all([id, `${id}:${fresh.name}`].map(terminate));
    await hasAlarm(fresh, 'stop');
    fresh.sim.ds.change((ds) => {
      ds.mount.rest();
      ds.habits = new Set([...ds.habits, 'late-authority']);
    });
    fresh.sim.timing.horn = 10;
    fresh.sim.ds.reachable = true;
    await fresh.sim.ds.call('TakeAuth', { User: 'LMC', UserId: 'another' });
    const holds = async () => (await statusOf(fresh)).holds.filter(({ kind }) => kind === 'local');
    await until(async () => fresh.sim.mount.pins === 'Deployed' || (await holds()).length > 0);
    expect(await holds()).toEqual([]);
  });

  test("is stopped if its owner's workflow task keeps failing", async ({ expect }) => {
    const fresh = rig.fresh();
    await followingTable(fresh);
    // No date can be made of this time, so the workflow throws once it has the dish.
    const order = {
      kind: 'follow',
      leg: 1,
      label: '',
      path: { start: 1e300, end: 1e300, count: 1 },
    };
    const times = {
      orderedAt: Date.now(),
      wantedFrom: Date.now(),
      patience: 10,
      lead: 5,
      loadAhead: 60,
    };
    const terms = {
      dish: fresh.name,
      observation: 'failing',
      endMode: 'OPERATE',
    };
    await rig.dishflow.temporal.workflow.start('ObservationDish', {
      workflowId: 'failing',
      taskQueue: 'dishflow',
      workflowTaskTimeout: '4s',
      args: [{ ...terms, ...times, order }],
    });
    await until(async () => (await statusOf(fresh)).motion.owner === 'failing');
    await isSeenAtRest(fresh);
    expect(fresh.sim.mount.motion).toBe('rest');
  });

  test('is stowed for a SetStowMode that was terminated', async ({ expect }) => {
    const fresh = await rig.operating();
    fresh.sim.ds.reachable = false;
    const stow = await fresh.dish.submit('SetStowMode');
    await hasAlarm(fresh, 'stow');
    await terminate(stow.id);
    fresh.sim.ds.reachable = true;
    await until(() => fresh.sim.mount.pins === 'Deployed');
    await expect.poll(async () => (await statusOf(fresh)).alarms).toEqual([]);
  });
});

describe.concurrent('an order', () => {
  test('that waited behind a Stow does not outlast its time limit', async ({ expect }) => {
    const fresh = await rig.operating();
    fresh.sim.ds.reachable = false;
    const stow = await fresh.dish.submit('SetStowMode');
    const track = await fresh.dish.track(
      { target: POLAR, duration: 60, band: '2' },
      { timeLimit: 10 },
    );
    await sleep(12_000);
    const from = rig.mountLog.length;
    fresh.sim.ds.reachable = true;
    await stow.result();
    expect((await track.ended()).status).toBe('FAILED');
    expect(new Set(motionsSince(rig, fresh, from))).toEqual(new Set(['stow']));
  });

  test("of a campaign does not undo a person's Abort", async ({ expect }) => {
    const fresh = rig.fresh();
    const observations = ['first', 'second'].map((name) => planFor(fresh, { name }));
    const campaign = await rig.dishflow.startCampaign({ name: 'night', observations });
    await isDoing(fresh, 'track');
    await fresh.dish.run('Abort');
    const from = rig.mountLog.length;
    const report = await campaign.ended();
    expect(motionsSince(rig, fresh, from)).toEqual([]);
    expect(JSON.stringify(report.observations[1])).toMatch(
      /to give the dish back, run ClearLocalHold/,
    );
  });

  test.for([
    ['SetStowMode', 'SetStandbyFPMode'],
    ['Abort', 'ClearLocalHold'],
  ])(
    "of a schedule does not undo a person's %s, until %s",
    async ([word, takingBack], { expect }) => {
      const fresh = rig.fresh();
      const id = await rig.dishflow.schedules.create('observation', planFor(fresh), {
        everySeconds: 5,
      });
      await isDoing(fresh, 'track');
      await fresh.dish.run(word);
      expect(await motionsWithin(rig, fresh, 20)).toEqual([]);
      await until(async () => (await outcome(fresh.dish, takingBack)).status === 'COMPLETED');
      await isDoing(fresh, 'track');
      await rig.dishflow.schedules.delete(id);
      await fresh.dish.run('SetStowMode');
    },
  );

  test.for([
    ['has', (fresh) => fresh.dish.run('ChangeSettings', { timeLimit: 100 })],
    ['has not', () => undefined],
  ])(
    'with a mistyped task queue does not block a dish that %s been used',
    async ([, use], { expect }) => {
      const fresh = rig.fresh();
      await use(fresh);
      const mistyped = await Dishflow.connect({ ...rig.options, taskQueue: 'dishfolw' });
      await mistyped.dish(fresh.name).submit('SetStandbyFPMode');
      await mistyped.close();
      expect((await outcome(fresh.dish, 'ChangeSettings', { timeLimit: 90 })).status).toBe(
        'COMPLETED',
      );
    },
  );
});

test.concurrent(
  "a scan is not credited after its controller's clock has stepped",
  async ({ expect }) => {
    const fresh = rig.fresh();
    const scans = [20, 20].map((duration) => ({ target: POLAR, duration }));
    const handle = await rig.dishflow.observe(planFor(fresh, { scans }));
    const start = await until(async () => Date.parse((await handle.report()).scans[0]?.start));
    await sleep(start + 5000 - Date.now());
    fresh.sim.ds.change((structure) => (structure.clockOffset += 5));
    const trueSeconds = (Date.now() - start) / 1000;
    const [row] = (await handle.ended()).dishes;
    expect(row.reason).toMatch(/clock/);
    expect(row.onSourceSeconds).toBeLessThanOrEqual(trueSeconds + 0.1);
  },
);

test.concurrent('a track of the sky stops when that clock steps', async ({ expect }) => {
  const fresh = rig.fresh();
  const track = await fresh.dish.track({ target: POLAR, duration: 600, band: '2' });
  await until(async () => (await track.record()).onSourceSeconds > 0);
  fresh.sim.ds.change((structure) => (structure.clockOffset -= 5));
  expect((await track.ended()).result[1]).toMatch(/clock had stepped, by -[45]/);
  expect(fresh.sim.mount.motion).toBe('rest');
});

// Work of this build goes on from its checkpoint after a reset, which is how an upgrade resumes it.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'vitest';
import { resetToStart } from '../support/hand-overs.js';
import { slowSlew, until, useRig } from '../support/rig.js';
import { isEachOnce, passTime, pointsReceived, POLAR, sweep } from '../support/tracks.js';

const rig = useRig({ dishes: 8 });

const reset = (id) => until(() => resetToStart(rig.dishflow, id));

const plan = (name, { name: dish }, ...durations) => ({
  name,
  dishes: [dish],
  band: 2,
  scans: durations.map((duration) => ({ target: POLAR, duration })),
});
const isInScan = (handle, index) =>
  until(async () => Date.now() > Date.parse((await handle.report()).scans[index]?.start) + 1000);
const countOf = ({ methods }, name) => methods().filter((method) => method === name).length;

describe.concurrent('after a reset', () => {
  test('a track loses no point to a load that was under way, and its client waits on', async ({
    expect,
  }) => {
    const { dish, sim, calls } = await rig.operating();
    const handle = await dish.track({ table: sweep(15_000), lookEvery: 0.2 });
    const ending = handle.ended();
    const { submittedAt } = await until(() =>
      handle.record().then((record) => record.onSource && record.pointsLoaded >= 9000 && record),
    );
    const lost = sim.ds.inject({ kind: 'lose-reply', method: 'TrackLoadTable', skip: 1 });
    passTime(sim, 300);
    await lost.met;
    await reset(handle.id);
    await reset(handle.id);
    await until(() => pointsReceived(calls()).length >= 15_000);
    passTime(sim, 500);
    expect(await ending).toMatchObject({ status: 'COMPLETED', gaps: [], submittedAt });
    expect(isEachOnce(pointsReceived(calls()), 15_000)).toBe(true);
    expect((await dish.commandPage()).items.filter(({ id }) => id === handle.id)).toHaveLength(1);
  });

  test('a slew goes on, keeps its place in line, and can be cancelled', async ({ expect }) => {
    const fresh = await rig.operating();
    const slew = await slowSlew(fresh);
    const queued = await fresh.dish.submit('SetScanId', { scanId: 7 });
    await Promise.all([slew.id, queued.id, `dish:${fresh.name}`].map(reset));
    await until(async () => JSON.stringify((await slew.record()).progress).includes('Resumed'));
    expect((await queued.record()).result).toBe(null);
    await slew.cancel();
    expect((await slew.ended()).status).toBe('ABORTED');
    await queued.result();
    expect(fresh.methods().filter((method) => /Slew|Stop/.test(method))).toEqual([
      'Slew2AbsAzEl',
      'Stop',
    ]);
  });

  test('an observation makes each scan once, and its record is whole', async ({ expect }) => {
    const fresh = rig.fresh();
    const handle = await rig.dishflow.observe(plan('twice', fresh, 3, 12, 3));
    await isInScan(handle, 1);
    await Promise.all([handle.id, `${handle.id}:${fresh.name}`].map(reset));
    expect(await handle.ended()).toMatchObject({
      status: 'COMPLETED',
      dishes: [{ onSourceSeconds: 18 }],
    });
    expect([countOf(fresh, 'TrackStart'), countOf(fresh, 'TakeAuth')]).toEqual([1, 1]);
    expect((await rig.dishflow.pointingRecord(handle.id)).caveat).toBeUndefined();
    await expect
      .poll(async () => (await rig.dishflow.runs()).items.filter(({ id }) => id === handle.id))
      .toMatchObject([{ running: false }]);
  });

  test('a pause, a skip and a cancel all stand', async ({ expect }) => {
    const fresh = rig.fresh();
    const handle = await rig.dishflow.observe(plan('paused', fresh, 600, 5));
    await isInScan(handle, 0);
    await handle.skip(2);
    await handle.pause();
    await reset(handle.id);
    await expect
      .poll(() => handle.report())
      .toMatchObject({
        status: 'PAUSED',
        scans: [{ status: 'INTERRUPTED' }, { status: 'SKIPPED' }],
      });
    expect(fresh.sim.ds.values.state).toBe('Standstill');
    await handle.resume();
    await until(() => fresh.sim.ds.values.state === 'Track');
    const held = fresh.sim.ds.inject({ kind: 'hang', method: 'Stop' });
    await handle.cancel();
    await held.met;
    await reset(handle.id);
    held.release();
    expect((await handle.ended()).status).toBe('ABORTED');
    expect(fresh.sim.ds.values.state).not.toBe('Track');
  });

  test('a campaign goes on from a checkpoint that is in the store', async ({ expect }) => {
    const fresh = rig.fresh();
    const later = Array.from({ length: 60 }, (_, n) => ({
      ...plan(`later ${n}`, fresh, 1),
      window: { from: '+1h' },
    }));
    const campaign = await rig.dishflow.startCampaign({
      name: 'large',
      observations: [plan('first', fresh, 3), ...later],
    });
    await until(() => fresh.sim.ds.values.state === 'Track');
    await campaign.withdraw('later 0');
    await reset(campaign.id);
    await expect
      .poll(async () => (await campaign.report()).observations.slice(0, 3))
      .toMatchObject([
        { status: 'COMPLETED', runs: [{}] },
        { status: 'WITHDRAWN' },
        { status: 'WAITING' },
      ]);
    expect(countOf(fresh, 'TrackStart')).toBe(1);
    const files = () => readdirSync(join(rig.store, 'checkpoints'), { recursive: true }).sort();
    const before = files();
    await rig.dishflow.prune({ olderThan: 0 });
    expect(files()).toEqual(expect.arrayContaining(before));
    await campaign.cancel();
  });

  test('work that had ended neither moves the dish again, nor stops its next owner', async ({
    expect,
  }) => {
    const fresh = await rig.operating();
    const { id } = await fresh.dish.run('Slew', { azimuth: 10, elevation: 50 });
    await slowSlew(fresh);
    const before = fresh.methods();
    await reset(id);
    await rig.dishflow.command(id).ended();
    expect(fresh.methods()).toEqual(before);
  });
});

import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readTableFile, taiFromUnix } from '../../src/client/index.js';
import { pointingErrorArcsec } from '../../src/domain/limits.js';
import { parseTarget } from '../../src/domain/track/target.js';
import { ephemeris } from '../../src/sky/horizon.js';
import { scratchFile } from '../support/processes.js';
import { outcome, until, useRig } from '../support/rig.js';
import { noPublicData, publicFile } from '../support/shared-data.js';
import { isEachOnce, passTime, pointsReceived, POLAR, sweep } from '../support/tracks.js';

const rig = useRig({ dishes: 24 });

async function following(order) {
  const fresh = await rig.operating();
  const handle = await fresh.dish.track({ lookEvery: 0.2, ...order });
  const progress = () => handle.record();
  await until(async () => (await progress()).onSource);
  /** Lets time pass, and waits for the ring to be filled again. */
  const pass = async (seconds) => {
    passTime(fresh.sim, seconds);
    const { clock } = fresh.sim.ds.values;
    await until(async () => {
      const { result, sampledAt, onSource, leadSeconds, pointsLoaded, points } = await progress();
      return (
        result ??
        (taiFromUnix(Date.parse(sampledAt) / 1000) > clock &&
          onSource &&
          (leadSeconds > 440 || pointsLoaded === points))
      );
    });
  };
  const toTheEnd = async () => {
    while (!(await progress()).result) await pass(300);
    return handle.ended();
  };
  return { ...fresh, handle, progress, pass, toTheEnd };
}

test('a table longer than the ring arrives once and in order, with a fault at each step of a refill', async () => {
  const { sim, calls, pass, progress, toTheEnd } = await following({ table: sweep(40_000) });
  await pass(0);
  expect((await progress()).pointsLoaded).toBeGreaterThanOrEqual(9000);
  for (const kind of ['drop-before', 'drop-after', 'lose-reply'])
    for (const skip of [0, 1, 2]) {
      const fault = sim.ds.inject({ kind, skip, method: 'TrackLoadTable' });
      await Promise.all([pass(160), fault.met]);
    }
  const record = await toTheEnd();
  expect(record).toMatchObject({
    status: 'COMPLETED',
    gaps: [],
    onSourceSeconds: 1999.95,
    pointsConsumed: 40_000,
  });
  expect(isEachOnce(pointsReceived(calls()), 40_000)).toBe(true);
}, 240_000);

test.each([
  ['drop-after', 'TrackLoadTable'],
  ['drop-before', 'TrackStart'],
  ['drop-after', 'TrackStart'],
])('the first load survives %s of %s', async (kind, method) => {
  const { dish, sim, calls, methods } = await rig.operating();
  sim.ds.inject({ kind, method });
  const handle = await dish.track({ table: sweep(1500), lookEvery: 0.2 });
  await until(async () => (await handle.record()).onSource);
  await handle.cancel();
  expect(isEachOnce(pointsReceived(calls()), 1500)).toBe(true);
  expect(methods().filter((name) => name === 'TrackStart')).toHaveLength(1);
});

test('a load that was held up, and arrives after its retry, is refused', async () => {
  const { sim, calls, pass, toTheEnd } = await following({ table: sweep(12_000) });
  const slow = sim.ds.inject({ kind: 'hang', method: 'TrackLoadTable' });
  await pass(160);
  slow.release();
  await until(() => calls().some(({ response }) => response === 'NoCmdAuth'));
  expect((await toTheEnd()).gaps).toEqual([]);
  expect(isEachOnce(pointsReceived(calls()), 12_000)).toBe(true);
});

test('a table that runs out resumes from the next point, and the gap is recorded', async () => {
  const { calls, pass, toTheEnd } = await following({ table: sweep(20_000) });
  await pass(600);
  const { status, gaps, gapSeconds, onSourceSeconds, result } = await toTheEnd();
  expect([status, result[1]]).toEqual(['COMPLETED', expect.stringMatching(/lost in 1 gap/)]);
  expect(gaps).toMatchObject([{ reason: 'the table ran out', seconds: expect.closeTo(120, -2) }]);
  expect(onSourceSeconds + gapSeconds).toBeCloseTo(999.95, 2);
  const received = pointsReceived(calls());
  expect(new Set(received).size).toBe(received.length);
  expect((20_000 - received.length) * 0.05).toBeLessThanOrEqual(gapSeconds);
});

test('a controller that reboots gets its mode, offsets and points back, and the gap is recorded', async () => {
  const { dish, sim, progress, toTheEnd } = await following({ table: sweep(5000) });
  await dish.run('TrackLoadStaticOff', { crossElevation: 2, elevation: 3 });
  const { sampledAt } = await progress();
  await until(
    async () => (await progress()).sampledAt > sampledAt && (await progress()).onSourceSeconds > 0,
  );
  sim.ds.reboot();
  await until(async () => (await progress()).gaps.length > 0 && (await progress()).onSource);
  expect(sim.ds.values).toMatchObject({
    state: 'Track',
    offsetCrossElevation: 2,
    offsetElevation: 3,
  });
  expect(await toTheEnd()).toMatchObject({
    status: 'COMPLETED',
    gaps: [{ reason: 'the controller restarted' }],
  });
});

test.each(['TakeAuth', 'Activate', 'Slew2AbsAzEl', 'TrackStart'])(
  'a controller that reboots at %s, on the way to a track, gets there',
  async (method) => {
    const { dish, sim } = rig.fresh();
    const held = sim.ds.inject({ kind: 'hang', method });
    const handle = await dish.track({ target: POLAR, duration: 600, band: 2 });
    await held.met;
    sim.ds.change((structure) => structure.restart());
    held.release();
    await until(async () => sim.ds.values.state === 'Track' || (await handle.record()).result);
    expect((await handle.record()).result).toBeNull();
    await handle.cancel();
  },
);

test("a sky target is followed from the dish's own place, by the controller's clock", async () => {
  const { dish, name, sim } = rig.fresh();
  passTime(sim, 3600);
  const handle = await dish.track({ target: POLAR, duration: '10m', band: '2', dut1: 0.3 });
  await until(() => sim.ds.values.state === 'Track');
  await until(() => sim.ds.values.currentIndex > 2);
  const { clock, ...achieved } = sim.ds.values;
  const expected = ephemeris(parseTarget(POLAR), rig.site.dishes[name].location, { dut1: 0.3 })(
    clock,
  );
  expect(
    pointingErrorArcsec({ ...achieved, azimuth: (achieved.azimuth + 360) % 360 }, expected),
  ).toBeLessThan(0.1);
  await handle.cancel();
  const { status, progress } = await handle.ended();
  expect([status, sim.ds.values.state]).toEqual(['ABORTED', 'Standstill']);
  expect(progress.map(({ message }) => message).join()).toMatch(
    /Warning: the controller's clock is 3[56]\d\d/,
  );
});

test('a track holds its dish, until TrackStop or a Stow', async () => {
  const { dish, handle, sim } = await following({ target: POLAR, duration: 600 });
  expect((await outcome(dish, 'SetStandbyFPMode')).result[1]).toContain(
    `reserved by track ${handle.id}`,
  );
  await dish.run('TrackStop');
  expect((await handle.ended()).result[1]).toMatch(/stopped by TrackStop/);
  const second = await dish.track({ target: POLAR, duration: 600 });
  await until(() => sim.ds.values.state === 'Track');
  await dish.run('SetStowMode');
  expect([(await second.ended()).status, sim.ds.values.state]).toEqual(['ABORTED', 'Stowed']);
});

test('what cannot be followed is rejected before anything moves', async () => {
  const { dish, calls } = rig.fresh();
  const refusal = async (order) => (await (await dish.track(order)).ended()).result;
  expect(
    await refusal({ target: 'Polaris, radec, 2:31:49, 89:15:51', duration: 9, band: '1' }),
  ).toEqual([6, expect.stringMatching(/never rises/)]);
  expect(await refusal({ target: POLAR, duration: 9 })).toEqual([
    6,
    expect.stringMatching(/STANDBY_LP, not OPERATE/),
  ]);
  expect(await refusal({ table: [8e8, 0, 45, 8e8 + 1, 0, 45], band: '1' })).toEqual([
    6,
    expect.stringMatching(/the track ended at/),
  ]);
  expect(calls()).toEqual([]);
});

test('a table is stored once, and a missing or damaged one is a clear failure', async () => {
  const { dish } = rig.fresh();
  const { tables } = rig.dishflow;
  const before = readdirSync(rig.store).length;
  const [id] = [await tables.put(sweep(77)), await tables.put(sweep(77))];
  expect(readdirSync(rig.store)).toHaveLength(before + 1);
  const file = join(rig.store, `${id.slice(7)}.table`);
  const result = async () => (await (await dish.track({ table: id })).ended()).result;
  writeFileSync(file, 'DFTB');
  expect(await result()).toEqual([3, expect.stringMatching(/is damaged/)]);
  rmSync(file);
  expect(await result()).toEqual([3, expect.stringMatching(/is missing from the store/)]);
});

test('dishflow track follows a file to its end', async () => {
  const { name } = rig.fresh();
  const file = scratchFile('short.csv', 't;az;el\n0;10;50\n1;10,1;50\n2;10,2;50\n');
  const { code, json } = await rig.cli(['track', name, '--table', file, '--band', '1', '--json']);
  expect([code, json]).toMatchObject([
    0,
    { status: 'COMPLETED', points: 3, onSourceSeconds: 2, gaps: [] },
  ]);
});

test.skipIf(noPublicData)("the observatory's spiral", async () => {
  const table = await readTableFile(publicFile('spiral.csv'));
  const { calls, toTheEnd } = await following({ table });
  expect(await toTheEnd()).toMatchObject({ status: 'COMPLETED', gaps: [], pointsConsumed: 10_572 });
  expect(calls().flatMap(({ args }) => args.Elevation ?? [])).toEqual([
    ...table.points.filter((_value, index) => index % 3 === 2),
  ]);
});

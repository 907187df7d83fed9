/** The same work for a dish of any habits. Each is judged by what the mount did. */
import { taiNow } from '../../src/client/index.js';
import { POINTING_COEFFICIENTS } from '../../src/domain/models/ds.js';
import { falseClaims, overstatedTime } from '../chaos/judge/claims.js';
import { until } from './rig.js';
import { isEachOnce, pointsReceived, POLAR } from './tracks.js';

export const pointingModelFor = (antenna, band) => ({
  antenna,
  band,
  coefficients: Object.fromEntries(
    POINTING_COEFFICIENTS.map((name, n) => [
      name,
      { value: n, units: name === 'ABphi' ? 'deg' : 'arcsec' },
    ]),
  ),
});

/** Puts a dish where its work is, to spare a test the slew. */
export const placeAt = ({ sim }, azimuth, elevation) =>
  sim.ds.change(({ mount }) => mount.rest({ azimuth, elevation }));

export async function mainCommands(rig, fresh, expect) {
  const { dish, sim, name, methods } = fresh;
  const commands = [];
  const run = async (command, input) => {
    const record = await (await dish.submit(command, input)).ended();
    expect(record.result, command).toEqual([0, expect.any(String)]);
    commands.push({ ...record, input });
    return record;
  };
  await run('SetStandbyFPMode');
  await run('ApplyPointingModel', pointingModelFor(name, 'Band_2'));
  await run('ConfigureBand2');
  await run('SetOperateMode');
  await run('Slew', { azimuth: -250, elevation: 80 });
  await run('TrackLoadStaticOff', { crossElevation: 1, elevation: 2 });
  const start = taiNow() + 3;
  const table = Array.from({ length: 2500 }, (_, n) => [start + n / 10, -245 + n / 1e4, 78]).flat();
  const load = await run('TrackLoadTable', { mode: 'NEW', table });
  expect(/may have dropped/.test(JSON.stringify(load.progress))).toBe(
    sim.habits.has('short-append'),
  );
  await run('Track');
  await run('TrackStop');
  await run('Abort');
  await run('SetStandbyLPMode');
  expect(methods().filter((method) => method === 'TakeAuth')).toHaveLength(1);

  sim.ds.reset();
  await run('ConfigureBand1', { operate: true });
  await run('SetStowMode');
  await run('SetMaintenanceMode');
  expect(sim.mount).toMatchObject({ pins: 'Deployed', indexerDriveOn: false });
  expect(falseClaims({ ...rig, commands })).toEqual([]);
}

/** Three blocks of points, in real time. */
export async function aTrack(rig, fresh, expect) {
  const { dish, sim, calls } = fresh;
  const count = 2200;
  const points = new Float64Array(3 * count);
  for (let n = 0; n < count; n++) points.set([n * 0.05, 10 + n * 1e-4, 85], 3 * n);
  placeAt(fresh, 0, 90.2);
  const table = { points, timeBase: 'relative', anyWrap: false };
  const handle = await dish.track({ table, band: 2, lookEvery: 0.5 });
  const record = await handle.ended();
  expect(record.result).toEqual([0, expect.any(String)]);
  expect(isEachOnce(pointsReceived(calls()), count)).toBe(true);
  await until(() => sim.mount.motion === 'rest');
  expect(overstatedTime({ ...rig, tracks: [record] })).toEqual([]);

  const loses = ['short-append', 'flickering-on-source'].some((habit) => sim.habits.has(habit));
  expect(record.gaps.length > 0, JSON.stringify(record.gaps)).toBe(loses);
  expect(record.gapSeconds).toBeLessThan(20);
  expect(record.pointingError.rmsArcsec).toBeGreaterThan(0.1);
  expect(record.pointingError.rmsArcsec).toBeLessThan(2);
}

export async function anObservation(rig, fresh, expect) {
  const { name, sim } = fresh;
  placeAt(fresh, 170, 90.2);
  const scan = (band) => ({ target: POLAR, duration: 4, band });
  const scans = [scan('2'), scan('2'), scan('1')];
  const plan = { name: 'habits', dishes: [name], scans };
  const handle = await rig.dishflow.observe(plan);
  const report = await handle.ended();
  expect(
    report.scans.map(({ status }) => status),
    report.reason,
  ).toEqual(Array(3).fill('COMPLETED'));
  if (!sim.habits.has('flickering-on-source'))
    expect(report.dishes).toMatchObject([{ status: 'COMPLETED', onSourceSeconds: 12 }]);
  expect(sim.mount).toMatchObject({ motion: 'rest', drivesOn: false });
  expect(overstatedTime({ ...rig, reports: [report] })).toEqual([]);
}

export const EXERCISES = {
  'the main commands': mainCommands,
  'a track': aTrack,
  'an observation': anObservation,
};

import { describe, test } from 'vitest';
import { Plan } from '../../src/client/index.js';
import { siteSchema } from '../../src/domain/site.js';
import { cli } from '../support/processes.js';
import { isEachOnce, pointsReceived, POLAR, sweep } from '../support/tracks.js';
import { useRig } from '../support/rig.js';
import { startSimulator } from '../../src/simulator/index.js';
import { overstatedTime } from '../chaos/judge/claims.js';
import { run } from './tools.js';

const rig = useRig({ dishes: 4, profile: 'plc', fast: false });

// Alone, as starting its simulator would hold up the dishes that keep real time.
test("a client that goes by the PLC's numbers", async ({ expect, onTestFinished }) => {
  const simulator = await startSimulator({ profile: 'plc', quick: true, wind: 1 });
  onTestFinished(simulator.stop);
  const { endpoint } = simulator.site.dishes.SKA001.ds;
  const seen = JSON.parse(await run(['python', 'test/checks/plc_client.py', endpoint]));
  expect(seen).toEqual([10, 0, 2500, 2, 10]);
});

describe.concurrent('on the plc profile, in real time', { timeout: 900_000 }, () => {
  test('the walkthrough', async ({ expect }) => {
    const { code, stdout, stderr } = await cli(['demo', '--profile', 'plc', '--json']);
    expect(code, stderr).toBe(0);
    const { pointingError } = JSON.parse(stdout.split('\n').at(-1));
    expect(pointingError.rmsArcsec).toBeGreaterThan(0.3);
    expect(pointingError.maxArcsec).toBeLessThan(12);
  });

  test('a track of 10,000 points', async ({ expect }) => {
    const { dish, calls } = rig.fresh();
    const record = await (await dish.track({ table: sweep(10_000), band: 2 })).ended();
    expect(record).toMatchObject({ status: 'COMPLETED', gaps: [], onSourceSeconds: 499.95 });
    expect(isEachOnce(pointsReceived(calls()), 10_000)).toBe(true);
    expect(overstatedTime({ ...rig, tracks: [record] })).toEqual([]);
  });

  test('three scans from STOW, that start 20 s after they are submitted', async ({ expect }) => {
    const dishes = [rig.fresh(), rig.fresh()];
    const scans = [
      { target: POLAR, duration: 20 },
      { target: 'azel, 170, 40', duration: 20, pattern: { type: 'five-point', offset: 120 } },
      { target: POLAR, duration: 20, band: 1 },
    ];
    const plan = { name: 'plc', band: 2, start: '+20s', dishes: dishes.map(({ name }) => name) };
    const report = await (await rig.dishflow.observe({ ...plan, scans })).ended();
    expect(report.scans.map(({ status }) => status)).toEqual(Array(3).fill('COMPLETED'));
    for (const { onSourceSeconds } of report.dishes) expect(onSourceSeconds).toBeGreaterThan(55);
    for (const { methods } of dishes)
      expect(methods().filter((method) => method === 'TakeAuth')).toHaveLength(1);
  });

  test('the example observation takes as long as its dry run says', async ({ expect }) => {
    const { name } = rig.fresh();
    const plan = await Plan.read('examples/observation.yaml');
    const site = siteSchema.parse(rig.site);
    const [{ start, end }] = (await plan.dryRun({ site })).observations;
    const request = { ...(await plan.resolve(rig.dishflow.tables)), dishes: [name] };
    const report = await (await rig.dishflow.observe(request)).ended();
    const ratio =
      (Date.parse(report.scans.at(-1).end) - Date.parse(report.submittedAt)) /
      (Date.parse(end) - Date.parse(start));
    console.log(
      `The run took ${ratio.toFixed(3)} times as long as its dry run`,
      JSON.stringify(report.dishes),
    );
    expect(Math.abs(ratio - 1)).toBeLessThan(0.05);
    expect(report.dishes[0].onSourceSeconds).toBeGreaterThan(49);
    expect(overstatedTime({ ...rig, reports: [report] })).toEqual([]);
  });
});

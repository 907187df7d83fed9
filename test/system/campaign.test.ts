import { describe, test } from 'vitest';
import { scratchFile } from '../support/processes.js';
import { until, useRig } from '../support/rig.js';
import { POLAR } from '../support/tracks.js';

const rig = useRig({ dishes: 10 });
const entry = (name, dishes, more, durations = [1]) => ({
  name,
  band: '2',
  dishes: dishes.map((dish) => dish.name),
  scans: durations.map((duration) => ({ target: POLAR, duration })),
  ...more,
});
const byName = ({ observations }) =>
  Object.fromEntries(observations.map((each) => [each.name, each]));

describe.concurrent('a campaign', { timeout: 180_000 }, () => {
  test('goes by priority, runs disjoint subarrays side by side, and keeps to windows', async ({
    expect,
  }) => {
    const [a, b] = [rig.fresh(), rig.fresh()];
    const observations = [
      entry('low', [a]),
      entry('high', [a], { priority: 5 }),
      entry('beside', [b]),
      entry('too long', [b], { window: { until: '+1m' } }, [600]),
    ];
    const report = await (
      await rig.dishflow.startCampaign({ name: 'night', observations })
    ).ended();
    const { low, high, beside, 'too long': tooLong } = byName(report);
    expect([report, low, high, beside, tooLong].map(({ status }) => status)).toEqual([
      'DEGRADED',
      'COMPLETED',
      'COMPLETED',
      'COMPLETED',
      'EXPIRED',
    ]);
    expect(high.runs[0].end <= low.runs[0].start && beside.runs[0].start < high.runs[0].end).toBe(
      true,
    );
    expect(report.dishes.find(({ dish }) => dish === a.name).onSourceSeconds).toBe(2);
  });

  test('lets an urgent observation in at once, and resumes the displaced one', async ({
    expect,
  }) => {
    const dish = rig.fresh();
    const campaign = await rig.dishflow.startCampaign({
      name: 'alert',
      observations: [
        entry('survey', [dish], {}, [1, 12, 1]),
        entry('unwanted', [dish], { priority: -1 }),
      ],
    });
    const scansMade = () =>
      rig.dishflow
        .observation(`${campaign.id}.survey`)
        .report()
        .then(
          ({ scans }) => scans[0]?.status === 'COMPLETED',
          () => false,
        );
    await until(scansMade);
    await campaign.add(entry('burst', [dish], { urgent: true }));
    await campaign.withdraw('unwanted');
    const { survey, burst, unwanted } = byName(await campaign.ended());
    expect([survey, burst, unwanted].map(({ status }) => status)).toEqual([
      'COMPLETED',
      'COMPLETED',
      'WITHDRAWN',
    ]);
    expect(survey.runs.map(({ status }) => status)).toEqual(['ABORTED', 'COMPLETED']);
    expect(burst.runs[0].end <= survey.runs[1].start).toBe(true);
    expect(
      (await rig.dishflow.observation(survey.runs[1].id).report()).scans.map(
        ({ seconds }) => seconds,
      ),
    ).toEqual([12, 1]);
  });

  test('retries a failure up to its limit, and leaves a stowed dish alone', async ({ expect }) => {
    const dish = rig.fresh();
    const campaign = await rig.dishflow.startCampaign({
      name: 'stubborn',
      observations: [entry('again', [dish], { retries: 1 }, [600])],
    });
    await until(() => dish.sim.ds.values.state === 'Track');
    await dish.dish.run('SetStowMode');
    const report = await campaign.ended();
    expect([report.status, ...report.observations[0].runs.map(({ status }) => status)]).toEqual([
      'FAILED',
      'FAILED',
      'FAILED',
    ]);
    expect(dish.sim.ds.values.state).toBe('Stowed');
  });

  test('learns that an observation was terminated', async ({ expect }) => {
    const dish = rig.fresh();
    const campaign = await rig.dishflow.startCampaign({
      name: 'orphan',
      observations: [entry('long', [dish], {}, [600])],
    });
    await until(() => dish.sim.ds.values.state === 'Track');
    await rig.dishflow.temporal.workflow.getHandle(`${campaign.id}.long`).terminate();
    expect((await campaign.ended()).observations).toMatchObject([
      { status: 'ABORTED', reason: 'its workflow was terminated' },
    ]);
  });

  test('and its observations can be run and controlled from the command line', async ({
    expect,
  }) => {
    const dish = rig.fresh();
    scratchFile('line.csv', '0,10,50\n600,11,50\n');
    const inner = scratchFile(
      'inner.yaml',
      `name: inner\ndishes: [${dish.name}]\nband: 2\nscans: [{ table: line.csv }]\n`,
    );
    const file = scratchFile('outer.yaml', 'name: outer\nstayOpen: true\nobservations: []\n');
    const dishflow = async (...args) => (await rig.cli([...args, '--json'])).json;
    await dishflow('campaign', file, '--id', 'outer', '--no-wait');
    expect(await dishflow('add', 'outer', inner, '--priority', '3')).toEqual({
      done: 'inner is added',
    });
    await until(() => dish.sim.ds.values.state === 'Track');
    expect(await dishflow('show', 'outer.inner')).toMatchObject({
      campaign: 'outer',
      scans: [{ name: 'line.csv', status: 'TRACKING' }],
    });
    expect((await dishflow('pause', 'outer.inner')).done).toMatch(/^Paused/);
    expect(await dishflow('cancel', 'outer')).toMatchObject({
      status: 'ABORTED',
      observations: [{ status: 'WITHDRAWN' }],
    });
    expect(dish.sim.ds.values.state).toBe('Standby');
  });

  test('repeats on a Temporal Schedule', async ({ expect }) => {
    const dish = rig.fresh();
    const { schedules } = rig.dishflow;
    await expect(
      schedules.create('observation', entry('x', [dish]), { cron: 'often' }),
    ).rejects.toThrow(/schedule is not valid/);
    const id = await schedules.create('observation', entry('hourly', [dish]), { everySeconds: 2 });
    await until(() => dish.methods().filter((method) => method === 'TrackStart').length === 2);
    expect(await schedules.list()).toMatchObject([{ id, kind: 'observation' }]);
    await schedules.delete(id);
  });
});

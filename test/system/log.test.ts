import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, test } from 'vitest';
import { startApi } from '../../src/api/index.js';
import { entriesOf, expectWhole } from '../support/log.js';
import { CLI } from '../support/processes.js';
import { outcome, until, useRig } from '../support/rig.js';
import { POLAR, sweep } from '../support/tracks.js';

const rig = useRig({ dishes: 9 });
const TOKEN = 'operator-0123456789';
const orders = async (run) =>
  (await entriesOf(rig, { run }))
    .filter(({ kind }) => kind === 'order')
    .map(({ who, via, proven, text }) => [who, via, proven, text.split(/[:;]| {/)[0]]);
const storedTime = async (name, period) =>
  (await rig.dishflow.log.report(period)).dishes.find(({ dish }) => dish === name);

async function serve(onTestFinished, tokens) {
  const api = await startApi({ dishflow: rig.dishflow, site: rig.site, tokens });
  onTestFinished(() => api.stop());
  return (path, body, more) =>
    fetch(`${api.url}/${path}`, {
      method: body ? 'POST' : 'GET',
      body: JSON.stringify(body),
      headers: { Authorization: `Bearer ${TOKEN}`, ...more },
    });
}
const isInScan = (handle, number) =>
  until(async () => {
    const { start, status } = (await handle.report()).scans[number - 1] ?? {};
    return status === 'TRACKING' && Date.parse(start) + 1000 < Date.now();
  });

describe.concurrent('the log', () => {
  test('says who paused, skipped and cancelled, and the pause is in the report and the flags', async ({
    expect,
    onTestFinished,
  }) => {
    const ask = await serve(onTestFinished, [
      { name: 'night shift', role: 'operator', token: TOKEN },
    ]);
    const scans = Array.from({ length: 70 }, () => ({ target: POLAR, duration: 60 }));
    const plan = { name: 'long', dishes: [rig.fresh().name, rig.fresh().name], band: 2, scans };
    const handle = await rig.dishflow.observe(plan, { caller: 'the scheduler' });
    await isInScan(handle, 1);
    const askedAt = Date.now();
    await ask(`observations/${handle.id}/pause`, {}, { 'Dishflow-Caller': 'someone else' });
    expect((await rig.cli(['show', handle.id])).stdout).toMatch(
      /Stopped since .*: paused by night shift/,
    );
    await rig.cli(['skip', handle.id, '99', '--caller', 'ana']);
    await rig.cli(['skip', handle.id, '3', '--caller', 'ana']);
    const resumedAt = Date.now();
    await rig.dishflow.temporal.workflow
      .getHandle(handle.id)
      .executeUpdate('control', { args: [{ action: 'resume' }] });
    const longest = (Date.now() - askedAt) / 1000;
    await isInScan(handle, 1);
    await rig.cli(['cancel', handle.id], { DISHFLOW_CALLER: 'Zoë' });
    const report = await handle.ended();

    await expect
      .poll(() => orders(handle.id))
      .toEqual([
        ['the scheduler', 'library', false, 'Run the observation long'],
        ['night shift', 'http', true, 'Paused'],
        ['ana', 'cli', false, 'Refused to skip 99'],
        ['ana', 'cli', false, 'Scan 3 is skipped'],
        [null, 'temporal', false, 'Resumed'],
        ['Zoë', 'cli', false, 'Cancel'],
      ]);
    expect(report.progress.map(({ message }) => message)).toContain('Asked to cancel (by Zoë)');
    expectWhole(expect, report);
    const [{ from, until: end }] = report.stoppages;
    expect(Date.parse(end)).toBeGreaterThanOrEqual(resumedAt);
    expect(report.time.pause).toBeCloseTo((Date.parse(end) - Date.parse(from)) / 1000, 1);
    expect(report.time.pause).toBeLessThan(longest);
    const paused = (await handle.flags()).filter(({ cause }) => cause === 'pause');
    expect(paused).toMatchObject(
      plan.dishes.map((dish) => ({ dish, scan: 1, until: end, reason: 'paused by night shift' })),
    );
    await expect
      .poll(async () => (await entriesOf(rig, { run: handle.id })).at(-1).text)
      .toBe('The observation ended ABORTED: it was cancelled');
  });

  test('puts a table that was begun again down to the pause, in the report and in the store', async ({
    expect,
  }) => {
    const { name } = rig.fresh();
    const table = await rig.dishflow.tables.put(sweep(9, 1));
    const handle = await rig.dishflow.observe({
      name: 'again',
      dishes: [name],
      band: 2,
      scans: [{ table }],
    });
    await isInScan(handle, 1);
    await handle.pause();
    await handle.resume();
    const report = await handle.ended();
    expectWhole(expect, report);
    expect(report.time.onSource).toBeCloseTo(8, 1);
    await expect
      .poll(() => storedTime(name, { from: report.submittedAt, until: report.endedAt }))
      .toEqual({
        dish: name,
        idleSeconds: 0,
        time: Object.fromEntries(
          Object.entries(report.time).map(([cause, seconds]) => [
            cause,
            expect.closeTo(seconds, 1),
          ]),
        ),
      });
  });

  test("adds up a campaign's time, and a track's", async ({ expect }) => {
    const [{ name }, tracked] = [rig.fresh(), rig.fresh()];
    const entry = {
      name: 'only',
      dishes: [name],
      band: 2,
      scans: [{ target: POLAR, duration: 1 }],
    };
    const campaign = await rig.dishflow.startCampaign(
      { name: 'c', observations: [entry] },
      { caller: 'ana' },
    );
    const track = await (
      await tracked.dish.track({ target: POLAR, duration: 2, band: 2 })
    ).result();
    expectWhole(expect, await campaign.ended());
    await expect
      .poll(() => orders(campaign.id))
      .toEqual([
        ['ana', 'library', false, 'Run the campaign c'],
        ['ana', 'campaign', false, 'Run the observation only'],
      ]);
    await expect
      .poll(async () => (await storedTime(tracked.name, { from: track.submittedAt })).time.onSource)
      .toBeCloseTo(track.onSourceSeconds, 1);
  });

  test('has an alarm as it begins and ends, and an acknowledgement does not end it', async ({
    expect,
    onTestFinished,
  }) => {
    const ask = await serve(onTestFinished);
    const { name, dish, sim } = rig.fresh();
    sim.takeLocalControl();
    await outcome(dish, 'SetStowMode');
    const [alarm] = await (await ask('alarms')).json();
    await ask(`alarms/${alarm.id}/acknowledge`, {}, { 'Dishflow-Caller': 'Zo%C3%AB' });
    expect(await (await ask('alarms')).json()).toMatchObject([
      { id: alarm.id, dish: name, kind: 'stow', acknowledged: { who: 'Zoë' } },
    ]);
    sim.releaseLocalControl();
    await dish.run('SetStowMode');
    expect((await ask(`alarms/${alarm.id}/acknowledge`, {})).status).toBe(404);

    const about = async (what) =>
      (await (await ask(`log?dish=${name}`)).json())
        .filter(({ text }) => text.startsWith(`The ${what} `))
        .map(({ text }) => text.split(':')[0]);
    await expect
      .poll(() => about('local hold'))
      .toEqual(['The local hold begins', 'The local hold ends']);
    await expect
      .poll(() => about('stow alarm'))
      .toEqual(['begins', 'is acknowledged', 'ends'].map((news) => `The stow alarm ${news}`));
  });

  test('takes a note with no Temporal, and keeps its text as text', async ({ expect }) => {
    const [text, away] = ['=1+1 \x1b[2J\n"second", line', { TEMPORAL_ADDRESS: '127.0.0.1:1' }];
    expect(
      (await rig.cli(['log', 'add', text, '--run', 'noted', '--caller', '@ana'], away)).code,
    ).toBe(0);
    const read = (...more) => rig.cli(['log', '--run', 'noted', ...more], away);
    expect((await read('--json')).json).toMatchObject([
      { kind: 'note', who: '@ana', via: 'cli', text },
    ]);
    expect((await read()).stdout).toMatch(
      /@ana \(cli\): =1\+1 {2}\[2J "second", line {2}\[noted\]$/,
    );
    expect((await read('--csv')).stdout).toContain(`"'@ana",cli,0,note,,noted,"'=1+1`);
    expect(await rig.cli(['log', 'add', ' '])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('is empty'),
    });
  });

  test.for([
    ['SetStandbyFPMode', 0],
    ['Track', 1],
  ])('a closed pipe does not change how %s ends', async ([command, code], { expect }) => {
    const child = spawn(process.execPath, [CLI, 'run', rig.fresh().name, command], {
      env: { ...process.env, ...rig.env },
    });
    child.stdout.destroy();
    child.stderr.destroy();
    expect(await once(child, 'exit')).toEqual([code, null]);
  });
});

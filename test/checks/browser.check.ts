import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startApi } from '../../src/api/index.js';
import { readSiteFile } from '../../src/client/index.js';
import { outcome, until, useRig } from '../support/rig.js';
import { POLAR } from '../support/tracks.js';
import { ROOT, run } from './tools.js';

const rig = useRig({ dishes: 197 });
const TOKEN = 'operator-0123456789';
const MARKUP = '<img src=x onerror=alert(1)> **bold** [link](http://127.0.0.1:1)';
const SHOTS = join(ROOT, 'build', 'screenshots');
const troubles = [];
let api, browser, page, observation;

const dishes = (from, to) => Object.keys(rig.site.dishes).slice(from, to);
const shoot = (name, of = page) => of.screenshot({ path: join(SHOTS, `${name}.png`) });
const visit = (hash) => page.goto(`${api.url}/#${hash}`);
const sees = (text, on = page) => on.getByText(text).first().waitFor();

beforeAll(async () => {
  mkdirSync(SHOTS, { recursive: true });
  api = await startApi({
    dishflow: rig.dishflow,
    site: await readSiteFile(rig.sitePath),
    tokens: [{ name: 'night shift', role: 'operator', token: TOKEN }],
  });
  browser = await chromium.launch({
    executablePath: (await run(['which', 'chromium'])).trim(),
    args: ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
  page = await browser.newPage({ viewport: { width: 1440, height: 810 } });
  page.setDefaultTimeout(180_000);
  await page.addInitScript(() => {
    const { start } = OscillatorNode.prototype;
    globalThis.beeps = 0;
    OscillatorNode.prototype.start = function () {
      globalThis.beeps++;
      start.call(this);
    };
  });
  page.on('pageerror', (error) => troubles.push(error.message));
  page.on('dialog', (dialog) => troubles.push(dialog.message()));
  // The page goes on asking after a test has stopped the server.
  const { url } = api;
  page.on('request', (request) => request.url().startsWith(url) || troubles.push(request.url()));

  rig.simulator.dish('SKA004').tripInterlock();
  rig.simulator.dish('SKA090').ds.change(({ flags }) => flags.add('waDoorPED'));
  await rig.dishflow.dish('SKA120').run('SetMaintenanceMode');
  const scans = [
    { target: 'azel, 120, 60', duration: 2 },
    { target: POLAR, duration: 3600, pattern: { type: 'spiral', radius: 7200, turns: 400 } },
  ];
  observation = await rig.dishflow.observe(
    { name: MARKUP, dishes: dishes(0, 12), minDishes: 5, band: 2, scans },
    { id: 'polar' },
  );
  await rig.dishflow.observe({
    name: 'drift',
    dishes: dishes(45, 60),
    band: '5a',
    scans: [{ target: 'azel, 300, 55', duration: 3600 }],
  });
  await until(async () => (await observation.report()).scans[1]?.status === 'TRACKING');
}, 300_000);

afterAll(() => Promise.all([browser?.close(), api?.stop()]));

test('after signing in, 197 dishes are on one screen', async () => {
  await visit('/');
  await page.getByLabel('Token').fill(TOKEN);
  await page.keyboard.press('Enter');
  await sees('197 dishes, 26 on source');
  const last = await page.getByRole('link', { name: /^SKA197: STANDBY_LP/ }).boundingBox();
  expect(last.y + last.height).toBeLessThan(810);
  expect(await page.getByRole('link', { name: /^SKA004: .*health FAILED/ }).innerText()).toContain(
    '✕',
  );
  await shoot('array');
});

test("an observation shows its drop-outs, and users' text stays text", async () => {
  await visit('/observations');
  await page.getByRole('link', { name: MARKUP }).click();
  await sees('Why it lost time');
  expect(await page.getByRole('row', { name: /SKA004/ }).innerText()).toMatch(/interlock/);
  expect(await page.locator('main img').count()).toBe(0);
  const axis = page.getByRole('region', { name: 'Time axis' });
  await axis.getByRole('img', { name: /Scan 1 .*COMPLETED.*Scan 2 .*loaded/ }).waitFor();
  await axis
    .getByRole('img', { name: /^SKA004 from .*interlock/ })
    .first()
    .waitFor();
  const path = page.getByRole('img', { name: /SKA001 around the target/ }).locator('polyline');
  await until(async () => (await path.getAttribute('points')).split(' ').length > 25);
  await shoot('observation');

  await visit('/dishes/SKA001');
  await sees('Azimuth °');
  const recent = await page.evaluate(async (token) => {
    const headers = { Authorization: `Bearer ${token}` };
    return (await fetch('dishes/SKA001/pointing', { headers })).json();
  }, TOKEN);
  expect(recent.at(-1).tai - recent[0].tai).toBeGreaterThan(20);
  await shoot('recent');
});

test('a dish page plots its pointing, sends a command, and stows by keyboard after asking', async () => {
  await rig.dishflow.dish('SKA100').run('ConfigureBand2', { operate: true });
  Object.assign(rig.simulator.dish('SKA100').timing, { azimuthRate: 3, elevationRate: 1 });
  await visit('/dishes/SKA100');
  await page.getByLabel('Command').selectOption('Slew');
  await page.getByRole('textbox', { name: 'azimuth' }).fill('100');
  await page.getByRole('textbox', { name: 'elevation' }).fill('low');
  await page.getByRole('button', { name: 'Send' }).click();
  await sees(/✕ .*elevation/);
  await page.getByRole('textbox', { name: 'elevation' }).fill('45');
  await page.getByRole('button', { name: 'Send' }).click();
  await page.locator('summary', { hasText: 'IN_PROGRESS' }).click();
  await page.locator('summary', { hasText: 'ConfigureBand2' }).click();
  await sees(/achieved -(2[0-4]|1\d)\d/);
  await shoot('dish');

  await page.getByRole('button', { name: 'Stow SKA100' }).focus();
  for (const key of ['Enter', 'Enter']) await page.keyboard.press(key);
  expect(rig.journal.filter(({ dish, method }) => dish === 'SKA100' && method === 'Stow')).toEqual(
    [],
  );
  for (const key of ['Enter', 'Tab', 'Enter']) await page.keyboard.press(key);
  await sees(/Slew aborted: pre-empted by SetStowMode/);
});

test('holds and alarms are in the console and the web UI, and a local hold can be cleared', async () => {
  const { dish, sim } = rig.named('SKA140');
  sim.takeLocalControl();
  await outcome(dish, 'SetStowMode');
  await visit('/');
  await sees(/STOW ALARM on SKA140 since .*: the dish was not stowed/);
  await shoot('alarm');
  const beeps = () => page.evaluate(() => globalThis.beeps);
  const isSilent = async () => (await beeps()) === (await sleep(4500).then(beeps));
  await until(async () => (await beeps()) > 0);
  await page.getByRole('button', { name: 'Mute' }).click();
  expect(await isSilent()).toBe(true);
  await page.getByRole('button', { name: 'Muted' }).click();
  expect(await isSilent()).toBe(false);
  await visit('/log');
  await page.getByRole('button', { name: 'Acknowledge' }).click();
  await sees(/Acknowledged by night shift/);
  expect(await isSilent()).toBe(true);
  await page
    .getByRole('row', { name: /night shift \(console, by token\) The stow alarm is acknowledged/ })
    .waitFor();
  await sees(/STOW ALARM on SKA140/);
  await visit('/dishes/SKA140');
  await sees(/local hold since .*hand-held panel/);
  await shoot('holds');

  const ui = await browser.newPage();
  const { runId } = await rig.dishflow.temporal.workflow.getHandle('dish:SKA140').describe();
  await ui.goto(`${rig.dishflow.linkTo('dish:SKA140')}/${runId}/user-metadata`);
  await sees(/HOLD: the dish has a local hold/, ui.frameLocator('iframe').last());
  await sees(/ALARM: the dish was not stowed/, ui.frameLocator('iframe').last());
  await ui.close();

  sim.releaseLocalControl();
  await until(async () => (await dish.status()).authority === 'NoAuthority');
  await page.getByRole('button', { name: 'Clear' }).click();
  await page
    .getByRole('dialog', { name: 'Clear' })
    .getByRole('button', { name: 'Confirm' })
    .click();
  await page.getByText('local hold', { exact: true }).waitFor({ state: 'detached' });
  await dish.run('SetMaintenanceMode');
  await sees(/seen at rest, and safe to approach/);
  await dish.run('SetStowMode');
});

test('a plan can be submitted only after its dry run, and a campaign has a timeline', async () => {
  const entry = (name, more) => ({
    name,
    dishes: ['SKA150'],
    band: 1,
    scans: [{ target: POLAR, duration: 1 }],
    ...more,
  });
  await visit('/submit');
  const submit = page.getByRole('button', { name: 'Submit' });
  await page
    .locator('textarea')
    .fill(JSON.stringify(entry('low', { scans: [{ target: 'azel, 0, 5', duration: 1 }] })));
  await page.getByRole('button', { name: 'Dry run' }).click();
  await sees(/below the 15° horizon/);
  expect(await submit.isDisabled()).toBe(true);
  await page
    .locator('textarea')
    .fill(
      JSON.stringify(
        { name: 'night', observations: [entry('second'), entry('first', { priority: 1 })] },
        null,
        1,
      ),
    );
  await page.getByRole('button', { name: 'Dry run' }).click();
  await sees('No problems');
  expect(await page.locator('.chart polyline.scan').count()).toBe(2);
  await shoot('submit');
  await submit.dblclick();
  await sees(/to come, from about/);
  await shoot('campaign-to-come');
  await page.getByRole('heading', { name: /night COMPLETED/ }).waitFor();
  expect(await page.locator('.bars rect').count()).toBe(2);
  await shoot('campaign');
  expect((await rig.dishflow.runs('campaign')).items).toHaveLength(1);
});

test('Skip acts on the scan that was on screen, though the next has begun', async () => {
  const scans = [12, 600].map((duration) => ({ target: POLAR, duration }));
  const handle = await rig.dishflow.observe({ name: 'two', dishes: ['SKA151'], band: 1, scans });
  await visit(`/observations/${handle.id}`);
  await page.getByRole('button', { name: 'Skip scan' }).click();
  await until(async () => (await handle.report()).scans[1].status === 'TRACKING');
  await sees(/Scan 2 .*TRACKING/);
  const dialog = page.getByRole('dialog', { name: 'Skip scan' });
  expect(await dialog.innerText()).toContain('Skip scan 1');
  await dialog.getByRole('button', { name: 'Confirm' }).click();
  await sees('Scan 1 has been made already');
  expect((await handle.report()).scans[1].status).toBe('TRACKING');
  await handle.cancel();
});

test('the log takes a note, and the night has a row for each dish', async () => {
  await visit('/log');
  await page.getByLabel('A note').fill(MARKUP);
  await page.getByRole('button', { name: 'Add note' }).dblclick();
  await page.getByRole('row', { name: /note night shift/ }).waitFor();
  expect(await page.getByRole('cell', { name: MARKUP, exact: true }).count()).toBe(1);
  expect(await page.locator('main img').count()).toBe(0);
  await shoot('log');

  await visit('/night');
  await page.getByLabel('The last').selectOption('15 minutes');
  const night = page.getByRole('region', { name: 'The night' });
  await night.getByTitle(/^SKA120: maintenance/).waitFor();
  await night.getByTitle(/^SKA004: person/).waitFor();
  expect(await night.getByRole('link').count()).toBe(197);
  await shoot('night');
});

test("Temporal's web UI tells what happened to one dish, and can start a command", async () => {
  const ui = await browser.newPage({ viewport: { width: 1440, height: 1000 } });
  ui.setDefaultTimeout(60_000);
  await ui.goto(
    `${rig.dishflow.linkTo()}?query=${encodeURIComponent('Dish="SKA004" AND Observation="polar"')}`,
  );
  await ui.getByRole('link', { name: 'polar:SKA004', exact: true }).click();
  await sees(/locked by an interlock/, ui);
  await shoot('temporal-failure', ui);

  const { id } = await rig.dishflow
    .dish('SKA130')
    .run('ConfigureBand2', { operate: true }, { caller: MARKUP });
  await ui.goto(rig.dishflow.linkTo(id));
  await sees('DS SetPointMode', ui);
  await shoot('temporal-command', ui);
  await ui.goto(
    `${rig.dishflow.linkTo('polar')}/${(await rig.dishflow.temporal.workflow.getHandle('polar').describe()).runId}/user-metadata`,
  );
  const summary = ui.frameLocator('iframe').first().locator('body');
  await expect
    .poll(() => summary.innerText())
    .toContain('<img src=x onerror=alert(1)> **bold** [link]');
  await sees(/Scan 2 .*TRACKING/, ui.frameLocator('iframe').last());
  await shoot('temporal-details', ui);

  await ui.goto(
    `${rig.dishflow.linkTo()}/start-workflow?workflowId=from-the-form&taskQueue=dishflow&workflowType=SetStandbyFPMode`,
  );
  await ui.locator('.cm-content').first().click();
  await ui.keyboard.insertText('{"dish": "SKA131"}');
  await ui.locator('#workflowId').click();
  await shoot('temporal-form', ui);
  await ui.getByRole('button', { name: 'Start Workflow' }).last().click();
  await until(() =>
    rig.journal.some(({ dish, method }) => dish === 'SKA131' && method === 'SetPowerMode'),
  );
  expect((await outcome(rig.dishflow.dish('SKA131'), 'SetStandbyFPMode')).result[1]).toMatch(
    /already/,
  );
  await ui.close();
});

test('Stow all names the dish that did not stow; and with the server gone, the data is marked stale', async () => {
  rig.simulator.dish('SKA120').takeLocalControl();
  rig.simulator.dish('SKA120').lowerByHand();
  await visit('/');
  await page.getByRole('button', { name: 'Stow all' }).click();
  await page.getByRole('button', { name: 'Confirm' }).click();
  await sees(/19\d STOW/);
  const stowing = "Command = 'SetStowMode' AND ExecutionStatus = 'Running'";
  // The dishes, the worker and the server all share this one thread.
  await expect
    .poll(async () => (await rig.dishflow.temporal.workflow.count(stowing)).count, {
      timeout: 360_000,
      interval: 2000,
    })
    .toBe(0);
  await sees(/NOT stowed: SKA004 and SKA120 \(.*\); 195 of 197 dishes are stowed$/);
  await shoot('stowed');
  await api.stop();
  api = undefined;
  await sees(/STALE/);
  await shoot('stale');
  expect(troubles).toEqual([]);
});

/** Temporal's production server on PostgreSQL, with the services of deploy/ and secured dishes. */
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { pointingWalkthrough } from '../../src/demo/pointing-walkthrough.js';
import { startTangoDatabase, startTangoReceivers } from '../../src/embedded/tango-parts.js';
import { Monitor } from '../../src/monitor/index.js';
import { freePort } from '../../src/simulator/free-port.js';
import { startGateway } from '../../src/tango/index.js';
import { overstatedTime } from '../chaos/judge/claims.js';
import { motionsOf } from '../chaos/judge/evidence.js';
import { buildImage } from '../support/containers.js';
import { scratch, scratchFile } from '../support/processes.js';
import { compose, startProductionServer } from '../support/production.js';
import { until, useRig } from '../support/rig.js';
import { tangoClient } from '../support/tango.js';
import { POLAR } from '../support/tracks.js';
import { run } from './tools.js';

const PASSWORD = (process.env.DISH_PASSWORD = 'open sesame');
const TOKEN = 'a-token-that-is-long-enough-for-the-api';
const credentials = { user: 'lmc', password: { env: 'DISH_PASSWORD' } };
const rig = useRig({
  dishes: 20,
  worker: false,
  startServer: startProductionServer,
  security: { credentials: { user: 'lmc', password: PASSWORD } },
});
let image, database, receivers, site, files, py;

beforeAll(async () => {
  image = buildImage();
  database = await startTangoDatabase(scratch, 0, console.error);
  receivers = await startTangoReceivers(rig.simulator, database.address, console.error);
  site = { ...receivers.site, pki: join(scratch, 'pki') };
  for (const { ds, spf, spfrx, b5dc } of Object.values(site.dishes))
    for (const device of [ds, spf, spfrx, b5dc])
      Object.assign(device, { security: {}, credentials });

  // As the guide says: the certificates are made and trusted beforehand.
  const monitor = new Monitor(site);
  const gateway = await startGateway({ site: monitor.devices.site });
  await monitor.certificates((await monitor.certificates()).map(({ fingerprint }) => fingerprint));
  await monitor.diagnose('SKA001');
  await Promise.all([monitor.close(), gateway.stop()]);
  files = {
    './site.yaml': scratchFile('site.yaml', JSON.stringify({ ...site, pki: undefined })),
    './tokens.yaml': scratchFile(
      'tokens.yaml',
      JSON.stringify({ tokens: [{ name: 'check', role: 'operator', token: TOKEN }] }),
    ),
    './pki': image.volume('pki', site.pki),
    data: image.volume('data'),
  };
  py = await tangoClient(database.address);
}, 300_000);

afterAll(async () => {
  await Promise.all([image?.stopAll('SIGKILL'), py?.end(), receivers?.stop()]);
  await database?.stop();
  image?.remove();
});

/** The ports of a container are its own, and here they are shared. */
async function onFreePorts(args) {
  const port = await freePort();
  const own = args.map((arg) => arg.replace(':9464', `:${port}`));
  return { args: args[0] === 'serve' ? [...own, '--port', String(port)] : own, port };
}

async function startOfCompose(name) {
  const { services, secrets } = compose();
  const { command, environment, volumes, secrets: wanted = [], deploy } = services[name];
  const given = { DISH_PASSWORD: PASSWORD, TANGO_HOST: database.address };
  const filled = (text) =>
    text
      .replace(/\$\{(\w+):-(.*)\}/, (_all, variable, usual) => given[variable] ?? usual)
      .replace(/^[\w.]+:7233$/, rig.server.address);
  const mounts = Object.fromEntries([
    ...volumes.map((volume) => [volume.split(':')[1], files[volume.split(':')[0]]]),
    ...wanted.map((secret) => [`/run/secrets/${secret}`, files[secrets[secret].file]]),
  ]);
  const start = async () => {
    const { args, port } = await onFreePorts(command.map(filled));
    const env = Object.fromEntries(
      Object.entries(environment).map(([key, value]) => [key, filled(value)]),
    );
    return { port, ...(await image.start({ args, environment: env, mounts })) };
  };
  return Promise.all(Array.from({ length: deploy?.replicas ?? 1 }, start));
}

const api = (port) => async (path, body) => {
  const headers = { Authorization: `Bearer ${TOKEN}`, 'Content-Type': 'application/json' };
  return (
    await fetch(`http://127.0.0.1:${port}${path}`, {
      headers,
      ...(body && { method: 'POST', body: JSON.stringify(body) }),
    })
  ).json();
};
const plan = (name, dishes, duration, more) => ({
  name,
  dishes,
  band: 2,
  scans: [{ target: POLAR, duration }],
  ...more,
});
const isTracking = (name) => rig.simulator.dish(name).mount.motion === 'track';
async function overTango(dish, call) {
  const [, [id]] = await py(`dish("${dish}").${call}`);
  return (await rig.dishflow.command(id).ended({ waitForWorker: true })).status;
}
let workers, http;

test('the first command on a new namespace needs no worker, and runs when Compose has started', async () => {
  const first = await rig.dishflow.dish('SKA020').submit('SetStandbyFPMode');
  await startOfCompose('gateway');
  workers = await startOfCompose('worker');
  http = api((await startOfCompose('console'))[0].port);
  await startOfCompose('tango');
  await first.result({ waitForWorker: true });
  expect(workers).toHaveLength(2);
  expect(await overTango('SKA020', 'ConfigureBand2(True)')).toBe('COMPLETED');
  expect(rig.simulator.dish('SKA020').mount).toMatchObject({ drivesOn: true, band: 'Band_2' });
});

test('the walkthrough, with every dish watched meanwhile', async () => {
  const monitor = new Monitor(site);
  const events = [];
  const others = await Promise.all(
    Object.keys(site.dishes)
      .slice(1)
      .map((name) => monitor.watch(rig.dishflow.dish(name), (event) => events.push(event))),
  );
  await pointingWalkthrough(rig.dishflow.dish('SKA001'), monitor, {
    heading() {},
    print() {},
    event: (event) => events.push(event),
  });
  await Promise.all(others.map((watch) => watch.close()));
  await monitor.close();
  expect(events.filter(({ type }) => type === 'notice')).toEqual([]);
  expect(
    events.filter(({ type, command }) => type === 'result' && command === 'Track')[0].status,
  ).toBe('COMPLETED');
});

test('20 dishes observe, through a kill of PostgreSQL and then of the server', async () => {
  const { id } = await http('/observations', plan('twenty', 'all', 40, { patience: 120 }));
  await until(() => Object.keys(site.dishes).every(isTracking));
  await rig.server.restartDatabase(1000);
  await rig.server.restart(1000);
  await until(async () => (await http(`/observations/${id}`)).endedAt);
  const report = await http(`/observations/${id}`);
  expect(
    report.dishes.map(({ onSourceSeconds }) => onSourceSeconds > 30),
    JSON.stringify(report),
  ).toEqual(Array(20).fill(true));
  expect(overstatedTime({ mountLog: rig.mountLog, reports: [report] })).toEqual([]);
});

test('the longest names make ids that PostgreSQL takes, and a terminated arbiter keeps its settings', async () => {
  const observations = ['1', '2'].map((last) => plan('é'.repeat(99) + last, ['SKA002'], 1));
  const campaign = await rig.dishflow.startCampaign(
    { name: 'long', observations },
    { id: 'x'.repeat(200) },
  );
  expect((await campaign.ended()).observations.map(({ status }) => status)).toEqual([
    'COMPLETED',
    'COMPLETED',
  ]);

  const dish = rig.dishflow.dish('SKA002');
  await dish.run('ChangeSettings', { timeLimit: 77 });
  await rig.dishflow.temporal.workflow.getHandle('dish:SKA002').terminate();
  await dish.run('SetStandbyLPMode');
  expect((await dish.settings()).timeLimit).toBe(77);
});

test('after a backup from mid-campaign is restored, nothing stale moves a dish', async () => {
  const [observing, stowed] = ['SKA003', 'SKA004'];
  await rig.dishflow.dish(stowed).run('SetStowMode');
  const campaign = await rig.dishflow.startCampaign({
    name: 'night',
    observations: [
      plan('first', [observing], 600),
      plan('later', [stowed], 600, { window: { from: '+40s' } }),
    ],
  });
  const laterAt = Date.now() + 40_000;
  await until(() => isTracking(observing));
  await rig.server.backUp();

  // None of this is in the backup.
  await campaign.cancel();
  await campaign.ended();
  await rig.dishflow.dish(stowed).run('SetMaintenanceMode');
  await Promise.all(workers.map((worker) => worker.end()));
  const since = new Date().toISOString();
  await rig.server.restore();

  const { json } = await rig.cli([
    'restored',
    '--json',
    '--site',
    scratchFile('own-site.json', JSON.stringify(site)),
  ]);
  expect(json.ended.map(({ type }) => type)).toEqual(
    expect.arrayContaining(['Campaign', 'Observation', 'ObservationDish']),
  );
  workers = await startOfCompose('worker');
  const refused = await (
    await rig.dishflow.observe(plan('too soon', [stowed], 1))
  ).ended({ waitForWorker: true });
  expect(JSON.stringify(refused)).toMatch(/restored from a backup/);
  await sleep(Math.max(0, laterAt + 10_000 - Date.now()));
  const motions = Object.keys(site.dishes).flatMap(
    (name) => (rig.simulator.dish(name).mount, motionsOf(rig, name)),
  );
  expect(motions.filter(({ time }) => time > since)).toEqual([]);

  await rig.dishflow.dish(observing).run('ClearLocalHold');
  expect((await (await rig.dishflow.observe(plan('again', [observing], 1))).ended()).status).toBe(
    'COMPLETED',
  );
});

test("the Helm chart's containers run, with their files read-only", async () => {
  await image.stopAll();
  const values = {
    temporal: { address: rig.server.address },
    store: '/data/tables',
    gateway: { enabled: true },
    tango: { enabled: true, database: database.address },
  };
  const rendered = await run([
    'helm',
    'template',
    'deploy/helm/dishflow',
    '--values',
    scratchFile('values.json', JSON.stringify(values)),
    '--set-file',
    `site=${files['./site.yaml']}`,
  ]);
  const objects = parseAllDocuments(rendered).map((document) => document.toJS());
  const mounts = {
    '/etc/dishflow/site.yaml': scratchFile(
      'mounted.yaml',
      objects.find(({ kind }) => kind === 'ConfigMap').data['site.yaml'],
    ),
    '/etc/dishflow/tokens.yaml': files['./tokens.yaml'],
    '/etc/dishflow/pki': site.pki,
    '/data': files.data,
  };
  const containers = objects
    .filter(({ kind }) => kind === 'Deployment')
    .map(({ spec }) => spec.template.spec.containers[0]);
  const ports = {};
  for (const name of ['gateway', 'worker', 'console', 'tango']) {
    const container = containers.find((each) => each.name === name);
    const environment = {
      DISH_PASSWORD: PASSWORD,
      ...Object.fromEntries(container.env.map(({ name, value = '127.0.0.1' }) => [name, value])),
    };
    const { args, port } = await onFreePorts(
      container.args.map((arg) => arg.replace('$(POD_IP)', environment.POD_IP)),
    );
    await image.start({ args, environment, mounts });
    for (const { httpGet } of [container.readinessProbe, container.livenessProbe].filter(Boolean))
      if (httpGet)
        expect((await fetch(`http://127.0.0.1:${port}${httpGet.path}`)).status).toBe(200);
    ports[name] = port;
  }
  await until(() => py('dish("SKA005").ping()').catch(() => false));
  expect(await overTango('SKA005', 'ConfigureBand1(True)')).toBe('COMPLETED');
  expect(await api(ports.console)('/dishes/SKA005')).toMatchObject({
    dishMode: 'OPERATE',
    healthState: 'OK',
  });
});

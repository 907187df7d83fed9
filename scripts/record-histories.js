// Runs every type of workflow, and keeps the histories for the replay test. Run it for each release,
// and never delete an earlier release's file. Between releases, give it the name `unreleased`.
import { mkdtemp, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { COMMAND_NAMES, Dishflow, taiNow } from 'dishflow';
import { startSimulator } from 'dishflow/simulator';
import { startWorker } from 'dishflow/worker';
import { POINTING_COEFFICIENTS } from '../dist/domain/models/ds.js';
import { startTemporalServer } from '../dist/embedded/temporal-server.js';

const folder = await mkdtemp(join(tmpdir(), 'dishflow-record-'));
const server = await startTemporalServer({
  database: join(folder, 'temporal.db'),
  disposable: true,
});
const simulator = await startSimulator({ dishes: 5, fast: true, wind: 2 });
const site = {
  ...simulator.site,
  wind: { ...simulator.site.wind, meanLimit: 100, calmSeconds: 1 },
};
const options = { local: server.address, store: folder };
const worker = await startWorker({ site, logLevel: 'error', ...options });
const dishflow = await Dishflow.connect(options);

const target = 'Sigma Oct, radec, 21:08:46.9, -88:57:23';
const plan = (name, dishes, duration, more) => ({
  name,
  dishes,
  band: 2,
  scans: [{ target, duration }],
  ...more,
});
async function until(dish, state) {
  while (simulator.dish(dish).ds.values.state !== state) await sleep(50);
}

async function commands() {
  const dish = dishflow.dish('SKA001');
  const coefficients = Object.fromEntries(
    POINTING_COEFFICIENTS.map((name) => [
      name,
      { value: 0, units: name === 'ABphi' ? 'deg' : 'arcsec' },
    ]),
  );
  const inputs = {
    ConfigureBand: { dish: { receiver_band: '2' } },
    ApplyPointingModel: { antenna: 'SKA001', band: 'Band_2', coefficients },
    RemovePointingModel: { band: 2 },
    SetKValue: { kValue: 9 },
    Slew: { azimuth: 1, elevation: 50 },
    TrackLoadTable: { table: [taiNow(), 1, 50, taiNow() + 900, 2, 50] },
    TrackLoadStaticOff: { crossElevation: 1, elevation: 1 },
    Scan: { scanId: 1 },
    SetScanId: { scanId: 2 },
    SetLnaPower: { b3LnaPowerState: false },
    SetAttenuation: { attenuationPolHX: 3 },
    SetNoiseDiode: { noiseDiodeMode: 'PERIODIC' },
    SetSpectralInversion: { spectralInversion: true },
    SetDownConverter: { rfcmFrequency: 13.2 },
  };
  for (const name of COMMAND_NAMES) {
    if (name === 'Track') await dish.run('TrackLoadTable', inputs.TrackLoadTable);
    await dish.run('ConfigureBand1', { operate: true }, { id: `before-${name}` });
    await (await dish.submit(name, inputs[name])).ended();
    if (name === 'SetMaintenanceMode') await dish.run('SetStowMode');
  }
  await dish.run('TrackStop');
  simulator.dish('SKA001').timing.azimuthRate = 1;
  for (const interrupt of [(slew) => slew.cancel(), () => dish.run('Abort')]) {
    const handles = [
      await dish.submit('Slew', { azimuth: 200, elevation: 50 }),
      await dish.submit('EndScan'),
    ];
    await until('SKA001', 'Slew');
    await interrupt(handles[0]);
    await Promise.all(handles.map((handle) => handle.ended()));
  }
  await dish.run('ConfigureBand1', { operate: true });
  await dish.submit('Slew', { azimuth: 200, elevation: 50 });
  await dish.run('SetKValue', { kValue: 5 });
  await dish.watchdog.arm(1);
  await until('SKA001', 'Stowed');
}

async function tracks() {
  const track = await dishflow
    .dish('SKA002')
    .track({ target, duration: 20, band: 1, lookEvery: 0.05 });
  await until('SKA002', 'Track');
  await sleep(6000);
  simulator.dish('SKA002').ds.reboot();
  await track.ended();
}

async function observations() {
  const campaign = await dishflow.startCampaign({
    name: 'night',
    observations: [plan('survey', ['SKA003'], 6)],
  });
  await until('SKA003', 'Track');
  await campaign.add(plan('burst', ['SKA003'], 1, { urgent: true }));
  await campaign.ended();

  simulator.dish('SKA005').takeLocalControl();
  const observation = await dishflow.observe(
    plan('gusty', ['SKA004', 'SKA005'], 600, { minDishes: 1 }),
  );
  await until('SKA004', 'Track');
  await observation.pause();
  await until('SKA004', 'Standstill');
  await observation.resume();
  await until('SKA004', 'Track');
  return observation;
}

const [observation] = await Promise.all([
  observations(),
  commands(),
  tracks(),
  dishflow.status(),
  dishflow.site(),
]);
simulator.weather.speed = 60;
await until('SKA004', 'Stowed');
simulator.weather.speed = 2;
await until('SKA004', 'Track');
await observation.cancel();
await observation.ended();

// With a file in its place, the log cannot be written, and its entries wait in Temporal.
const log = join(folder, 'log');
await rename(log, `${log}-aside`);
await writeFile(log, '');
await dishflow.dish('SKA002').run('SetScanId', { scanId: 3 });
await sleep(6000);
await rm(log);
await rename(`${log}-aside`, log);
await sleep(15_000);

/** Stack traces name this machine's folders. The lengths are kept, as the encoding has them. */
const withoutPaths = (bytes) =>
  Buffer.from(
    [process.cwd(), folder].reduce(
      (text, path) => text.replaceAll(path, '/'.padEnd(path.length, 'x')),
      bytes.toString('latin1'),
    ),
    'latin1',
  );

const histories = [];
for await (const { workflowId, runId, type } of dishflow.temporal.workflow.list()) {
  if (workflowId.startsWith('before-')) continue;
  const history = await dishflow.temporal.workflow.getHandle(workflowId, runId).fetchHistory();
  histories.push({
    workflowId,
    type,
    events: history.events.map((event) =>
      withoutPaths(Buffer.from(event.constructor.encode(event).finish())).toString('base64'),
    ),
  });
}
const { version } = JSON.parse(await readFile(new URL('../package.json', import.meta.url), 'utf8'));
await writeFile(
  new URL(`../test/histories/${process.argv[2] ?? version}.json.gz`, import.meta.url),
  gzipSync(JSON.stringify(histories), { level: 9 }),
);
console.log(`Recorded ${histories.length} histories`);
await worker.stop();
await Promise.all([simulator.stop(), server.stop()]);
await rm(folder, { recursive: true });
process.exit(0);

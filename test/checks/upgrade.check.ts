// What each earlier release leaves running or stored in a data folder goes on under this build.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, test } from 'vitest';
import { Dishflow } from '../../src/client/index.js';
import { startTemporalServer } from '../../src/embedded/temporal-server.js';
import { startSimulator } from '../../src/simulator/index.js';
import { ArbiterLink } from '../../src/temporal/arbiter-link.js';
import { readWind } from '../../src/temporal/wind-link.js';
import { launch, scratch, scratchFile } from '../support/processes.js';
import { buildRelease, firstSite, RELEASES } from '../support/releases.js';
import { accepted, until } from '../support/rig.js';
import { isEachOnce, pointsReceived, POLAR, sweep } from '../support/tracks.js';

const releases = {};
beforeAll(async () => {
  for (const version of Object.keys(RELEASES))
    releases[version] = await buildRelease(version, process.env.DISHFLOW_TEST_RELEASES ?? scratch);
}, 600_000);

const LONG = 100;
const plan = (name, dishes, ...durations) => ({
  name,
  dishes,
  band: 2,
  scans: durations.map((duration) => ({ target: POLAR, duration })),
});

/** Simulated dishes that outlast every program, and a data folder for them. */
async function siteOf(name, dishes, onTestFinished) {
  const journal = [];
  const onCall = (call) => accepted(call) && call.device === 'DS' && journal.push(call);
  const simulator = await startSimulator({ dishes, quick: true, wind: 2, onCall });
  const wind = { ...simulator.site.wind, meanLimit: 100, calmSeconds: 2, onStale: 'warn' };
  const file = scratchFile(`${name}.json`, firstSite({ ...simulator.site, wind }));
  const [data, store] = [join(scratch, name), join(scratch, name, 'store')];
  const parts = [simulator];
  onTestFinished(async () => {
    for (const part of parts.reverse()) await part.stop();
  });
  const keep = (stop) => parts.push({ stop }) && stop;
  const connect = async (local, library = { Dishflow }) => {
    const dishflow = await library.Dishflow.connect({ local, store });
    keep(() => dishflow.close());
    return dishflow;
  };
  const start = (args, env, release) => {
    const process = launch(
      [...args, '--site', file, '--json'],
      { DISHFLOW_STORE: store, ...env },
      release?.program,
    );
    keep(() => process.end());
    return process;
  };
  return {
    simulator,
    wind,
    connect,
    start,
    stateOf: (dish) => simulator.dish(dish).ds.values.state,
    calls: (dish, since = '') => journal.filter((call) => call.dish === dish && call.time > since),
    async dev(release) {
      const process = start(['dev', '--port', '0', '--data', data], {}, release);
      const { temporal } = await process.ready();
      return { process, temporal, dishflow: await connect(temporal, release) };
    },
    /** The same, but its workflows continue as new every few steps. */
    async handingOver(release) {
      const server = await this.server({ 'limit.historyCount.suggestContinueAsNew': 30 });
      const worker = server.worker(release);
      await worker.ready();
      const process = { end: () => worker.end().finally(server.stop) };
      return { process, dishflow: await connect(server.address, release) };
    },
    /** The folder's Temporal, with no worker. */
    async server(dynamicConfig) {
      mkdirSync(data, { recursive: true });
      const server = await startTemporalServer({
        database: join(data, 'temporal.db'),
        dynamicConfig,
      });
      keep(server.stop);
      const worker = (release) => start(['worker'], { TEMPORAL_ADDRESS: server.address }, release);
      return { ...server, worker, dishflow: await connect(server.address) };
    },
  };
}

/** Asks until it is stopped, and gives every different answer. */
function sample(ask) {
  const answers = new Set();
  let isOver = false;
  const asking = (async () => {
    for (; !isOver; await sleep(25)) answers.add(await ask());
  })();
  // A test that fails first never stops it.
  asking.catch(() => undefined);
  return () => ((isOver = true), asking.then(() => [...answers]));
}

async function leaveWorkRunning({ simulator, stateOf }, dishflow) {
  const observe = (id, ...rest) => dishflow.observe(plan(id, ...rest), { id });
  const isTracking = (...dishes) => until(() => dishes.every((dish) => stateOf(dish) === 'Track'));
  const isInScan = (handle, index) =>
    until(async () => {
      const { status, start } = (await handle.report()).scans[index] ?? {};
      return status === 'TRACKING' && Date.now() > Date.parse(start) + 2000;
    });
  const terminate = ({ id }) => dishflow.temporal.workflow.getHandle(id).terminate();

  const holds = async () => {
    await dishflow
      .dish('SKA001')
      .run('ChangeSettings', { timeLimit: 77, ignoreSpf: true }, { id: 'finished' });
    await dishflow.dish('SKA002').run('SetMaintenanceMode');
    await dishflow.dish('SKA012').run('SetStowMode');
    simulator.dish('SKA013').takeLocalControl();
    await dishflow.status(['SKA013']);
    simulator.dish('SKA013').releaseLocalControl();
  };
  const commands = async () => {
    await dishflow.dish('SKA008').run('ConfigureBand1', { operate: true });
    // It takes as long as a long scan.
    simulator.dish('SKA008').timing.azimuthRate = 1;
    await dishflow
      .dish('SKA008')
      .submit('Slew', { azimuth: -LONG, elevation: 50 }, { id: 'slew', timeLimit: 600 });
    await dishflow.dish('SKA008').submit('SetStandbyLPMode', {}, { id: 'queued', timeLimit: 600 });
    simulator.dish('SKA009').ds.reachable = false;
    await dishflow.dish('SKA009').submit('SetStowMode', {}, { id: 'stow' });
    await dishflow.dish('SKA003').track({ table: sweep(20 * LONG), band: 1 }, { id: 'track' });
  };
  const campaign = async () => {
    const observations = [plan('first', ['SKA006'], 3, 30), plan('last', ['SKA006'], 3)];
    const handle = await dishflow.startCampaign(
      { name: 'night', observations },
      { id: 'campaign' },
    );
    await isTracking('SKA006');
    await isInScan(dishflow.observation('campaign.first'), 1);
    await handle.add({ ...plan('burst', ['SKA006'], 60), urgent: true });
    await until(async () => (await handle.report()).observations[2].status === 'RUNNING');
  };
  const paused = async () => {
    const handle = await observe('paused', ['SKA010'], 3, 20, 3, 3);
    await isInScan(handle, 1);
    await handle.skip(3);
    await handle.pause();
    await until(async () => (await handle.report()).status === 'PAUSED');
  };
  const terminated = async () => {
    const track = await dishflow
      .dish('SKA015')
      .track({ target: POLAR, duration: 600, band: 1 }, { id: 'terminated track' });
    const observation = await observe('terminated', ['SKA014'], 3, 600);
    await isInScan(observation, 1);
    await until(async () => (await track.record()).onSourceSeconds > 0);
    await Promise.all([observation, track].map(terminate));
  };
  const schedule = async () => {
    await dishflow.schedules.create(
      'observation',
      plan('again', ['SKA007'], LONG),
      { everySeconds: 10 },
      { id: 'schedule' },
    );
    await isTracking('SKA007');
  };
  const second = async () =>
    isInScan(await observe('observation', ['SKA004', 'SKA005'], 5, LONG, 5), 1);
  await observe('cancelled', ['SKA011'], 600);
  await Promise.all(
    [holds, commands, campaign, paused, terminated, schedule, second].map((step) => step()),
  );
  await isTracking('SKA003', 'SKA011');
}

const COMMANDS = ['track', 'slew', 'queued', 'stow', 'finished', 'terminated track'];
const RUNS = ['observation', 'paused', 'cancelled', 'terminated', 'campaign', 'campaign.burst'];
const HELD = ['SKA002', 'SKA012', 'SKA013'];

async function accountsOf(dishflow) {
  const accountOf = async (id) => {
    const handle = await dishflow.find(id);
    return [id, await (handle.record?.() ?? handle.report())];
  };
  return Object.fromEntries(await Promise.all([...COMMANDS, ...RUNS].map(accountOf)));
}

const holdsOf = async ({ service }) =>
  JSON.stringify(
    await Promise.all(
      HELD.map(async (dish) => (await new ArbiterLink(service, dish).read()).holds),
    ).then(([{ maintenance }, { stow }, { local }]) => [!!maintenance, stow, local]),
  );

const WAYS = {
  async 'under dev'(site, server) {
    await server.stop();
    return site.dev();
  },
  async 'with two workers that start at once and are killed'(_site, { worker, dishflow, address }) {
    const seen = sample(() => holdsOf(dishflow));
    const doomed = [worker(), worker()];
    const runOf = async (id) => (await dishflow.temporal.workflow.getHandle(id).describe()).runId;
    const before = await runOf('stow');
    for (
      const giveUpAt = Date.now() + 30_000;
      Date.now() < giveUpAt && (await runOf('stow')) === before;
    )
      await sleep(10);
    await Promise.all(doomed.map((each) => each.end('SIGKILL')));
    const process = worker();
    await process.ready();
    return { process, dishflow, temporal: address, seen };
  },
};

const [UNDER_DEV, KILLED] = Object.keys(WAYS);
const USUAL = [
  ['0.1.0', UNDER_DEV, 'in its first runs'],
  ['0.2.0', KILLED, 'in its first runs'],
];
const FURTHER = [
  ['0.1.0', KILLED, 'after many hand-overs'],
  ['0.2.0', UNDER_DEV, 'after many hand-overs'],
  ['0.1.0 and then 0.2.0', UNDER_DEV, 'in its first runs'],
];

describe.each(process.env.DISHFLOW_TEST_ALL_UPGRADES ? [[FURTHER], [USUAL]] : [[USUAL]])(
  '%#',
  (cases) =>
    test.concurrent.for(cases)(
      'the work of %s goes on %s, %s',
      async ([path, way, when], { expect, onTestFinished }) => {
        const versions = path.split(' and then ');
        const site = await siteOf(`${path} ${way}`, 15, onTestFinished);
        const { simulator, stateOf, calls } = site;
        let old = await site[when === 'after many hand-overs' ? 'handingOver' : 'dev'](
          releases[versions[0]],
        );
        await leaveWorkRunning(site, old.dishflow);
        for (const version of versions.slice(1)) {
          expect(await old.process.end()).toBe(0);
          old = await site.dev(releases[version]);
        }
        const before = await until(() => accountsOf(old.dishflow).catch(() => false));
        expect(await old.process.end()).toBe(0);

        const server = await site.server();
        await server.dishflow.observation('cancelled').cancel();
        const held = await holdsOf(server.dishflow);
        const upgradedAt = new Date().toISOString();
        const { dishflow, process, temporal, seen } = await WAYS[way](site, server);

        const atFirst = await until(() => accountsOf(dishflow).catch(() => false));
        expect(atFirst.paused.status).toBe('PAUSED');
        expect(await dishflow.observation('cancelled').ended()).toMatchObject({
          status: 'ABORTED',
        });
        expect(stateOf('SKA011')).not.toBe('Track');
        const paused = dishflow.observation('paused');
        expect(await paused.report()).toMatchObject({ status: 'PAUSED' });
        expect(calls('SKA010', upgradedAt)).toEqual([]);
        await paused.resume();
        simulator.dish('SKA009').ds.reachable = true;

        for (const id of ['track', 'slew', 'queued', 'stow']) await dishflow.command(id).result();
        for (const id of ['observation', 'paused', 'campaign'])
          await (await dishflow.find(id)).ended();
        const after = await accountsOf(dishflow);
        for (const [id, { submittedAt }] of Object.entries(before))
          expect(after[id].submittedAt, id).toBe(submittedAt);
        expect(after.finished).toEqual(before.finished);
        expect(after.terminated).toMatchObject({
          status: 'ABORTED',
          scans: [{ status: 'COMPLETED' }, { start: before.terminated.scans[1].start }],
          dishes: [
            { dish: 'SKA014', onSourceSeconds: before.terminated.dishes[0].onSourceSeconds },
          ],
        });
        const { status, points, start, onSourceSeconds } = before['terminated track'];
        expect(after['terminated track']).toMatchObject({
          status,
          points,
          start,
          onSourceSeconds: expect.closeTo(onSourceSeconds, -0.5),
        });

        // By the controllers' journals, nothing was sent twice, and no track was broken off.
        const countOf = (dish, name) => calls(dish).filter(({ method }) => method === name).length;
        expect(isEachOnce(pointsReceived(calls('SKA003')), 20 * LONG)).toBe(true);
        expect(after.track).toMatchObject({ gaps: [], onSourceSeconds: expect.closeTo(LONG, 0) });
        expect(countOf('SKA008', 'Slew2AbsAzEl')).toBe(1);
        expect(simulator.dish('SKA008').mount.azimuth).toBeCloseTo(-LONG, 1);
        expect(stateOf('SKA009')).toBe('Stowed');
        for (const dish of ['SKA003', 'SKA004', 'SKA005', 'SKA010'])
          expect(countOf(dish, 'TakeAuth'), dish).toBe(1);
        // Release 0.1.0 started each scan by itself.
        expect(countOf('SKA004', 'TrackStart')).toBe(versions[0] === '0.1.0' ? 3 : 1);
        const seconds = (...each) =>
          each.map((value) => value && { onSourceSeconds: expect.closeTo(value, -0.5) });
        expect(after.observation).toMatchObject({
          status: 'COMPLETED',
          scans: [before.observation.scans[0], { start: before.observation.scans[1].start }, {}],
          dishes: [{ scans: seconds(5, LONG, 5) }, { scans: seconds(5, LONG, 5) }],
        });
        expect(after.paused, JSON.stringify(after.paused)).toMatchObject({
          status: 'COMPLETED',
          dishes: [{ scans: seconds(3, 20, null, 3) }],
        });
        expect(after['campaign.burst'].reason, JSON.stringify(after['campaign.burst'])).toBeNull();
        expect(after.campaign).toMatchObject({
          status: 'COMPLETED',
          observations: [
            { name: 'first', runs: [{ status: 'ABORTED' }, { status: 'COMPLETED' }] },
            { name: 'last', runs: [{ status: 'COMPLETED' }] },
            { name: 'burst', urgent: true, runs: [{ id: 'campaign.burst', status: 'COMPLETED' }] },
          ],
        });
        expect((await dishflow.observation('campaign.first.2').report()).scans).toHaveLength(1);

        for (const id of ['observation', 'track']) {
          const record = await dishflow.pointingRecord(id);
          // No worker took samples during the upgrade, and that is all that the record may lack.
          expect(record.caveat ?? '').toMatch(/^(it has no samples [^;]*)?$/);
          expect((await record.flags()).filter(({ unwatched }) => !unwatched)).toEqual([]);
          const times = [];
          for await (const { time } of record.samples({ every: 1 })) times.push(time);
          expect(times.at(-1) > upgradedAt).toBe(true);
          // Release 0.1.0 took no samples.
          expect(times[0] < upgradedAt).toBe(versions[0] !== '0.1.0');
          const gap = [
            times.findLast((time) => time < upgradedAt),
            times.find((time) => time > upgradedAt),
          ];
          if (Date.parse(gap[1]) - Date.parse(gap[0]) > 6000)
            expect(record.holes.some(({ from, until }) => from < gap[1] && until > gap[0])).toBe(
              true,
            );
        }

        const { items } = await until(async () => {
          const page = await dishflow.runs();
          return page.items.filter(({ id }) => id.startsWith('schedule')).length > 1 && page;
        });
        expect(new Set(items.map(({ id }) => id)).size).toBe(items.length);
        const [first, next] = await Promise.all(
          items
            .flatMap(({ id }) => (id.startsWith('schedule') ? id : []))
            .sort()
            .map((id) => dishflow.observation(id).report()),
        );
        expect(first.status).toBe('COMPLETED');
        expect(next.submittedAt >= first.endedAt).toBe(true);

        expect(await dishflow.dish('SKA001').settings()).toMatchObject({
          timeLimit: 77,
          ignoreSpf: true,
        });
        // Release 0.1.0 did not publish its stow hold, so it can only appear.
        const isShown = (holds) =>
          versions[0] === '0.1.0' ? JSON.parse(holds)[0] : holds === held;
        for (const holds of (await seen?.()) ?? [await holdsOf(dishflow)])
          expect(isShown(holds), holds).toBe(true);
        expect((await dishflow.dish('SKA012').status()).holds).toMatchObject([{ kind: 'stow' }]);
        for (const dish of HELD) expect(calls(dish, upgradedAt)).toEqual([]);
        await Promise.all((await dishflow.stowAll()).map(({ handle }) => handle.ended()));
        expect(calls('SKA002', upgradedAt)).toEqual([]);

        const earlier = await site.connect(temporal, releases[versions[0]]);
        const { Monitor } = await releases[versions[0]].load('monitor/index.js');
        await new Monitor(await earlier.site()).close();
        await earlier.dish('SKA002').run('SetStowMode');
        await earlier.dish('SKA002').run('SetStandbyFPMode');
        expect(process.stderr).not.toMatch(/nondeterminism|TMPRL1100/i);
      },
    ),
);

test.concurrent.for(Object.keys(RELEASES))(
  'the wind holds the dishes through an upgrade from %s, and its observation then goes on',
  async (version, { expect, onTestFinished }) => {
    const site = await siteOf(`wind ${version}`, 2, onTestFinished);
    const old = await site.dev(releases[version]);
    const suspended = await old.dishflow.observe(plan('gusty', ['SKA001'], 30), { id: 'gusty' });
    await until(
      async () => Date.now() > Date.parse((await suspended.report()).scans[0]?.start) + 5000,
    );
    site.simulator.weather.speed = 25;
    await until(async () => (await suspended.report()).status === 'SUSPENDED');
    await until(() => ['SKA001', 'SKA002'].every((dish) => site.stateOf(dish) === 'Stowed'));
    const early = site.start(['worker'], { TEMPORAL_ADDRESS: old.temporal });
    expect([await early.closed, early.stderr]).toEqual([
      1,
      expect.stringMatching(/earlier release, .* is still serving/),
    ]);
    await old.process.end();

    const { worker, dishflow } = await site.server();
    const upgradedAt = new Date().toISOString();
    const seen = sample(
      async () => !!(await readWind(dishflow.service, { ...site.wind, staleSeconds: 60 })).hold,
    );
    await worker().ready();
    const gusty = dishflow.observation('gusty');
    await until(async () => (await gusty.report().catch(() => ({}))).status === 'SUSPENDED');
    await expect(dishflow.dish('SKA002').run('SetStandbyFPMode')).rejects.toThrow(/wind/);
    expect(await seen()).toEqual([true]);
    expect(
      site.calls('SKA001', upgradedAt).filter(({ args }) => args.StowAction === false),
    ).toEqual([]);
    site.simulator.weather.speed = 2;
    expect((await gusty.ended()).dishes[0].onSourceSeconds).toBeCloseTo(30, -1);
  },
);

test.concurrent(
  'a Stow that an old worker began by mistake, after the upgrade, is still made',
  async ({ expect, onTestFinished }) => {
    const site = await siteOf('mistake', 1, onTestFinished);
    const { worker, dishflow } = await site.server();
    const first = worker();
    await first.ready();
    await dishflow.temporal.workflow.getHandle('array:upgrade:dishflow').result();
    await first.end();

    const stray = worker(releases['0.2.0']);
    site.simulator.dish('SKA001').ds.reachable = false;
    const stow = await dishflow.dish('SKA001').submit('SetStowMode');
    await until(async () => (await stow.record().catch(() => ({}))).retrying);
    await stray.end();
    site.simulator.dish('SKA001').ds.reachable = true;
    await worker().ready();
    expect((await stow.ended({ waitForWorker: true })).status).toBe('COMPLETED');
    expect(site.stateOf('SKA001')).toBe('Stowed');
  },
);

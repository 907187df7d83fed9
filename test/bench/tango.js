// The Tango front and the gateway, with 197 dishes. A real pytango client does the listening.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { taiNow } from 'dishflow';
import { Monitor } from 'dishflow/monitor';
import { startTangoDatabase, startTangoReceivers } from '../../dist/embedded/tango-parts.js';
import { writeSiteFile } from '../../dist/formats/site-file.js';
import { tangoClient } from '../support/tango.js';
import { CLI, median, timed, withRig } from './rig.js';

const DISHES = 197;
const FEW = 4;

async function started(verb, sitePath, env) {
  const child = spawn(process.execPath, [CLI, verb, '--site', sitePath], {
    env,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  await Promise.race([
    once(child.stdout, 'data'),
    once(child, 'close').then(() => Promise.reject(new Error(`${verb} ended`))),
  ]);
  return child;
}

async function front({ simulator, site, sitePath, env, dishflow }, TANGO_HOST) {
  const names = Object.keys(site.dishes);
  let child;
  const startUp = await timed(
    async () => (child = await started('tango', sitePath, { ...env, TANGO_HOST })),
  );
  const py = await tangoClient(TANGO_HOST);
  const hasAll = () =>
    py(`"DscState" in dish("${names.at(-1)}", "ds-manager").get_attribute_list()`);
  const described = await timed(async () => {
    while (!(await hasAll())) await sleep(200);
  });
  const [moving, others] = [names.slice(0, FEW), names.slice(-20)];
  for (const name of others) await py(`subscribe(dish("${name}"), "dishMode")`);
  const writes = [];
  for (const name of moving) {
    await dishflow.dish(name).run('ConfigureBand2', { operate: true });
    await py(`subscribe(dish("${name}"), "achievedPointing")`);
    for (let block = 0, start = taiNow(); block < 3; block++) {
      const table = Array.from({ length: 50 }, (_, n) => [
        start + 50 * block + n,
        (50 * block + n) / 100,
        60,
      ]).flat();
      writes.push(
        1000 *
          (
            await py.timed(
              `dish("${name}").write_attribute("programTrackTable", ${JSON.stringify(table)})`,
            )
          ).seconds,
      );
    }
    await dishflow.dish(name).run('Track');
  }

  await sleep(2000);
  const [began, changedAt] = [Date.now(), {}];
  for (const name of others) {
    simulator.dish(name).spf.change((feed) => (feed.mode = 'OPERATE'));
    changedAt[name] = Date.now();
    await sleep(770);
  }
  const [ended, events] = [Date.now(), await py('events')];
  const heard = (name, wanted) =>
    events.filter(
      ({ device, attribute, at }) =>
        device.toUpperCase().endsWith(name) && attribute === wanted && at > began && at < ended,
    );
  const delays = others.map(
    (name) => (heard(name, 'dishMode')[0]?.at ?? Infinity) - changedAt[name],
  );
  child.kill('SIGKILL');
  await py.end();
  return [
    {
      name: `A change of state, to its Tango event, among ${DISHES}: median`,
      value: median(delays),
      limit: 500,
    },
    { name: '  the slowest of 20', value: Math.max(...delays), limit: 500 },
    {
      name: `Pointing events of each of ${FEW} moving dishes`,
      value:
        Math.min(...moving.map((name) => heard(name, 'achievedPointing').length)) /
        ((ended - began) / 1000),
      unit: 'Hz',
    },
    { name: 'The front, to ready', value: startUp },
    { name: "  then until every controller's attributes are there", value: described },
    { name: 'A write of 50 points, the slowest of 12', value: Math.max(...writes), limit: 1000 },
  ];
}

async function gateway({ simulator, sitePath, env }, database) {
  const receivers = await startTangoReceivers(simulator, database, console.error);
  const path = join(dirname(sitePath), 'behind-gateway.json');
  await writeSiteFile(path, receivers.site);
  let child;
  const startUp = await timed(async () => (child = await started('gateway', path, env)));
  const monitor = new Monitor(receivers.site);
  const isUp = async (name) =>
    (await monitor.status(name)).devices.SPFRx.connection === 'CONNECTED';
  await monitor.warmUp();
  const down = (await Promise.all(Object.keys(receivers.site.dishes).map(isUp))).filter(
    (up) => !up,
  ).length;
  const noticed = await timed(async () => {
    void receivers.stop();
    while (await isUp('SKA197')) await sleep(50);
  });
  child.kill('SIGKILL');
  await monitor.close();
  return [
    { name: `A gateway for ${3 * DISHES} devices, to ready`, value: startUp },
    { name: '  dishes that it did not serve', value: down, unit: '', limit: 0 },
    { name: '  a dead device, until it shows', value: noticed, limit: 3000 },
  ];
}

export const tango = () =>
  withRig(DISHES, async (rig) => {
    const database = await startTangoDatabase(dirname(rig.sitePath), 0, console.error);
    try {
      return [...(await front(rig, database.address)), ...(await gateway(rig, database.address))];
    } finally {
      await database.stop();
    }
  });

/** Of a process and its children. It reads Linux's /proc. */
function usageOf(pid) {
  const children = String(execFileSync('ps', ['-o', 'pid=', '--ppid', String(pid)])).match(/\d+/g);
  const stats = [pid, ...children].map((each) =>
    readFileSync(`/proc/${each}/stat`, 'utf8').split(') ')[1].split(' '),
  );
  const sum = (field) => stats.reduce((total, stat) => total + Number(stat[field]), 0);
  return { ms: 10 * (sum(11) + sum(12)), megabytes: sum(21) / 256 };
}

/** One tracking dish on the NodeSet that NODESET names, before and after a client archives all of its DS manager. */
export function archive() {
  const nodeSets = process.env.NODESET ? { DS: readFileSync(process.env.NODESET, 'utf8') } : {};
  const measure = async ({ dishflow, sitePath, env }) => {
    const database = await startTangoDatabase(dirname(sitePath), 0, console.error);
    const child = await started('tango', sitePath, { ...env, TANGO_HOST: database.address });
    const py = await tangoClient(database.address);
    const track = await dishflow
      .dish('SKA001')
      .track({ target: 'S, radec, 21:08:46.9, -88:57:23', duration: 900, band: 2 });
    while (!(await track.record()).onSource) await sleep(1000);
    const spend = async () => {
      const [before, events, own] = [
        usageOf(child.pid),
        await py('len(events)'),
        process.cpuUsage(),
      ];
      await sleep(30_000);
      const [after, { user, system }] = [usageOf(child.pid), process.cpuUsage(own)];
      return {
        front: (after.ms - before.ms) / 30,
        simulator: (user + system) / 30_000,
        megabytes: after.megabytes,
        events: ((await py('len(events)')) - events) / 30,
      };
    };
    const idle = await spend();
    const ds = 'dish(family="ds-manager")';
    const count = await py(
      `len([subscribe(${ds}, name, "ARCHIVE_EVENT") for name in ${ds}.get_attribute_list()])`,
    );
    await sleep(5000);
    const archived = await spend();
    child.kill('SIGKILL');
    await Promise.all([py.end(), database.stop()]);
    const compared = (name, key, unit) => ({
      name,
      value: archived[key],
      unit,
      floor: idle[key],
      floorName: 'unarchived',
    });
    return [
      { name: 'Attributes archived', value: count, unit: '' },
      { name: '  their events', value: archived.events, unit: 'a second' },
      compared("  the front's processor time", 'front', 'ms/s'),
      compared("  the front's memory", 'megabytes', 'MB'),
      compared("  the simulator's processor time", 'simulator', 'ms/s'),
    ];
  };
  return withRig(1, measure, { simulated: { nodeSets, fast: false, quick: true, timing: {} } });
}

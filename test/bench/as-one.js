// What a subarray does together: start, change band, resume, end and stow.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { overstatedTime } from '../chaos/judge/claims.js';
import { allHave, CLI, median, timed, withRig } from './rig.js';

const LEAD_MS = 5000;
const FAN = fileURLToPath(new URL('fan.js', import.meta.url));
const scanIn = (band, index, duration = 10) => ({
  target: `azel, -200, ${80 + index / 2}`,
  duration,
  band,
});
const planOf = (scans) => ({ name: 'bench', dishes: 'all', endMode: 'STANDBY_LP', scans });
const between = (from, to) => Date.parse(to) - Date.parse(from);
const untilScan = async (handle, number) => {
  // A query of a large report is work for the worker, so it is seldom made.
  while (!(Date.parse((await handle.report()).scans[number - 1]?.start) < Date.now()))
    await sleep(4000);
};

async function ended({ mountLog }, handle) {
  const report = await handle.ended({ waitForWorker: true });
  const seenAt = Date.now();
  const untrue = overstatedTime({ mountLog, reports: [report] });
  if (untrue.length > 0) throw new Error(untrue[0]);
  for (const { time, message } of report.progress.slice(0, 20))
    console.error(`${(between(report.submittedAt, time) / 1000).toFixed(1)} s  ${message}`);
  const planned = report.scans.reduce((sum, { seconds }) => sum + seconds, 0);
  const lost = Math.max(...report.dishes.map(({ onSourceSeconds }) => planned - onSourceSeconds));
  return { ...report, seenAt, lost };
}

async function instant(rig) {
  const { dishflow, calls, site, simulator, sitePath, env } = rig;
  const names = Object.keys(site.dishes);
  // The floor is that of a quiet machine, and a worker that has just started is still busy.
  await sleep(3000);
  const ones = [];
  for (let count = 0; count < 15; count++) ones.push((await sleep(100), await rig.floor('One')));
  const floor = { floor: median(ones), floorName: 'One' };

  const first = await ended(rig, await dishflow.observe(planOf([scanIn('2', 0), scanIn('1', 1)])));
  await sleep(8000);
  const handle = await dishflow.observe(planOf([scanIn('1', 1, 600)]));
  await untilScan(handle, 1);
  await handle.pause();
  await sleep(8000);
  const resumedAt = Date.now();
  await handle.resume();
  await allHave(calls, 'TrackStart', names);
  const api = await rig.serve();
  await sleep(10_000);
  const { scans, submittedAt } = await handle.report();

  const stow = (name) =>
    fetch(`${api.url}/dishes/${name}/commands/SetStowMode`, { method: 'POST' });
  let replies;
  const stowMs = await timed(() => {
    const stowed = allHave(calls, 'Stow', names);
    replies = Promise.all(names.map(async (name) => (await stow(name)).json()));
    return stowed;
  });
  for (const { id } of await replies) await dishflow.command(id).result({ waitForWorker: true });
  await Promise.all([api.stop(), handle.ended()]);

  const cold = async (...args) => {
    for (const name of names) simulator.dish(name).ds.change((ds) => (ds.authority = 'LMC'));
    await sleep(3000);
    const program = spawn(process.execPath, args, { env, stdio: ['pipe', 'ignore', 'ignore'] });
    program.stdin.end('\n');
    const exited = once(program, 'exit');
    const ms = await timed(() => allHave(calls, 'Stow', names));
    program.kill('SIGKILL');
    await exited;
    return ms;
  };
  const bare = await cold(FAN, sitePath, 'cold');
  const direct = await cold(CLI, 'stow', '--all', '--direct', '--site', sitePath);

  const beyondLead = (name, ms, target) => ({ name, value: ms - LEAD_MS, ...floor, target });
  return [
    beyondLead(
      'Submission to the first scan, beyond Lead, new worker',
      between(first.submittedAt, first.scans[0].start),
      200,
    ),
    beyondLead('The same, later', between(submittedAt, scans[0].interruptions[0].start)),
    beyondLead(
      'Between bands, beyond Lead',
      between(first.scans[0].end, first.scans[1].start),
      100,
    ),
    beyondLead('A resume, beyond Lead', Date.parse(scans[0].start) - resumedAt, 100),
    {
      name: "The last scan's end to the report",
      value: first.seenAt - Date.parse(first.scans[1].end),
      ...floor,
      target: 160,
    },
    { name: 'The most that a dish lost', value: first.lost, unit: 's', limit: 1 },
    { name: 'A SetStowMode for each dish, by HTTP', value: stowMs, ...floor, target: 60 },
    {
      name: 'A cold stow --all --direct',
      value: direct,
      floor: bare,
      floorName: 'Bare',
      target: 1.5,
    },
  ];
}

export const asOne = () => withRig(197, instant);

export const bandChange = () =>
  withRig(
    4,
    async (rig) => {
      const { indexer } = rig.simulator.dish('SKA001').timing;
      const handle = await rig.dishflow.observe(planOf([scanIn('2', 0), scanIn('1', 1)]));
      const { scans, lost } = await ended(rig, handle);
      const value = between(scans[0].end, scans[1].start) / 1000 - indexer;
      return [
        { name: 'Between bands, beyond the indexer, 4 plc dishes', value, unit: 's', limit: 3 },
        { name: 'The most that one of them lost', value: lost, unit: 's', limit: 1 },
      ];
    },
    { simulated: { profile: 'plc', fast: false, timing: {} } },
  );

/** With `isPaused`, the worker is stopped at random, for a third of the time. */
const fromStow = (isPaused) => async (rig) => {
  let isOver = false;
  const pausing = (async () => {
    while (isPaused && !isOver) {
      await sleep(4000 * Math.random());
      process.kill(rig.workerPid, 'SIGSTOP');
      await sleep(2000 * Math.random());
      process.kill(rig.workerPid, 'SIGCONT');
    }
  })();
  const handle = await rig.dishflow.observe(planOf([scanIn('2', 0, 20), scanIn('1', 1, 20)]));
  const { lost, submittedAt, scans } = await ended(rig, handle).finally(() => (isOver = true));
  await pausing;
  const name = `197 plc dishes${isPaused ? ', worker paused' : ''}`;
  const toStart = between(submittedAt, scans[0].start) / 1000;
  return [
    { name: `${name}: the most that one lost`, value: lost, unit: 's', limit: 1 },
    { name: `${name}: from stow to the first scan`, value: toStart, unit: 's' },
  ];
};

const PLC = { simulated: { profile: 'plc', fast: false, quick: true, timing: {} } };
export const plcArray = () => withRig(197, fromStow(false), PLC);
export const pausedWorker = () => withRig(197, fromStow(true), PLC);

// Three scans of 10 s, half a degree apart, from STANDBY_LP.
import { setTimeout as sleep } from 'node:timers/promises';
import { overstatedTime } from '../chaos/judge/claims.js';
import { eventsByType, totalOf } from './events.js';
import { withRig } from './rig.js';

const SETTLING = 0.5;
const scans = [0, 1, 2].map((n) => ({ target: `azel, -200, ${80 + n / 2}`, duration: 10 }));

async function threeScans({ dishflow, mountLog }) {
  const count = async () => (await sleep(3000), eventsByType(dishflow));
  const before = await count();
  const plan = { name: 'bench', dishes: 'all', band: '2', endMode: 'STANDBY_LP', scans };
  const handle = await dishflow.observe(plan);
  const report = await handle.ended();
  const untrue = overstatedTime({ mountLog, reports: [report] });
  if (report.status !== 'COMPLETED' || untrue.length > 0)
    throw new Error(
      `${report.reason} ${report.dishes.find((row) => row.reason)?.reason} ${untrue}`,
    );
  const after = await count();
  const perDish = (events) => events / report.dishes.length;
  console.error(
    'Events for a dish:',
    Object.entries(after)
      .map(([type, all]) => `${type} ${perDish(all - (before[type] ?? 0)).toFixed(1)}`)
      .join(', '),
  );

  const times = [];
  for await (const { tai, scan } of handle.pointing({ dishes: [report.dishes.at(-1).dish] }))
    if (scan > 0) times.push(tai);
  const [first, ...later] = report.scans;
  const gaps = later.map(({ start }, n) => Date.parse(start) - Date.parse(report.scans[n].end));
  return {
    gap: Math.max(...gaps) / 1000,
    toFirstScan: Date.parse(first.start) - Date.parse(report.submittedAt),
    events: perDish(totalOf(after) - totalOf(before)),
    rate: times.length / 30,
  };
}

async function idleTasks({ dishflow, site }) {
  const events = async () => {
    const arbiters = await Promise.all(
      Object.keys(site.dishes).map((name) =>
        dishflow.temporal.workflow.getHandle(`dish:${name}`).describe(),
      ),
    );
    return arbiters.reduce((sum, { historyLength }) => sum + historyLength, 0);
  };
  await sleep(5000);
  const before = await events();
  await sleep(15_000);
  return (await events()) - before;
}

export async function timeline() {
  const few = await withRig(4, threeScans, { realTiming: true });
  // Half a degree at 0.5°/s², speeding up for half of the way and slowing down for the rest.
  const travel = 2 * Math.sqrt(0.5 / 0.5) + SETTLING;
  return withRig(197, async (rig) => {
    const cold = await threeScans(rig);
    await rig.floor('Many', 197);
    const floor = await rig.floor('Many', 197);
    const warm = await threeScans(rig);
    return [
      {
        name: 'Between scans, beyond Travel, 4 real dishes',
        value: few.gap - travel,
        unit: 's',
        limit: 1,
      },
      { name: 'The same, 197 instant dishes', value: warm.gap - SETTLING, unit: 's', limit: 2 },
      { name: 'Samples of each of 4 dishes', value: few.rate, unit: 'Hz' },
      { name: 'Samples of each of 197 dishes', value: warm.rate, unit: 'Hz' },
      {
        name: 'History events for a dish, in its first observation',
        value: cold.events,
        unit: '',
        limit: 60,
      },
      { name: 'The same, in a later one', value: warm.events, unit: '', limit: 60 },
      {
        name: "197 dishes, from STANDBY_LP to the first scan's start",
        value: warm.toFirstScan,
        floor,
        floorName: 'Array',
        target: 2,
      },
      {
        name: 'Memory of a worker for 197 dishes',
        value: rig.workerMegabytes(),
        unit: 'MB',
        limit: 1000,
      },
      {
        name: 'History events of an idle array in 15 s',
        value: await idleTasks(rig),
        unit: '',
        limit: 0,
      },
    ];
  });
}

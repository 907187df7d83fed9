// An hour on one target, twice at once: watched throughout by a worker, and with Lambda and long looks.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Dishflow } from 'dishflow';
import { startSystem } from '../../dist/embedded/system.js';
import { eventsByType, totalOf } from './events.js';
import { withRig } from './rig.js';

const SECONDS = 60 * Number(process.env.MINUTES ?? 60);
const DISHES = 4;
const planFor = (duration, more) => ({
  name: 'hour',
  dishes: 'all',
  band: 2,
  scans: [{ target: 'Sigma Oct, radec, 21:08:46.9, -88:57:23', duration }],
  ...more,
});

async function whole(dishflow, plan) {
  const report = await (await dishflow.observe(plan)).ended({ waitForWorker: true });
  if (report.status !== 'COMPLETED')
    throw new Error(`${report.reason}: ${report.dishes[0].reason}`);
  await sleep(3000);
  return report;
}

async function watched({ dishflow }) {
  const eventsOf = async (duration) => {
    const before = totalOf(await eventsByType(dishflow));
    await whole(dishflow, planFor(duration));
    return totalOf(await eventsByType(dishflow)) - before;
  };
  await eventsOf(1);
  const [short, long] = [await eventsOf(1), await eventsOf(SECONDS)];
  const { bytes } = await dishflow.prune({ olderThan: 0, dryRun: true });
  const perDishHour = (amount) => amount / DISHES / (SECONDS / 3600);
  return [
    {
      name: 'History events for a dish, for each further hour',
      value: perDishHour(long - short),
      unit: '',
      limit: 100,
    },
    {
      name: 'The pointing record of a dish-hour at 10 Hz',
      value: perDishHour(bytes / 1e6),
      unit: 'MB',
    },
  ];
}

async function serverless() {
  const data = await mkdtemp(join(tmpdir(), 'dishflow-bench-'));
  process.env.DISHFLOW_STORE = join(data, 'store');
  let [running, busyMs, since] = [0, 0, Date.now()];
  const onChange = (count) => {
    busyMs += running > 0 ? Date.now() - since : 0;
    [running, since] = [count.running, Date.now()];
  };
  const simulator = { dishes: DISHES, fast: true };
  const system = await startSystem({
    data,
    serverless: { onChange },
    disposable: true,
    simulator,
    logLevel: 'error',
  });
  const dishflow = await Dishflow.connect({ local: system.temporal });
  try {
    while (running > 0) await sleep(500);
    busyMs = 0;
    const began = Date.now();
    await whole(dishflow, planFor(SECONDS, { lookEvery: '5m' }));
    while (running > 0) await sleep(500);
    const share = (100 * busyMs) / (Date.now() - began);
    return [
      {
        name: 'Time with a worker, on Lambda with lookEvery: 5m',
        value: share,
        unit: '%',
        limit: 10,
      },
    ];
  } finally {
    await dishflow.close();
    await system.stop();
    await rm(data, { recursive: true });
  }
}

export const hour = async () =>
  (await Promise.all([withRig(DISHES, watched), serverless()])).flat();

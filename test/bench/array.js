import { allHave, median, timed, withRig } from './rig.js';

const POLAR = 'Sigma Oct, radec, 21:08:46.9, -88:57:23';
const ROUNDS = Number(process.env.ROUNDS ?? 3);

/** One dish more than the array, to be stowed while the rest are busy. */
const withArray = (size, measure) =>
  withRig(size + 1, (rig) => {
    const { dishflow, simulator, calls } = rig;
    const [spare, ...names] = Object.keys(simulator.site.dishes);
    const observe = (more) =>
      dishflow.observe({
        name: 'bench',
        dishes: names,
        band: '2',
        endMode: 'STANDBY_LP',
        scans: [{ target: POLAR, duration: 600 }],
        ...more,
      });

    async function startUp() {
      const tracking = allHave(calls, 'TrackStart', names);
      const underWay = allHave(calls, 'Move2Band', names.slice(0, size / 4));
      // Another band in focus, so that each round has the whole of the work to do.
      for (const name of names)
        simulator.dish(name).ds.change(({ indexer }) => (indexer.band = 'Optical'));
      let handle;
      const whole = timed(async () => (handle = await observe()) && tracking);
      await underWay;
      let stowed;
      const stow = await timed(() =>
        Promise.race([
          allHave(calls, 'Stow', [spare]),
          (stowed = dishflow.dish(spare).run('SetStowMode', {}, { waitForWorker: true })),
        ]),
      );
      const time = await whole;
      await Promise.all([stowed, handle.cancel()]);
      await handle.ended();
      return { time, stow };
    }
    return measure({ ...rig, names, observe, startUp });
  });

async function rounds(count, measure) {
  const results = [];
  for (let round = 0; round < count; round++) results.push(await measure());
  return (key) => median(results.map((result) => result[key]));
}

function breakSome({ simulator, calls, names }) {
  const FAULTS = [
    (dish) => (dish.ds.reachable = false),
    (dish) => dish.takeLocalControl(),
    (dish) => dish.tripInterlock(),
    (dish) => (dish.spfrx.reachable = false),
    (dish) => dish.ds.inject({ kind: 'refuse', method: 'Activate', times: Infinity }),
    (dish) =>
      calls.on(
        'TrackStart',
        (call) => call.dish === dish.name && setTimeout(() => dish.stowLocally(), 1000),
      ),
  ];
  const failing = names.filter((_name, index) => index % 10 === 0);
  for (const [index, name] of failing.entries())
    FAULTS[index % FAULTS.length](simulator.dish(name));
  return failing;
}

async function withFailures({ dishflow, observe }, failing) {
  const scan = { target: POLAR, duration: 10 };
  const handle = await observe({ minDishes: '80%', scans: [scan, scan] });
  const report = await handle.ended();
  const healthy = report.dishes.filter(({ dish }) => !failing.includes(dish));
  for (const reason of new Set(healthy.flatMap((dish) => dish.reason ?? [])))
    console.error(`A healthy dish lost time: ${reason}`);
  const { historyLength, historySize } = await dishflow.temporal.workflow
    .getHandle(handle.id)
    .describe();
  return {
    lost: healthy.reduce(
      (sum, { onSourceSeconds }) => sum + 2 * scan.duration - onSourceSeconds,
      0,
    ),
    historyLength,
    historySize,
    report,
  };
}

/** Ten observations, each with the same dishes failing. */
export const failures = () =>
  withArray(197, async (rig) => {
    const failing = breakSome(rig);
    const losses = [];
    for (let run = 1; run <= 10; run++) {
      losses.push((await withFailures(rig, failing)).lost);
      console.error(`Run ${run}: ${losses.at(-1)} s lost`);
    }
    return [
      {
        name: 'Time lost by the others when 10% of dishes fail, in ten runs',
        value: losses.reduce((a, b) => a + b),
        unit: 's',
        limit: 0.01,
      },
    ];
  });

export async function array() {
  const small = await withArray(20, async ({ startUp }) => {
    await rounds(3, startUp);
    return (await rounds(ROUNDS, startUp))('time');
  });
  return withArray(197, async (rig) => {
    const { floor, startUp } = rig;
    await floor('Many', 197);
    await startUp();
    const of = await rounds(ROUNDS, async () => {
      const one = (await rounds(15, async () => ({ time: await floor('One') })))('time');
      const many = await floor('Many', 197);
      const started = await startUp();
      return { one, many, ...started };
    });
    const { lost, historyLength, historySize, report } = await withFailures(rig, breakSome(rig));
    const againstArray = { floor: of('many'), floorName: 'Array' };
    return [
      {
        name: 'Observation, 197 dishes, STANDBY_LP to all told to track',
        value: of('time'),
        ...againstArray,
        target: 5,
      },
      {
        name: 'Cost per dish at 197',
        value: of('time') / 197,
        floor: small / 20,
        floorName: 'that at 20',
        target: 1.3,
      },
      {
        name: 'Stow of one dish while that is starting',
        value: of('stow'),
        floor: of('one'),
        floorName: 'One',
        target: 20,
      },
      {
        name: 'Time lost by the others when 10% of dishes fail',
        value: lost,
        unit: 's',
        limit: 0.01,
      },
      {
        name: "Events in that observation's last run",
        value: historyLength,
        unit: '',
        limit: 10_000,
      },
      { name: 'Its history', value: historySize / 1e6, unit: 'MB', limit: 10 },
      { name: 'Its report', value: JSON.stringify(report).length / 1e3, unit: 'kB', limit: 500 },
    ];
  });
}

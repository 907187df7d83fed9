// npm run chaos [-- --faults N --seed N]. The seed fixes the faults and their order, but not the timing.
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import fc from 'fast-check';
import {
  lateStows,
  lostCommands,
  movesAfterStow,
  repeatedPoints,
  TABLE,
  unreportedGaps,
} from './judge.js';
import { startWorld } from './world.js';

const { values } = parseArgs({
  options: { faults: { type: 'string', default: '500' }, seed: { type: 'string', default: '1' } },
});
const FAULT_EVERY_MS = 1000;
const SETTLE_MS = 300_000;

function picker(seed) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 100_000 });
  return (choices) => choices[numbers.pop() % choices.length];
}
const [pickFault, pickWork] = [picker(Number(values.seed)), picker(Number(values.seed) + 1)];
const world = await startWorld(pickFault);
const { dishflow, names } = world;

let faultsGoOn = true;
/** A scheduler's part: with the same id, trying again through an outage is safe. */
async function insist(request) {
  for (;;) {
    try {
      return await request();
    } catch {
      await sleep(500);
    }
  }
}

const table = await dishflow.tables.put({
  points: new Float64Array(
    Array.from({ length: TABLE.points }, (_, n) => [n * TABLE.spacing, 10 + n / 1000, 50]).flat(),
  ),
  timeBase: 'relative',
  anyWrap: false,
});
const [observations, commands, offsets] = [[], [], new Map()];

async function keepObserving(name, dishes) {
  while (faultsGoOn) {
    const id = `${name}-${observations.push(undefined)}`;
    const slot = observations.length - 1;
    observations[slot] = await insist(() =>
      dishflow.observe(
        {
          name,
          dishes,
          minDishes: 2,
          band: '2',
          patience: 15,
          scans: [{ table }, { table, band: '1' }],
        },
        { id },
      ),
    );
    await insist(() => observations[slot].ended({ waitForWorker: true }));
  }
}

async function keepCommanding() {
  for (let count = 1; faultsGoOn; count++, await sleep(2000)) {
    const [command, input] = pickWork([
      ['TrackLoadStaticOff', { crossElevation: count / 100, elevation: 0 }],
      ['Slew', { azimuth: count % 200, elevation: 45 }],
      ['ConfigureBand1', { operate: true }],
      ['ConfigureBand2', { operate: true }],
      ['SetStandbyLPMode', {}],
      ['SetStowMode', {}],
    ]);
    const dish = pickWork(
      command === 'SetStowMode'
        ? [...names, ...names.slice(18), ...names.slice(18)]
        : names.slice(18),
    );
    const id = `${command}-${count}`;
    if (command === 'TrackLoadStaticOff') offsets.set(id, input.crossElevation);
    commands.push(await insist(() => dishflow.dish(dish).submit(command, input, { id })));
  }
}

const work = [
  keepObserving('east', names.slice(0, 9)),
  keepObserving('west', names.slice(9, 18)),
  keepCommanding(),
];
const weighted = Object.entries(world.faults).flatMap(([name, [weight]]) =>
  Array(weight).fill(name),
);
const done = {};
for (let count = 1; count <= Number(values.faults); count++) {
  const name = pickFault(weighted);
  done[name] = (done[name] ?? 0) + 1;
  await Promise.all([world.faults[name][1](), sleep(FAULT_EVERY_MS)]);
  if (count % 50 === 0) console.error(`${count} faults`);
}
faultsGoOn = false;

async function stillRunning() {
  const ids = [];
  for await (const { workflowId, type } of dishflow.temporal.workflow.list({
    query: "ExecutionStatus = 'Running'",
  }))
    if (type !== 'Dish' && type !== 'Bookings') ids.push(workflowId);
  return ids;
}
const giveUpAt = Date.now() + SETTLE_MS;
await Promise.race([Promise.all(work), sleep(SETTLE_MS)]);
while ((await insist(stillRunning)).length > 0 && Date.now() < giveUpAt) await sleep(1000);

const unended = await stillRunning();
const ended = (handles) => handles.filter((handle) => handle && !unended.includes(handle.id));
const seen = {
  offsets,
  commands: await Promise.all(ended(commands).map((handle) => handle.record())),
  reports: await Promise.all(ended(observations).map((handle) => handle.report())),
};
const violations = {
  'commands lost': lostCommands(world, seen),
  'loads that repeated a point': repeatedPoints(world),
  'gaps not reported': unreportedGaps(world, seen),
  'moves after a Stow': movesAfterStow(world, seen),
  'Stows sent after they had ended': lateStows(world, seen),
  'workflows that never ended': unended,
};

const tally = (items, keyOf) =>
  items.reduce(
    (counts, item) => ({ ...counts, [keyOf(item)]: (counts[keyOf(item)] ?? 0) + 1 }),
    {},
  );
const cells = seen.reports.flatMap(({ dishes }) =>
  dishes.flatMap(({ scans }) => scans.filter(Boolean)),
);
console.log('Faults', done);
console.log(
  'Commands',
  tally(seen.commands, ({ command, status }) =>
    command === 'SetStowMode' ? `Stow ${status}` : status,
  ),
);
console.log(
  'Failed commands',
  tally(
    seen.commands.filter(({ status }) => status === 'FAILED'),
    ({ result }) => result[1].replace(/[\d.]+/g, 'N'),
  ),
);
console.log(
  'Observations',
  tally(seen.reports, ({ status }) => status),
);
for (const { id, status, reason } of seen.reports)
  if (status === 'FAILED') console.log(`  ${id}: ${reason}`);
console.log(
  'Scans of a dish',
  tally(cells, ({ reason = 'whole' }) => reason.replace(/[\d.]+/g, 'N')),
);
console.log(
  'Share of their time on source',
  (
    cells.reduce((sum, cell) => sum + cell.onSourceSeconds, 0) /
    cells.length /
    ((TABLE.points - 1) * TABLE.spacing)
  ).toFixed(3),
);
console.log(
  'Points loaded',
  world.journal.reduce(
    (sum, { response, args }) =>
      sum + (response === 'CommandActivated' ? (args.TaiOffset?.length ?? 0) : 0),
    0,
  ),
);
for (const [rule, found] of Object.entries(violations))
  console.log(`${found.length} ${rule}`, ...found.slice(0, 10).map((line) => `\n  ${line}`));
await world.stop();
process.exit(Object.values(violations).flat().length > 0 || cells.length === 0 ? 1 : 0);

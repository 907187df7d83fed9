// npm run chaos [-- --faults N --seed N --profile ideal --postgres --hand-overs --release 0.2.0 --evidence FILE].
// The seed fixes the faults and their order, but not the timing.
import { writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import fc from 'fast-check';
import { faultsFor, OPENING } from './faults.js';
import { judge } from './judge/index.js';
import { Operator, TABLE } from './operator.js';
import { printSummary } from './summary.js';
import { startWorld } from './world.js';

const { values } = parseArgs({
  options: {
    faults: { type: 'string', default: '500' },
    seed: { type: 'string', default: '1' },
    profile: { type: 'string', default: 'plc' },
    postgres: { type: 'boolean' },
    'hand-overs': { type: 'boolean' },
    release: { type: 'string' },
    evidence: { type: 'string' },
  },
});
const FAULT_EVERY_MS = 1000;
const SETTLE_MS = 300_000;
/** They run for as long as the system does. */
const PERMANENT = ['Dish', 'Bookings', 'WindGuard', 'ArrayStow', 'Keeper'];

function picker(seed) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 100_000 });
  return (choices) => choices[numbers.pop() % choices.length];
}
const [pickFault, pickWork] = [picker(Number(values.seed)), picker(Number(values.seed) + 1)];
if (values.postgres && values['hand-overs'])
  throw new Error('--hand-overs needs the development server');
const world = await startWorld(values);
const { dishflow, names, simulator, journal, mountLog, gusts } = world;
const operator = new Operator(world, pickWork);
const { faults, settled } = faultsFor(world, operator, pickFault);

/** However slow the machine, the first faults then meet every kind of work in mid-track. */
async function untilObserving() {
  const isTracking = (name) => simulator.dish(name).ds.values.state === 'Track';
  const giveUpAt = Date.now() + SETTLE_MS;
  const { subarrays, ofCampaign, ofSchedule, handFed } = operator;
  const groups = [...subarrays.map(({ dishes }) => dishes), ofCampaign, ofSchedule, [handFed]];
  while (!groups.every((dishes) => dishes.some(isTracking))) {
    if (Date.now() > giveUpAt) throw new Error('The dishes never began to observe');
    await sleep(100);
  }
}

const work = operator.work();
await untilObserving();
const weighted = Object.entries(faults).flatMap(([name, [weight]]) => Array(2 * weight).fill(name));
// Each kind comes once among the first, so that a run of 130 has them all.
const firstRound = Object.keys(faults).filter((name) => !OPENING.includes(name));
const done = {};
for (let count = 1; count <= Number(values.faults); count++) {
  const name =
    OPENING[count - 1] ||
    (count > 30 && count % 3 === 0 && firstRound.shift()) ||
    pickFault(weighted);
  done[name] = (done[name] ?? 0) + 1;
  const stuck = setTimeout(() => {
    throw new Error(`The fault "${name}" never ended`);
  }, SETTLE_MS);
  await Promise.all([faults[name][1](), sleep(FAULT_EVERY_MS)]);
  clearTimeout(stuck);
  if (count % 50 === 0) console.error(`${count} faults`);
}
operator.working = false;

async function listed(query) {
  const found = new Map();
  for await (const { workflowId, type } of dishflow.temporal.workflow.list({ query }))
    if (!PERMANENT.includes(type)) found.set(workflowId, type);
  return [...found.keys()];
}
const stillRunning = () => operator.insist(() => listed("ExecutionStatus = 'Running'"));
// The last faults outlast their beginnings, and the work has its time to end once they have.
await Promise.race([settled(), sleep(SETTLE_MS)]);
const giveUpAt = Date.now() + SETTLE_MS;
await Promise.race([work, sleep(SETTLE_MS)]);
while ((await stillRunning()).length > 0 && Date.now() < giveUpAt) await sleep(1000);

const unended = await stillRunning();
// Those that the system submitted itself, for the wind, are judged like the rest.
const commandIds = await listed("Command IS NOT NULL AND Command != 'ObservationDish'");
/** A dish's record of an array's stow follows the calls. The order's own time is in its id. */
function orderedAt(id) {
  const [, ...parts] = /^StowAll-(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)/.exec(id) ?? [];
  const time =
    /^wind:(.*Z):/.exec(id)?.[1] ??
    (parts.length > 0 && `${parts.slice(0, 3).join('-')}T${parts.slice(3).join(':')}.000Z`);
  return time && { submittedAt: time };
}
/** A workflow's own clock trails while its task waits for a worker. The server's does not. */
async function closedAt(id) {
  const { closeTime } = await operator.insist(() =>
    dishflow.temporal.workflow.getHandle(id).describe(),
  );
  return closeTime && { closedAt: closeTime.toISOString() };
}
const recordOf = async (id) => ({
  ...(await operator.insist(() => dishflow.command(id).record())),
  ...orderedAt(id),
  ...(await closedAt(id)),
  input: operator.inputs.get(id) ?? { keepMaintenance: true },
});
const reportOf = async (id) => ({
  ...(await operator.insist(() => dishflow.observation(id).report())),
  ...Object.entries(operator.orders).find(([start]) => id.startsWith(start))[1],
});
for (const name of names) simulator.dish(name).ds.change(() => undefined);
const evidence = {
  names,
  journal,
  mountLog,
  gusts,
  unended,
  samples: world.samples,
  outages: world.outages,
  absences: world.absences,
  clockSteps: world.clockSteps,
  pauses: operator.pauses,
  pauseOrders: operator.pauseOrders,
  locations: operator.locations,
  spacing: TABLE.spacing,
  commands: await Promise.all(
    [...new Set([...operator.inputs.keys(), ...commandIds])].map(recordOf),
  ),
  reports: await Promise.all((await listed("WorkflowType = 'Observation'")).map(reportOf)),
};
if (world.isThisBuild) {
  evidence.log = [];
  for await (const entry of dishflow.log.entries()) evidence.log.push(entry);
}
if (values.evidence) writeFileSync(values.evidence, JSON.stringify(evidence));

const violations = judge(evidence);
const secondsObserved = printSummary(done, evidence, violations);
await world.stop();
process.exit(Object.values(violations).flat().length > 0 || secondsObserved === 0 ? 1 : 0);

// What can be done to the world, each with its weight.
import { setTimeout as sleep } from 'node:timers/promises';
import { ArbiterLink } from '../../dist/temporal/arbiter-link.js';
import { resetToStart } from '../support/hand-overs.js';
import { CLOCK_STEP_SECONDS } from './judge/claims.js';
import { CALM_SECONDS } from './world.js';

/** The gust is a mean over 3 s, so it takes that long to show and to fade. */
const GUST_MS = 6000;
const GALE_MS = 30_000;
const LONG_OUTAGE_MS = 50_000;
const NO_WORKER_MS = 75_000;
/** For the faults just before it to pass. */
const SETTLE_MS = 15_000;
const WORK_MS = 60_000;

/** These need a dish in mid-track, so they come before the others have stopped them all. */
export const OPENING = [
  'the same, on a table fed by hand',
  'Abort of automatic work',
  'observation terminated with its dishes',
  "controller's clock stepped",
];

function freeze(worker, ms) {
  worker.kill('SIGSTOP');
  setTimeout(() => worker.kill('SIGCONT'), ms);
}

export function faultsFor(world, operator, pick) {
  const { simulator, workers, relays, temporalLinks, names, gusts } = world;
  const { dishflow } = world;
  const observing = operator.subarrays.flatMap(({ dishes }) => dishes);
  const anyDish = () => simulator.dish(pick(names));
  const onACall = (kind) => () => void anyDish().ds.inject({ kind });
  const run = (dish, ...command) => operator.run(dish.name, ...command);
  const quietly = (work) => work?.catch(() => undefined);
  const terminate = (id) => quietly(dishflow.temporal.workflow.getHandle(id).terminate());

  const atWork = (among) => among.filter((name) => simulator.dish(name).mount.motion === 'track');
  /** A fault proves little on a dish that is at rest. */
  async function untilAtWork(among, least = 1) {
    const giveUpAt = Date.now() + WORK_MS;
    while (atWork(among()).length < least && Date.now() < giveUpAt && operator.working)
      await sleep(200);
  }

  /** A visit takes a while, and a dish has one at a time. It goes to one that is at work, if it can. */
  const visits = new Map();
  const visiting =
    (visit, among = names) =>
    () => {
      const [choice, seconds] = [pick(names), pick([1, 4, 10])];
      const free = () => among.filter((name) => !visits.has(name));
      void untilAtWork(free).then(() => {
        const choices = atWork(free()).length > 0 ? atWork(free()) : free();
        const name = choices[names.indexOf(choice) % choices.length];
        if (!name || !operator.working) return;
        const visited = visit(simulator.dish(name), () => sleep(seconds * 1000));
        visits.set(
          name,
          visited.finally(() => visits.delete(name)),
        );
      });
    };
  /** The operator's word that the people have gone, some time after they have. */
  const putBackInService = async (dish, afterMs = 20_000) => {
    await sleep(afterMs);
    await run(dish, 'ClearLocalHold');
  };

  /** The crew go up only if they are told that they may. The dish is theirs either way. */
  async function callCrew(dish, stay) {
    if ((await run(dish, 'SetMaintenanceMode')).status === 'COMPLETED') {
      dish.takeLocalControl();
      dish.lowerByHand();
      await stay();
      dish.releaseLocalControl();
    }
    await sleep(45_000);
  }

  async function withSilentFeed(dish, stay) {
    dish.spf.reachable = false;
    await callCrew(dish, stay);
    dish.spf.reachable = true;
    await run(dish, 'SetStowMode');
  }

  /** What an operator does about a dish that has gone silent. */
  const REACTIONS = [
    (dish) => quietly(operator.observationOf(dish.name)?.cancel()),
    (dish) => operator.submit(dish.name, 'Abort'),
    (dish) => operator.submit(dish.name, 'SetStowMode', { keepMaintenance: true }),
    (dish) => operator.submit(dish.name, 'SetMaintenanceMode'),
    () => undefined,
  ];

  /** Longer than any retry. */
  async function loseLink(dish, react = pick(REACTIONS)) {
    await world.outage(dish.name, async () => {
      dish.ds.reachable = false;
      await sleep(3000);
      await react(dish);
      await sleep(LONG_OUTAGE_MS);
      dish.ds.reachable = true;
    });
    await sleep(45_000);
    await run(dish, 'SetStowMode');
  }

  /** A call of the dish's next batch of this kind is held up, and something else happens meanwhile. */
  async function ambush(dish) {
    const method = pick([
      'Slew2AbsAzEl',
      'TrackLoadTable',
      'TrackStart',
      'Move2Band',
      'DeActivate',
    ]);
    const act = pick([
      ...REACTIONS,
      () => operator.submit(dish.name, 'TrackStop'),
      () => workers.forEach((worker) => worker.kill('SIGKILL')),
      () => workers.forEach((worker) => freeze(worker, 8000)),
    ]);
    const { met, release } = dish.ds.inject({ kind: 'hang', method });
    if (!(await Promise.race([met.then(() => true), sleep(WORK_MS)]))) return release();
    await Promise.all([act(dish), sleep(pick([1000, 4000, 12_000])).then(release)]);
    await sleep(30_000);
    if (act === REACTIONS[3]) await run(dish, 'SetStowMode');
  }

  async function running() {
    const found = [];
    for await (const { workflowId } of dishflow.temporal.workflow.list({
      query: "ExecutionStatus = 'Running'",
    }))
      found.push(workflowId);
    return found.sort();
  }

  /** With all that it started. */
  async function terminateObservation(dish) {
    const { id } = operator.observationOf(dish.name);
    const isOwn = (other) => other.startsWith('array:guard:') || other.split(':')[0] === id;
    await Promise.all(((await quietly(running())) ?? []).filter(isOwn).reverse().map(terminate));
  }

  let gust;
  const blow = (ms, more) => {
    gust ??= (async () => {
      const from = new Date().toISOString();
      simulator.weather.speed = 30;
      await sleep(ms);
      simulator.weather.speed = 3;
      gusts.push({
        from,
        calmAt: new Date(Date.now() + CALM_SECONDS * 1000).toISOString(),
        ...more,
      });
      gust = undefined;
    })();
    return gust;
  };

  /** No other fault comes meanwhile, so there is no excuse for a dish that is not stowed. */
  async function gale(isTemporalDown) {
    await Promise.all([gust, sleep(SETTLE_MS)]);
    await untilAtWork(() => names, 4);
    await Promise.all([
      blow(GALE_MS, { mustStow: isTemporalDown ? 'those at work' : 'all' }),
      isTemporalDown && world.restartTemporal(GALE_MS),
    ]);
  }

  /** The operator is told that a resume failed, and leaves the observation paused. */
  async function resumeWithNoWorker() {
    await untilAtWork(() => observing);
    const handle = operator.observationOf(atWork(observing)[0] ?? observing[0]);
    const { isPaused, isAlone, resume } = await operator.pause(handle);
    let from;
    await world.withoutWorkers(async () => {
      from = new Date().toISOString();
      await Promise.all([quietly(handle.resume()), sleep(NO_WORKER_MS)]);
    });
    await sleep(20_000);
    if (isPaused && isAlone())
      operator.pauses.push({ id: handle.id, from, until: new Date().toISOString() });
    void resume();
  }

  async function leaveSite({ name }) {
    const entry = world.site.dishes[name];
    const absence = { dish: name, from: new Date().toISOString() };
    world.absences.push(absence);
    await world.withoutWorkers(() => delete world.site.dishes[name]);
    await sleep(LONG_OUTAGE_MS);
    await world.withoutWorkers(() => (world.site.dishes[name] = entry));
    absence.until = new Date().toISOString();
  }

  /** What an upgrade does: to an arbiter, or to an observation and the part of one of its dishes. */
  async function resumeAny() {
    const [dish, kind] = [pick(names), pick(['arbiter', 'dish', 'observation'])];
    const arbiter = new ArbiterLink(dishflow.service, dish);
    const { reservation } = await arbiter.line();
    if (kind !== 'arbiter' && reservation)
      return resetToStart(dishflow, kind === 'dish' ? reservation.id : reservation.reserves.holder);
    await dishflow.temporal.workflow.getHandle(`dish:${dish}`).terminate();
    await operator.insist(() => arbiter.report({}));
  }

  const faults = {
    'worker killed': [2, () => pick(workers).kill('SIGKILL')],
    'worker frozen': [3, () => freeze(pick(workers), pick([1000, 4500, 8000]))],
    'call of a batch held up': [4, visiting(ambush, observing)],
    'Temporal killed': [1, () => world.restartTemporal(pick([0, 2000]))],
    ...(world.restartDatabase && {
      'PostgreSQL killed': [1, () => world.restartDatabase(pick([0, 2000]))],
    }),
    ...(world.isThisBuild && {
      'work resumed from its checkpoint': [8, () => void quietly(resumeAny())],
    }),
    'workflow terminated': [4, () => void quietly(running().then((ids) => terminate(pick(ids))))],
    'observation terminated with its dishes': [0.5, visiting(terminateObservation, observing)],
    'observation cancelled': [0.5, () => void REACTIONS[0](anyDish())],
    'observation paused': [
      0.5,
      visiting(async ({ name }, stay) => {
        const { resume } = await operator.pause(operator.observationOf(name));
        await stay();
        await resume();
      }, observing),
    ],
    'long outage of a dish': [2, visiting((dish) => loseLink(dish))],
    'cancelled in a long outage': [
      0.5,
      visiting((dish) => loseLink(dish, REACTIONS[0]), observing),
    ],
    'dish out of the site file': [0, visiting(leaveSite, observing)],
    'no worker for over a minute': [0, resumeWithNoWorker],
    "controller's clock stepped": [
      2,
      visiting(async ({ ds, name }) => {
        const step = pick([1, -1]) * CLOCK_STEP_SECONDS;
        world.clockSteps.push({ dish: name, time: new Date().toISOString() });
        ds.change((structure) => (structure.clockOffset += step));
        await sleep(LONG_OUTAGE_MS);
        ds.change((structure) => (structure.clockOffset -= step));
      }),
    ],
    'Abort of automatic work': [
      1,
      visiting(
        ({ name }) => {
          const abort = (dish) => run(dish, 'Abort').then(() => putBackInService(dish, 60_000));
          const group = [operator.ofCampaign, operator.ofSchedule].find((each) =>
            each.includes(name),
          );
          return Promise.all(group.map((each) => abort(simulator.dish(each))));
        },
        [...operator.ofCampaign, ...operator.ofSchedule],
      ),
    ],
    gale: [0, () => gale(false)],
    'gale with Temporal down': [0.5, () => gale(true)],
    'link to Temporal silent': [1, () => pick(temporalLinks).silence()],
    'connections cut': [10, () => pick(relays).cut()],
    'connections silent': [5, () => pick(relays).silence()],
    'reply lost': [22, onACall('lose-reply')],
    'cut after a call': [9, onACall('drop-after')],
    'call delayed': [
      20,
      () => {
        const { met, release } = anyDish().ds.inject({ kind: 'hang' });
        const delay = pick([500, 5000, 12_000]);
        void met.then(() => setTimeout(release, delay));
      },
    ],
    'controller rebooted': [8, () => anyDish().ds.reboot()],
    'controller reset': [7, () => anyDish().ds.reset()],
    "controller's own stow": [2, () => anyDish().stowLocally()],
    // It ends every observation, so it comes only in the first round.
    'stow of the array': [0, () => void quietly(dishflow.stowAll({ site: world.site }))],
    gust: [1, () => void blow(GUST_MS)],
    'hand-held panel': [
      2,
      visiting(async (dish, stay) => {
        dish.takeLocalControl();
        await stay();
        dish.releaseLocalControl();
        await putBackInService(dish);
      }),
    ],
    'emergency stop': [
      2,
      visiting(async (dish, stay) => {
        dish.tripInterlock();
        await stay();
        dish.clearInterlock();
        while (dish.mount.locked) await Promise.all([run(dish, 'InterlockAck'), sleep(2000)]);
        await putBackInService(dish);
      }),
    ],
    maintenance: [
      1.5,
      visiting((dish, stay) => callCrew(dish, stay).then(() => run(dish, 'SetStowMode'))),
    ],
    'maintenance with a silent receiver': [1, visiting(withSilentFeed)],
    'the same, on a table fed by hand': [0.5, visiting(withSilentFeed, [operator.handFed])],
  };
  return { faults, settled: () => Promise.all([gust, ...visits.values()]) };
}

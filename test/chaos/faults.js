// What can be done to the world, each with its weight.
import { setTimeout as sleep } from 'node:timers/promises';
import { ArbiterLink } from '../../dist/temporal/arbiter-link.js';
import { resetToStart } from '../support/hand-overs.js';
import { CALM_SECONDS } from './world.js';

/** The gust is a mean over 3 s, so it takes that long to show and to fade. */
const GUST_MS = 6000;

export function faultsFor(world, operator, pick) {
  const { simulator, workers, relays, temporalLinks, names, gusts } = world;
  const anyDish = () => simulator.dish(pick(names));
  const onACall = (kind) => () => void anyDish().ds.inject({ kind });

  /** A visit takes a while, and a dish has one at a time. */
  const visits = new Map();
  const visiting = (visit) => () => {
    const dish = anyDish();
    const seconds = pick([1, 4, 10]);
    if (visits.has(dish)) return;
    visits.set(
      dish,
      visit(dish, () => sleep(seconds * 1000)).finally(() => visits.delete(dish)),
    );
  };
  const run = async (dish, command, input) =>
    operator.insist(async () =>
      (await operator.submit(dish.name, command, input)).ended({ waitForWorker: true }),
    );
  /** The operator's word that the people have gone, some time after they have. */
  const putBackInService = async (dish) => {
    await sleep(20_000);
    await run(dish, 'ClearLocalHold');
  };

  /** What an upgrade does: to an arbiter, or to an observation and the part of one of its dishes. */
  async function resumeAny() {
    const { dishflow } = world;
    const [dish, kind] = [pick(names), pick(['arbiter', 'dish', 'observation'])];
    const arbiter = new ArbiterLink(dishflow.service, dish);
    const { reservation } = await arbiter.line();
    if (kind !== 'arbiter' && reservation)
      return resetToStart(dishflow, kind === 'dish' ? reservation.id : reservation.reserves.holder);
    await dishflow.temporal.workflow.getHandle(`dish:${dish}`).terminate();
    await operator.insist(() => arbiter.report({}));
  }

  let gust;
  const faults = {
    'worker killed': [2, () => pick(workers).kill('SIGKILL')],
    'worker frozen': [
      3,
      () => {
        const worker = pick(workers);
        worker.kill('SIGSTOP');
        setTimeout(() => worker.kill('SIGCONT'), pick([1000, 4500, 8000]));
      },
    ],
    'Temporal killed': [1, () => world.restartTemporal(pick([0, 2000]))],
    ...(world.restartDatabase && {
      'PostgreSQL killed': [1, () => world.restartDatabase(pick([0, 2000]))],
    }),
    'work resumed from its checkpoint': [8, () => void resumeAny().catch(() => undefined)],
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
    'stow of the array': [0, () => void world.dishflow.stowAll({ site: simulator.site })],
    gust: [
      1,
      () => {
        gust ??= (async () => {
          const from = new Date().toISOString();
          simulator.weather.speed = 30;
          await sleep(GUST_MS);
          simulator.weather.speed = 3;
          gusts.push({ from, calmAt: new Date(Date.now() + CALM_SECONDS * 1000).toISOString() });
          gust = undefined;
        })();
      },
    ],
    'hand-held panel': [
      3,
      visiting(async (dish, stay) => {
        dish.takeLocalControl();
        await stay();
        dish.releaseLocalControl();
        await putBackInService(dish);
      }),
    ],
    'emergency stop': [
      3,
      visiting(async (dish, stay) => {
        dish.tripInterlock();
        await stay();
        dish.clearInterlock();
        while (dish.mount.locked) await Promise.all([run(dish, 'InterlockAck'), sleep(2000)]);
        await putBackInService(dish);
      }),
    ],
    maintenance: [
      3,
      visiting(async (dish, stay) => {
        if ((await run(dish, 'SetMaintenanceMode')).status === 'COMPLETED') {
          dish.takeLocalControl();
          dish.lowerByHand();
          await stay();
          dish.releaseLocalControl();
          await sleep(30_000);
        }
        await run(dish, 'SetStowMode');
      }),
    ],
  };
  return { faults, settled: () => Promise.all([gust, ...visits.values()]) };
}

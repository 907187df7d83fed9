import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { median, timed, withRig } from './rig.js';

const WARM_UP = 40;
const ROUNDS = 60;
/** Lets the last measurement's trailing work drain, so that the next does not pay for it. */
const SETTLE_MS = 60;

export const oneDish = () =>
  withRig(1, async ({ dishflow, simulator, calls, floor, workerMegabytes }) => {
    const dish = dishflow.dish('SKA001');
    const simulated = simulator.dish('SKA001');

    /** The floor is measured in each round, after the same preparation and the same pause. */
    async function againstOne(name, target, rounds, prepare, measure, pauseMs = SETTLE_MS) {
      const [floors, times] = [[], []];
      for (let round = 0; round < rounds; round++) {
        const prepared = await prepare();
        await sleep(pauseMs);
        floors.push(await floor('One'));
        await sleep(pauseMs);
        times.push(await measure(prepared));
      }
      return { name, value: median(times), floor: median(floors), floorName: 'One', target };
    }

    const toStandby = () => dish.run('SetStandbyFPMode');
    const operate = (rounds) =>
      againstOne('SetOperateMode, submission to result', 3, rounds, toStandby, () =>
        timed(() => dish.run('SetOperateMode')),
      );

    async function queueTwenty() {
      await toStandby();
      // A feed that takes for ever to cool keeps the first command running.
      simulated.timing.feedMode = 1000;
      const handles = await Promise.all(
        Array.from({ length: 21 }, () => dish.submit('SetStandbyLPMode')),
      );
      for (const handle of handles) while ((await handle.record()).status === 'STAGING');
      return handles;
    }
    async function stowBehind(handles) {
      let stow;
      const time = await timed(() =>
        Promise.race([once(calls, 'Stow'), (stow = dish.run('SetStowMode'))]),
      );
      await Promise.all([stow, ...handles.map((handle) => handle.ended())]);
      simulated.timing.feedMode = 0;
      simulated.spf.change((feed) => feed.methods.SetOperateMode());
      return time;
    }

    async function afterSlowDevice() {
      const seconds = 0.7 + Math.random() / 10;
      simulated.timing.drives = seconds;
      const arrival = once(calls, 'Activate').then(() => performance.now() + seconds * 1000);
      await dish.run('SetOperateMode');
      simulated.timing.drives = 0;
      return performance.now() - (await arrival);
    }

    await dish.run('ConfigureBand2', { operate: true });
    await operate(WARM_UP);
    return [
      await operate(ROUNDS),
      await againstOne(
        'A slow device reaches its state, to the result',
        3,
        15,
        toStandby,
        afterSlowDevice,
      ),
      await againstOne(
        'Stow behind 20 queued commands, to the controller',
        1.5,
        15,
        queueTwenty,
        stowBehind,
        1000,
      ),
      { name: 'Memory of a worker for one dish', value: workerMegabytes(), unit: 'MB', limit: 400 },
    ];
  });

// How soon every controller has accepted Stow, against a bare client that does nothing else.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { startApi } from '../../dist/api/index.js';
import { allHave, median, timed, withRig } from './rig.js';

const POLAR = 'Sigma Oct, radec, 21:08:46.9, -88:57:23';
const ROUNDS = Number(process.env.ROUNDS ?? 3);
const DISHES = 197;
const FAN = fileURLToPath(new URL('fan.js', import.meta.url));

async function fanTime({ calls, sitePath }, names) {
  const fan = spawn(process.execPath, [FAN, sitePath], { stdio: ['pipe', 'pipe', 'inherit'] });
  await once(fan.stdout, 'data');
  const times = [];
  for (let round = 0; round < 7; round++) {
    await sleep(500);
    times.push(await timed(() => (fan.stdin.write('\n'), allHave(calls, 'Stow', names))));
  }
  fan.kill('SIGKILL');
  return median(times);
}

async function until(holds) {
  do await sleep(1000);
  while (!(await holds()));
}

export const stow = () =>
  withRig(
    DISHES,
    async (rig) => {
      const { dishflow, simulator, calls, site } = rig;
      const names = Object.keys(site.dishes);
      const api = await startApi({ dishflow, site, port: 0 });
      const ORDERS = {
        'stow --all': () => dishflow.stowAll({ site }),
        'POST /stow': () =>
          fetch(`${api.url}/stow`, { method: 'POST' }).then((reply) => reply.json()),
        'the wind': () => (simulator.weather.speed = 1000),
      };
      const hasAllEnded = async () => {
        const query = "ExecutionStatus = 'Running' AND Command IS NOT NULL";
        return (await dishflow.temporal.workflow.count(query)).count === 0;
      };

      async function round(order, isStarting) {
        for (const name of names)
          simulator.dish(name).ds.change(({ indexer }) => (indexer.band = 'Optical'));
        const ready = isStarting
          ? allHave(calls, 'Move2Band', names.slice(0, DISHES / 4))
          : allHave(calls, 'TrackStart', names);
        const handle = await dishflow.observe({
          name: 'bench',
          dishes: names,
          band: '2',
          scans: [{ target: POLAR, duration: 600 }],
        });
        const tracking = async () => {
          await ready;
          while (!isStarting && names.some((name) => simulator.dish(name).mount.motion !== 'track'))
            await sleep(200);
        };
        const early = await Promise.race([tracking(), handle.ended()]);
        if (early) throw new Error(`The observation ended before the stow: ${early.reason}`);
        let ordering;
        const orderedAt = performance.now();
        const time = await timed(() =>
          Promise.race([allHave(calls, 'Stow', names), new Promise(() => (ordering = order()))]),
        );
        const unstows = [];
        const hear = (call) =>
          call.args.StowAction === false &&
          call.response !== 'NoCmdAuth' &&
          unstows.push(call.dish);
        calls.on('Stow', hear);
        await ordering;
        await handle.cancel();
        await handle.ended();
        await until(hasAllEnded);
        const recorded = performance.now() - orderedAt;
        simulator.weather.speed = 2;
        await until(async () => !(await dishflow.status([names[0]]))[0].wind.hold);
        calls.off('Stow', hear);
        return { time, recorded, unstows: unstows.length };
      }

      const results = [];
      const recorded = [];
      let unstows = 0;
      const floor = { floor: await fanTime(rig, names), floorName: 'Fan', target: 5 };
      for (const [by, order] of Object.entries(ORDERS))
        for (const isStarting of by === 'POST /stow' ? [false] : [false, true]) {
          const times = [];
          for (let count = 0; count < ROUNDS; count++) {
            const measured = await round(order, isStarting);
            times.push(measured.time);
            recorded.push(measured.recorded / 1000);
            unstows += measured.unstows;
          }
          const name = `Stow of ${DISHES} ${isStarting ? 'starting' : 'tracking'} dishes by ${by}`;
          console.error(
            `${name}: ${times.map(Math.round).join(', ')} ms; Fan ${Math.round(floor.floor)} ms`,
          );
          results.push({ name, value: median(times), ...floor });
        }
      await api.stop();
      const eachAlone = () =>
        Promise.all(names.map((name) => dishflow.dish(name).submit('SetStowMode')));
      const { time } = await round(eachAlone, false);
      return [
        ...results,
        { name: 'The same tracking dishes, by a SetStowMode for each', value: time },
        { name: 'Until every record has ended, slowest', value: Math.max(...recorded), unit: 's' },
        { name: 'Dishes that left stow again', value: unstows, unit: '', limit: 0 },
      ];
    },
    { wind: { meanLimit: 1000, gustLimit: 20, calmSeconds: 1 } },
  );

export const silentLink = () =>
  withRig(
    3,
    async ({ dishflow, calls, relay }) => {
      const times = [];
      for (const name of ['SKA001', 'SKA002', 'SKA003']) {
        await dishflow.dish(name).run('ConfigureBand1', { operate: true });
        await sleep(10_000);
        relay.silence();
        let stowing;
        times.push(
          await timed(() =>
            Promise.race([
              allHave(calls, 'Stow', [name]),
              (stowing = dishflow.dish(name).run('SetStowMode')),
            ]),
          ),
        );
        await stowing;
      }
      console.error(`After a silent link: ${times.map(Math.round).join(', ')} ms`);
      return [
        {
          name: "Stow after a worker's link to Temporal went silent, slowest",
          value: Math.max(...times),
          limit: 10_000,
        },
      ];
    },
    { relayed: true },
  );

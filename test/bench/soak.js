// One worker through a steady load, with its connections cut each round. Linux only, for the sockets.
import { readdirSync, readlinkSync } from 'node:fs';
import { median, withRig } from './rig.js';

const MINUTES = Number(process.env.MINUTES ?? 20);

function socketsOf(pid) {
  const isSocket = (fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`).startsWith('socket:');
    } catch {
      return false;
    }
  };
  return readdirSync(`/proc/${pid}/fd`).filter(isSocket).length;
}

export const soak = () =>
  withRig(10, async ({ dishflow, simulator, workerMegabytes, workerPid }) => {
    const names = Object.keys(simulator.site.dishes);
    const samples = [];
    for (const end = Date.now() + MINUTES * 60_000; Date.now() < end;) {
      const { ds, spf, spfrx } = simulator.dish(names[0]);
      for (const device of [ds, spf, spfrx]) device.dropConnections();
      const observation = await dishflow.observe({
        name: 'soak',
        dishes: names.slice(5),
        band: '2',
        scans: [{ target: 'azel, 10, 45', duration: 1 }],
      });
      for (const command of [
        'SetStandbyFPMode',
        'ConfigureBand2',
        'SetOperateMode',
        'SetStowMode',
        'SetStandbyLPMode',
      ])
        await Promise.all(names.slice(0, 5).map((name) => dishflow.dish(name).run(command)));
      await observation.ended();
      samples.push({
        memory: workerMegabytes(),
        sockets: socketsOf(workerPid),
        sessions: simulator.sessionCount(),
      });
    }
    const quarter = (index, key) =>
      median(
        samples
          .slice((index * samples.length) >> 2, ((index + 1) * samples.length) >> 2)
          .map((sample) => sample[key]),
      );
    return Object.entries({ memory: 'MB', sockets: '', sessions: '' }).map(([key, unit]) => ({
      name: `The worker's ${key} in the last quarter of ${samples.length} rounds`,
      value: quarter(3, key),
      unit,
      floor: quarter(1, key),
      floorName: 'the second quarter',
      target: 1.1,
    }));
  });

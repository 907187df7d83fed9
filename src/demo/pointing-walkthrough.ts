/** The observatory's pointing notebook, cell by cell, on the public library. */
import {
  pointingErrorArcsec,
  taiNow,
  type CommandRecord,
  type Dish,
  type DishStatus,
  type Pointing,
} from 'dishflow';
import type { DishEvent, Monitor } from 'dishflow/monitor';

export interface Notebook {
  heading(title: string): void;
  print(line: string): void;
  event: (event: DishEvent) => void;
}

export interface WalkthroughSummary {
  commands: CommandRecord[];
  pointsLoaded: number;
  /** Achieved against the table, over the samples taken while on source. */
  pointingError: { samples: number; rmsArcsec: number; maxArcsec: number };
}

/** Degrees per second, with a point each second. */
const RATE = { azimuth: 0.5, elevation: 1.5 };

export async function pointingWalkthrough(
  dish: Dish,
  monitor: Monitor,
  notebook: Notebook,
): Promise<WalkthroughSummary> {
  const live = { onEvent: notebook.event };
  const commands: CommandRecord[] = [];
  const errors: number[] = [];

  notebook.heading('Check that the devices answer');
  for (const { device, answers, roundTripMs, problems } of await monitor.diagnose(dish.name)) {
    notebook.print(answers ? `${device} answers in ${roundTripMs ?? 0} ms` : problems.join('; '));
  }

  notebook.heading('Check the modes');
  const { dishMode, devices } = await dish.status();
  notebook.print(`Dish ${dishMode}`);
  for (const [device, { operatingMode }] of Object.entries(devices))
    notebook.print(`${device} ${operatingMode ?? 'is ignored'}`);

  notebook.heading('Subscribe to changes');
  const watch = await monitor.watch(dish, notebook.event, { commands: false });

  /** Samples the pointing until the table has run out. */
  const follow = ([startTime, startAzimuth, startElevation]: Pointing): Promise<DishStatus> =>
    watch.until(({ pointingState, achievedPointing }) => {
      const [time, azimuth, elevation] = achievedPointing ?? [0, 0, 0];
      const elapsed = time - startTime;
      if (pointingState === 'TRACK' && elapsed >= 0) {
        const desired = {
          azimuth: startAzimuth + RATE.azimuth * elapsed,
          elevation: startElevation + RATE.elevation * elapsed,
        };
        errors.push(pointingErrorArcsec({ azimuth, elevation }, desired));
      }
      return pointingState === 'READY' && elapsed > 0;
    });

  try {
    notebook.heading('Transition to full power');
    commands.push(await dish.run('SetStandbyFPMode', {}, live));
    await watch.until((status) => status.dishMode === 'STANDBY_FP');

    notebook.heading('Configure a band');
    commands.push(await dish.run('ConfigureBand2', { synchronise: true }, live));
    await watch.until((status) => status.configuredBand === 'B2');

    notebook.heading('Transition to operate mode');
    commands.push(await dish.run('SetOperateMode', {}, live));
    await watch.until((status) => status.dishMode === 'OPERATE');

    notebook.heading('Load a NEW table of 6 points that starts in 5 s');
    const first: Pointing = [taiNow() + 5, 100, 50];
    commands.push(
      await dish.run('TrackLoadTable', { mode: 'NEW', table: buildTrackTable(6, first) }, live),
    );

    notebook.heading('Track');
    commands.push(await dish.run('Track', {}, live));
    await follow(first);

    notebook.heading('APPEND 21 points, and track again if the table has run out');
    const second: Pointing = [taiNow() + 5, 100, 50];
    commands.push(
      await dish.run(
        'TrackLoadTable',
        { mode: 'APPEND', table: buildTrackTable(21, second) },
        live,
      ),
    );
    // The notebook's way. `resume: true` on the APPEND does the same with no race.
    if ((await dish.status()).pointingState === 'READY')
      commands.push(await dish.run('Track', {}, live));
    await follow(second);
  } finally {
    await watch.close();
  }

  const meanSquare = errors.reduce((sum, error) => sum + error ** 2, 0) / errors.length;
  const pointingError = {
    samples: errors.length,
    rmsArcsec: Math.sqrt(meanSquare),
    maxArcsec: Math.max(...errors),
  };
  return { commands, pointsLoaded: 6 + 21, pointingError };
}

function buildTrackTable(points: number, [time, azimuth, elevation]: Pointing): number[] {
  return Array.from({ length: points }, (_, n) => [
    time + n,
    azimuth + RATE.azimuth * n,
    elevation + RATE.elevation * n,
  ]).flat();
}

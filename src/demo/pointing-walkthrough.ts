/** The observatory's pointing notebook, cell by cell, on the public library. */
import {
  pointingErrorArcsec,
  taiNow,
  type AzEl,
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

/** A straight track, with a point each second from `start`, which is in TAI. */
interface Line {
  start: number;
  points: number;
}

const placeAfter = (seconds: number): AzEl => ({
  azimuth: 100 + 0.5 * seconds,
  elevation: 50 + 1.5 * seconds,
});

/** `lead` is the seconds by which the controller needs a table ahead of time. */
export async function pointingWalkthrough(
  dish: Dish,
  monitor: Monitor,
  notebook: Notebook,
  lead = 5,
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
  const follow = (line: Line): Promise<DishStatus> =>
    watch.until(({ pointingState, achievedPointing }) => {
      if (!achievedPointing) return false;
      const error = errorAgainst(line, achievedPointing);
      if (pointingState === 'TRACK' && error !== undefined) errors.push(error);
      return pointingState === 'READY' && achievedPointing[0] > line.start;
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

    notebook.heading(`Load a NEW table of 6 points that starts in ${lead} s`);
    const first = { start: taiNow() + lead, points: 6 };
    commands.push(await dish.run('TrackLoadTable', { mode: 'NEW', table: tableOf(first) }, live));

    notebook.heading('Track');
    commands.push(await dish.run('Track', {}, live));
    await follow(first);

    notebook.heading('APPEND 21 points, and track again if the table has run out');
    const second = { start: taiNow() + lead, points: 21 };
    commands.push(
      await dish.run('TrackLoadTable', { mode: 'APPEND', table: tableOf(second) }, live),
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

function tableOf({ start, points }: Line): number[] {
  return Array.from({ length: points }, (_, n) => {
    const { azimuth, elevation } = placeAfter(n);
    return [start + n, azimuth, elevation];
  }).flat();
}

/** Arcseconds. Outside the table's times there is none, though a dish that brakes still shows TRACK. */
export function errorAgainst(line: Line, [time, azimuth, elevation]: Pointing): number | undefined {
  const elapsed = time - line.start;
  if (elapsed < 0 || elapsed > line.points - 1) return undefined;
  return pointingErrorArcsec({ azimuth, elevation }, placeAfter(elapsed));
}

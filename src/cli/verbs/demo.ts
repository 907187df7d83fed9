import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Dishflow, DishflowError, readSiteFile } from '../../client/index.js';
import { startSystem, type System } from '../../embedded/system.js';
import { pointingWalkthrough, type WalkthroughSummary } from '../../demo/pointing-walkthrough.js';
import { withMonitor } from '../context.js';
import { EXIT, type Exit } from '../exit.js';
import { JSON_NOTEBOOK, TerminalNotebook } from '../notebooks.js';
import { note, paint, print, printResult, table, type OutputOptions } from '../output.js';
import { secondsTaken } from '../render.js';
import { stopRequested } from '../signals.js';
import { simulatorOptions, type SimulatedOptions } from './sim.js';

export interface DemoOptions extends OutputOptions, SimulatedOptions {
  keep?: boolean;
  serverless?: boolean;
}

/** The walkthrough's table starts 370° away in 5 s, and climbs faster than a real drive can. */
const NIMBLE_AXES = {
  azimuthRate: 360,
  elevationRate: 120,
  azimuthAcceleration: 1000,
  elevationAcceleration: 500,
  settling: 0.025,
};

const IDEAL_SERVO =
  'The simulated servo is ideal, so that measures the times and interpolation, not a dish.';
const NOISY_SERVO = "That includes the simulated servo's noise, whose size is assumed.";

export async function demo(options: DemoOptions): Promise<Exit> {
  const stop = stopRequested();
  const isIdeal = !options.quick && !options.habits && (options.profile ?? 'ideal') === 'ideal';
  const simulator = {
    ...(await simulatorOptions(options)),
    ...(isIdeal ? { fast: true } : { timing: NIMBLE_AXES }),
  };
  const data = await mkdtemp(join(tmpdir(), 'dishflow-demo-'));
  let system: System | undefined;
  try {
    note('Starting Temporal, a simulated dish and a worker');
    system = await startSystem({
      data,
      simulator,
      serverless: options.serverless ? {} : undefined,
      disposable: true,
      logLevel: 'warn',
      say: note,
    });
    const summary = await Promise.race([walk(system, options), system.failure, stop]);
    if (!summary) throw new DishflowError('The walkthrough was interrupted');
    printResult(options, { type: 'summary', status: 'COMPLETED', ...summary }, renderSummary);
    if (!options.json) print(isIdeal ? IDEAL_SERVO : NOISY_SERVO);
    if (options.keep) {
      note(
        `\nThe Temporal web UI is at ${system.ui}, and the console at ${system.api}. Ctrl-C stops everything.`,
      );
      note(`In another terminal:  TEMPORAL_ADDRESS=${system.temporal} npx dishflow status`);
      await Promise.race([stop, system.failure]);
    } else if (!options.json) {
      print(
        '\nTo keep the system up and see these commands in the Temporal web UI:  npm start -- --keep',
      );
      print(
        'For a system of your own, with its web UI at http://127.0.0.1:8233:    npx dishflow dev',
      );
    }
    return EXIT.done;
  } finally {
    await system?.stop();
    await rm(data, { recursive: true, force: true });
  }
}

async function walk(system: System, options: DemoOptions): Promise<WalkthroughSummary> {
  const dishflow = await Dishflow.connect({ local: system.temporal });
  const notebook = options.json ? JSON_NOTEBOOK : new TerminalNotebook();
  const site = await readSiteFile(system.site);
  return withMonitor(site, (monitor) =>
    pointingWalkthrough(dishflow.dish('SKA001'), monitor, notebook, site.lead),
  ).finally(() => {
    if (notebook instanceof TerminalNotebook) notebook.flush();
    return dishflow.close();
  });
}

function renderSummary({
  commands,
  pointsLoaded,
  pointingError: { samples, rmsArcsec, maxArcsec },
}: WalkthroughSummary): string {
  const rows = commands.map((record) => [
    record.command,
    record.status,
    secondsTaken(record),
    record.subCommands.map(({ device }) => device).join(' '),
  ]);
  return [
    `\n${paint('bold', 'Summary')}`,
    table(['COMMAND', 'STATUS', 'TOOK', 'SUB-COMMANDS'], rows),
    `Tracked ${pointsLoaded} points. Pointing error against the table, over ${samples} samples on source: ` +
      `${rmsArcsec.toFixed(4)}″ RMS, ${maxArcsec.toFixed(4)}″ at most.`,
  ].join('\n');
}

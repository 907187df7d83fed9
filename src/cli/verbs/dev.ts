import { InputError } from '../../domain/common/errors.js';
import { startSystem } from '../../embedded/system.js';
import type { Release } from '../../tango/index.js';
import type { CommonOptions } from '../context.js';
import { EXIT, type Exit } from '../exit.js';
import { note, printResult } from '../output.js';
import { stopRequested } from '../signals.js';
import { simulatorOptions, type SimulatedOptions } from './sim.js';

export interface DevOptions extends CommonOptions, SimulatedOptions {
  data: string;
  port: number;
  serverless?: boolean;
  lambdaSeconds?: number;
  tango?: boolean;
  release?: Release;
}

const SIMULATED_FLAGS = [
  'dishes',
  'fast',
  'quick',
  'profile',
  'habits',
  'without',
  'nodeset',
  'journal',
  'wind',
  'pointingError',
  'beamLog',
] as const;

export async function dev(options: DevOptions): Promise<Exit> {
  // Only the flag counts, not DISHFLOW_SITE: nobody should reach real dishes by accident.
  const { site: siteFile, data, port } = options;
  const simulated = SIMULATED_FLAGS.find((flag) => options[flag] !== undefined);
  if (siteFile !== undefined && simulated)
    throw new InputError(
      `--${simulated.replace(/[A-Z]/, '-$&').toLowerCase()} is for simulated dishes, and --site names real ones; give one or the other`,
    );

  const stop = stopRequested();
  const system = await startSystem({
    data,
    port,
    siteFile,
    simulator: await simulatorOptions(options),
    serverless: options.serverless
      ? {
          seconds: options.lambdaSeconds,
          onChange: ({ invoked, running }) =>
            note(`Lambda: ${invoked} invoked, ${running} running`),
        }
      : undefined,
    tango: options.tango ? { release: options.release } : undefined,
    say: note,
  });
  try {
    const { temporal, ui, api, site, tango } = system;
    printResult(options, { temporal, ui, api, site, tango }, () =>
      [
        'dishflow is up. Ctrl-C stops it, and its state is kept.',
        `  Console    ${api}`,
        `  Temporal   ${temporal}`,
        `  Web UI     ${ui}`,
        `  Site file  ${site}`,
        ...(tango ? [`  Tango      TANGO_HOST=${tango}`] : []),
        `In another terminal:  ${port === 7233 ? '' : `TEMPORAL_ADDRESS=${temporal} `}npx dishflow status`,
      ].join('\n'),
    );
    await Promise.race([stop, system.failure]);
  } finally {
    await system.stop();
  }
  return EXIT.done;
}

/** gateway, tango, python */
import { spawnSync } from 'node:child_process';
import { startFront, startGateway, type Release } from '../../tango/index.js';
import { findPython, forNotebooks } from '../../tango/python.js';
import {
  borrowedSite,
  dishNames,
  optionalSite,
  requiredSite,
  withDishflow,
  type CommonOptions,
} from '../context.js';
import { EXIT, type Exit } from '../exit.js';
import { note, plain, printResult } from '../output.js';
import { stopRequested } from '../signals.js';

type Options = CommonOptions & { host: string };

const say = (message: string): void => note(plain(message));

export async function gateway(typed: string[], options: Options): Promise<Exit> {
  const stop = stopRequested();
  const site = await requiredSite(options, 'The gateway');
  const dishes = typed.length > 0 ? dishNames(typed, site) : undefined;
  const running = await startGateway({ site, dishes, host: options.host, say });
  printResult(
    options,
    { ready: true },
    () =>
      `Serving ${running.devices} Tango devices at ${options.host}, port ${running.ports.join(', ')}. Ctrl-C stops.`,
  );
  await stop;
  await running.stop();
  return EXIT.done;
}

export async function tango(
  typed: string[],
  options: Options & { release?: Release },
): Promise<Exit> {
  const stop = stopRequested();
  const ownSite = await optionalSite(options);
  return withDishflow(async (dishflow) => {
    const site = ownSite ?? (await borrowedSite(dishflow));
    const dishes = typed.length > 0 ? dishNames(typed, site) : Object.keys(site.dishes);
    const { host, release } = options;
    const front = await startFront({ dishflow, site, dishes, host, release, say });
    printResult(
      options,
      { ready: true },
      () =>
        `Serving a DishManager for each dish, such as mid-dish/dish-manager/${dishes[0] ?? ''}. Ctrl-C stops.`,
    );
    await stop;
    await front.stop();
    return EXIT.done;
  }, ownSite);
}

export async function python(args: string[]): Promise<Exit> {
  const { program, environment: env } = await forNotebooks(await findPython(say));
  return spawnSync(program, args, { env, stdio: 'inherit' }).status === 0 ? EXIT.done : EXIT.failed;
}

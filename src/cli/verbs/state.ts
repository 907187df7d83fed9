/** status, watch */
import { NoWorkerError, type Dishflow, type DishStatus, type Site } from '../../client/index.js';
import {
  borrowedSite,
  dishNames,
  optionalSite,
  requiredSite,
  withDishflow,
  withMonitor,
  type CommonOptions,
} from '../context.js';
import { EXIT, type Exit } from '../exit.js';
import { note, printResult, readerLeft } from '../output.js';
import { renderEvent, renderStatuses } from '../render.js';
import { stopRequested } from '../signals.js';

function readDirectly(site: Site, typed: string[], dishflow?: Dishflow): Promise<DishStatus[]> {
  const names = typed.length > 0 ? dishNames(typed, site) : Object.keys(site.dishes);
  return withMonitor(site, (monitor) =>
    Promise.all(names.map((name) => monitor.status(name, dishflow))),
  );
}

export async function status(
  typed: string[],
  options: CommonOptions & { direct?: boolean },
): Promise<Exit> {
  if (options.direct) {
    const site = await requiredSite(options, 'status --direct');
    note('Read without Temporal, so maintenance mode, settings, scanID and wind are not known');
    printResult(options, await readDirectly(site, typed), renderStatuses);
    return EXIT.done;
  }
  const site = await optionalSite(options);
  const names = dishNames(typed, site);
  const statuses = await withDishflow((dishflow) =>
    dishflow.status(names).catch((error: unknown) => {
      if (!(error instanceof NoWorkerError) || !site) throw error;
      note(`${error.message}. Reading the dishes directly.`);
      return readDirectly(site, names, dishflow);
    }),
  );
  printResult(options, statuses, renderStatuses);
  return EXIT.done;
}

export async function watch(dish: string, options: CommonOptions): Promise<Exit> {
  const ownSite = await optionalSite(options);
  dishNames([dish], ownSite);
  return withDishflow(async (dishflow) => {
    const site = ownSite ?? (await borrowedSite(dishflow));
    const [name = ''] = dishNames([dish], site);
    const stop = stopRequested();
    await withMonitor(site, async (monitor) => {
      const watching = await monitor.watch(dishflow.dish(name), (event) =>
        printResult(options, event, renderEvent),
      );
      await Promise.race([stop, readerLeft]);
      await watching.close();
    });
    return EXIT.done;
  });
}

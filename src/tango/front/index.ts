/** Stands in for Dish.LMC: a DishManager for each dish. It keeps nothing that Temporal does not. */
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import type { Dishflow } from '../../client/index.js';
import { StowGatherer } from '../../client/stow-gatherer.js';
import { messageOf } from '../../domain/common/errors.js';
import { dishOf, type Site } from '../../domain/site.js';
import { Monitor, type ArrayFeed } from '../../monitor/index.js';
import { DeviceServer, type ServerOptions } from '../device-server.js';
import { findPython, type Say } from '../python.js';
import type { Release } from '../vocabulary.js';
import { DishManager } from './dish-manager.js';
import { tablesFor, type Front } from './front.js';
import { isCommandId } from './long-running.js';

const { version } = createRequire(import.meta.url)('../../../package.json') as { version: string };

export interface FrontOptions extends Pick<ServerOptions, 'database' | 'host'> {
  dishflow: Dishflow;
  site: Site;
  /** All of them by default. */
  dishes?: readonly string[];
  /** Whose behaviour to have where the two conflict; `new` by default. */
  release?: Release;
  say?: Say;
}

const MOST_RECOVERED = 2000;
const RECOVERY_WAIT_MS = 3000;
/** After this, the controllers' attributes are added while the front serves. */
const ATTRIBUTES_WAIT_MS = 10_000;
const AT_ONCE = 4;
/** Temporal's list runs behind, and could miss a command from just before the restart. */
const SECOND_LOOK_MS = 5000;

/** The latest commands that came through a front, with those still running first. */
async function recoverCommands(
  dishflow: Dishflow,
  managers: Map<string, DishManager>,
): Promise<void> {
  const some = pLimit(AT_ONCE);
  const recovering = [];
  let listed = 0;
  const query = "Command IS NOT NULL AND WorkflowId BETWEEN '0' AND ':'";
  for await (const {
    workflowId: id,
    typedSearchAttributes,
    type,
    startTime,
  } of dishflow.temporal.workflow.list({ query, pageSize: 1000 })) {
    const dish = String(
      typedSearchAttributes.getAll().find(({ key }) => key.name === 'Dish')?.value,
    );
    const manager = managers.get(dish);
    // With no worker, nothing can say how far a running command has got.
    const outline = {
      id,
      dish,
      command: type,
      status: 'QUEUED' as const,
      result: null,
      progress: [],
      subCommands: [],
      submittedAt: startTime.toISOString(),
    };
    if (manager && isCommandId(id) && !manager.knows(id))
      recovering.push(
        some(async () =>
          manager.recover(
            await dishflow
              .command(id)
              .record()
              .catch(() => outline),
          ),
        ),
      );
    if (++listed === MOST_RECOVERED) break;
  }
  await Promise.all(recovering);
}

/** One dish's database must not keep the others from being served. */
async function startAll(servers: DeviceServer[], say: Say): Promise<void> {
  const few = pLimit(AT_ONCE);
  const starts = await Promise.allSettled(servers.map((server) => few(() => server.start())));
  for (const [index, start] of starts.entries()) {
    if (start.status === 'fulfilled') continue;
    if (starts.every(({ status }) => status === 'rejected')) throw start.reason;
    say(`${messageOf(start.reason)}. It is being tried again`);
    servers[index]?.keepTrying();
  }
}

export async function startFront(options: FrontOptions): Promise<{ stop(): Promise<void> }> {
  const {
    dishflow,
    site,
    dishes = Object.keys(site.dishes),
    release = 'new',
    say = () => undefined,
  } = options;
  const python = await findPython(say);
  const monitor = new Monitor({
    ...site,
    dishes: Object.fromEntries(dishes.map((name) => [name, dishOf(site, name)])),
  });
  const stopping = new AbortController();
  const { signal } = stopping;
  let feed: ArrayFeed | undefined;
  const front: Front = {
    ...tablesFor(release),
    dishflow: dishflow.as({ caller: 'Tango', via: 'tango' }),
    gatherer: new StowGatherer(),
    monitor,
    release,
    version,
    signal,
    say,
    refresh: async (dish) => feed?.refresh(dish),
  };
  // A Tango server has one database.
  const servers = new Map<string | undefined, DeviceServer>();
  const managers = new Map<string, DishManager>();
  for (const name of dishes) {
    const database = dishOf(site, name).tangoHost ?? options.database;
    const server =
      servers.get(database) ??
      new DeviceServer(`front-${name}`, { ...options, database, say, python });
    servers.set(database, server);
    managers.set(name, new DishManager(front, server, name));
  }
  const stop = async (): Promise<void> => {
    stopping.abort();
    feed?.close();
    await Promise.all([...[...servers.values()].map((server) => server.stop()), monitor.close()]);
  };

  const recover = (): Promise<unknown> =>
    Promise.all([
      recoverCommands(dishflow, managers),
      ...[...managers.values()].map(({ watchdog }) => watchdog.recover()),
    ]).catch(
      (error: unknown) =>
        signal.aborted || say(`Earlier commands could not be listed: ${messageOf(error)}`),
    );
  try {
    feed = await monitor.feed(dishflow, (news) => managers.get(news.status.dish)?.show(news));
    const first = recover();
    void first.then(() => sleep(SECOND_LOOK_MS, null, { signal })).then(recover, () => undefined);
    await Promise.race([first, sleep(RECOVERY_WAIT_MS, null, { ref: false })]);
    await startAll([...servers.values()], say);
    const few = pLimit(AT_ONCE);
    const described = [...managers.values()].map(({ structure }) =>
      few(() => (signal.aborted ? undefined : structure.start())),
    );
    await Promise.race([Promise.all(described), sleep(ATTRIBUTES_WAIT_MS, null, { ref: false })]);
  } catch (error) {
    await stop();
    throw error;
  }
  return { stop };
}

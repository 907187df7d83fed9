import type { SiteDevices } from '../../devices/dish-devices.js';
import { WrongQueue } from '../../domain/common/errors.js';
import { dishOf } from '../../domain/site.js';
import { within } from '../../opcua/deadline.js';
import { Backlog } from '../../store/backlog.js';
import { rememberDishes } from '../../store/known-dishes.js';
import { LogWriter } from '../../store/log-writer.js';
import { KeeperLink } from '../../temporal/keeper-link.js';
import type { TableStore } from '../../store/table-store.js';
import { queueOf, type Service } from '../../temporal/service.js';
import { writeLater } from '../../temporal/write-later.js';

export interface Dependencies {
  service: Service;
  devices: SiteDevices;
  store: TableStore;
  keeper: KeeperLink;
  backlog: Backlog;
  log: LogWriter;
}

export function dependenciesOf(
  service: Service,
  devices: SiteDevices,
  store: TableStore,
): Dependencies {
  const backlog = new Backlog(store.backend, (files) => writeLater(service, files));
  const [keeper, log] = [new KeeperLink(service), new LogWriter(backlog)];
  return { service, devices, store, keeper, backlog, log };
}

export const ownDishes = ({
  service,
  devices,
}: Pick<Dependencies, 'service' | 'devices'>): string[] =>
  Object.keys(devices.site.dishes).filter((dish) => queueOf(service, dish) === service.taskQueue);

const STORE_MS = 1000;

/** The same, and those that have been taken out of the site file, as they may still be moving. */
export async function keptDishes({ service, devices, store }: Dependencies): Promise<string[]> {
  const own = ownDishes({ service, devices });
  if (!devices.retired) {
    const served = Object.fromEntries(own.map((dish) => [dish, dishOf(devices.site, dish)]));
    const reading = rememberDishes(store.backend, service.taskQueue, served).then((known) =>
      devices.retire(known),
    );
    // A store that is down must not keep the other dishes waiting. It is asked again next time.
    await within(STORE_MS, reading, () => new Error()).catch(() => undefined);
  }
  return [...own, ...Object.keys(devices.retired ?? {})];
}

/** Throws unless the dish is in the site, and is this worker's to serve. */
export function mustServe({ service, devices }: Dependencies, dish: string): void {
  dishOf(devices.site, dish);
  if (queueOf(service, dish) !== service.taskQueue) throw new WrongQueue(queueOf(service, dish));
}

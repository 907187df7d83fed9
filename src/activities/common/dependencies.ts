import type { SiteDevices } from '../../devices/dish-devices.js';
import { WrongQueue } from '../../domain/common/errors.js';
import { dishOf } from '../../domain/site.js';
import type { TableStore } from '../../store/table-store.js';
import { queueOf, type Service } from '../../temporal/service.js';

export interface Dependencies {
  service: Service;
  devices: SiteDevices;
  store: TableStore;
}

export const ownDishes = ({
  service,
  devices,
}: Pick<Dependencies, 'service' | 'devices'>): string[] =>
  Object.keys(devices.site.dishes).filter((dish) => queueOf(service, dish) === service.taskQueue);

/** Throws unless the dish is in the site, and is this worker's to serve. */
export function mustServe({ service, devices }: Dependencies, dish: string): void {
  dishOf(devices.site, dish);
  if (queueOf(service, dish) !== service.taskQueue) throw new WrongQueue(queueOf(service, dish));
}

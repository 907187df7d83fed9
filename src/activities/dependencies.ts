import type { SiteDevices } from '../devices/dish-devices.js';
import type { TableStore } from '../store/table-store.js';
import type { Service } from '../temporal/service.js';

export interface Dependencies {
  service: Service;
  devices: SiteDevices;
  store: TableStore;
}

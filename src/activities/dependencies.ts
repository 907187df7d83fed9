import type { SiteDevices } from '../devices/dish-devices.js';
import type { Service } from '../temporal/service.js';

export interface Dependencies {
  service: Service;
  devices: SiteDevices;
}

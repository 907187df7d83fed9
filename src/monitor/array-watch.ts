import { setTimeout as sleep } from 'node:timers/promises';
import type { SiteDevices } from '../devices/dish-devices.js';
import {
  NO_CONTEXT,
  patienceFor,
  readDishStatus,
  type StatusContext,
} from '../devices/dish-status.js';
import type { DishStatus } from '../domain/dish/status.js';
import { ArbiterLink } from '../temporal/arbiter-link.js';
import type { Service } from '../temporal/service.js';
import { readWind } from '../temporal/wind-link.js';

export interface ArraySnapshot {
  time: string;
  /** When to expect the next. */
  everySeconds: number;
  dishes: DishStatus[];
  /** What in it may be out of date. */
  notice?: string;
}

const TEMPORAL_MS = 5000;
const NO_TEMPORAL =
  'Temporal does not answer, so holds, alarms, reservations and wind are as last seen, and commands will fail';

/** Reads every dish, over and over, until `signal` is aborted. */
export async function watchArray(
  service: Service,
  devices: SiteDevices,
  listener: (snapshot: ArraySnapshot) => void,
  signal: AbortSignal,
): Promise<void> {
  const names = Object.keys(devices.site.dishes);
  const everySeconds = Math.max(1, names.length / 60);
  let contexts: StatusContext[] = [];
  let notice: string | undefined;

  const readContexts = async (): Promise<void> => {
    const wind = await readWind(service, devices.site.wind);
    contexts = await Promise.all(
      names.map(async (name) => ({
        ...(await new ArbiterLink(service, name).readForStatus()),
        wind,
      })),
    );
    notice = undefined;
  };
  do {
    await service.client
      .withDeadline(Date.now() + TEMPORAL_MS, readContexts)
      .catch(() => (notice = NO_TEMPORAL));
    const dishes = await Promise.all(
      names.map((name, index) =>
        readDishStatus(
          name,
          devices.of(name),
          contexts[index] ?? NO_CONTEXT,
          patienceFor(names.length),
        ),
      ),
    );
    if (!signal.aborted) listener({ time: new Date().toISOString(), everySeconds, dishes, notice });
  } while (await sleep(everySeconds * 1000, true, { signal }).catch(() => false));
}

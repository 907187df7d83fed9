/** Answers for clients that have no site file, or no route to the dishes. */
import { z } from 'zod';
import { patienceFor, readDishStatus } from '../../devices/dish-status.js';
import type { DishStatus } from '../../domain/dish/status.js';
import { dishName } from '../../domain/common/names.js';
import { forStrictClients } from '../../domain/contract/strict-clients.js';
import { dishOf, MOST_DISHES, type Site } from '../../domain/site.js';
import { validate } from '../../domain/common/validate.js';
import { ArbiterLink } from '../../temporal/arbiter-link.js';
import { queueOf } from '../../temporal/service.js';
import { readWind } from '../../temporal/wind-link.js';
import { attempt } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';

const statusRequest = z.strictObject({ dishes: z.array(dishName).max(MOST_DISHES).default([]) });

export function inspectionActivities(dependencies: Dependencies) {
  const { service, devices } = dependencies;
  const { site } = devices;

  /** One that has been taken out of the site is listed for as long as it may be moving. */
  async function everyDish(): Promise<string[]> {
    const retired = Object.keys(devices.retired ?? {});
    const memos = await Promise.all(retired.map((dish) => new ArbiterLink(service, dish).memo()));
    return [...Object.keys(site.dishes), ...retired.filter((_dish, index) => memos[index]?.motion)];
  }

  return {
    /** Reads this worker's own dishes, and says which task queues have the rest. */
    readStatus: (
      request: unknown,
    ): Promise<{ statuses: DishStatus[]; elsewhere: Record<string, string[]>; order: string[] }> =>
      attempt(service, null, async () => {
        const { dishes } = validate(statusRequest, request ?? {}, 'The request for ReadStatus');
        const order = dishes.length > 0 ? dishes : await everyDish();
        const byQueue: Record<string, string[]> = {};
        for (const name of order) {
          if (!devices.retired?.[name]) dishOf(site, name);
          (byQueue[queueOf(service, name)] ??= []).push(name);
        }
        const { [service.taskQueue]: names = [], ...elsewhere } = byQueue;
        const wind = await readWind(service, site.wind);
        const patienceMs = patienceFor(names.length);
        const statuses = await Promise.all(
          names.map(async (name) =>
            readDishStatus(
              name,
              devices.of(name),
              { ...(await new ArbiterLink(service, name).readForStatus()), wind },
              patienceMs,
            ),
          ),
        );
        return { statuses, elsewhere, order };
      }),

    /** The site, without a word of where its secrets are kept. */
    describeSite(request?: unknown): Promise<Site> {
      const whole = JSON.parse(
        JSON.stringify({ ...site, pki: 'pki' }, (key, value: unknown) =>
          key === 'credentials' ? undefined : value,
        ),
      ) as Site;
      const { everyKey } = Object(request) as { everyKey?: unknown };
      return Promise.resolve(everyKey === true ? whole : forStrictClients(whole));
    },
  };
}

/** Answers for clients that have no site file, or no route to the dishes. */
import { z } from 'zod';
import { readDishStatus, STATUS_PATIENCE_MS } from '../devices/dish-status.js';
import type { DishStatus } from '../domain/dish-status.js';
import { dishName } from '../domain/names.js';
import { dishOf, MOST_DISHES, type Site } from '../domain/site.js';
import { validate } from '../domain/validate.js';
import { ArbiterLink } from '../temporal/arbiter-link.js';
import { readWind } from '../temporal/wind-link.js';
import { attempt } from './attempt.js';
import type { Dependencies } from './dependencies.js';

const statusRequest = z.strictObject({ dishes: z.array(dishName).max(MOST_DISHES).default([]) });

/** The reads of many dishes share one process, and the first also has to find its nodes. */
const PATIENCE_PER_DISH_MS = 25;

export function inspectionActivities({ service, devices }: Dependencies) {
  const { site } = devices;
  return {
    readStatus: (request: unknown): Promise<DishStatus[]> =>
      attempt(service, null, async () => {
        const { dishes } = validate(statusRequest, request ?? {}, 'The request for ReadStatus');
        const names = dishes.length > 0 ? dishes : Object.keys(site.dishes);
        for (const name of names) dishOf(site, name);
        const wind = await readWind(service, site.wind);
        const patienceMs = STATUS_PATIENCE_MS + PATIENCE_PER_DISH_MS * names.length;
        return Promise.all(
          names.map(async (name) =>
            readDishStatus(
              name,
              devices.of(name),
              { ...(await new ArbiterLink(service, name).read()), wind },
              patienceMs,
            ),
          ),
        );
      }),

    /** The site, without a word of where its secrets are kept. */
    describeSite: (): Promise<Site> =>
      Promise.resolve(
        JSON.parse(
          JSON.stringify({ ...site, pki: 'pki' }, (key, value: unknown) =>
            key === 'credentials' ? undefined : value,
          ),
        ) as Site,
      ),
  };
}

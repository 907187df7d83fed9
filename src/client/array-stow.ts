/** Stows a site's dishes as one act, and falls back on one command for each dish if no worker answers. */
import { messageOf } from '../domain/common/errors.js';
import { stowIdOf } from '../domain/guards/array-stow.js';
import type { Origin } from '../domain/log/origin.js';
import { queuesOf, type Site } from '../domain/site.js';
import { ArrayLink } from '../temporal/array-link.js';
import { queueOf } from '../temporal/service.js';
import { submitStowFor } from '../temporal/submission.js';
import { CommandHandle } from './command-handle.js';
import type { ClientService } from './errors.js';
import { chooseId, withSearchAttributes } from './submit.js';

/** Each dish has its own SetStowMode, or the reason why that could not be submitted. */
export type DishStow = { dish: string; handle: CommandHandle } | { dish: string; error: Error };

const ACCEPTED_MS = 3000;
export const RECORDED_MS = 60_000;

export async function stowAll(
  base: ClientService,
  site: Site,
  origin: Origin,
): Promise<DishStow[]> {
  const service = { ...base, queues: queuesOf(site) };
  const order = { id: chooseId(undefined, 'StowAll'), by: 'stow', origin, at: Date.now() } as const;
  const within = <Result>(ms: number, work: () => Promise<Result>): Promise<Result> =>
    service.client.withDeadline(Date.now() + ms, work);
  const stowQueue = async (queue: string): Promise<string[]> => {
    const dishes = Object.keys(site.dishes).filter((dish) => queueOf(service, dish) === queue);
    const array = new ArrayLink(service, queue);
    const update = await within(ACCEPTED_MS, () => array.stow({ ...order, dishes }));
    return within(RECORDED_MS, () => update.result());
  };

  const recorded = new Map<string, Promise<string[]>>();
  const stow = async (dish: string): Promise<DishStow> => {
    const queue = queueOf(service, dish);
    if (!recorded.has(queue))
      recorded.set(
        queue,
        stowQueue(queue).catch(() => []),
      );
    try {
      if (!(await recorded.get(queue))?.includes(dish))
        await withSearchAttributes(service, () => submitStowFor(service, order, dish));
      return { dish, handle: new CommandHandle(service, stowIdOf(order, dish)) };
    } catch (error) {
      return { dish, error: error instanceof Error ? error : new Error(messageOf(error)) };
    }
  };
  return Promise.all(Object.keys(site.dishes).map(stow));
}

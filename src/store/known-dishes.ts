/** Where each dish that a task queue has served can be reached: `dishes/HASH-OF-QUEUE.json`. */
import { siteSchema, type Site } from '../domain/site.js';
import type { Backend } from './backends.js';
import { hashOf } from './pointing-store.js';

/** Adds those that it serves now, and returns all of them. */
export async function rememberDishes(
  backend: Backend,
  taskQueue: string,
  served: Site['dishes'],
): Promise<Site['dishes']> {
  const name = `dishes/${hashOf(taskQueue)}.json`;
  const stored = new TextDecoder().decode(await backend.read(name));
  const known = { ...siteSchema.safeParse(JSON.parse(stored || '{}')).data?.dishes, ...served };
  const json = JSON.stringify({ dishes: known });
  if (json !== stored) await backend.write(name, new TextEncoder().encode(json));
  return known;
}

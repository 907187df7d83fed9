/** Where each dish that a task queue has served can be reached: `dishes/HASH-OF-QUEUE.json`. */
import { siteSchema, type Site } from '../domain/site.js';
import type { Backend } from './backends.js';
import { hashOf } from './pointing-store.js';

const dishesIn = (stored: string): Site['dishes'] =>
  siteSchema.safeParse(JSON.parse(stored || '{}')).data?.dishes ?? {};

/** Adds those that it serves now, and returns all of them. */
export async function rememberDishes(
  backend: Backend,
  taskQueue: string,
  served: Site['dishes'],
): Promise<Site['dishes']> {
  const name = `dishes/${hashOf(taskQueue)}.json`;
  const stored = new TextDecoder().decode(await backend.read(name));
  const known = { ...dishesIn(stored), ...served };
  const json = JSON.stringify({ dishes: known });
  if (json !== stored) await backend.write(name, new TextEncoder().encode(json));
  return known;
}

/** Of every task queue. */
export async function knownDishes(backend: Backend): Promise<string[]> {
  const names: string[] = [];
  for (const { name } of await backend.list('dishes/'))
    names.push(...Object.keys(dishesIn(new TextDecoder().decode(await backend.read(name)))));
  return names;
}

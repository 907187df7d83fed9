/** Any verb that takes a dish takes its number too. */
import type { CommonOptions } from './context.js';

const isNumber = (value: unknown): value is string =>
  typeof value === 'string' && /^\d+$/.test(value);

/** The site is the user's, or else the workers'. It is sought only if a number was given. */
export async function withDishNames(
  given: { name: string; value: unknown }[],
  options: CommonOptions,
): Promise<unknown[]> {
  const isDish = (name: string): boolean => /^dish(es)?$/.test(name);
  if (!given.some(({ name, value }) => isDish(name) && [value].flat().some(isNumber)))
    return given.map(({ value }) => value);
  const [{ optionalSite, withDishflow }, { dishNumbered }] = await Promise.all([
    import('./context.js'),
    import('../domain/site.js'),
  ]);
  const site = (await optionalSite(options)) ?? (await withDishflow((dishflow) => dishflow.site()));
  const named = (value: unknown): unknown => (isNumber(value) ? dishNumbered(value, site) : value);
  return given.map(({ name, value }) =>
    !isDish(name) ? value : Array.isArray(value) ? value.map(named) : named(value),
  );
}

/** What most verbs need: the site, and a connection. */
import { userInfo } from 'node:os';
import { Dishflow, InputError, readSiteFile, type Site } from '../client/index.js';
import { libraryOrigin } from '../client/log.js';
import { dishName } from '../domain/common/names.js';
import type { Origin } from '../domain/log/origin.js';
import { dishOf, serversOf, type ServerSite } from '../domain/site.js';
import { validate } from '../domain/common/validate.js';
import type { Monitor } from '../monitor/index.js';
import type { OutputOptions } from './output.js';

export interface CommonOptions extends OutputOptions {
  site?: string;
}

export const sitePath = ({ site }: CommonOptions): string | undefined =>
  site ?? (process.env.DISHFLOW_SITE || undefined);

export async function optionalSite(options: CommonOptions): Promise<Site | undefined> {
  const path = sitePath(options);
  return path === undefined ? undefined : readSiteFile(path);
}

export async function requiredSite(options: CommonOptions, purpose: string): Promise<Site> {
  const site = await optionalSite(options);
  if (site) return site;
  throw new InputError(`${purpose} needs a site file; name it with --site or DISHFLOW_SITE`);
}

/** Names as the site spells them. Without a site file, the worker will check them. */
export function dishNames(typed: readonly string[], site?: Site): string[] {
  const names = typed.map((name) =>
    validate(dishName, name, `The dish name "${name.slice(0, 40)}"`),
  );
  if (site) for (const name of names) dishOf(site, name);
  return [...new Set(names)];
}

/** The workers' site, for a user who has no copy. It cannot stand in where there are secrets. */
export async function borrowedSite(dishflow: Dishflow): Promise<Site> {
  const site = await dishflow.site();
  if (serversOf<ServerSite>({ dishes: site.dishes }).some(({ security }) => security))
    throw new InputError(
      'The dishes are secured, so this needs the site file; name it with --site or DISHFLOW_SITE',
    );
  return site;
}

/** `--caller`, or else the user's login. */
export function cliOrigin(): Origin {
  const login = (): string | undefined => {
    try {
      return userInfo().username;
    } catch {
      return undefined;
    }
  };
  return { ...libraryOrigin(process.env.DISHFLOW_CALLER || login()), via: 'cli' };
}

export async function withDishflow<Result>(
  work: (dishflow: Dishflow) => Promise<Result>,
  site?: Site,
): Promise<Result> {
  const dishflow = (await Dishflow.connect({ site })).as(cliOrigin());
  try {
    return await work(dishflow);
  } finally {
    await dishflow.close();
  }
}

export async function withMonitor<Result>(
  site: Site,
  work: (monitor: Monitor) => Promise<Result>,
): Promise<Result> {
  // node-opcua is slow to load, so only the verbs that get here do.
  const monitor = new (await import('../monitor/index.js')).Monitor(site);
  try {
    return await work(monitor);
  } finally {
    await monitor.close();
  }
}

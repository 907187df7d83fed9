/** Which of a site's devices the gateway serves, and on which servers. */
import { InputError } from '../../domain/common/errors.js';
import type { DeviceModel } from '../../domain/models/model.js';
import { RECEIVER_KEYS, RECEIVER_MODELS } from '../../domain/models/receivers.js';
import { dishOf, type ReceiverSite, type Site } from '../../domain/site.js';

export interface Place {
  dish: string;
  /** Under the namespace and root that the site file gives. */
  model: DeviceModel;
  site: ReceiverSite;
  tango: string;
  port: number;
}

/** Each takes about a second to start, and 30 MB. */
const MOST_SERVERS = 16;

const titleOf = ({ dish, model }: Place): string => `${dish}'s ${model.device}`;
const guardOf = ({ site }: Place): string => JSON.stringify([!!site.security, site.credentials]);
const clash = (a: Place, b: Place): boolean =>
  a.model.namespace === b.model.namespace &&
  (a.model.root === b.model.root || a.model.device !== b.model.device);

export function placesIn(site: Site, dishes: readonly string[]): Place[] {
  const places = dishes.flatMap((dish) =>
    RECEIVER_KEYS.flatMap((key): Place[] => {
      const device = dishOf(site, dish)[key];
      if (!device?.tango) return [];
      const model = RECEIVER_MODELS[key];
      const { namespace = model.namespace, root = model.root, tango, endpoint } = device;
      const port = Number(/:(\d+)(\/|$)/.exec(endpoint)?.[1]);
      return [{ dish, model: { ...model, namespace, root }, site: device, tango, port }];
    }),
  );
  if (places.length > 0) return places;
  throw new InputError(
    'The site file gives no spf, spfrx or b5dc a "tango" name, so the gateway has nothing to serve',
  );
}

/** Ports share a server where their devices' nodes and security allow it. */
export function serversFor(places: Place[]): Place[][] {
  const servers: Place[][] = [];
  for (const port of new Set(places.map((place) => place.port))) {
    const here = places.filter((place) => place.port === port);
    here.forEach((place, index) => mustShare(place, here.slice(0, index)));
    const fits = (others: Place[]): boolean =>
      others.every((other) =>
        here.every((place) => !clash(place, other) && guardOf(place) === guardOf(other)),
      );
    const server = servers.find(fits);
    if (server) server.push(...here);
    else servers.push(here);
  }
  if (servers.length <= MOST_SERVERS) return servers;
  throw new InputError(
    `These devices would need ${servers.length} OPC UA servers, and a gateway runs ${MOST_SERVERS}; give each its own root, such as SKA001/SPF`,
  );
}

function mustShare(place: Place, neighbours: Place[]): void {
  for (const other of neighbours) {
    const both = `${titleOf(other)} and ${titleOf(place)} are on port ${place.port}`;
    if (clash(place, other))
      throw new InputError(
        `${both} under the same name; give each its own root, such as ${place.dish}/${place.model.device}, and each kind its own namespace`,
      );
    if (guardOf(place) !== guardOf(other))
      throw new InputError(`${both} with different security or credentials; make them the same`);
  }
}

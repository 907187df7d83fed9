/** Serves Tango receivers over OPC UA, at the endpoints that the site file gives them. */
import { join } from 'node:path';
import { InputError } from '../../domain/common/errors.js';
import { isLoopback, LOOPBACK } from '../../domain/common/hosts.js';
import type { Site } from '../../domain/site.js';
import { storedIdentity } from '../../opcua/pki.js';
import { bindDevice } from '../../opcua/serving/binding.js';
import { addDevice, namespaceFor } from '../../opcua/serving/nodes.js';
import { applicationUriOf, Server } from '../../opcua/serving/server.js';
import { reveal } from '../../opcua/session.js';
import { Adapter } from '../adapter.js';
import { findPython, type Say } from '../python.js';
import { placesIn, serversFor, type Place } from './layout.js';
import { TangoReceiver, type DeviceCall, type Outcome, type Word } from './receiver.js';

export interface GatewayOptions {
  site: Site;
  /** All of them by default. */
  dishes?: readonly string[];
  /** The address to listen on. Any but loopback needs security and credentials in the site file. */
  host?: string;
  say?: Say;
}

export interface Gateway {
  devices: number;
  ports: number[];
  stop(): Promise<void>;
}

const KEEP_ALIVE_MS = 3000;
const READS_PER_SECOND = 150;

function checkReach(places: Place[], host: string): void {
  const open = !isLoopback(host) && places.find(({ site }) => !site.credentials);
  if (open)
    throw new InputError(
      `Anyone who can reach ${host} could command ${open.dish}'s ${open.model.device}; give it security and credentials in the site file`,
    );
  const lost = !process.env.TANGO_HOST && places.find(({ tango }) => !/^tango:/i.test(tango));
  if (lost)
    throw new InputError(
      `${lost.tango} names no Tango database; set TANGO_HOST, or write it as tango://host:port/${lost.tango}`,
    );
}

async function serverFor(places: Place[], pki: string, host: string): Promise<Server> {
  const { security, credentials } = places[0]?.site ?? {};
  return Server.create([...new Set(places.map(({ port }) => port))], {
    role: 'gateway',
    host,
    security: security && {
      credentials: credentials && {
        user: credentials.user,
        password: await reveal(credentials.password),
      },
    },
    // It is kept, so that clients need trust it only once.
    identity:
      security && (await storedIdentity(join(pki, 'gateway.pem'), applicationUriOf('gateway'))),
  });
}

export async function startGateway(options: GatewayOptions): Promise<Gateway> {
  const {
    site,
    dishes = Object.keys(site.dishes),
    host = LOOPBACK,
    say = () => undefined,
  } = options;
  const places = placesIn(site, dishes);
  const layout = serversFor(places);
  checkReach(places, host);

  const receivers = new Map<string, TangoReceiver>();
  const keyOf = ({ dish, model }: Place): string => `${dish} ${model.device}`;
  const silent = new Set<string>();
  const adapter = new Adapter(
    { python: await findPython(say), say },
    {
      role: 'client',
      orders: () => ({
        period: Math.min(1, Math.max(0.1, places.length / READS_PER_SECOND)),
        devices: places.map((place) => ({
          key: keyOf(place),
          name: place.tango,
          attributes: receivers.get(keyOf(place))?.wanted,
        })),
      }),
      hear(word: Word) {
        const { device, down } = word;
        receivers.get(device)?.hear(word);
        if (down !== undefined && !silent.has(device)) say(`${device} does not answer: ${down}`);
        if (down !== undefined) silent.add(device);
        else if (silent.delete(device)) say(`${device} answers again`);
      },
    },
  );
  const sender = (place: Place) => (order: DeviceCall) =>
    adapter.ask<Outcome>({ device: keyOf(place), ...order });

  const servers: Server[] = [];
  const keepAlive = setInterval(() => {
    for (const place of places)
      if (place.model.device === 'SPFRx' && !receivers.get(keyOf(place))?.outage)
        adapter.tell({ device: keyOf(place), command: 'MonitorPing' });
  }, KEEP_ALIVE_MS);
  const stop = async (): Promise<void> => {
    clearInterval(keepAlive);
    await Promise.allSettled([adapter.stop(), ...servers.map((server) => server.stop())]);
  };
  try {
    for (const group of layout) {
      const server = await serverFor(group, site.pki, host);
      servers.push(server);
      for (const place of group) {
        const { model, dish } = place;
        const receiver = new TangoReceiver(model, dish, sender(place));
        receivers.set(keyOf(place), receiver);
        bindDevice(
          addDevice(namespaceFor(server.addressSpace, model), model, model.root),
          receiver,
        );
      }
    }
    await adapter.start();
    for (const server of servers)
      await server.listen("free those ports, or change the site file's endpoints");
  } catch (error) {
    await stop();
    throw error;
  }
  return { devices: places.length, ports: [...new Set(places.map(({ port }) => port))], stop };
}

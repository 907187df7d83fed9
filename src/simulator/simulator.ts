import getPort from 'get-port';
import { InputError } from '../domain/errors.js';
import { ARRAY_CENTRE } from '../domain/limits.js';
import type { DeviceModel } from '../domain/models/model.js';
import { MOST_DISHES, type DeviceSite, type Location, type SiteFile } from '../domain/site.js';
import type { DeviceName } from '../domain/vocabulary.js';
import type { Namespace } from '../opcua/library.js';
import { bindDevice } from './binding.js';
import { addDevice, namespaceFor } from './nodes.js';
import { LOOPBACK, SimulatorServer, type Security } from './server.js';
import type { JournalEntry, SimulatedDevice } from './simulated-device.js';
import { SimulatedDish } from './simulated-dish.js';
import { serveNodeSet } from './site-nodeset.js';
import { FAST_TIMING, REAL_TIMING, type Timing } from './timing.js';
import { WEATHER, WeatherStation } from './weather.js';

export interface SimulatorOptions {
  /** SKA001 and up; 1 by default. */
  dishes?: number;
  fast?: boolean;
  timing?: Partial<Timing>;
  /** The first of consecutive ports: DS, SPF, SPFRx, wind. By default, or if 0, free ones. */
  port?: number;
  /** NodeSet2 XML to serve a kind of device on, in place of the built-in model. */
  nodeSets?: Partial<Record<DeviceName, string>>;
  /** Serves Sign and SignAndEncrypt only. */
  security?: Security;
  /** Adds a wind sensor that reads this many m/s. */
  wind?: number;
  onCall?: (entry: JournalEntry) => void;
}

export interface Simulator {
  /** The contents of a site file for these dishes, without credentials. */
  site: SiteFile;
  weather?: WeatherStation;
  dish(name: string): SimulatedDish;
  sessionCount(): number;
  stop(): Promise<void>;
}

/** A NodeSet fixes its NodeIds, so each dish on one needs a server of its own. */
const MOST_DISHES_ON_A_NODESET = 16;
const PORT_OFFSETS = { DS: 0, SPF: 1, SPFRx: 2, wind: 3 };

export async function startSimulator(options: SimulatorOptions = {}): Promise<Simulator> {
  const { dishes: count = 1, nodeSets = {}, security, onCall = () => undefined } = options;
  const most = Object.keys(nodeSets).length > 0 ? MOST_DISHES_ON_A_NODESET : MOST_DISHES;
  if (!Number.isInteger(count) || count < 1 || count > most) {
    throw new InputError(
      `The simulator serves from 1 to ${most} dishes${most < MOST_DISHES ? ' on a NodeSet' : ''}`,
    );
  }
  const portAt = async (offset: number): Promise<number> =>
    options.port ? options.port + offset : getPort({ host: LOOPBACK });
  const ports = {
    DS: await portAt(0),
    SPF: await portAt(1),
    SPFRx: await portAt(2),
    wind: await portAt(3),
  };
  const sharedPorts = (Object.keys(PORT_OFFSETS) as (keyof typeof ports)[])
    .filter((kind) => (kind === 'wind' ? options.wind !== undefined : !nodeSets[kind]))
    .map((kind) => ports[kind]);

  const shared = await SimulatorServer.create(
    sharedPorts.length > 0 ? sharedPorts : [ports.wind],
    security,
  );
  const servers = [shared];
  const namespaces = new Map<DeviceName, Namespace>();
  const droppers = new Map<string, () => void>();
  const endpointAt = (port: number) => ({
    endpoint: `opc.tcp://${LOOPBACK}:${port}`,
    ...(security && { security: { mode: 'SignAndEncrypt', policy: 'Basic256Sha256' } as const }),
  });

  /** The first dish has the usual root, so that any client finds it; the rest have their own. */
  const serve = async <M extends DeviceModel>(
    dish: string,
    index: number,
    device: SimulatedDevice<M>,
  ): Promise<DeviceSite> => {
    const { model } = device;
    const xml = nodeSets[model.device];
    if (xml === undefined) {
      const namespace = namespaces.get(model.device) ?? namespaceFor(shared.addressSpace, model);
      namespaces.set(model.device, namespace);
      const root = index === 0 ? model.root : `${dish}/${model.root}`;
      bindDevice(addDevice(namespace, model, root), device);
      droppers.set(`${dish} ${model.device}`, () => shared.dropConnections(ports[model.device]));
      return { ...endpointAt(ports[model.device]), ...(index > 0 && { root }) };
    }
    const port =
      index === 0 ? ports[model.device] : await portAt(4 * index + PORT_OFFSETS[model.device]);
    const { server, root, rootPath, namespace } = await serveNodeSet(xml, model, port, security);
    servers.push(server);
    bindDevice(root, device);
    droppers.set(`${dish} ${model.device}`, () => server.dropConnections(port));
    return { ...endpointAt(port), namespace, root: rootPath };
  };

  const stop = async (): Promise<void> =>
    void (await Promise.allSettled(servers.map((server) => server.stop())));
  const dishes = new Map<string, SimulatedDish>();
  const site: SiteFile = { dishes: {} };
  const weather =
    options.wind === undefined ? undefined : new WeatherStation(shared.addressSpace, options.wind);
  if (weather) site.wind = { ...endpointAt(ports.wind), ...WEATHER };
  try {
    for (let index = 0; index < count; index++) {
      const name = `SKA${String(index + 1).padStart(3, '0')}`;
      const timing = { ...(options.fast ? FAST_TIMING : REAL_TIMING), ...options.timing };
      const dish = new SimulatedDish(name, timing, (device) => ({
        dish: name,
        record: onCall,
        dropConnections: () => droppers.get(`${name} ${device}`)?.(),
      }));
      dishes.set(name, dish);
      site.dishes[name] = {
        location: locationOf(index),
        ds: await serve(name, index, dish.ds),
        spf: await serve(name, index, dish.spf),
        spfrx: await serve(name, index, dish.spfrx),
      };
    }
    for (const server of servers) await server.listen();
  } catch (error) {
    await stop();
    throw error;
  }

  return {
    site,
    weather,
    stop,
    sessionCount: () => servers.reduce((total, server) => total + server.sessionCount, 0),
    dish: (name) => {
      const dish = dishes.get(name);
      if (!dish) throw new InputError(`The simulator has no dish ${name}`);
      return dish;
    },
  };
}

/** A made-up layout: a sunflower spiral, about 100 m apart, from the array's centre. */
function locationOf(index: number): Location {
  const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
  const degrees = 0.0006 * Math.sqrt(index);
  return {
    latitude: Number((ARRAY_CENTRE.latitude + degrees * Math.cos(index * GOLDEN_ANGLE)).toFixed(6)),
    longitude: Number(
      (ARRAY_CENTRE.longitude + degrees * Math.sin(index * GOLDEN_ANGLE)).toFixed(6),
    ),
    height: ARRAY_CENTRE.height,
  };
}

import { InputError } from '../domain/common/errors.js';
import { LOOPBACK } from '../domain/common/hosts.js';
import { ARRAY_CENTRE } from '../domain/limits.js';
import type { DeviceModel } from '../domain/models/model.js';
import type { Terms } from '../domain/pointing/model.js';
import { MOST_DISHES, type DeviceSite, type Location, type SiteFile } from '../domain/site.js';
import { listOf } from '../domain/common/text.js';
import type { MainDevice } from '../domain/vocabulary.js';
import { bindDevice, type ServedDevice } from '../opcua/serving/binding.js';
import { coefficientsOf } from './coefficients.js';
import { freePort } from './free-port.js';
import { habitsOf, type Habit, type HabitOptions } from './habits.js';
import { beamLogger, mountLogger, type BeamEntry, type MountEntry } from './mount-log.js';
import { Program, RELOADING_HABITS } from './program.js';
import { Server, type Security, type ServerOptions } from '../opcua/serving/server.js';
import type { JournalEntry, SimulatedDevice } from './simulated-device.js';
import { SimulatedDish } from './simulated-dish.js';
import { serveNodeSet } from './site-nodeset.js';
import type { Structure } from './structure.js';
import { siteSettingsFor, timingOf, type TimingOptions } from './timing.js';
import { WEATHER, WeatherStation } from './weather.js';

export interface SimulatorOptions extends HabitOptions, TimingOptions {
  /** SKA001 and up; 1 by default. */
  dishes?: number;
  /** The first of consecutive ports: DS, SPF, SPFRx, wind. By default, or if 0, free ones. */
  port?: number;
  /** NodeSet2 XML to serve a kind of device on, in place of the built-in model. */
  nodeSets?: Partial<Record<MainDevice, string>>;
  /** Serves Sign and SignAndEncrypt only. */
  security?: Security;
  /** Adds a wind sensor that reads this many m/s. */
  wind?: number;
  onCall?: (entry: JournalEntry) => void;
  /** Told what each mount really did. An entry comes when the dish is next read, with its own time. */
  onMount?: (entry: MountEntry) => void;
  /** The pointing model that every dish needs, in arcseconds. Without it, the beam is out by that much. */
  pointingError?: Terms;
  onBeam?: (entry: BeamEntry) => void;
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
const FEW_SESSIONS = 5;
const PORT_OFFSETS = { DS: 0, SPF: 1, SPFRx: 2, wind: 3 };
const FIXED_BY_A_NODESET: Habit[] = [
  ...RELOADING_HABITS,
  'tiltmeter-names',
  'append-is-zero',
  'hidden-load-mode',
];

function checkOptions(options: SimulatorOptions, habits: ReadonlySet<Habit>): void {
  const { dishes: count = 1, nodeSets = {}, fast, quick } = options;
  const most = Object.keys(nodeSets).length > 0 ? MOST_DISHES_ON_A_NODESET : MOST_DISHES;
  if (!Number.isInteger(count) || count < 1 || count > most) {
    throw new InputError(
      `The simulator serves from 1 to ${most} dishes${most < MOST_DISHES ? ' on a NodeSet' : ''}`,
    );
  }
  if (fast && quick) throw new InputError('The simulator is fast or quick, not both; choose one');
  const impossible = FIXED_BY_A_NODESET.filter((habit) => habits.has(habit));
  if (nodeSets.DS && impossible.length > 0) {
    throw new InputError(
      `A NodeSet fixes its own nodes, names and numbers; switch off ${listOf(impossible)}`,
    );
  }
}

export async function startSimulator(options: SimulatorOptions = {}): Promise<Simulator> {
  const { dishes: count = 1, nodeSets = {}, security, onCall = () => undefined } = options;
  const habits = habitsOf(options);
  checkOptions(options, habits);
  const reloads = RELOADING_HABITS.some((habit) => habits.has(habit));
  const portAt = async (offset: number): Promise<number> =>
    options.port ? options.port + offset : freePort();
  const ports = {
    DS: await portAt(0),
    SPF: await portAt(1),
    SPFRx: await portAt(2),
    wind: await portAt(3),
  };
  // A limit on sessions is a whole server's, so the controllers then have their own.
  const isApart = habits.has('few-sessions') && !nodeSets.DS;
  const sharedPorts = (Object.keys(PORT_OFFSETS) as (keyof typeof ports)[])
    .filter((kind) => (kind === 'wind' ? options.wind !== undefined : !nodeSets[kind]))
    .filter((kind) => kind !== 'DS' || !isApart)
    .map((kind) => ports[kind]);

  const serving: ServerOptions = {
    role: 'simulator',
    security,
    mostNodesPerRequest: habits.has('operation-limit') ? 50 : undefined,
    mostReferencesPerPage: habits.has('paged-browse') ? 1 : undefined,
  };
  const shared = await Server.create(sharedPorts.length > 0 ? sharedPorts : [ports.wind], serving);
  const servingDs = {
    ...serving,
    mostSessions: habits.has('few-sessions') ? FEW_SESSIONS : undefined,
  };
  const controllers = isApart ? await Server.create([ports.DS], servingDs) : shared;
  const servers = [...new Set([shared, controllers])];
  const programs = new Map<string, Program>();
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
    ...more: ServedDevice<DeviceModel>[]
  ): Promise<DeviceSite> => {
    const { model } = device;
    // The down-converter shares the digitiser's port.
    const kind = model.device === 'B5DC' ? 'SPFRx' : model.device;
    const xml = nodeSets[kind];
    if (xml === undefined) {
      const place = index > 0 && {
        root: `${dish}/${model.root}`,
        // One controller's restart must not take the namespace from the others on its server.
        ...(reloads && model.device === 'DS' && { namespace: `${model.namespace}${dish}/` }),
      };
      const server = kind === 'DS' ? controllers : shared;
      const parts = [device, ...more];
      const variables = Object.fromEntries(
        parts.flatMap((part) => Object.entries(part.model.variables)),
      );
      const program = new Program(server.addressSpace, { ...model, variables, ...place }, parts);
      programs.set(`${dish} ${model.device}`, program);
      droppers.set(`${dish} ${model.device}`, () => server.dropConnections(ports[kind]));
      return { ...endpointAt(ports[kind]), ...place };
    }
    const port = index === 0 ? ports[kind] : await portAt(4 * index + PORT_OFFSETS[kind]);
    const { server, root, rootPath, namespace } = await serveNodeSet(
      xml,
      model,
      port,
      kind === 'DS' ? servingDs : serving,
    );
    servers.push(server);
    for (const part of [device, ...more]) bindDevice(root, part);
    droppers.set(`${dish} ${model.device}`, () => server.dropConnections(port));
    return { ...endpointAt(port), namespace, root: rootPath };
  };

  const stop = async (): Promise<void> => {
    for (const program of programs.values()) program.stop();
    await Promise.allSettled(servers.map((server) => server.stop()));
  };
  const dishes = new Map<string, SimulatedDish>();
  const site: SiteFile = { dishes: {}, ...siteSettingsFor(timingOf(options, habits), habits) };
  let weather: WeatherStation | undefined;
  try {
    for (let index = 0; index < count; index++) {
      const name = `SKA${String(index + 1).padStart(3, '0')}`;
      const timing = timingOf(options, habits);
      const dish = new SimulatedDish(name, timing, habits, (device) => ({
        dish: name,
        record: onCall,
        dropConnections: () => droppers.get(`${name} ${device}`)?.(),
        restarting: () => {
          if (reloads && device === 'DS') programs.get(`${name} DS`)?.reload(timing.boot, habits);
        },
      }));
      const { onMount, onBeam, pointingError = {} } = options;
      const loggers = [onMount && mountLogger(name, onMount), onBeam && beamLogger(name, onBeam)];
      const onTime = (structure: Structure): void => loggers.forEach((log) => log?.(structure));
      dish.ds.change((structure) => Object.assign(structure, { pointingError, onTime }));
      const { LoadModeType } = dish.ds.model.enums;
      // They would make a large array slow to start, and other clients find only the first dish.
      const coefficients = index === 0 || nodeSets.DS ? [coefficientsOf(dish, !!nodeSets.DS)] : [];
      dishes.set(name, dish);
      site.dishes[name] = {
        location: locationOf(index),
        ds: {
          ...(await serve(name, index, dish.ds, ...coefficients)),
          ...(habits.has('hidden-load-mode') && { enumerations: { LoadModeType } }),
        },
        spf: await serve(name, index, dish.spf),
        spfrx: await serve(name, index, dish.spfrx),
        ...(!nodeSets.SPFRx && { b5dc: await serve(name, index, dish.b5dc) }),
      };
    }
    // After the dishes, as the PLC's clients take its namespace to be the server's first.
    if (options.wind !== undefined) {
      const stampsChanges = habits.has('wind-stamped-on-change');
      weather = new WeatherStation(shared.addressSpace, options.wind, stampsChanges);
      site.wind = { ...endpointAt(ports.wind), ...WEATHER };
    }
    for (const server of servers)
      await server.listen('choose other ports with --port, or 0 for any');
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

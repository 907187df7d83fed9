/** `dishflow/monitor`: what talks to the dishes itself, and so needs the site and a route to them. */
import type { Dish } from '../client/dish.js';
import type { Dishflow } from '../client/dishflow.js';
import { explained } from '../client/errors.js';
import { expiryWarner } from '../devices/certificates.js';
import { diagnose, type Diagnosis } from '../devices/diagnosis.js';
import { SiteDevices } from '../devices/dish-devices.js';
import { NO_CONTEXT, patienceFor, readDishStatus } from '../devices/dish-status.js';
import { WindSensor } from '../devices/wind-sensor.js';
import type { DishStatus } from '../domain/dish/status.js';
import {
  acceptingExpired,
  serversOf,
  siteSchema,
  type ServerSite,
  type SiteFile,
} from '../domain/site.js';
import { validate } from '../domain/common/validate.js';
import { ArrayFeed, type DishNews } from './array-feed.js';
import { watchArray, type ArraySnapshot } from './array-watch.js';
import { reviewCertificates, type CertificateOffer } from './certificates.js';
import { stowAndTell, type StowOptions } from './direct-stow.js';
import { DishWatch, readContext, type DishEvent, type WatchOptions } from './watch.js';
import {
  ControllerWatch,
  type ControllerListener,
  type ControllerVariable,
} from './controller-watch.js';

export type {
  ArrayFeed,
  ArraySnapshot,
  DishNews,
  CertificateOffer,
  ControllerListener,
  ControllerVariable,
  ControllerWatch,
  Diagnosis,
  DishEvent,
  DishWatch,
  WatchOptions,
};

/** However many watches it serves, a monitor has one session with each server. */
export class Monitor {
  private readonly devices: SiteDevices;
  /** For stows, which take a trusted certificate even if it has expired. */
  private readonly lenient: SiteDevices;
  private readonly expiryWarnings: (server: ServerSite) => Promise<string[]>;

  constructor(file: SiteFile) {
    const site = validate(siteSchema, file, 'The site');
    this.devices = new SiteDevices(site);
    this.expiryWarnings = expiryWarner(this.devices.pool.pki);
    const isSecured = serversOf<ServerSite>(site).some(({ security }) => security);
    this.lenient = isSecured ? new SiteDevices(acceptingExpired(site)) : this.devices;
  }

  /** Tells `listener` the dish's state, and then every change, until the watch is closed. */
  watch(
    dish: Dish,
    listener: (event: DishEvent) => void,
    options: WatchOptions = {},
  ): Promise<DishWatch> {
    return explained(dish.service, DishWatch.start(dish, this.devices, listener, options));
  }

  /** Tells `listener` the status of every dish, every few seconds, until `signal` is aborted. */
  watchArray(
    { service }: Dishflow,
    listener: (snapshot: ArraySnapshot) => void,
    signal: AbortSignal,
  ): Promise<void> {
    return watchArray(service, this.devices, listener, signal);
  }

  /** Tells `listener` of every change in every dish, until the feed is closed. */
  feed({ service }: Dishflow, listener: (news: DishNews) => void): Promise<ArrayFeed> {
    return ArrayFeed.start(service, this.devices, listener);
  }

  /** Finds all that a dish's controller has, and follows what is asked for, until `signal` is aborted. */
  watchController(
    dish: string,
    listener: ControllerListener,
    signal: AbortSignal,
  ): ControllerWatch {
    return new ControllerWatch(this.devices.of(dish).DS, listener, signal);
  }

  /** Connects to every device now, so that a first reading is quick. */
  warmUp(): Promise<void> {
    return this.devices.warmUp();
  }

  /** Needs no worker. Without `dishflow` it cannot know of holds, settings or scanID. */
  async status(dish: string, dishflow?: Dishflow): Promise<DishStatus> {
    const devices = this.devices.of(dish);
    const context = dishflow
      ? await explained(dishflow.service, readContext(dishflow.service, this.devices, dish))
      : NO_CONTEXT;
    return readDishStatus(
      dish,
      devices,
      context,
      patienceFor(Object.keys(this.devices.site.dishes).length),
    );
  }

  /** Checks each device's interface, clock and authority. Changes nothing. */
  async diagnose(dish: string): Promise<Diagnosis[]> {
    const devices = this.devices.of(dish);
    const withExpiry = async (found: Diagnosis): Promise<Diagnosis> => {
      const site = found.answers && devices[found.device]?.site;
      if (!site) return found;
      return { ...found, warnings: [...found.warnings, ...(await this.expiryWarnings(site))] };
    };
    return Promise.all((await diagnose(devices)).map(withExpiry));
  }

  /** Needs no Temporal and no worker. Resolves with what was done. */
  stow(dish: string, options: Partial<StowOptions> = {}): Promise<string> {
    return stowAndTell(dish, this.lenient.of(dish), {
      patienceMs: 10_000,
      acceptedIsEnough: false,
      ...options,
    });
  }

  /** The sensor's speed now, in m/s. Undefined where the site has none. */
  async windSpeed(): Promise<number | undefined> {
    const { site, pool } = this.devices;
    return site.wind && new WindSensor(site.wind, pool).read();
  }

  /** The certificates of the site's secured servers, after trusting those with these fingerprints. */
  certificates(trust: readonly string[] = []): Promise<CertificateOffer[]> {
    return reviewCertificates(this.devices.site, trust);
  }

  async close(): Promise<void> {
    await Promise.all([this.devices.close(), this.lenient.close()]);
  }
}

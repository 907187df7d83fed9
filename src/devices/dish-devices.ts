/** The devices of every dish in a site, connected on first use. */
import pLimit from 'p-limit';
import type { DishSettings } from '../domain/dish/memory.js';
import type { DsState, Parts } from '../domain/dish/state.js';
import { DeviceRefusal, DeviceUnreachable } from '../domain/common/errors.js';
import { DS_MODEL, type DsModel } from '../domain/models/ds.js';
import {
  B5DC_MODEL,
  SPF_MODEL,
  SPFRX_MODEL,
  type B5dcModel,
  type SpfModel,
  type SpfrxModel,
} from '../domain/models/receivers.js';
import { dishOf, type Site } from '../domain/site.js';
import { ALL_DEVICES, type DeviceName } from '../domain/vocabulary.js';
import { dsState, mustKnowMode } from './ds/state.js';
import { ConnectionPool } from '../opcua/connection.js';
import { Device } from '../opcua/device.js';
import { Pki } from '../opcua/pki.js';
import { spfrxState, spfState } from './receiver-drivers.js';
import { isOnItsWayToStow } from './ds/silent-stow.js';

export interface DishDevices {
  DS: Device<DsModel>;
  SPF?: Device<SpfModel>;
  SPFRx?: Device<SpfrxModel>;
  B5DC?: Device<B5dcModel>;
}

const WARMED_AT_ONCE = 4;

export class SiteDevices {
  readonly pool: ConnectionPool;
  /** Those that were once in the site. They can still be read and stopped. */
  retired?: Site['dishes'];
  private readonly dishes = new Map<string, DishDevices>();

  constructor(readonly site: Site) {
    this.pool = new ConnectionPool(new Pki(site.pki));
  }

  of(dish: string): DishDevices {
    let devices = this.dishes.get(dish);
    if (!devices) {
      const { ds, spf, spfrx, b5dc } = this.retired?.[dish] ?? dishOf(this.site, dish);
      devices = {
        DS: new Device(DS_MODEL, ds, this.pool),
        SPF: spf && new Device(SPF_MODEL, spf, this.pool),
        SPFRx: spfrx && new Device(SPFRX_MODEL, spfrx, this.pool),
        B5DC: b5dc && new Device(B5DC_MODEL, b5dc, this.pool),
      };
      this.dishes.set(dish, devices);
    }
    return devices;
  }

  retire(known: Site['dishes']): void {
    const isGone = ([dish]: [string, unknown]): boolean => !Object.hasOwn(this.site.dishes, dish);
    this.retired = Object.fromEntries(Object.entries(known).filter(isGone));
  }

  /** Connects and finds the nodes now, so that the first command or status need not. */
  async warmUp(dishes = Object.keys(this.site.dishes)): Promise<void> {
    const some = pLimit(WARMED_AT_ONCE);
    const warm = (dish: string): Promise<unknown> => {
      const { DS, SPF, SPFRx } = this.of(dish);
      return Promise.allSettled([DS.flags(), SPF?.discovery(), SPFRx?.discovery()]);
    };
    await Promise.all(dishes.map((dish) => some(warm, dish)));
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}

export type Ignored = Pick<DishSettings, 'ignoreSpf' | 'ignoreSpfrx' | 'ignoreB5dc'>;

/** Leaves out the receivers that are ignored, or not among `wanted`. */
export function inUse(
  devices: DishDevices,
  settings: Ignored,
  wanted: readonly DeviceName[] = ALL_DEVICES,
): DishDevices {
  return {
    DS: devices.DS,
    SPF: wanted.includes('SPF') && !settings.ignoreSpf ? devices.SPF : undefined,
    SPFRx: wanted.includes('SPFRx') && !settings.ignoreSpfrx ? devices.SPFRx : undefined,
    B5DC: wanted.includes('B5DC') && !settings.ignoreB5dc ? devices.B5DC : undefined,
  };
}

/** Throws unless every device answers with its mode. */
export async function readParts({ DS, SPF, SPFRx }: DishDevices): Promise<Parts & { ds: DsState }> {
  const [ds, spf, spfrx] = await Promise.all([
    naming('DS', DS.read()),
    SPF && naming('SPF', SPF.read()),
    SPFRx && naming('SPFRx', SPFRx.read()),
  ]);
  mustKnowMode(ds);
  spf?.get('operatingMode');
  spfrx?.get('operatingMode');
  return {
    ds: dsState(ds, await isOnItsWayToStow(DS, ds)),
    spf: spf && spfState(spf),
    spfrx: spfrx && spfrxState(spfrx),
  };
}

/** Throws unless the receivers are still in OPERATE. */
export async function checkReceivers({ SPF, SPFRx }: DishDevices): Promise<void> {
  const modes = {
    SPF: SPF && (await naming('SPF', SPF.read(['operatingMode']))).get('operatingMode'),
    SPFRx: SPFRx && (await naming('SPFRx', SPFRx.read(['operatingMode']))).get('operatingMode'),
  };
  for (const [device, mode = 'OPERATE'] of Object.entries(modes))
    if (mode !== 'OPERATE') throw new DeviceRefusal(`${device} left OPERATE, and is in ${mode}`);
}

/** For a command that stops the dish, and must not wait for a good value. */
export async function readWhatItGives({ DS }: DishDevices): Promise<{ ds: DsState }> {
  const now = await naming('DS', DS.readWhatItGives());
  return { ds: dsState(now, await isOnItsWayToStow(DS, now)) };
}

/** A connection knows its endpoint, but not which device the user was asking for. */
export async function naming<T>(device: DeviceName, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    if (!(error instanceof DeviceUnreachable) || error.message.startsWith(device)) throw error;
    throw new DeviceUnreachable(`${device} is unreachable: ${error.message}`);
  }
}

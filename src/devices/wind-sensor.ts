import {
  DeviceRefusal,
  DeviceUnreachable,
  InterfaceMissing,
  messageOf,
} from '../domain/common/errors.js';
import { frozenAt, withSample, type WindWindow } from '../domain/guards/wind.js';
import type { WindSite } from '../domain/site.js';
import {
  findBelowObjects,
  findNamespace,
  readValues,
  type FoundNamespace,
} from '../opcua/address-space.js';
import type { Connection, ConnectionPool } from '../opcua/connection.js';
import { within } from '../opcua/deadline.js';
import type { NodeId } from '../opcua/library.js';

export const SAMPLE_EVERY_MS = 250;
const PATIENCE_MS = 2000;

interface Found {
  connection: Connection;
  namespace: FoundNamespace;
  node: NodeId;
}

/** The OPC UA variable that gives the wind speed. */
export class WindSensor {
  private found?: Found;

  constructor(
    private readonly site: WindSite,
    private readonly pool: ConnectionPool,
  ) {}

  /** Adds a sample to the window, or says why there is none. */
  async sample(window: WindWindow): Promise<{ window: WindWindow; problem?: string }> {
    try {
      const silent = (): Error => new Error('the sensor does not answer');
      const speed = await within(PATIENCE_MS, this.read(), silent);
      const problem = frozenAt(window, Date.now(), speed, this.site);
      return problem
        ? { window, problem }
        : { window: withSample(window, Date.now(), speed, this.site) };
    } catch (error) {
      return { window, problem: messageOf(error) };
    }
  }

  /**
   * Metres per second. Throws for anything that cannot be believed. The timestamp is no guide: it
   * may be that of the last change, and is by the sensor's own clock.
   */
  async read(): Promise<number> {
    const connection = await this.pool.connect(this.site);
    if (this.found?.connection !== connection) this.found = await this.find(connection);
    const [sample] = (await readValues(connection, this.found.namespace, [this.found.node])) ?? [];
    const speed: unknown = sample?.value.value;
    if (!sample?.statusCode.isGoodish()) {
      this.found = undefined;
      throw new DeviceUnreachable(`the sensor's status is ${sample?.statusCode.name ?? 'missing'}`);
    }
    if (typeof speed !== 'number' || !(speed >= 0 && speed < Infinity))
      throw new DeviceRefusal('the sensor gives no speed');
    return speed;
  }

  private async find(connection: Connection): Promise<Found> {
    const { endpoint, variable } = this.site;
    const namespace = await findNamespace(connection, this.site.namespace);
    const node = await findBelowObjects(connection, namespace.index, variable);
    if (!node) throw new InterfaceMissing(`${endpoint} has no variable Objects/${variable}`);
    return { connection, namespace, node };
  }
}

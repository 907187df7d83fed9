import { DeviceRefusal, DeviceUnreachable } from '../domain/errors.js';
import type { WindSite } from '../domain/site.js';
import { findBelowObjects, namespaceIndex, readNodes } from '../opcua/address-space.js';
import type { Connection, ConnectionPool } from '../opcua/connection.js';
import type { NodeId } from '../opcua/library.js';

/** The OPC UA variable that gives the wind speed. */
export class WindSensor {
  private found?: { connection: Connection; node: NodeId };

  constructor(
    private readonly site: WindSite,
    private readonly pool: ConnectionPool,
  ) {}

  /** Metres per second. Throws for anything that cannot be believed. */
  async read(): Promise<number> {
    const connection = await this.pool.connect(this.site);
    if (this.found?.connection !== connection) {
      const node = await findBelowObjects(
        connection,
        namespaceIndex(connection, this.site.namespace),
        this.site.variable,
      );
      if (!node)
        throw new DeviceRefusal(
          `${this.site.endpoint} has no variable Objects/${this.site.variable}`,
        );
      this.found = { connection, node };
    }
    const [sample] = await readNodes(connection, [this.found.node]);
    const speed: unknown = sample?.value.value;
    if (!sample?.statusCode.isGood())
      throw new DeviceUnreachable(`the sensor's status is ${sample?.statusCode.name ?? 'missing'}`);
    if (typeof speed !== 'number' || !(speed >= 0 && speed < Infinity))
      throw new DeviceRefusal('the sensor gives no speed');
    // A server goes on serving the last value of a sensor that has died.
    const ageSeconds = (Date.now() - (sample.sourceTimestamp?.getTime() ?? Date.now())) / 1000;
    if (ageSeconds > this.site.staleSeconds)
      throw new DeviceUnreachable(`the sensor's value is ${Math.round(ageSeconds)} s old`);
    return speed;
  }
}

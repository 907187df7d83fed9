import { DeviceRefusal, DeviceUnreachable, InterfaceMissing } from '../domain/common/errors.js';
import type { WindSite } from '../domain/site.js';
import {
  findBelowObjects,
  findNamespace,
  readValues,
  type FoundNamespace,
} from '../opcua/address-space.js';
import type { Connection, ConnectionPool } from '../opcua/connection.js';
import type { NodeId } from '../opcua/library.js';

interface Found {
  connection: Connection;
  namespace: FoundNamespace;
  node: NodeId;
}

/** One number of the weather station's, by its browse path below Objects. */
export class StationVariable {
  private found?: Found;

  constructor(
    private readonly station: WindSite,
    private readonly path: string,
    private readonly pool: ConnectionPool,
  ) {}

  /** The timestamp is no guide: it may be that of the last change, and is by the sensor's own clock. */
  async read(): Promise<number> {
    const connection = await this.pool.connect(this.station);
    if (this.found?.connection !== connection) this.found = await this.find(connection);
    const [sample] = (await readValues(connection, this.found.namespace, [this.found.node])) ?? [];
    const value: unknown = sample?.value.value;
    if (!sample?.statusCode.isGoodish()) {
      this.found = undefined;
      throw new DeviceUnreachable(`the sensor's status is ${sample?.statusCode.name ?? 'missing'}`);
    }
    if (typeof value === 'number' && Number.isFinite(value)) return value;
    throw new DeviceRefusal('the sensor gives no number');
  }

  private async find(connection: Connection): Promise<Found> {
    const { station, path } = this;
    const namespace = await findNamespace(connection, station.namespace);
    const node = await findBelowObjects(connection, namespace.index, path);
    if (!node) throw new InterfaceMissing(`${station.endpoint} has no variable Objects/${path}`);
    return { connection, namespace, node };
  }
}

import { DeviceRefusal, messageOf } from '../domain/common/errors.js';
import { frozenAt, withSample, type WindWindow } from '../domain/guards/wind.js';
import type { WindSite } from '../domain/site.js';
import type { ConnectionPool } from '../opcua/connection.js';
import { within } from '../opcua/deadline.js';
import { StationVariable } from './station-variable.js';

export const SAMPLE_EVERY_MS = 250;
const PATIENCE_MS = 2000;

/** The OPC UA variable that gives the wind speed. */
export class WindSensor {
  private readonly speed: StationVariable;

  constructor(
    private readonly site: WindSite,
    pool: ConnectionPool,
  ) {
    this.speed = new StationVariable(site, site.variable, pool);
  }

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

  /** Metres per second. Throws for anything that cannot be believed. */
  async read(): Promise<number> {
    const speed = await this.speed.read();
    if (speed < 0) throw new DeviceRefusal('the sensor gives no speed');
    return speed;
  }
}

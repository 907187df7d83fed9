/** The temperature, pressure and humidity that bend radio waves, from the site's weather station. */
import { messageOf } from '../domain/common/errors.js';
import { validate } from '../domain/common/validate.js';
import { weather, type Site, type Weather } from '../domain/site.js';
import type { ConnectionPool } from '../opcua/connection.js';
import { within } from '../opcua/deadline.js';
import { StationVariable } from './station-variable.js';

const PATIENCE_MS = 2000;

/** If the sensor cannot be believed, this is the site file's own weather, if any, with a warning. */
export async function readWeather(
  { wind: station, refraction: usual }: Site,
  pool: ConnectionPool,
): Promise<{ refraction?: Weather; warning?: string }> {
  if (!station?.weather) return { refraction: usual };
  const readOne = async ([name, path]: [string, string]): Promise<[string, number]> => [
    name,
    Number((await new StationVariable(station, path, pool).read()).toFixed(2)),
  ];
  try {
    const reading = Promise.all(Object.entries(station.weather).map(readOne));
    const values = await within(PATIENCE_MS, reading, () => new Error('it does not answer'));
    return { refraction: validate(weather, Object.fromEntries(values), 'its reading') };
  } catch (error) {
    const instead = usual ? "the site file's refraction is applied" : 'no refraction is applied';
    const warning = `the weather sensor cannot be used, so ${instead}: ${messageOf(error)}`;
    return { refraction: usual, warning };
  }
}

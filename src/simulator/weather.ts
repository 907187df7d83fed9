import { DataType, DataValue, StatusCodes, type AddressSpace, Variant } from '../opcua/library.js';

export const WEATHER = { namespace: 'urn:dishflow:weather', variable: 'Weather/windSpeed' };

const SLOW_CLOCK_MS = 300_000;

/** A wind sensor. Set `speed`, or write the variable with any OPC UA client. */
export class WeatherStation {
  /** Metres per second; null is a failed sensor. */
  speed: number | null;
  /** °C, hPa and per cent, beside the speed. A site file must name them to use them. */
  readonly air = { temperature: 18, pressure: 900, humidity: 30 };
  private lastChange = { speed: NaN, at: 0 };

  constructor(
    space: AddressSpace,
    speed: number,
    private readonly stampsChanges = false,
  ) {
    this.speed = speed;
    const namespace = space.registerNamespace(WEATHER.namespace);
    const station = namespace.addObject({
      browseName: 'Weather',
      organizedBy: space.rootFolder.objects,
    });
    namespace.addVariable({
      browseName: 'windSpeed',
      componentOf: station,
      dataType: 'Double',
      minimumSamplingInterval: 100,
      value: {
        timestamped_get: () =>
          this.speed === null
            ? new DataValue({ statusCode: StatusCodes.BadSensorFailure })
            : new DataValue({
                value: { dataType: DataType.Double, value: this.speed },
                sourceTimestamp: this.timestampOf(this.speed),
              }),
        timestamped_set: ({ value }: { value: Variant }) => {
          this.speed = Number(value.value);
          return Promise.resolve(StatusCodes.Good);
        },
      },
    });
    for (const browseName of ['temperature', 'pressure', 'humidity'] as const) {
      const get = (): Variant =>
        new Variant({ dataType: DataType.Double, value: this.air[browseName] });
      const place = { browseName, componentOf: station, minimumSamplingInterval: 100 };
      namespace.addVariable({ ...place, dataType: 'Double', value: { get } });
    }
  }

  private timestampOf(speed: number): Date {
    if (!this.stampsChanges) return new Date();
    if (speed !== this.lastChange.speed) this.lastChange = { speed, at: Date.now() };
    return new Date(this.lastChange.at - SLOW_CLOCK_MS);
  }
}

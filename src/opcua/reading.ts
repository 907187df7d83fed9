import { DeviceRefusal, DeviceUnreachable } from '../domain/errors.js';
import {
  sameName,
  type DeviceModel,
  type MethodName,
  type Values,
  type VariableName,
} from '../domain/models/model.js';
import type { Discovery } from './discovery.js';
import type { DataValue } from './library.js';

/** Every variable of a device, from one request and so from one instant. */
export class Reading<M extends DeviceModel> {
  /** Wall-clock milliseconds, which unlike a monotonic clock also count a suspended machine. */
  readonly takenAt = Date.now();

  constructor(
    private readonly model: M,
    private readonly discovery: Discovery,
    private readonly values: ReadonlyMap<string, DataValue>,
  ) {}

  /** Throws for a variable that the device lacks, so that only what needs it is stopped. */
  get<Name extends VariableName<M>>(name: Name): Values<M>[Name] {
    const value = this.find(name);
    if (value !== undefined) return value;
    const path = this.model.variables[name]?.path ?? name;
    const status = this.values.get(name)?.statusCode.name;
    if (!status) throw new DeviceRefusal(`${this.model.device} has no variable ${path}`);
    throw new DeviceUnreachable(`${this.model.device} gives no value for ${path} (${status})`);
  }

  find<Name extends VariableName<M>>(name: Name): Values<M>[Name] | undefined {
    const read = this.values.get(name);
    const raw: unknown = read?.value.value;
    if (!read?.statusCode.isGoodish()) return undefined;
    const type = this.model.variables[name]?.type ?? '';
    // OPC UA may send an empty string as null.
    if (raw === null) return (type === 'String' ? '' : undefined) as Values<M>[Name] | undefined;
    return (this.discovery.enumerations.get(type)?.nameOf(Number(raw)) ?? raw) as Values<M>[Name];
  }

  /** Whether this device's method takes an argument that not all do. */
  declares(method: MethodName<M>, argument: string): boolean {
    return (
      this.discovery.methods.get(method)?.inputs.some(({ name }) => sameName(name, argument)) ??
      false
    );
  }
}

import { DeviceUnreachable } from '../domain/common/errors.js';
import {
  sameName,
  type DeviceModel,
  type MethodName,
  type Values,
  type VariableName,
} from '../domain/models/model.js';
import { lacking, type Discovery } from './discovery.js';
import type { DataValue } from './library.js';

/** Every variable of a device, from one request and so from one instant. Each has its own quality. */
export class Reading<M extends DeviceModel> {
  /** Wall-clock milliseconds, which unlike a monotonic clock also count a suspended machine. */
  readonly takenAt = Date.now();

  constructor(
    private readonly model: M,
    private readonly discovery: Discovery,
    private readonly values: ReadonlyMap<string, DataValue>,
    /** The values are of some instant between this and `takenAt`. */
    readonly askedAt: number,
  ) {}

  /** Throws for a value that is unknown, so that only what needs it is stopped. */
  get<Name extends VariableName<M>>(name: Name): Values<M>[Name] {
    const value = this.find(name);
    if (value !== undefined) return value;
    const { device } = this.model;
    if (this.has(name))
      throw new DeviceUnreachable(`${device} gives ${this.describeUnknown(name)}`);
    throw lacking(this.discovery, `${device} has no variable ${this.pathOf(name)}`);
  }

  find<Name extends VariableName<M>>(name: Name): Values<M>[Name] | undefined {
    const read = this.values.get(name);
    const raw: unknown = read?.value.value;
    if (!read?.statusCode.isGoodish() || Number.isNaN(raw)) return undefined;
    const type = this.model.variables[name]?.type ?? '';
    // OPC UA may send an empty string as null.
    if (raw === null) return (type === 'String' ? '' : undefined) as Values<M>[Name] | undefined;
    if (type.endsWith('[]'))
      return Array.from(raw as ArrayLike<number>) as unknown as Values<M>[Name];
    const enumeration = this.discovery.enumerations.get(type);
    return (enumeration ? enumeration.nameOf(Number(raw)) : raw) as Values<M>[Name] | undefined;
  }

  /** Whatever its quality. A gateway has a node even for what its device lacks, and says so. */
  has(name: VariableName<M>): boolean {
    return (this.values.get(name)?.statusCode.name ?? 'BadNotSupported') !== 'BadNotSupported';
  }

  /** A line for each variable that the device has, and gives no good value for. */
  get unknowns(): string[] {
    return [...this.values.keys()]
      .filter((name) => this.has(name) && this.find(name) === undefined)
      .map((name) => this.describeUnknown(name));
  }

  /** Whether this device's method takes an argument that not all do. */
  declares(method: MethodName<M>, argument: string): boolean {
    return (
      this.discovery.methods.get(method)?.inputs.some(({ name }) => sameName(name, argument)) ??
      false
    );
  }

  private pathOf(name: string): string {
    return this.model.variables[name]?.path ?? name;
  }

  describeUnknown(name: string): string {
    const read = this.values.get(name);
    const why = read?.statusCode.isGoodish()
      ? `${String(read.value.value)} has no known meaning`
      : read?.statusCode.name;
    return `no value for ${this.pathOf(name)} (${why ?? ''})`;
  }
}

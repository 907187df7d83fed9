/** Tango devices whose behaviour is here. Python serves them from tables, and passes on each write and command. */
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../domain/common/errors.js';
import { LOOPBACK } from '../domain/common/hosts.js';
import { Adapter, type AdapterOptions } from './adapter.js';

export type TangoType =
  'DevBoolean' | 'DevDouble' | 'DevLong64' | 'DevULong' | 'DevString' | 'DevEnum';

export interface AttributeShape {
  type: TangoType;
  /** Of an enumeration, whose values are given here by label. */
  labels?: readonly string[];
  /** The most items, for an array. */
  size?: number;
  writable?: boolean;
}

export interface CommandShape {
  takes?: 'DevBoolean' | 'DevLong64' | 'DevString' | 'DevVarFloatArray' | 'DevVarDoubleArray';
  gives?: 'DevString' | 'DevVarStringArray' | 'DevVarLongStringArray';
}

export interface DeviceClass {
  name: string;
  attributes: Record<string, AttributeShape>;
  commands: Record<string, CommandShape>;
}

/** What throws here is a DevFailed to the client. */
export interface Behaviour {
  write?(attribute: string, value: unknown): Promise<void>;
  command?(name: string, argument: unknown): Promise<unknown>;
}

/** By attribute, with `State` and `Status`. Null is a value of INVALID quality. */
export type Values = Record<string, unknown>;

type Request = { device: string } & (
  { write: string; value: unknown } | { command: string; argument: unknown }
);

export interface ServerOptions extends AdapterOptions {
  /** `host:port` of the Tango database; TANGO_HOST by default. */
  database?: string;
  /** The address to listen on; loopback by default. */
  host?: string;
}

export class DeviceServer {
  private readonly devices = new Map<
    string,
    { of: DeviceClass; behaviour: Behaviour; values: Values }
  >();
  private readonly adapter: Adapter;

  constructor(instance: string, options: ServerOptions) {
    const { database = process.env.TANGO_HOST, host = LOOPBACK } = options;
    if (!database)
      throw new InputError(
        'TANGO_HOST is not set; set it to the host:port of the Tango database, or try "dishflow dev --tango"',
      );
    this.adapter = new Adapter(options, {
      role: 'server',
      orders: () => ({
        instance,
        database,
        host,
        classes: [...new Set([...this.devices.values()].map(({ of }) => of))],
        devices: [...this.devices].map(([name, { of, values }]) => ({ name, of: of.name, values })),
      }),
      hear: (request: Request) => {
        const { behaviour } = this.devices.get(request.device) ?? {};
        return 'write' in request
          ? behaviour?.write?.(request.write, request.value)
          : behaviour?.command?.(request.command, request.argument);
      },
    });
  }

  /** Before the start. It returns how to publish the device's values; each one that changes is an event. */
  add(name: string, of: DeviceClass, behaviour: Behaviour = {}): (values: Values) => void {
    const known: Values = {};
    this.devices.set(name, { of, behaviour, values: known });
    const isServed = (attribute: string): boolean =>
      attribute in of.attributes || /^Stat(e|us)$/.test(attribute);
    return (values) => {
      const changes = Object.entries(values).filter(
        ([attribute, value]) => isServed(attribute) && !isDeepStrictEqual(known[attribute], value),
      );
      Object.assign(known, Object.fromEntries(changes));
      if (changes.length > 0) this.adapter.tell({ device: name, changes });
    };
  }

  start(): Promise<void> {
    return this.adapter.start();
  }

  stop(): Promise<void> {
    return this.adapter.stop();
  }
}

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
  /**
   * Python keeps the value, unless this says otherwise. One that is kept `by dishflow` is asked for at
   * each read, and costs nothing until a client subscribes. One that is kept `nowhere` is only its events.
   */
  kept?: 'by dishflow' | 'nowhere';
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
  /** For a value that is not the one last published. */
  read?(attribute: string): Promise<unknown> | undefined;
  /** Told when clients have come or gone. Tango forgets a client ten minutes after it left. */
  onSubscribed?(attributes: ReadonlySet<string>): void;
  write?(attribute: string, value: unknown): Promise<void>;
  command?(name: string, argument: unknown): Promise<unknown>;
}

/** By attribute, with `State` and `Status`. Null is a value of INVALID quality. */
export type Values = Record<string, unknown>;

type Request = { device: string } & (
  | { read: string; isSubscribed: boolean }
  | { subscribed: string[] }
  | { write: string; value: unknown }
  | { command: string; argument: unknown }
);

/** One device. Each value that changes is an event. */
export class TangoDevice {
  readonly values: Values = {};
  /** Beside those of its class. */
  readonly attributes: DeviceClass['attributes'] = {};
  private subscribed = new Set<string>();

  constructor(
    readonly name: string,
    readonly of: DeviceClass,
    private readonly behaviour: Behaviour,
    private readonly adapter: Adapter,
  ) {}

  readonly publish = (values: Values): void => {
    const changes = Object.entries(values).filter(
      ([name, value]) =>
        (this.shapeOf(name) ?? /^Stat(e|us)$/.test(name)) &&
        !isDeepStrictEqual(this.values[name], value),
    );
    Object.assign(this.values, Object.fromEntries(changes));
    this.tell(changes);
  };

  /** A name that is taken, in any letter case, keeps its meaning. */
  async extend(attributes: DeviceClass['attributes']): Promise<void> {
    const names = [
      'State',
      'Status',
      ...Object.keys({ ...this.of.attributes, ...this.attributes }),
    ];
    const taken = new Set(names.map((name) => name.toLowerCase()));
    for (const [name, shape] of Object.entries(attributes)) {
      if (!taken.has(name.toLowerCase())) this.attributes[name] = shape;
      taken.add(name.toLowerCase());
    }
    // A server that is not running is given them as it starts.
    await this.adapter
      .ask({ device: this.name, attributes: this.attributes })
      .catch(() => undefined);
  }

  async hear(request: Request): Promise<unknown> {
    const { behaviour } = this;
    if ('write' in request) return behaviour.write?.(request.write, request.value);
    if ('command' in request) return behaviour.command?.(request.command, request.argument);
    if ('read' in request) return this.read(request.read, request.isSubscribed);
    const unheard = request.subscribed.filter(
      (name) => !this.subscribed.has(name) && name in this.values,
    );
    this.subscribe(new Set(request.subscribed));
    return this.tell(unheard.map((name) => [name, this.values[name]]));
  }

  /** A client reads as it subscribes, and that is its first event. */
  private async read(name: string, isSubscribed: boolean): Promise<unknown> {
    const fresh = this.behaviour.read?.(name);
    const value = (fresh ? await fresh : this.values[name]) ?? null;
    if (isSubscribed && !this.subscribed.has(name)) {
      this.values[name] = value;
      this.subscribe(new Set([...this.subscribed, name]));
    }
    return value;
  }

  private tell(changes: [string, unknown][]): void {
    const told = changes.filter(
      ([name]) => this.shapeOf(name)?.kept !== 'by dishflow' || this.subscribed.has(name),
    );
    if (told.length > 0) this.adapter.tell({ device: this.name, changes: told });
  }

  private subscribe(attributes: Set<string>): void {
    if (isDeepStrictEqual(attributes, this.subscribed)) return;
    this.subscribed = attributes;
    this.behaviour.onSubscribed?.(attributes);
  }

  private shapeOf(name: string): AttributeShape | undefined {
    return this.of.attributes[name] ?? this.attributes[name];
  }
}

export interface ServerOptions extends AdapterOptions {
  /** `host:port` of the Tango database; TANGO_HOST by default. */
  database?: string;
  /** The address to listen on; loopback by default. */
  host?: string;
}

export class DeviceServer {
  private readonly devices = new Map<string, TangoDevice>();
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
        devices: [...this.devices.values()].map(({ name, of, attributes, values }) => ({
          name,
          of: of.name,
          attributes,
          values,
        })),
      }),
      hear: (request: Request) => this.devices.get(request.device)?.hear(request),
    });
  }

  /** Before the start. */
  add(name: string, of: DeviceClass, behaviour: Behaviour = {}): TangoDevice {
    const device = new TangoDevice(name, of, behaviour, this.adapter);
    this.devices.set(name, device);
    return device;
  }

  /** After a start that failed. */
  keepTrying(): void {
    this.adapter.keepTrying();
  }

  start(): Promise<void> {
    return this.adapter.start();
  }

  stop(): Promise<void> {
    return this.adapter.stop();
  }
}

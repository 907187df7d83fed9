/** A device's model, bound to a server: typed reads, calls and writes, all by name. */
import { DeviceRefusal, DeviceUnreachable, InterfaceMissing } from '../domain/common/errors.js';
import {
  RESPONSE_TYPE,
  sameName,
  type DeviceModel,
  type MethodName,
  type Values,
  type VariableName,
} from '../domain/models/model.js';
import type { DeviceSite } from '../domain/site.js';
import { childrenOf, readNodes, readValues } from './address-space.js';
import type { Connection, ConnectionPool } from './connection.js';
import {
  discover,
  forgetDataTypes,
  interfaceProblems,
  lacking,
  methodProblems,
  wireType,
  type Discovery,
} from './discovery.js';
import {
  AttributeIds,
  DataType,
  NodeClass,
  Variant,
  VariantArrayType,
  type NodeId,
  type StatusCode,
} from './library.js';
import { Reading } from './reading.js';

export interface Answer {
  response: string;
  /** The other outputs, by the model's names. */
  outputs: Record<string, unknown>;
}

export interface CallOptions {
  timeoutMs?: number;
  /** Asked in the same tick as the request would leave. A call held back has no answer. */
  onlyIf?: () => boolean;
}

export interface Flag {
  folder: string;
  name: string;
  /** Undefined when its quality is not good. */
  raised?: boolean;
}

interface Binding {
  connection: Connection;
  discovery: Promise<Discovery>;
  flags?: Promise<(Flag & { node: NodeId })[]>;
}

/** A controller that is still starting may not show all of its nodes yet. */
const INCOMPLETE_DISCOVERY_MS = 2000;
/** Answers that a restart does not explain. Any other may pass. */
const LASTING_TROUBLE =
  /AccessDenied|Security|NotImplemented|NotSupported|NotWritable|NotAllowed|OutOfRange|TypeMismatch|Argument/;
const NODE_GONE = /NodeId|MethodInvalid/;

export class Device<M extends DeviceModel> {
  private binding?: Binding;
  private lacks?: { problems: string; since: number };

  constructor(
    readonly model: M,
    readonly site: DeviceSite,
    private readonly pool: ConnectionPool,
  ) {}

  /** Every variable, unless `only` names some. Throws if the device gives no value at all. */
  async read(only?: readonly VariableName<M>[]): Promise<Reading<M>> {
    const { reading, silence } = await this.readAll(only);
    if (silence) throw this.failure('a read', silence);
    return reading;
  }

  /** For what must be sent even to a device that says nothing of itself. */
  async readWhatItGives(): Promise<Reading<M>> {
    return (await this.readAll()).reading;
  }

  /** The next request finds the nodes and the data types afresh. */
  rediscover(): void {
    if (this.binding) forgetDataTypes(this.binding.connection);
    this.binding = undefined;
  }

  async call(
    method: MethodName<M>,
    args: Record<string, unknown>,
    options: CallOptions = {},
  ): Promise<Answer | undefined> {
    const { connection, found } = await this.bind();
    const model = this.model.methods[method];
    const target = found.methods.get(method);
    const [problem] = model ? methodProblems(method, model, target) : [];
    if (problem ?? !(model && target)) {
      const message = `${this.model.device} cannot be commanded: ${problem ?? method}`;
      // A method that is there with other arguments will stay so.
      throw target?.inputs.length ? new DeviceRefusal(message) : lacking(found, message);
    }
    const inputArguments = target.inputs.map(({ name, dataType }) => {
      const [key = '', type = ''] =
        Object.entries(model.inputs).find(([ours]) => sameName(ours, name)) ?? [];
      return this.encode(found, `argument ${name} of ${method}`, type, args[key], dataType);
    });

    if (options.onlyIf?.() === false) return undefined;
    const { objectId, methodId } = target;
    const result = await connection.requestNow(
      (session) => session.call({ objectId, methodId, inputArguments }),
      options.timeoutMs,
    );
    if (!result.statusCode.isGoodish()) throw this.failure(method, result.statusCode);

    const returned = (result.outputArguments ?? []).map((output): unknown => output.value);
    const outputs = Object.keys(model.outputs ?? {}).map(
      (name) =>
        [name, returned[target.outputs.findIndex((theirs) => sameName(theirs, name))]] as const,
    );
    const code = Number(returned[0]);
    return {
      response: found.enumerations.get(RESPONSE_TYPE)?.nameOf(code) ?? `${RESPONSE_TYPE}(${code})`,
      outputs: Object.fromEntries(outputs),
    };
  }

  async write<Name extends VariableName<M>>(name: Name, value: Values<M>[Name]): Promise<void> {
    const { connection, found } = await this.bind();
    const { path = '', type = '' } = this.model.variables[name] ?? {};
    const nodeId = found.variables.get(name);
    if (!nodeId) throw lacking(found, `${this.model.device} has no variable ${path}`);
    const [declared] = await readNodes(connection, [nodeId], AttributeIds.DataType);
    const variant = this.encode(
      found,
      path,
      type,
      value,
      await wireType(connection, declared?.value.value as NodeId),
    );
    const status = await connection.requestNow((session) =>
      session.write({ nodeId, attributeId: AttributeIds.Value, value: { value: variant } }),
    );
    // Any Good code, such as GoodCompletesAsynchronously. The step then reads the value back.
    if (status.isGoodish()) return;
    const failure = this.failure(`writing ${path}`, status);
    if (failure instanceof DeviceRefusal) failure.message += await this.ownWords();
    throw failure;
  }

  /** What the device said of its last refusal, ready to follow ours. Most say nothing. */
  async ownWords(): Promise<string> {
    if (!('lastRefusal' in this.model.variables)) return '';
    const words: unknown = (await this.read(['lastRefusal']).catch(() => undefined))?.find(
      'lastRefusal',
    );
    return typeof words === 'string' && words ? ` (${words.slice(0, 500)})` : '';
  }

  async flags(): Promise<Flag[]> {
    const { binding, connection, found } = await this.bind();
    binding.flags ??= Promise.all(
      [...found.flagFolders].map(async ([folder, node]) => {
        const children = await childrenOf(connection, node, NodeClass.Variable);
        return children.map(({ browseName, nodeId }) => ({
          folder,
          name: browseName.name ?? '',
          node: nodeId,
        }));
      }),
    ).then((folders) => folders.flat());
    const flags = await binding.flags.catch((error: unknown) => {
      this.rediscover();
      throw error;
    });
    const values = await readNodes(
      connection,
      flags.map(({ node }) => node),
    );
    return flags.map(({ folder, name }, index) => {
      const read = values[index];
      const raised = read?.statusCode.isGoodish() ? read.value.value === true : undefined;
      return { folder, name, raised };
    });
  }

  async discovery(): Promise<Discovery> {
    return (await this.bind()).found;
  }

  async bind(): Promise<{ binding: Binding; connection: Connection; found: Discovery }> {
    const connection = await this.pool.connect(this.site);
    if (this.binding?.connection !== connection) this.binding = this.newBinding(connection);
    const { binding } = this;
    return { binding, connection, found: await binding.discovery };
  }

  private async readAll(
    only?: readonly string[],
  ): Promise<{ reading: Reading<M>; silence?: StatusCode }> {
    const { connection, found } = await this.bind();
    const wanted = [...found.variables].filter(([name]) => only?.includes(name) ?? true);
    const askedAt = Date.now();
    const values = await readValues(
      connection,
      found.namespace,
      wanted.map(([, node]) => node),
    );
    const statuses = values?.map(({ statusCode }) => statusCode) ?? [];
    if (!values || (statuses.length > 0 && statuses.every(({ name }) => NODE_GONE.test(name)))) {
      this.rediscover();
      throw new InterfaceMissing(`${this.model.device} has lost its nodes, as in a restart`);
    }
    if (statuses.some(({ name }) => NODE_GONE.test(name))) this.rediscover();
    const byName = new Map(values.map((value, index) => [wanted[index]?.[0] ?? '', value]));
    return {
      reading: new Reading(this.model, found, byName, askedAt),
      silence: statuses.every((status) => status.isBad()) ? statuses[0] : undefined,
    };
  }

  private newBinding(connection: Connection): Binding {
    const forget = (): void => {
      if (this.binding === binding) this.rediscover();
    };
    const discovery = discover(connection, this.model, this.site).then((found) => {
      const problems = interfaceProblems(this.model, found).join();
      if (problems) setTimeout(forget, INCOMPLETE_DISCOVERY_MS).unref();
      if (problems !== this.lacks?.problems) this.lacks = { problems, since: found.since };
      return { ...found, since: this.lacks.since };
    });
    const binding: Binding = { connection, discovery };
    discovery.catch(forget);
    return binding;
  }

  private encode(
    found: Discovery,
    what: string,
    type: string,
    value: unknown,
    dataType: DataType,
  ): Variant {
    const enumeration = found.enumerations.get(type);
    const wire = enumeration ? enumeration.numberOf(String(value)) : value;
    if (wire === undefined) {
      const why = enumeration?.explainAbsence([String(value)]) ?? 'dishflow has no value for it';
      throw new DeviceRefusal(`${this.model.device} cannot be given ${what}: ${why}`);
    }
    if ((typeof wire === 'string') !== (dataType === DataType.String)) {
      throw new DeviceRefusal(
        `${this.model.device} declares ${what} as ${DataType[dataType]}, where dishflow has a ${type}`,
      );
    }
    if (!Array.isArray(wire))
      return new Variant({ dataType, arrayType: VariantArrayType.Scalar, value: wire });
    // node-opcua would convert a table's numbers one by one.
    const values = dataType === DataType.Double ? new Float64Array(wire as number[]) : wire;
    return new Variant({ dataType, arrayType: VariantArrayType.Array, value: values });
  }

  private failure(what: string, status: StatusCode): Error {
    const message = `${this.model.device} answered ${what} with ${status.name}`;
    // A server that only passes on a device's silence has not changed.
    if (status.name !== 'BadNoCommunication') this.rediscover();
    return LASTING_TROUBLE.test(status.name)
      ? new DeviceRefusal(message)
      : new DeviceUnreachable(message);
  }
}

/** A device's model, bound to a server: typed reads, calls and writes, all by name. */
import { DeviceRefusal, DeviceUnreachable } from '../domain/errors.js';
import {
  RESPONSE_TYPE,
  sameName,
  type DeviceModel,
  type MethodName,
  type Values,
  type VariableName,
} from '../domain/models/model.js';
import type { DeviceSite } from '../domain/site.js';
import { childrenOf, readNodes } from './address-space.js';
import type { Connection, ConnectionPool } from './connection.js';
import {
  discover,
  interfaceProblems,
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

export interface RaisedFlag {
  folder: string;
  name: string;
}

interface Binding {
  connection: Connection;
  discovery: Promise<Discovery>;
  flags?: Promise<(RaisedFlag & { node: NodeId })[]>;
}

/** A controller that is still starting may not show all of its nodes yet. */
const INCOMPLETE_DISCOVERY_MS = 5000;
const PASSING_TROUBLE =
  /Communication|Timeout|NotConnected|Shutdown|ServerHalted|OutOfService|NodeIdUnknown|WaitingForInitialData/;

export class Device<M extends DeviceModel> {
  private binding?: Binding;

  constructor(
    readonly model: M,
    readonly site: DeviceSite,
    private readonly pool: ConnectionPool,
  ) {}

  async read(): Promise<Reading<M>> {
    const { connection, found } = await this.bind();
    const values = await readNodes(connection, [...found.variables.values()]);
    const [first] = values;
    if (first && values.every(({ statusCode }) => statusCode.isBad()))
      throw this.failure('a read', first.statusCode);
    const names = [...found.variables.keys()];
    return new Reading(
      this.model,
      found,
      new Map(values.map((value, index) => [names[index] ?? '', value])),
    );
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
      throw new DeviceRefusal(`${this.model.device} cannot be commanded: ${problem ?? method}`);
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
    if (result.statusCode.isNotGood()) throw this.failure(method, result.statusCode);

    const returned = (result.outputArguments ?? []).map((output): unknown => output.value);
    const outputs = Object.keys(model.outputs ?? {}).map(
      (name) =>
        [name, returned[target.outputs.findIndex((theirs) => sameName(theirs, name))]] as const,
    );
    return {
      response: found.enumerations.get(RESPONSE_TYPE)?.nameOf(Number(returned[0])) ?? '',
      outputs: Object.fromEntries(outputs),
    };
  }

  async write<Name extends VariableName<M>>(name: Name, value: Values<M>[Name]): Promise<void> {
    const { connection, found } = await this.bind();
    const { path = '', type = '' } = this.model.variables[name] ?? {};
    const nodeId = found.variables.get(name);
    if (!nodeId) throw new DeviceRefusal(`${this.model.device} has no variable ${path}`);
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
    if (status.isNotGood()) throw this.failure(`writing ${path}`, status);
  }

  async raisedFlags(): Promise<RaisedFlag[]> {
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
    const flags = await binding.flags;
    const values = await readNodes(
      connection,
      flags.map(({ node }) => node),
    );
    return flags.filter((_flag, index) => values[index]?.value.value === true);
  }

  async discovery(): Promise<Discovery> {
    return (await this.bind()).found;
  }

  private async bind(): Promise<{ binding: Binding; connection: Connection; found: Discovery }> {
    const connection = await this.pool.connect(this.site);
    if (this.binding?.connection !== connection) this.binding = this.newBinding(connection);
    const { binding } = this;
    return { binding, connection, found: await binding.discovery };
  }

  private newBinding(connection: Connection): Binding {
    const binding = { connection, discovery: discover(connection, this.model, this.site) };
    const forget = (): void => {
      if (this.binding === binding) this.binding = undefined;
    };
    binding.discovery.then((found) => {
      if (interfaceProblems(this.model, found).length > 0)
        setTimeout(forget, INCOMPLETE_DISCOVERY_MS).unref();
    }, forget);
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
      throw new DeviceRefusal(
        `${this.model.device} has no ${type} named ${String(value)}, needed for ${what}`,
      );
    }
    if ((typeof wire === 'string') !== (dataType === DataType.String)) {
      throw new DeviceRefusal(
        `${this.model.device} declares ${what} as ${DataType[dataType]}, where dishflow has a ${type}`,
      );
    }
    const arrayType = Array.isArray(wire) ? VariantArrayType.Array : VariantArrayType.Scalar;
    return new Variant({ dataType, arrayType, value: wire });
  }

  private failure(what: string, status: StatusCode): Error {
    const message = `${this.model.device} answered ${what} with ${status.name}`;
    if (status.name.includes('NodeIdUnknown')) this.binding = undefined;
    return PASSING_TROUBLE.test(status.name)
      ? new DeviceUnreachable(message)
      : new DeviceRefusal(message);
  }
}

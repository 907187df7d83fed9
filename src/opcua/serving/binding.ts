/** Gives nodes their behaviour. Like the driver it goes by name, so it fits a site's own NodeSet. */
import {
  ourSpelling,
  RESPONSE_TYPE,
  sameName,
  type DeviceModel,
  type MethodName,
  type Response,
} from '../../domain/models/model.js';
import {
  AccessRestrictionsFlag,
  allPermissions,
  DataType,
  DataValue,
  NodeClass,
  StatusCodes,
  Variant,
  VariantArrayType,
  WellKnownRoles,
  type BaseNode,
  type VariantOptions,
  type CallMethodResultOptions,
  type ISessionContext,
  type UADataType,
  type UAMethod,
  type UAObject,
  type UAVariable,
} from '../library.js';

export type StatusName = Exclude<keyof typeof StatusCodes, 'makeStatusCode' | 'prototype'>;

/** What stands behind a device's nodes. Values travel by the model's names. */
export interface ServedDevice<M extends DeviceModel> {
  readonly model: M;
  /** The status with which every read and call fails at the moment, if any. */
  readonly outage: StatusName | undefined;
  readonly values: Partial<Record<string, unknown>>;
  qualityOf(variable: string): StatusName;
  write(variable: string, value: unknown): Promise<StatusName>;
  /** `refusal` is for arguments that could not even be decoded. */
  call(
    method: MethodName<M>,
    args: Record<string, unknown>,
    refusal?: Response,
  ): Promise<{ response: Response; outputs: Record<string, number> }>;
}

type Members = [name: string, value: number][];

class Codec {
  private readonly enums = new Map<string, Members>();

  constructor(root: BaseNode, model: DeviceModel) {
    const types = root.addressSpace.getNamespace(root.nodeId.namespace);
    for (const [name, usual] of Object.entries(model.enums)) {
      const published = membersOf(types.findDataType(name));
      const spelt = published.map(([theirs, value]): Members[number] => [
        ourSpelling(model, name, theirs),
        value,
      ]);
      this.enums.set(name, spelt.length > 0 ? spelt : Object.entries(usual));
    }
  }

  encode(type: string, value: unknown): unknown {
    const members = this.enums.get(type);
    return members ? members.find(([name]) => name === value)?.[1] : value;
  }

  /** Undefined for a number that is not in its enumeration. */
  decode(type: string, wire: unknown): unknown {
    if (type.endsWith('[]')) return Array.from((wire ?? []) as ArrayLike<number>);
    const members = this.enums.get(type);
    return members ? members.find(([, value]) => value === wire)?.[0] : wire;
  }
}

function membersOf(type: UADataType | null): Members {
  const fields = type?.isEnumeration() ? type.getEnumDefinition().fields : null;
  return (fields ?? []).map(({ name, value }) => [name ?? '', (value[1] ?? 0) | 0]);
}

export function bindDevice<M extends DeviceModel>(root: UAObject, device: ServedDevice<M>): void {
  const codec = new Codec(root, device.model);
  const nodeAt = (path: string): BaseNode | null =>
    path
      .split('.')
      .reduce<BaseNode | null>((node, name) => node?.getChildByName(name) ?? null, root);

  for (const [name, { path }] of Object.entries(device.model.variables)) {
    const node = nodeAt(path);
    if (node?.nodeClass === NodeClass.Variable)
      bindVariable(node as UAVariable, name, device, codec);
  }
  for (const [name, { owner }] of Object.entries(device.model.methods)) {
    const node = nodeAt(`${owner}.${name}`);
    if (node?.nodeClass === NodeClass.Method) bindMethod(node as UAMethod, name, device, codec);
  }
}

/** A NodeSet may declare as an array what is one number. */
function variantFor(node: UAVariable, dataType: DataType, value: unknown): VariantOptions {
  if (!Array.isArray(value) && node.valueRank < 1)
    return { dataType, arrayType: VariantArrayType.Scalar, value };
  return { dataType, arrayType: VariantArrayType.Array, value: [value].flat() };
}

const BLANKS: Partial<Record<DataType, unknown>> = {
  [DataType.Boolean]: false,
  [DataType.String]: '',
  [DataType.DateTime]: new Date(0),
};

/** A NodeSet has many variables that nothing here sets, and a controller's all have a value. */
export function fillBlanks(node: BaseNode): void {
  for (const child of node.findReferencesExAsObject('HierarchicalReferences'))
    if (node.nodeClass === NodeClass.Object) fillBlanks(child);
  if (node.nodeClass !== NodeClass.Variable) return;
  const variable = node as UAVariable;
  const dataType = variable.getBasicDataType();
  const isNumber = dataType >= DataType.SByte && dataType <= DataType.Double;
  const blank = isNumber ? 0 : BLANKS[dataType];
  if (blank === undefined || variable.readValue().statusCode.isGood()) return;
  const [first] = membersOf(node.addressSpace.findDataType(variable.dataType));
  variable.setValueFromSource(variantFor(variable, dataType, first?.[1] ?? blank));
}

function bindVariable<M extends DeviceModel>(
  node: UAVariable,
  name: string,
  device: ServedDevice<M>,
  codec: Codec,
): void {
  const { type = '', writable } = device.model.variables[name] ?? {};
  const dataType = node.getBasicDataType();
  // These are the defaults. Left unsaid, node-opcua searches for them three times in every read.
  if (node.accessRestrictions === undefined)
    node.setAccessRestrictions(AccessRestrictionsFlag.None);
  if (!node.rolePermissions)
    // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- the enumeration is a set of bits
    node.setRolePermissions([{ roleId: WellKnownRoles.Anonymous, permissions: allPermissions }]);
  const get = (): DataValue => {
    const { outage } = device;
    if (outage) return new DataValue({ statusCode: StatusCodes[outage] });
    const statusCode = StatusCodes[device.qualityOf(name)];
    if (statusCode.isBad()) return new DataValue({ statusCode });
    const value = codec.encode(type, device.values[name]);
    if (value === undefined) return new DataValue({ statusCode: StatusCodes.BadOutOfRange });
    return new DataValue({
      value: variantFor(node, dataType, value),
      statusCode,
      sourceTimestamp: new Date(),
    });
  };
  const set = (written: DataValue) => {
    const value = codec.decode(type, written.value.value);
    if (!writable) return Promise.resolve(StatusCodes.BadNotWritable);
    if (device.outage) return Promise.resolve(StatusCodes[device.outage]);
    if (value === undefined) return Promise.resolve(StatusCodes.BadOutOfRange);
    return device.write(name, value).then((status) => StatusCodes[status]);
  };
  node.bindVariable({ timestamped_get: get, timestamped_set: set }, true);
  // A read calls `get` anyway, and node-opcua would first call it once more to refresh the node.
  Object.assign(node, { refreshFunc: undefined });
}

function bindMethod<M extends DeviceModel>(
  node: UAMethod,
  name: MethodName<M>,
  device: ServedDevice<M>,
  codec: Codec,
): void {
  const known = Object.entries(device.model.methods[name]?.inputs ?? {});
  const inputs = node
    .getInputArguments()
    .map(
      (input) => known.find(([ours]) => sameName(ours, input.name ?? '')) ?? [input.name ?? '', ''],
    );
  const outputs = node.getOutputArguments().map((output) => ({
    name: output.name ?? '',
    dataType: node.addressSpace.findCorrespondingBasicDataType(output.dataType),
  }));

  // node-opcua tells a promise-style method by its having exactly two parameters.
  node.bindMethod(
    async (variants: Variant[], _context: ISessionContext): Promise<CallMethodResultOptions> => {
      if (device.outage) return { statusCode: StatusCodes[device.outage] };
      const args = Object.fromEntries(
        inputs.map(([key = '', type = ''], index) => [
          key,
          codec.decode(type, variants[index]?.value),
        ]),
      );
      const reply = await device.call(
        name,
        args,
        Object.values(args).includes(undefined) ? 'ParameterOutOfRange' : undefined,
      );
      const outputArguments = outputs.map(({ name: output, dataType }, index) => {
        const named = Object.entries(reply.outputs).find(([ours]) => sameName(ours, output))?.[1];
        const value =
          index === 0
            ? codec.encode(RESPONSE_TYPE, reply.response)
            : (named ?? (dataType === DataType.String ? '' : 0));
        return new Variant({ dataType, arrayType: VariantArrayType.Scalar, value });
      });
      return { statusCode: StatusCodes.Good, outputArguments };
    },
  );
}

/** Every variable that a device has, whether its model knows of it or not. */
import { childrenOf, readNodes } from './address-space.js';
import type { Connection } from './connection.js';
import { wireType } from './discovery.js';
import { readMembers } from './enumerations.js';
import {
  AttributeIds,
  DataType,
  LocalizedText,
  NodeClass,
  VariantArrayType,
  type DataValue,
  type NodeId,
} from './library.js';

export interface FoundVariable {
  /** Browse names below the device's root. */
  path: string[];
  node: NodeId;
  kind: 'boolean' | 'integer' | 'real' | 'text';
  isArray: boolean;
  /** Of an enumeration. */
  members: [name: string, value: number][];
}

/** A controller has about 600. */
const MOST_NODES = 5000;
const OBJECTS_AND_VARIABLES = NodeClass.Object | NodeClass.Variable;

function kindOf(type: DataType): FoundVariable['kind'] | undefined {
  if (type === DataType.Boolean) return 'boolean';
  if (type >= DataType.SByte && type <= DataType.UInt64) return 'integer';
  if (type === DataType.Float || type === DataType.Double) return 'real';
  const isText = [DataType.String, DataType.DateTime, DataType.LocalizedText].includes(type);
  return isText ? 'text' : undefined;
}

/** Those of a type that is no number, flag or text are left out. */
export async function variablesBelow(
  connection: Connection,
  root: NodeId,
): Promise<FoundVariable[]> {
  const seen = new Map([
    [root.toString(), { node: root, path: [] as string[], isVariable: false }],
  ]);
  for (const { node, path, isVariable } of seen.values()) {
    if (isVariable) continue;
    for (const child of await childrenOf(connection, node, OBJECTS_AND_VARIABLES)) {
      if (seen.has(child.nodeId.toString()) || seen.size > MOST_NODES) continue;
      seen.set(child.nodeId.toString(), {
        node: child.nodeId,
        path: [...path, child.browseName.name ?? ''],
        isVariable: NodeClass[child.nodeClass] === 'Variable',
      });
    }
  }
  const found = [...seen.values()].filter(({ isVariable }) => isVariable);
  const nodes = found.map(({ node }) => node);
  const types = await readNodes(connection, nodes, AttributeIds.DataType);
  const ranks = await readNodes(connection, nodes, AttributeIds.ValueRank);

  const described = new Map<string, Partial<Pick<FoundVariable, 'kind' | 'members'>>>();
  const variables: FoundVariable[] = [];
  for (const [index, { node, path }] of found.entries()) {
    const type = types[index]?.value.value as NodeId | null;
    if (!type) continue;
    if (!described.has(type.toString()))
      described.set(type.toString(), await describe(connection, type));
    const { kind, members = [] } = described.get(type.toString()) ?? {};
    if (kind)
      variables.push({
        path,
        node,
        kind,
        members,
        isArray: Number(ranks[index]?.value.value) >= 0,
      });
  }
  return variables;
}

async function describe(connection: Connection, type: NodeId) {
  const wire = await wireType(connection, type);
  const isEnumeration = type.namespace !== 0 && wire === DataType.Int32;
  return { kind: kindOf(wire), members: isEnumeration ? await readMembers(connection, type) : [] };
}

/** As JSON has it. Null for one of bad quality. */
export function plainValue({ isArray }: FoundVariable, read?: DataValue): unknown {
  if (!read || read.statusCode.isBad() || read.value.value === null) return null;
  const { dataType } = read.value;
  const plain = (value: unknown): unknown => {
    if (value instanceof Date) return value.toISOString();
    if (value instanceof LocalizedText) return value.text ?? '';
    if (!Array.isArray(value)) return value;
    const [high = 0, low = 0] = value as number[];
    return (dataType === DataType.Int64 ? high | 0 : high) * 2 ** 32 + low;
  };
  const isList = read.value.arrayType !== VariantArrayType.Scalar;
  const items = (
    isList ? Array.from(read.value.value as ArrayLike<unknown>) : [read.value.value]
  ).map(plain);
  return isArray ? items : (items[0] ?? null);
}

/** Enumerations are taken by name from the server, as their numbers move between releases. */
import { sameName, type DeviceModel } from '../domain/models/model.js';
import { childrenOf, findNodes, readNodes } from './address-space.js';
import type { Connection } from './connection.js';
import {
  AttributeIds,
  EnumValueType,
  LocalizedText,
  NodeClass,
  resolveNodeId,
  type Int64,
  type NodeId,
} from './library.js';

type Members = [name: string, value: number][];

export class Enumeration {
  constructor(
    readonly type: string,
    /** The names that dishflow knows, to spell the server's the same way. */
    private readonly known: readonly string[],
    private readonly members: Members,
    readonly published: boolean,
  ) {}

  numberOf(name: string): number | undefined {
    return this.members.find(([member]) => sameName(member, name))?.[1];
  }

  /** A value that dishflow has no name for matches none of its rules. */
  nameOf(value: number): string {
    const member = this.members.find(([, number]) => number === value)?.[0];
    return member === undefined
      ? `${this.type}(${value})`
      : (this.known.find((name) => sameName(name, member)) ?? member);
  }
}

export type Enumerations = ReadonlyMap<string, Enumeration>;

export async function readEnumerations(
  connection: Connection,
  model: DeviceModel,
  namespace: number,
): Promise<Enumerations> {
  const types = await childrenOf(connection, resolveNodeId('Enumeration'), NodeClass.DataType);
  const entries = Object.entries(model.enums).map(async ([type, usual]) => {
    const named = types.filter(
      ({ browseName }) => browseName.namespaceIndex !== 0 && sameName(browseName.name ?? '', type),
    );
    const node =
      named.find(({ browseName }) => browseName.namespaceIndex === namespace) ?? named[0];
    const members = node ? await readMembers(connection, node.nodeId) : [];
    const published = members.length > 0;
    return [
      type,
      new Enumeration(
        type,
        Object.keys(usual),
        published ? members : Object.entries(usual),
        published,
      ),
    ] as const;
  });
  return new Map(await Promise.all(entries));
}

async function readMembers(connection: Connection, type: NodeId): Promise<Members> {
  const [definition] = await readNodes(connection, [type], AttributeIds.DataTypeDefinition);
  const { fields } = (definition?.value.value ?? {}) as {
    fields?: { name: string; value: Int64 }[] | null;
  };
  if (fields?.length) return fields.map(({ name, value }) => [name, smallInteger(value)]);

  const properties = await findNodes(connection, type, [
    [{ name: 'EnumValues' }],
    [{ name: 'EnumStrings' }],
  ]);
  const [list] = await readNodes(
    connection,
    properties.filter((node) => node !== undefined),
  );
  const entries: unknown = list?.value.value;
  if (!Array.isArray(entries)) return [];
  return entries.flatMap((entry: unknown, position): Members => {
    if (entry instanceof EnumValueType)
      return [[entry.displayName.text ?? '', smallInteger(entry.value)]];
    return entry instanceof LocalizedText && entry.text ? [[entry.text, position]] : [];
  });
}

/** node-opcua gives an Int64 as [high, low], and an enumeration's value fits the low half. */
function smallInteger(value: Int64): number {
  return (value[1] ?? 0) | 0;
}

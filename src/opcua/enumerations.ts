/** Enumerations are taken by name from the server, as their numbers move between releases. */
import { ourSpelling, sameName, type DeviceModel } from '../domain/models/model.js';
import type { DeviceSite } from '../domain/site.js';
import { listOf } from '../domain/common/text.js';
import { childrenOf, findNodes, mustBeGood, readNodes } from './address-space.js';
import type { Connection } from './connection.js';
import {
  AttributeIds,
  EnumValueType,
  LocalizedText,
  makeNodeId,
  NodeClass,
  resolveNodeId,
  type Int64,
  type NodeId,
} from './library.js';

type Members = [name: string, value: number][];

export class Enumeration {
  constructor(
    readonly type: string,
    /** In dishflow's spelling. */
    private readonly members: Members,
    readonly source: 'server' | 'site' | 'usual',
  ) {}

  numberOf(name: string): number | undefined {
    return this.members.find(([member]) => member === name)?.[1];
  }

  nameOf(value: number): string | undefined {
    return this.members.find(([, number]) => number === value)?.[0];
  }

  /** Why these members have no number. */
  explainAbsence(names: readonly string[]): string {
    if (this.source === 'server') return `${this.type} has no ${listOf(names, 'or')}`;
    return `${this.type} is not published, and controllers differ in its numbers; give ${listOf(names)} under enumerations.${this.type} in the site file`;
  }
}

export type Enumerations = ReadonlyMap<string, Enumeration>;
export type PublishedMembers = ReadonlyMap<string, Members>;

/** The server's word comes first, then the site file's, and last the numbers that nobody disputes. */
export function chooseEnumerations(
  model: DeviceModel,
  published: PublishedMembers,
  { enumerations = {} }: DeviceSite,
): Enumerations {
  const choose = (type: string, usual: Members): Enumeration => {
    const spelt = (members: Members): Members =>
      members.map(([name, value]) => [ourSpelling(model, type, name), value]);
    const theirs = published.get(type) ?? [];
    if (theirs.length > 0) return new Enumeration(type, spelt(theirs), 'server');

    const { disputed = [], formerly = {} } = model.enumRules?.[type] ?? {};
    const given = spelt(Object.entries(enumerations[type] ?? {}));
    const agreed = [...usual, ...Object.entries(formerly)].filter(
      ([name, value]) =>
        !disputed.includes(name) && !given.some((other) => other[0] === name || other[1] === value),
    );
    return new Enumeration(type, [...given, ...agreed], given.length > 0 ? 'site' : 'usual');
  };
  return new Map(
    Object.entries(model.enums).map(([type, usual]) => [type, choose(type, Object.entries(usual))]),
  );
}

/** Where a PLC that lets no type be browsed still lists its members: with numbers, or by name alone. */
export const listIdsOf = (type: string): [values: string, strings: string] => [
  `@${type}.EnumValues`,
  `${type}.EnumStrings`,
];

export async function readPublishedMembers(
  connection: Connection,
  model: DeviceModel,
  namespace: number,
): Promise<PublishedMembers> {
  const types = await childrenOf(connection, resolveNodeId('Enumeration'), NodeClass.DataType);
  const entries = Object.keys(model.enums).map(async (type) => {
    const named = types.filter(
      ({ browseName }) => browseName.namespaceIndex !== 0 && sameName(browseName.name ?? '', type),
    );
    const own = named.find(({ browseName }) => browseName.namespaceIndex === namespace);
    const lists = listIdsOf(type).map((id) => makeNodeId(id, namespace));
    const listed = own ? [] : await readList(connection, lists);
    // A type of another namespace comes last, as it may be another device's.
    const node = own ?? (listed.length === 0 ? named[0] : undefined);
    return [type, node ? await readMembers(connection, node.nodeId) : listed] as const;
  });
  return new Map(await Promise.all(entries));
}

export async function readMembers(connection: Connection, type: NodeId): Promise<Members> {
  const [definition] = await readNodes(connection, [type], AttributeIds.DataTypeDefinition);
  const { fields } = (definition?.value.value ?? {}) as {
    fields?: { name: string; value: Int64 }[] | null;
  };
  if (fields?.length) return fields.map(({ name, value }) => [name, smallInteger(value)]);

  const properties = await findNodes(connection, type, [
    [{ name: 'EnumValues' }],
    [{ name: 'EnumStrings' }],
  ]);
  return readList(
    connection,
    properties.filter((node) => node !== undefined),
  );
}

/** From the first of these nodes that the server has. */
async function readList(connection: Connection, nodes: NodeId[]): Promise<Members> {
  const list = (await readNodes(connection, nodes)).find(
    ({ statusCode }) => !/NodeId(Unknown|Invalid)/.test(statusCode.name),
  );
  if (list) mustBeGood(connection, "a read of an enumeration's members", list.statusCode);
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

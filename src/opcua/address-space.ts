/** Finding and reading nodes. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { DeviceUnreachable, InterfaceMissing } from '../domain/common/errors.js';
import type { Connection } from './connection.js';
import {
  AttributeIds,
  BrowseDirection,
  BrowsePath,
  NodeId,
  resolveNodeId,
  ResultMask,
  type BrowseResult,
  type DataValue,
  type QualifiedNameOptions,
  type ReferenceDescription,
  type StatusCode,
} from './library.js';

export const OBJECTS = resolveNodeId('ObjectsFolder');
const HIERARCHICAL = resolveNodeId('HierarchicalReferences');
const NAMESPACES = resolveNodeId('Server_NamespaceArray');

async function inBatches<Item, Answer>(
  items: readonly Item[],
  most: number,
  ask: (batch: Item[]) => Promise<Answer[]>,
): Promise<Answer[]> {
  const answers: Answer[] = [];
  for (let first = 0; first < items.length; first += most)
    answers.push(...(await ask(items.slice(first, first + most))));
  return answers;
}

/** A server that cannot answer now has not said that the thing is absent. */
export function mustBeGood(connection: Connection, what: string, status: StatusCode): void {
  if (!status.isGoodish())
    throw new DeviceUnreachable(`${connection.endpoint} answered ${what} with ${status.name}`);
}

/** A namespace, and where a server had it when it was looked for. */
export interface FoundNamespace {
  uri: string;
  index: number;
}

const urisIn = (list?: DataValue): string[] => (list?.value.value ?? []) as string[];

export async function findNamespace(connection: Connection, uri: string): Promise<FoundNamespace> {
  const uris = urisIn((await readNodes(connection, [NAMESPACES]))[0]);
  if (uris.includes(uri)) return { uri, index: uris.indexOf(uri) };
  throw new InterfaceMissing(
    `${connection.endpoint} has no namespace "${uri}"; unless it is starting up, set namespace in the site file to one of: ${uris.slice(1, 21).join(', ')}`,
  );
}

const hasMoved = ({ uri, index }: FoundNamespace, list?: DataValue): boolean =>
  !!list?.statusCode.isGoodish() && urisIn(list)[index] !== uri;

const gathering = new WeakMap<Connection, { nodes: NodeId[]; values: Promise<DataValue[]> }>();

/**
 * In one request with the other devices of this server that are read at this moment. Undefined if the
 * namespace has moved, as the same ids may now name other nodes.
 */
export async function readValues(
  connection: Connection,
  namespace: FoundNamespace,
  nodes: readonly NodeId[],
): Promise<DataValue[] | undefined> {
  let batch = gathering.get(connection);
  if (!batch || batch.nodes.length + nodes.length > connection.limits.read) {
    const gathered = [NAMESPACES];
    const values = nextTurn().then(() => {
      gathering.delete(connection);
      return readNodes(connection, gathered);
    });
    gathering.set(connection, (batch = { nodes: gathered, values }));
  }
  const end = batch.nodes.push(...nodes);
  const values = await batch.values;
  return hasMoved(namespace, values[0]) ? undefined : values.slice(end - nodes.length, end);
}

/** The node at each browse path below `start`, where there is one. */
export async function findNodes(
  connection: Connection,
  start: NodeId,
  paths: readonly (readonly QualifiedNameOptions[])[],
): Promise<(NodeId | undefined)[]> {
  const browsePaths = paths.map((path) => {
    const elements = path.map((targetName) => ({
      targetName,
      referenceTypeId: HIERARCHICAL,
      includeSubtypes: true,
      isInverse: false,
    }));
    return new BrowsePath({ startingNode: start, relativePath: { elements } });
  });
  const results = await inBatches(browsePaths, connection.limits.translate, (batch) =>
    connection.request((session) => session.translateBrowsePath(batch)),
  );
  return results.map(({ statusCode, targets }) => {
    if (/NoMatch|NotFound|NodeIdUnknown|UserAccessDenied/.test(statusCode.name)) return undefined;
    mustBeGood(connection, 'a search for a node', statusCode);
    const id = targets?.[0]?.targetId;
    return id && new NodeId(id.identifierType, id.value, id.namespace);
  });
}

/** The node at a slash-separated path below Objects, such as `Logic/Application/PLC_PRG`. */
export async function findBelowObjects(
  connection: Connection,
  namespace: number,
  path: string,
): Promise<NodeId | undefined> {
  const names = path.split('/').filter(Boolean);
  if (names.length === 0) return OBJECTS;
  const [node] = await findNodes(connection, OBJECTS, [
    names.map((name) => ({ namespaceIndex: namespace, name })),
  ]);
  return node;
}

export function readNodes(
  connection: Connection,
  nodes: readonly NodeId[],
  attributeId = AttributeIds.Value,
): Promise<DataValue[]> {
  const reads = nodes.map((nodeId) => ({ nodeId, attributeId }));
  return inBatches(reads, connection.limits.read, (batch) =>
    connection.request((session) => session.read(batch, 0)),
  );
}

export function childrenOf(
  connection: Connection,
  nodeId: NodeId,
  nodeClassMask: number,
): Promise<ReferenceDescription[]> {
  const description = {
    nodeId,
    nodeClassMask,
    referenceTypeId: HIERARCHICAL,
    includeSubtypes: true,
    browseDirection: BrowseDirection.Forward,
    resultMask: ResultMask.BrowseName | ResultMask.NodeClass,
  };
  return connection.browsing(async () => {
    const children: ReferenceDescription[] = [];
    let page: BrowseResult = await connection.request((session) => session.browse(description));
    for (;;) {
      mustBeGood(connection, 'Browse', page.statusCode);
      children.push(...(page.references ?? []));
      const next = page.continuationPoint as Buffer | null;
      if (!next?.length) return children;
      page = await connection.request((session) => session.browseNext(next, false));
    }
  });
}

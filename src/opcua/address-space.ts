/** Finding and reading nodes. */
import { DeviceRefusal } from '../domain/errors.js';
import type { Connection } from './connection.js';
import {
  AttributeIds,
  BrowseDirection,
  BrowsePath,
  NodeId,
  resolveNodeId,
  ResultMask,
  type DataValue,
  type NodeClass,
  type QualifiedNameOptions,
  type ReferenceDescription,
} from './library.js';

/** PLCs limit the operations in one request, commonly to 100. */
const MOST_PER_REQUEST = 100;

async function inBatches<Item, Answer>(
  items: readonly Item[],
  ask: (batch: Item[]) => Promise<Answer[]>,
): Promise<Answer[]> {
  const answers: Answer[] = [];
  for (let first = 0; first < items.length; first += MOST_PER_REQUEST) {
    answers.push(...(await ask(items.slice(first, first + MOST_PER_REQUEST))));
  }
  return answers;
}

export function namespaceIndex(connection: Connection, uri: string): number {
  const index = connection.namespaces.indexOf(uri);
  if (index >= 0) return index;
  // The list is read once per connection, and a controller that is still starting may add to it.
  connection.retire();
  throw new DeviceRefusal(
    `${connection.endpoint} has no namespace "${uri}"; set namespace in the site file to one of: ${connection.namespaces.slice(1).join(', ')}`,
  );
}

export const OBJECTS = resolveNodeId('ObjectsFolder');
const HIERARCHICAL = resolveNodeId('HierarchicalReferences');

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
  const results = await inBatches(browsePaths, (batch) =>
    connection.request((session) => session.translateBrowsePath(batch)),
  );
  return results.map(({ statusCode, targets }) => {
    const id = statusCode.isGood() ? targets?.[0]?.targetId : undefined;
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
  return inBatches(reads, (batch) => connection.request((session) => session.read(batch, 0)));
}

export async function childrenOf(
  connection: Connection,
  nodeId: NodeId,
  nodeClassMask: NodeClass,
): Promise<ReferenceDescription[]> {
  const { references } = await connection.request((session) =>
    session.browse({
      nodeId,
      nodeClassMask,
      referenceTypeId: HIERARCHICAL,
      includeSubtypes: true,
      browseDirection: BrowseDirection.Forward,
      resultMask: ResultMask.BrowseName,
    }),
  );
  return references ?? [];
}

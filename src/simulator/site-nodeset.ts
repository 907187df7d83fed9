/** Serves a device on a NodeSet that somebody else wrote. */
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError, messageOf } from '../domain/common/errors.js';
import type { DeviceModel } from '../domain/models/model.js';
import { NodeClass, type BaseNode, type UAObject } from '../opcua/library.js';
import { fillBlanks } from '../opcua/serving/binding.js';
import { Server, type ServerOptions } from '../opcua/serving/server.js';

export interface NodeSetServer {
  server: Server;
  root: UAObject;
  rootPath: string;
  namespace: string;
}

export async function serveNodeSet(
  xml: string,
  model: DeviceModel,
  port: number,
  options: ServerOptions,
): Promise<NodeSetServer> {
  if (!/<UANodeSet[\s>][^]*<\/UANodeSet>/.test(xml)) {
    throw new InputError(
      'The NodeSet is not NodeSet2 XML, or is cut short: it has no whole UANodeSet element',
    );
  }
  const server = await load(xml, port, options);
  const found = findRoot(server.addressSpace.rootFolder.objects, model);
  if (!found) {
    const [first] = Object.values(model.variables);
    throw new InputError(
      `The NodeSet does not describe a ${model.device}: no object below Objects holds ${first?.path ?? ''}`,
    );
  }
  fillBlanks(found.root);
  const namespace = server.addressSpace.getNamespaceUri(found.root.browseName.namespaceIndex);
  return { server, ...found, namespace };
}

async function load(xml: string, port: number, options: ServerOptions): Promise<Server> {
  const folder = await mkdtemp(join(tmpdir(), 'dishflow-nodeset-'));
  try {
    const file = join(folder, 'nodeset.xml');
    await writeFile(file, xml);
    return await Server.create([port], { ...options, nodeSetFile: file });
  } catch (error) {
    throw new InputError(`The NodeSet cannot be loaded: ${messageOf(error).split('\n')[0] ?? ''}`);
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** The shallowest object that holds the model's first variable. */
function findRoot(
  objects: UAObject,
  model: DeviceModel,
): { root: UAObject; rootPath: string } | undefined {
  const landmark = Object.values(model.variables)[0]?.path.split('.') ?? [];
  const pathTo = new Map<BaseNode, string[]>([[objects, []]]);
  for (const [node, path] of pathTo) {
    if (
      landmark.reduce<BaseNode | null>((above, name) => above?.getChildByName(name) ?? null, node)
    ) {
      return { root: node as UAObject, rootPath: path.join('/') };
    }
    for (const child of node.findReferencesExAsObject('HierarchicalReferences')) {
      const worthVisiting =
        child.nodeClass === NodeClass.Object && child.nodeId.namespace !== 0 && !pathTo.has(child);
      if (worthVisiting) pathTo.set(child, [...path, child.browseName.name ?? '']);
    }
  }
  return undefined;
}

/** Finds a device's nodes by browse path and its arguments by name. NodeIds are never assumed. */
import { DeviceRefusal, InterfaceMissing } from '../domain/common/errors.js';
import { sameName, type DeviceModel, type MethodModel } from '../domain/models/model.js';
import type { DeviceSite } from '../domain/site.js';
import {
  findBelowObjects,
  findNamespace,
  findNodes,
  mustBeGood,
  readNodes,
  type FoundNamespace,
} from './address-space.js';
import type { Connection } from './connection.js';
import {
  chooseEnumerations,
  readPublishedMembers,
  type Enumerations,
  type PublishedMembers,
} from './enumerations.js';
import {
  Argument,
  DataType,
  findBasicDataType,
  type NodeId,
  type QualifiedNameOptions,
} from './library.js';

export interface DeclaredArgument {
  name: string;
  dataType: DataType;
}

export interface FoundMethod {
  objectId: NodeId;
  methodId: NodeId;
  inputs: DeclaredArgument[];
  outputs: string[];
}

export interface Discovery {
  namespace: FoundNamespace;
  root: NodeId;
  variables: ReadonlyMap<string, NodeId>;
  methods: ReadonlyMap<string, FoundMethod>;
  flagFolders: ReadonlyMap<string, NodeId>;
  enumerations: Enumerations;
  /** Since when, in Unix milliseconds, the server has been seen to lack just what it lacks now. */
  since: number;
}

/** A node that has been missing for this long is not about to turn up. */
const STARTING_MS = 20_000;

export function lacking({ since }: Discovery, message: string): Error {
  return Date.now() - since > STARTING_MS
    ? new DeviceRefusal(message)
    : new InterfaceMissing(message);
}

/** The dishes of one server share its data types. */
const membersByConnection = new WeakMap<Connection, Map<string, Promise<PublishedMembers>>>();

/** For when the server may have been given a new program. */
export function forgetDataTypes(connection: Connection): void {
  membersByConnection.delete(connection);
}

export async function discover(
  connection: Connection,
  model: DeviceModel,
  site: DeviceSite,
): Promise<Discovery> {
  const namespace = await findNamespace(connection, site.namespace ?? model.namespace);
  const rootPath = site.root ?? model.root;
  const root = await findBelowObjects(connection, namespace.index, rootPath);
  const absent = (): Error =>
    new InterfaceMissing(
      `${connection.endpoint} has no ${model.device} at Objects/${rootPath}; unless it is starting up, set root in the site file`,
    );
  if (!root) throw absent();

  // Each path is asked for once, all in one go. The standard properties are in namespace 0.
  const qualified = (path: string): QualifiedNameOptions[] =>
    path.split('.').map((name) => ({
      name,
      namespaceIndex: /^(In|Out)putArguments$/.test(name) ? 0 : namespace.index,
    }));
  const paths = [...new Set(pathsOf(model))];
  const [nodes, published] = await Promise.all([
    findNodes(connection, root, paths.map(qualified)),
    sharedMembers(connection, model, namespace.index),
  ]);
  const nodeAt = presentOnly(paths.map((path, index) => [path, nodes[index]]));
  if (nodeAt.size === 0) throw absent();

  return {
    namespace,
    root,
    variables: presentOnly(
      Object.entries(model.variables).map(([name, { path }]) => [name, nodeAt.get(path)]),
    ),
    flagFolders: presentOnly(
      Object.keys(model.flagFolders).map((path) => [path, nodeAt.get(path)]),
    ),
    methods: await readMethods(connection, model, nodeAt),
    enumerations: chooseEnumerations(model, published, site),
    since: Date.now(),
  };
}

function pathsOf(model: DeviceModel): string[] {
  return [
    ...Object.values(model.variables).map(({ path }) => path),
    ...Object.keys(model.flagFolders),
    ...Object.entries(model.methods).flatMap(([name, { owner, outputs }]) => [
      owner,
      `${owner}.${name}`,
      `${owner}.${name}.InputArguments`,
      ...(outputs ? [`${owner}.${name}.OutputArguments`] : []),
    ]),
  ];
}

async function readMethods(
  connection: Connection,
  model: DeviceModel,
  nodeAt: ReadonlyMap<string, NodeId>,
): Promise<Map<string, FoundMethod>> {
  const lists = [...nodeAt].filter(([path]) => path.endsWith('putArguments'));
  const values = await readNodes(
    connection,
    lists.map(([, node]) => node),
  );
  for (const { statusCode } of values) mustBeGood(connection, 'a read of arguments', statusCode);
  const argumentsAt = (path: string): Argument[] => {
    const list: unknown = values[lists.findIndex(([listPath]) => listPath === path)]?.value.value;
    return Array.isArray(list) ? list.filter((entry) => entry instanceof Argument) : [];
  };

  const methods = new Map<string, FoundMethod>();
  for (const [name, { owner }] of Object.entries(model.methods)) {
    const objectId = nodeAt.get(owner);
    const methodId = nodeAt.get(`${owner}.${name}`);
    if (!objectId || !methodId) continue;
    const inputs = await Promise.all(
      argumentsAt(`${owner}.${name}.InputArguments`).map(async (input) => ({
        name: input.name ?? '',
        dataType: await wireType(connection, input.dataType),
      })),
    );
    const outputs = argumentsAt(`${owner}.${name}.OutputArguments`).map(
      (output) => output.name ?? '',
    );
    methods.set(name, { objectId, methodId, inputs, outputs });
  }
  return methods;
}

export async function wireType(connection: Connection, type: NodeId): Promise<DataType> {
  const name = type.namespace === 0 ? DataType[Number(type.value)] : undefined;
  return name
    ? DataType[name as keyof typeof DataType]
    : connection.request((session) => findBasicDataType(session, type));
}

function sharedMembers(
  connection: Connection,
  model: DeviceModel,
  namespace: number,
): Promise<PublishedMembers> {
  const known = membersByConnection.get(connection) ?? new Map<string, Promise<PublishedMembers>>();
  membersByConnection.set(connection, known);
  const key = `${model.device} ${namespace}`;
  const members = known.get(key) ?? readPublishedMembers(connection, model, namespace);
  known.set(key, members);
  members.catch(() => known.delete(key));
  return members;
}

function presentOnly<Value>(entries: [string, Value | undefined][]): Map<string, Value> {
  return new Map(entries.filter((entry): entry is [string, Value] => entry[1] !== undefined));
}

/** Why the driver cannot call this method, if it cannot. */
export function methodProblems(
  name: string,
  model: MethodModel,
  found: FoundMethod | undefined,
): string[] {
  const path = `${model.owner}.${name}`;
  if (!found) return [`there is no method ${path}`];
  const wanted = Object.keys(model.inputs);
  const declared = found.inputs.map((input) => input.name);
  const absentFrom = (names: string[]) => (argument: string) =>
    !names.some((other) => sameName(argument, other));
  return [
    ...wanted
      .filter((input) => !model.optionalInputs?.includes(input))
      .filter(absentFrom(declared))
      .map((input) => `${path} has no argument ${input}`),
    ...declared
      .filter(absentFrom(wanted))
      .map((input) => `${path} wants an argument ${input}, for which dishflow has no value`),
    ...Object.keys(model.outputs ?? {})
      .filter(absentFrom(found.outputs))
      .map((output) => `${path} does not return ${output}`),
  ];
}

/** Everything that the driver needs and cannot find. */
export function interfaceProblems(model: DeviceModel, found: Discovery): string[] {
  return [
    ...Object.entries(model.variables)
      .filter(([name, { optional }]) => !optional && !found.variables.has(name))
      .map(([, { path }]) => `there is no variable ${path}`),
    ...Object.entries(model.methods)
      .filter(([name, { optional }]) => !optional || found.methods.has(name))
      .flatMap(([name, method]) => methodProblems(name, method, found.methods.get(name))),
  ];
}

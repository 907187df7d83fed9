/** Builds a model's nodes in a server's address space. */
import { RESPONSE_TYPE, type DeviceModel } from '../../domain/models/model.js';
import { listIdsOf } from '../enumerations.js';
import {
  AddressSpace,
  DataType,
  EnumValueType,
  LocalizedText,
  VariantArrayType,
  generateAddressSpace,
  nodesets,
  type ArgumentOptions,
  type Namespace,
  type UAObject,
} from '../library.js';

const FEW_MEMBERS = 4;

/** A model as a server publishes it. */
export interface ServedModel extends DeviceModel {
  unpublished?: readonly string[];
  /** Its enumerations are no data types, but lists that can only be read at their NodeIds. */
  enumerationsById?: boolean;
}

/** The model's namespace, made with its data types if the server does not have it yet. */
export function namespaceFor(space: AddressSpace, model: ServedModel): Namespace {
  const exists = space.getNamespaceIndex(model.namespace) >= 0;
  const namespace = space.registerNamespace(model.namespace);
  if (exists) return namespace;
  for (const [browseName, members] of Object.entries(model.enums)) {
    if (model.unpublished?.includes(browseName)) continue;
    const enumeration = Object.entries(members).map(([displayName, value]) => ({
      displayName,
      value,
    }));
    if (model.enumerationsById) addList(namespace, browseName, enumeration);
    else namespace.addEnumerationType({ browseName, enumeration });
  }
  return namespace;
}

/** So that both forms are served, a long list that is numbered from 0 has names alone. */
function addList(
  namespace: Namespace,
  type: string,
  members: { displayName: string; value: number }[],
): void {
  const hasNamesOnly =
    members.length > FEW_MEMBERS && members.every(({ value }, index) => value === index);
  const [values, strings] = listIdsOf(type);
  const list = hasNamesOnly
    ? {
        id: strings,
        dataType: DataType.LocalizedText,
        value: members.map(({ displayName }) => new LocalizedText({ text: displayName })),
      }
    : {
        id: values,
        dataType: DataType.ExtensionObject,
        value: members.map(
          ({ displayName, value }) => new EnumValueType({ displayName, value: [0, value] }),
        ),
      };
  namespace.addVariable({
    nodeId: `s=${list.id}`,
    browseName: list.id,
    dataType: hasNamesOnly ? 'LocalizedText' : 'EnumValueType',
    valueRank: 1,
    value: { dataType: list.dataType, arrayType: VariantArrayType.Array, value: list.value },
  });
}

/** Returns the root object. */
export function addDevice(namespace: Namespace, model: DeviceModel, rootPath: string): UAObject {
  const objectAt = (parent: UAObject, names: string[]): UAObject =>
    names.reduce((above, browseName) => {
      const existing = above.getChildByName(browseName, namespace.index) as UAObject | null;
      const place = above.nodeId.namespace === 0 ? { organizedBy: above } : { componentOf: above };
      return existing ?? namespace.addObject({ browseName, ...place });
    }, parent);
  const root = objectAt(namespace.addressSpace.rootFolder.objects, rootPath.split('/'));

  for (const { path, type, writable } of Object.values(model.variables)) {
    const names = path.split('.');
    const accessLevel = writable ? 'CurrentRead | CurrentWrite' : 'CurrentRead';
    namespace.addVariable({
      browseName: names.pop() ?? path,
      componentOf: objectAt(root, names),
      dataType:
        type in model.enums ? (namespace.findDataType(type) ?? 'Int32') : type.replace('[]', ''),
      valueRank: type.endsWith('[]') ? 1 : -1,
      accessLevel,
      userAccessLevel: accessLevel,
      minimumSamplingInterval: 50,
    });
  }

  // As on the controller, an enumerated argument is declared as a plain UInt16.
  const argumentsOf = (types: Readonly<Record<string, string>>): ArgumentOptions[] =>
    Object.entries(types).map(([name, type]) => ({
      name,
      dataType:
        type in model.enums
          ? DataType.UInt16
          : DataType[type.replace('[]', '') as keyof typeof DataType],
      valueRank: type.endsWith('[]') ? 1 : -1,
    }));
  for (const [browseName, { owner, inputs, outputs }] of Object.entries(model.methods)) {
    namespace.addMethod(objectAt(root, owner.split('.')), {
      browseName,
      inputArguments: argumentsOf(inputs),
      outputArguments: argumentsOf({ Response: RESPONSE_TYPE, ...outputs }),
    });
  }
  return root;
}

/** A model as NodeSet2 XML. */
export async function nodeSetOf(model: DeviceModel): Promise<string> {
  const space = AddressSpace.create();
  await generateAddressSpace(space, [nodesets.standard]);
  const namespace = namespaceFor(space, model);
  addDevice(namespace, model, model.root);
  const xml = namespace.toNodeset2XML();
  space.dispose();
  // Other stacks refuse fractions of a second here, and a base model newer than their own.
  // They also take a node with no UserAccessLevel to be read-only.
  return xml
    .replace(/ AccessLevel="3"(?![^>]*UserAccessLevel)/g, '$& UserAccessLevel="3"')
    .replace(
      /(<Model \S+) Version[^>]*/,
      '$1 Version="1.0.0" PublicationDate="2026-12-01T00:00:00Z"',
    )
    .replace(
      /(<RequiredModel \S+) Version[^>/]*/,
      '$1 Version="1.04" PublicationDate="2017-11-22T00:00:00Z"',
    );
}

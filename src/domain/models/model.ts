/** How a device's OPC UA interface is written down, for the drivers and the simulator alike. */
import type { DeviceName } from '../vocabulary.js';

export interface BuiltInTypes {
  Boolean: boolean;
  Double: number;
  UInt16: number;
  UInt32: number;
  String: string;
  'Double[]': readonly number[];
  'UInt32[]': readonly number[];
}

export interface VariableModel {
  /** Browse path below the device's root, joined by dots. */
  path: string;
  /** A built-in type, or the name of an enumeration. */
  type: string;
  writable?: boolean;
  /** Used where a controller has it, and not missed where it does not. */
  optional?: boolean;
}

export interface MethodModel {
  /** Browse path of the object that owns the method. */
  owner: string;
  /** Types by argument name, in the usual order. */
  inputs: Readonly<Record<string, string>>;
  /** Inputs that some controllers do not declare. */
  optionalInputs?: readonly string[];
  /** Outputs after the first, which is always the response. */
  outputs?: Readonly<Record<string, string>>;
  optional?: boolean;
}

/** What is known of an enumeration beyond its usual numbers. */
export interface EnumRule {
  /** Other names for its members. */
  spellings?: Readonly<Record<string, string>>;
  /** Members that controllers number differently, and that are therefore never guessed. */
  disputed?: readonly string[];
  /** An older number that clashes with no usual one. */
  formerly?: Readonly<Record<string, number>>;
  /** Members that every command can do without. */
  optional?: readonly string[];
}

export interface DeviceModel {
  device: DeviceName;
  namespace: string;
  /** Browse path below Objects, joined by slashes. */
  root: string;
  /** The numbers apply only to a type that the server does not publish. */
  enums: Readonly<Record<string, Readonly<Record<string, number>>>>;
  enumRules?: Readonly<Record<string, EnumRule>>;
  variables: Readonly<Record<string, VariableModel>>;
  methods: Readonly<Record<string, MethodModel>>;
  /** Objects whose Boolean variables are health flags, and what a raised flag means. */
  flagFolders: Readonly<Record<string, 'FAILED' | 'DEGRADED'>>;
}

/** Every method's first output. */
export const RESPONSE_TYPE = 'CmdResponseType';
export const RESPONSES = {
  NoCmdAuth: 0,
  DishLocked: 1,
  CommandRejected: 2,
  CommandTimeout: 3,
  CommandFailed: 4,
  AxisNotActivated: 5,
  Stowed: 6,
  NoOfParametersError: 7,
  ParameterOutOfRange: 8,
  CommandActivated: 9,
  CommandDone: 10,
  NotImplemented: 11,
} as const;
export type Response = keyof typeof RESPONSES;

/** Both mean accepted, and neither means finished. */
export function isAccepted(response: string): boolean {
  return response === 'CommandActivated' || response === 'CommandDone';
}

export type EnumMember<
  M extends DeviceModel,
  Name extends keyof M['enums'],
> = keyof M['enums'][Name] & string;

type ValueOf<M extends DeviceModel, Type> = Type extends keyof BuiltInTypes
  ? BuiltInTypes[Type]
  : Type extends keyof M['enums']
    ? EnumMember<M, Type>
    : never;

export type VariableName<M extends DeviceModel> = keyof M['variables'] & string;
export type MethodName<M extends DeviceModel> = keyof M['methods'] & string;

export type Values<M extends DeviceModel> = {
  [Name in VariableName<M>]: ValueOf<M, M['variables'][Name]['type']>;
};

export type Arguments<M extends DeviceModel, Method extends MethodName<M>> = {
  [Name in keyof M['methods'][Method]['inputs']]: ValueOf<M, M['methods'][Method]['inputs'][Name]>;
};

/** Makers differ in the case and underscores of a name. */
export function sameName(a: string, b: string): boolean {
  const plain = (name: string): string => name.replaceAll('_', '').toLowerCase();
  return plain(a) === plain(b);
}

/** Our name for a member of an enumeration. One that we do not know is left as it is. */
export function ourSpelling(model: DeviceModel, type: string, theirs: string): string {
  const ours = Object.keys(model.enums[type] ?? {}).map((name) => [name, name] as const);
  const others = Object.entries(model.enumRules?.[type]?.spellings ?? {});
  return [...ours, ...others].find(([name]) => sameName(name, theirs))?.[1] ?? theirs;
}

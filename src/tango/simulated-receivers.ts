/** The simulator's receivers as Tango devices, with the newer release's labels. */
import { DeviceRefusal } from '../domain/common/errors.js';
import { isAccepted, type DeviceModel } from '../domain/models/model.js';
import { RECEIVER_KEYS, type ReceiverKey } from '../domain/models/receivers.js';
import { ResultCode } from '../domain/vocabulary.js';
import type { ServedDevice } from '../opcua/serving/binding.js';
import type { Simulator } from '../simulator/index.js';
import {
  DeviceServer,
  type Behaviour,
  type CommandShape,
  type DeviceClass,
  type ServerOptions,
} from './device-server.js';
import { memberFor, numberFor } from './gateway/labels.js';
import {
  attributeOf,
  bandLabels,
  deviceName,
  enumeration,
  LABELS,
  MADE_BY_GATEWAY,
  shapeOf,
} from './vocabulary.js';

type Receiver = ServedDevice<DeviceModel>;

const PUBLISH_MS = 100;

const OWN_LABELS: Record<ReceiverKey, Partial<Record<string, readonly string[]>>> = {
  spf: { HealthStateType: LABELS.SpfHealth, BandType: LABELS.SpfFocus },
  spfrx: { BandType: bandLabels('new') },
  b5dc: {},
};

const variablesOf = (model: DeviceModel) =>
  Object.entries(model.variables).filter(([name]) => !MADE_BY_GATEWAY.includes(name));

function commandOf({ device }: DeviceModel, inputs: object): CommandShape {
  if ('Configuration' in inputs) return { takes: 'DevString' };
  if ('Synchronise' in inputs) return { takes: 'DevBoolean' };
  if (Object.keys(inputs).length === 0) return {};
  return { takes: 'DevLong64', ...(device === 'B5DC' && { gives: 'DevVarLongStringArray' }) };
}

function classOf(key: ReceiverKey, model: DeviceModel): DeviceClass {
  const attributes = variablesOf(model).map(([, variable]) => {
    const labels = OWN_LABELS[key][variable.type];
    const shape = labels ? enumeration(labels) : shapeOf(variable.type, model.enums);
    return [attributeOf(variable), { ...shape, writable: variable.writable }] as const;
  });
  const commands = Object.entries(model.methods).map(
    ([name, { inputs }]) => [name, commandOf(model, inputs)] as const,
  );
  return {
    name: model.device,
    attributes: Object.fromEntries(attributes),
    commands: { ...Object.fromEntries(commands), ...(key === 'spfrx' && { MonitorPing: {} }) },
  };
}

function valuesOf(
  { model, values, outage }: Receiver,
  { attributes }: DeviceClass,
): Record<string, unknown> {
  const entries = variablesOf(model).map(([name, variable]) => {
    const { labels } = attributes[attributeOf(variable)] ?? {};
    const value = labels ? labels[numberFor(labels, String(values[name])) ?? NaN] : values[name];
    return [attributeOf(variable), outage ? null : value] as const;
  });
  return { ...Object.fromEntries(entries), State: 'ON' };
}

function behaviourOf(receiver: Receiver, publish: () => void): Behaviour {
  const { variables, methods, enums } = receiver.model;
  return {
    async write(attribute, value) {
      const members = enums[variables[attribute]?.type ?? ''];
      await receiver.write(
        attribute,
        members ? memberFor(Object.keys(members), String(value)) : value,
      );
      publish();
    },
    async command(name, argument) {
      const inputs = Object.keys(methods[name]?.inputs ?? {});
      if (name === 'MonitorPing') return undefined;
      const args: Record<string, unknown> = Object.fromEntries(
        inputs.map((input) => [input, input === 'ConfigurationId' ? '' : argument]),
      );
      if ('Band' in args)
        args.Band = `B${(JSON.parse(String(argument)) as { dish: { receiver_band: string } }).dish.receiver_band}`;
      const { response } = await receiver.call(name, args);
      if (!isAccepted(response)) throw new DeviceRefusal(`${name} was refused: ${response}`);
      publish();
      return [[ResultCode.STARTED], [response]];
    },
  };
}

export async function serveSimulatedReceivers(
  simulator: Simulator,
  options: ServerOptions,
): Promise<{ stop(): Promise<void> }> {
  const server = new DeviceServer('receivers', options);
  const classes: Partial<Record<ReceiverKey, DeviceClass>> = {};
  const publishers = Object.keys(simulator.site.dishes).flatMap((dish) =>
    RECEIVER_KEYS.map((key) => {
      const receiver = simulator.dish(dish)[key] as Receiver;
      const deviceClass = (classes[key] ??= classOf(key, receiver.model));
      const publish = (): void => device.publish(valuesOf(receiver, deviceClass));
      const device = server.add(deviceName(key, dish), deviceClass, behaviourOf(receiver, publish));
      publish();
      return publish;
    }),
  );
  await server.start();
  const timer = setInterval(
    () => publishers.forEach((publish) => publish()),
    Math.max(PUBLISH_MS, publishers.length),
  );
  return {
    stop() {
      clearInterval(timer);
      return server.stop();
    },
  };
}

/** The DS manager. It shows the structure, down to each of its controller's variables, and takes no commands. */
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { CommandRecord } from '../../domain/command/record.js';
import { ResultCode } from '../../domain/vocabulary.js';
import type { ControllerVariable, ControllerWatch, DishNews } from '../../monitor/index.js';
import type { Behaviour, DeviceServer, TangoDevice } from '../device-server.js';
import { deviceName } from '../vocabulary.js';
import { valuesIn } from './attributes.js';
import { namesOf, variableShape } from './ds-attributes.js';
import { identityOf, timed, type Front } from './front.js';
import { commandId, LongRunningCommands } from './long-running.js';

/** A Tango client gives up after 3 s. */
const READ_MS = 2000;

export class DsManager implements Behaviour {
  private readonly device: TangoDevice;
  private readonly commands: LongRunningCommands;
  private controller?: ControllerWatch;
  /** The variable behind each attribute, and the attributes of each variable. */
  private readonly paths = new Map<string, string>();
  private readonly names = new Map<string, string[]>();
  private refusal?: string;
  private lastWord?: string;

  constructor(
    private readonly front: Front,
    server: DeviceServer,
    private readonly dish: string,
  ) {
    this.device = server.add(deviceName('ds', dish), front.dsClass, this);
    const say = (message: string): void => void (this.lastWord = message);
    this.commands = new LongRunningCommands(
      this.device.publish,
      front.release === '10' ? say : undefined,
    );
    this.device.publish(identityOf(front));
  }

  /** Resolves once the controller's variables are attributes, or it has failed to answer. */
  start(): Promise<void> {
    const { front, dish } = this;
    const listener = {
      onVariables: (variables: ControllerVariable[]) => this.addAttributes(variables),
      onValue: (path: string, value: unknown) => {
        for (const name of this.names.get(path) ?? [])
          this.device.publish({ [name]: this.forTango(name, value) });
      },
      onRefusal: (reason: string) => {
        if (reason !== this.refusal) front.say(`${dish}: ${(this.refusal = reason)}`);
      },
    };
    this.controller = front.monitor.watchController(dish, listener, front.signal);
    return this.controller.started;
  }

  read(attribute: string): Promise<unknown> | undefined {
    const path = this.paths.get(attribute);
    if (path === undefined || !this.controller) return undefined;
    const late = sleep(READ_MS, null, { ref: false });
    return Promise.race([this.controller.read(path), late]).then((value) =>
      this.forTango(attribute, value),
    );
  }

  onSubscribed(attributes: ReadonlySet<string>): void {
    this.controller?.want(new Set([...attributes].flatMap((name) => this.paths.get(name) ?? [])));
  }

  show(news: DishNews): void {
    const { connection } = news.status.devices.DS;
    this.device.publish({
      ...valuesIn(news, this.front.dsClass.attributes),
      State: connection === 'CONNECTED' ? 'ON' : 'ALARM',
      Status: [`DS is ${connection}`, this.lastWord].filter(Boolean).join('; '),
    });
  }

  /** Its commands are the structure's sub-commands. */
  follow({ subCommands }: CommandRecord): void {
    const last = subCommands.findLastIndex(({ device }) => device === 'DS');
    subCommands.forEach(({ device, command, status, startedAt, endedAt, reason }, index) => {
      if (device !== 'DS') return;
      const codes = { COMPLETED: ResultCode.OK, ABORTED: ResultCode.ABORTED } as Partial<
        Record<string, ResultCode>
      >;
      if (index === last)
        this.device.publish({ lastCommandInvoked: timed(command, Date.parse(startedAt)) });
      this.commands.update({
        id: commandId(command, Date.parse(startedAt), index),
        status,
        submittedAt: startedAt,
        startedAt,
        endedAt,
        progress: [{ message: `${command} called on the controller` }],
        result: endedAt
          ? [codes[status] ?? ResultCode.FAILED, reason ?? `${command} ${status.toLowerCase()}`]
          : null,
      });
    });
  }

  private addAttributes(variables: ControllerVariable[]): Promise<void> {
    const named = variables.flatMap((variable) =>
      namesOf(variable).map((name) => ({ name, variable })),
    );
    const adding = this.device.extend(
      Object.fromEntries(named.map(({ name, variable }) => [name, variableShape(variable)])),
    );
    for (const { name, variable } of named) {
      const path = variable.path.join('.');
      // After a download, a name may have another type, and Tango's attribute cannot change.
      const isServed = isDeepStrictEqual(this.device.attributes[name], variableShape(variable));
      const others = (this.names.get(path) ?? []).filter((other) => other !== name);
      this.names.set(path, isServed ? [...others, name] : others);
      if (name in this.device.attributes) this.paths.set(name, isServed ? path : '');
    }
    return adding;
  }

  /** Enumerations go to Tango by label. */
  private forTango(attribute: string, value: unknown): unknown {
    const { labels } = this.device.attributes[attribute] ?? {};
    return labels && typeof value === 'number' ? (labels[value] ?? null) : value;
  }
}

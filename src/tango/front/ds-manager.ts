/** The DS manager, as far as the pointing notebook reads it. It shows the structure, and takes no commands. */
import type { CommandRecord } from '../../domain/command/record.js';
import type { DishStatus } from '../../domain/dish/status.js';
import { ResultCode } from '../../domain/vocabulary.js';
import type { DeviceClass, DeviceServer, Values } from '../device-server.js';
import { deviceName, enumeration, LABELS } from '../vocabulary.js';
import { commandId, FIRST_PROTOCOL, LongRunningCommands } from './long-running.js';

const DS_MANAGER: DeviceClass = {
  name: 'DSManager',
  attributes: {
    operatingMode: enumeration(LABELS.DsMode),
    pointingState: enumeration(LABELS.PointingState),
    ...FIRST_PROTOCOL,
  },
  commands: {},
};

export class DsManager {
  private readonly publish: (values: Values) => void;
  private readonly commands: LongRunningCommands;

  constructor(server: DeviceServer, dish: string) {
    this.publish = server.add(deviceName('ds', dish), DS_MANAGER);
    this.commands = new LongRunningCommands(this.publish);
  }

  show({ devices: { DS }, pointingState }: DishStatus): void {
    const State = DS.connection === 'CONNECTED' ? 'ON' : 'ALARM';
    this.publish({
      operatingMode: DS.operatingMode ?? 'UNKNOWN',
      pointingState,
      State,
      Status: `DS is ${DS.connection}`,
    });
  }

  /** Its commands are the structure's sub-commands. */
  follow({ subCommands }: CommandRecord): void {
    subCommands.forEach(({ device, command, status, startedAt, endedAt, reason }, index) => {
      if (device !== 'DS') return;
      const codes = { COMPLETED: ResultCode.OK, ABORTED: ResultCode.ABORTED } as Partial<
        Record<string, ResultCode>
      >;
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
}

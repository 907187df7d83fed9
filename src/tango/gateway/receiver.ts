/** A Tango receiver, behind the nodes of our model of it. */
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../domain/common/errors.js';
import type { DeviceModel, Response } from '../../domain/models/model.js';
import { ResultCode } from '../../domain/vocabulary.js';
import type { ServedDevice, StatusName } from '../../opcua/serving/binding.js';
import { attributeOf, MADE_BY_GATEWAY } from '../vocabulary.js';
import { configurationDocument, ConfigurationId } from './configuration.js';
import { memberFor, numberFor } from './labels.js';

/** What the adapter tells of a device. Attribute names are in lower case. */
export interface Word {
  device: string;
  /** Of every attribute that it has, each time that it is found. */
  labels?: Partial<Record<string, string[]>>;
  /** Left out if they have not changed. Null is a value that failed, or is INVALID. */
  values?: Partial<Record<string, unknown>>;
  /** Unix milliseconds. Left out by a device that only answers a ping. */
  readAt?: number;
  down?: string;
}

export type DeviceCall =
  { command: string; argument?: unknown } | { write: string; value: unknown };

export interface Outcome {
  reply?: unknown;
  failure?: { kind: 'refused' | 'absent' | 'unreachable'; text: string };
}

const OLDER_NAMES: Partial<Record<string, string>> = {
  attenuationPolHX: 'attenuationPolH',
  attenuationPolVY: 'attenuationPolV',
  dataFiberCheck: 'capturingData',
};

const SILENT_MS = 2500;
/** A device that is busy with a command answers only a ping. */
const BUSY_MS = 8000;
/** An OPC UA client gives a call 4 s, and then drops the connection that all these devices share. */
const ANSWER_MS = 3500;

const RESPONSES = {
  refused: 'CommandRejected',
  absent: 'NotImplemented',
  unreachable: 'CommandTimeout',
} as const;
const STATUSES = {
  refused: 'BadRequestNotAllowed',
  absent: 'BadNotSupported',
  unreachable: 'BadTimeout',
} as const;
const ACCEPTED: number[] = [ResultCode.OK, ResultCode.STARTED, ResultCode.QUEUED];

export class TangoReceiver implements ServedDevice<DeviceModel> {
  private labels: NonNullable<Word['labels']> = {};
  private read: Partial<Record<string, unknown>> = {};
  private heardAt = 0;
  private readAt = 0;
  private isLinked = true;
  private lastRefusal = '';
  private readonly configuration = new ConfigurationId();
  private readonly underway = new Map<string, Promise<Outcome>>();

  constructor(
    readonly model: DeviceModel,
    private readonly dish: string,
    private readonly send: (order: DeviceCall) => Promise<Outcome>,
  ) {}

  /** Every attribute that could be of use. The down-converter's manager also says whether it has a link. */
  get wanted(): string[] {
    return [...this.variables.flatMap((name) => this.candidatesFor(name)), 'connectionstate'];
  }

  get outage(): StatusName | undefined {
    const now = Date.now();
    const isUp = this.isLinked && now - this.heardAt < SILENT_MS && now - this.readAt < BUSY_MS;
    return isUp ? undefined : 'BadNoCommunication';
  }

  get values(): Partial<Record<string, unknown>> {
    return Object.assign(this.read, {
      lastRefusal: this.lastRefusal,
      configurationId: this.configuration.value,
    });
  }

  qualityOf(variable: string): StatusName {
    if (MADE_BY_GATEWAY.includes(variable) || this.read[variable] !== undefined) return 'Good';
    if (this.attributeFor(variable)) return 'BadDeviceFailure';
    return this.model.variables[variable]?.optional ? 'BadNotSupported' : 'BadConfigurationError';
  }

  hear({ labels, values, readAt, down }: Word): void {
    this.heardAt = down === undefined ? Date.now() : 0;
    if (down !== undefined) this.configuration.forget();
    this.labels = labels ?? this.labels;
    if (values) {
      this.read = Object.fromEntries(
        this.variables.map((name) => [name, this.translated(name, values)]),
      );
      const link = this.labels.connectionstate?.[Number(values.connectionstate ?? NaN)];
      this.isLinked = this.model.device !== 'B5DC' || (link ?? 'ESTABLISHED') === 'ESTABLISHED';
    }
    if (readAt === undefined) return;
    this.readAt = readAt;
    this.configuration.see(this.read, readAt);
  }

  async write(variable: string, given: unknown): Promise<StatusName> {
    const attribute = this.attributeFor(variable);
    if (!attribute) return this.refuse('BadNotSupported', `the Tango device has no ${variable}`);
    const value = this.membersOf(variable)
      ? numberFor(this.labels[attribute] ?? [], String(given))
      : given;
    if (value === undefined)
      return this.refuse('BadOutOfRange', `${variable} has no label ${String(given)}`);
    const { failure } = await this.order({ write: attribute, value });
    return failure ? this.refuse(STATUSES[failure.kind], failure.text) : 'Good';
  }

  async call(method: string, args: Record<string, unknown>, refusal?: Response) {
    const response = refusal ? this.refuse(refusal, '') : await this.command(method, args);
    return { response, outputs: {} };
  }

  private async command(command: string, args: Record<string, unknown>): Promise<Response> {
    const {
      ConfigurationId: id,
      Band = command.replace('ConfigureBand', 'B'),
      Configuration,
      ...rest
    } = args;
    let [argument] = Object.values(rest);
    if (command === 'ConfigureBand') {
      argument = configurationDocument(this.dish, String(Configuration));
      if (!argument)
        return this.refuse('ParameterOutOfRange', 'Configuration is not JSON with a receiver_band');
    }
    if (typeof id === 'string' && id && this.configuration.has(id)) return 'CommandActivated';

    const before = this.read;
    if (typeof id === 'string' || command === 'SetStandbyMode') this.configuration.forget();
    const { failure, reply } = await this.order({ command, argument }, () => {
      if (typeof id === 'string') this.configuration.accepted(id, String(Band), before, Date.now());
    });
    if (failure) return this.refuse(RESPONSES[failure.kind], failure.text);
    // The down-converter's commands are long-running, and refuse by their code.
    const [[code] = [], [text = ''] = []] = (
      this.model.device === 'B5DC' && Array.isArray(reply) ? reply : []
    ) as [number[]?, string[]?];
    return code === undefined || ACCEPTED.includes(code)
      ? 'CommandActivated'
      : this.refuse('CommandRejected', text);
  }

  /** A repeat of what the device is still busy with joins it. */
  private order(order: DeviceCall, onAccepted?: () => void): Promise<Outcome> {
    const key = JSON.stringify(order);
    const unreachable = (text: string): Outcome => ({ failure: { kind: 'unreachable', text } });
    const sending =
      this.underway.get(key) ??
      this.send(order)
        .catch((error: unknown) => unreachable(messageOf(error)))
        .finally(() => this.underway.delete(key));
    this.underway.set(key, sending);
    void sending.then(({ failure }) => failure ?? onAccepted?.());
    return Promise.race([
      sending,
      sleep(ANSWER_MS, unreachable('the Tango device has not answered yet'), { ref: false }),
    ]);
  }

  private refuse<Code>(code: Code, text: string): Code {
    this.lastRefusal = text;
    return code;
  }

  private get variables(): string[] {
    return Object.keys(this.model.variables).filter((name) => !MADE_BY_GATEWAY.includes(name));
  }

  private candidatesFor(variable: string): string[] {
    const names = [
      attributeOf(this.model.variables[variable] ?? { path: '' }),
      OLDER_NAMES[variable],
    ];
    return names.flatMap((name) => name?.toLowerCase() ?? []);
  }

  private attributeFor(variable: string): string | undefined {
    return this.candidatesFor(variable).find((name) => name in this.labels);
  }

  private membersOf(variable: string): string[] | undefined {
    const members = this.model.enums[this.model.variables[variable]?.type ?? ''];
    return members && Object.keys(members);
  }

  /** Undefined for a value that is not of the model's type. */
  private translated(variable: string, values: NonNullable<Word['values']>): unknown {
    const attribute = this.attributeFor(variable) ?? '';
    const [value, members] = [values[attribute] ?? undefined, this.membersOf(variable)];
    if (members) return memberFor(members, this.labels[attribute]?.[Number(value)]);
    const isCount = (item: unknown, bits: number): boolean =>
      Number.isInteger(item) && Number(item) >= 0 && Number(item) < 2 ** bits;
    const fits: Partial<Record<string, boolean>> = {
      Boolean: typeof value === 'boolean',
      Double: typeof value === 'number',
      UInt16: isCount(value, 16),
      'UInt32[]': Array.isArray(value) && value.every((item) => isCount(item, 32)),
    };
    return fits[this.model.variables[variable]?.type ?? ''] ? value : undefined;
  }
}

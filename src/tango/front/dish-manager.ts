/** One dish's DishManager. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Dishflow } from '../../client/index.js';
import type { StowGatherer } from '../../client/stow-gatherer.js';
import type { CommandRecord } from '../../domain/command/record.js';
import { DishflowError, InputError, messageOf, NotFound } from '../../domain/common/errors.js';
import { between, validate } from '../../domain/common/validate.js';
import { ResultCode } from '../../domain/vocabulary.js';
import type { DishNews, Monitor } from '../../monitor/index.js';
import type {
  Behaviour,
  CommandShape,
  DeviceClass,
  DeviceServer,
  Values,
} from '../device-server.js';
import { deviceName, type Release } from '../vocabulary.js';
import { attributesFor, type Attribute, type CommandCall } from './attributes.js';
import { commandsFor, type Command } from './commands.js';
import { DsManager } from './ds-manager.js';
import { FIRST_PROTOCOL, LongRunningCommands, SECOND_PROTOCOL } from './long-running.js';
import { Submissions, type Submitted } from './submissions.js';

/** What the managers of one front share. */
export interface Front {
  server: DeviceServer;
  dishflow: Dishflow;
  gatherer: StowGatherer;
  monitor: Monitor;
  tables: Tables;
  version: string;
  signal: AbortSignal;
  refresh(dish: string): Promise<void>;
}

interface Tables {
  attributes: Record<string, Attribute>;
  commands: Partial<Record<string, Command>>;
  deviceClass: DeviceClass;
}

type Reply = [codes: [ResultCode], texts: [string]];

/** A Tango client gives up after 3 s. */
const PATIENCE_MS = { table: 600, id: 1500, result: 2300, directStow: 3000 };
const NO_TEMPORAL = 'Temporal does not answer, so holds and settings are as last seen';

const REPLIES = { gives: 'DevVarLongStringArray' } as const;
const OWN_COMMANDS: Record<string, CommandShape> = {
  AbortCommands: REPLIES,
  ResetWatchdogTimer: REPLIES,
  CheckLongRunningCommandStatus: { takes: 'DevString', gives: 'DevString' },
  GetComponentStates: { gives: 'DevString' },
  GetVersionInfo: { gives: 'DevVarStringArray' },
  SyncComponentStates: {},
};

export function tablesFor(release: Release): Tables {
  const [attributes, commands] = [attributesFor(release), commandsFor(release)];
  const mapped = <From, To>(
    table: Record<string, From>,
    map: (each: From) => To,
  ): Record<string, To> =>
    Object.fromEntries(Object.entries(table).map(([name, each]) => [name, map(each)]));
  const deviceClass = {
    name: 'DishManager',
    attributes: {
      ...mapped(attributes, (each) => ({ ...each, writable: each.writable ?? 'write' in each })),
      ...FIRST_PROTOCOL,
      ...(release === 'new' && SECOND_PROTOCOL),
    },
    commands: { ...OWN_COMMANDS, ...mapped(commands, ({ takes }) => ({ takes, ...REPLIES })) },
  };
  return { attributes, commands, deviceClass };
}

const soon = <Value>(ms: number, work: Promise<Value>): Promise<Value | undefined> =>
  Promise.race([work, sleep(ms, undefined, { ref: false })]);

export class DishManager implements Behaviour {
  private readonly publish: (values: Values) => void;
  private readonly structure: DsManager;
  private readonly commands: LongRunningCommands;
  private readonly submissions: Submissions;
  private news?: DishNews;
  private lastWord = '';
  private loadMode: unknown = 'APPEND';
  private watchdogTimeout = 0;

  constructor(
    private readonly front: Front,
    private readonly name: string,
  ) {
    const { server, tables, dishflow, signal, version } = front;
    this.publish = server.add(deviceName('dish', name), tables.deviceClass, this);
    this.structure = new DsManager(server, name);
    this.commands = new LongRunningCommands(this.publish);
    const listener = {
      onRecord: (record: CommandRecord) => this.follow(record),
      beforeResult: () => front.refresh(name),
    };
    this.submissions = new Submissions(dishflow, front.gatherer, name, listener, signal);
    this.publish({
      trackTableLoadMode: this.loadMode,
      programTrackTable: [],
      watchdogTimeout: 0,
      lastWatchdogReset: 0,
      lastCommandInvoked: ['', ''],
      lastCommandedMode: ['', ''],
      lastCommandedPointingParams: '',
      versionId: version,
      buildState: `dishflow ${version}`,
    });
  }

  show(news: DishNews): void {
    const { status, events } = (this.news = news);
    const values = Object.entries(this.front.tables.attributes).flatMap(([name, attribute]) =>
      attribute.read ? [[name, attribute.read(news) ?? null] as const] : [],
    );
    // The clock moves on while the dish stands still, and that is no event.
    const isStill = events.length === 0 && status.pointingState === 'READY';
    this.publish(
      Object.fromEntries(
        values.filter(([name]) => !isStill || !/^(achieved|desired)Pointing/.test(name)),
      ),
    );
    this.showState();
    this.structure.show(status);
  }

  /** Takes up a command of an earlier process. */
  recover(record: CommandRecord): void {
    if (record.result) this.commands.restore(record);
    else this.submissions.resume(record);
  }

  knows(id: string): boolean {
    return this.commands.find(id) !== undefined;
  }

  async recoverWatchdog(): Promise<void> {
    this.watchdogTimeout ||= (await this.watchdog.timeout()) ?? 0;
    this.publish({ watchdogTimeout: this.watchdogTimeout });
  }

  async write(attribute: string, value: unknown): Promise<void> {
    if (attribute === 'trackTableLoadMode') this.loadMode = value;
    else if (attribute === 'watchdogTimeout') await this.setWatchdog(value);
    else if (attribute === 'programTrackTable') await this.loadTable(value as number[]);
    else {
      const order = this.front.tables.attributes[attribute]?.write?.(value as never, this.name);
      return order && this.runBriefly(order, PATIENCE_MS.result);
    }
    this.publish({ [attribute]: value });
  }

  async command(name: string, argument: unknown): Promise<unknown> {
    const command = this.front.tables.commands[name];
    if (!command) return this.ownCommand(name, argument);
    const invoked = [String(Date.now() / 1000), name];
    try {
      const submitted = this.submissions.submit(name, command.order(argument as never));
      this.publish({
        lastCommandInvoked: invoked,
        ...(/^Set\w+Mode$/.test(name) && { lastCommandedMode: invoked }),
        ...(name === 'ApplyPointingModel' && { lastCommandedPointingParams: argument }),
      });
      if (name === 'SetStowMode') void this.stowWithoutTemporal(submitted);
      return await replyTo(command, submitted);
    } catch (error) {
      if (error instanceof InputError)
        return [[ResultCode.REJECTED], [error.message]] satisfies Reply;
      throw error;
    }
  }

  private get watchdog() {
    return this.front.dishflow.dish(this.name).watchdog;
  }

  private async ownCommand(name: string, argument: unknown): Promise<unknown> {
    const { dishflow, version } = this.front;
    switch (name) {
      case 'AbortCommands':
        await Promise.all(this.commands.queued.map(({ id }) => dishflow.command(id).cancel()));
        return [[ResultCode.STARTED], ['The queued commands are being cancelled']] satisfies Reply;
      case 'ResetWatchdogTimer':
        return this.resetWatchdog();
      case 'CheckLongRunningCommandStatus':
        return this.statusOf(String(argument));
      case 'GetComponentStates':
        return JSON.stringify(this.news?.status);
      case 'GetVersionInfo':
        return [`DishManager, dishflow ${version}`];
      default:
        return this.front.refresh(this.name);
    }
  }

  private async statusOf(id: string): Promise<string> {
    const known = this.commands.find(id);
    if (known) return known.status;
    try {
      const { dish, status } = await this.front.dishflow.command(id).record();
      return dish === this.name ? status : 'NOT_FOUND';
    } catch (error) {
      if (error instanceof NotFound || error instanceof InputError) return 'NOT_FOUND';
      throw error;
    }
  }

  private loadTable(table: number[]): Promise<void> {
    const mode = this.loadMode;
    const input = mode === 'RESET' ? { mode } : { mode, table, replace: true };
    return this.runBriefly(['TrackLoadTable', input], PATIENCE_MS.table);
  }

  /** What fails later than this shows in the long-running-command attributes, and in Status. */
  private async runBriefly(order: CommandCall, patienceMs: number): Promise<void> {
    const record = await soon(patienceMs, this.submissions.submit(order[0], order).ended);
    if (record && record.status !== 'COMPLETED') throw new DishflowError(record.result?.[1]);
  }

  private async stowWithoutTemporal({ queued }: Submitted): Promise<void> {
    if (await soon(PATIENCE_MS.directStow, queued)) return;
    const { monitor, dishflow } = this.front;
    const done = await monitor.stow(this.name, { dishflow }).catch(messageOf);
    this.say(`Temporal did not take SetStowMode, so it was tried directly: ${done}`);
  }

  /** As in Dish.LMC, the first reset starts the timing. */
  private async setWatchdog(value: unknown): Promise<void> {
    const timeout =
      value === 0
        ? 0
        : validate(between(1, 86_400, 'seconds'), value, 'watchdogTimeout, unless it is 0,');
    if (timeout === 0) await this.watchdog.disarm();
    else if (await this.watchdog.timeout()) await this.watchdog.arm(timeout);
    this.watchdogTimeout = timeout;
  }

  private async resetWatchdog(): Promise<Reply> {
    const { watchdog, watchdogTimeout } = this;
    if (await watchdog.timeout()) await watchdog.heartbeat();
    else if (watchdogTimeout > 0) await watchdog.arm(watchdogTimeout);
    else return [[ResultCode.REJECTED], ['The watchdog is off; write watchdogTimeout first']];
    this.publish({ lastWatchdogReset: Date.now() / 1000 });
    return [[ResultCode.OK], ['The watchdog is timing from now']];
  }

  private follow(record: CommandRecord): void {
    this.structure.follow(record);
    this.say(
      record.result?.[1] ?? record.retrying ?? record.progress.at(-1)?.message ?? this.lastWord,
    );
    this.commands.update(record);
  }

  private say(word: string): void {
    this.lastWord = word;
    this.showState();
  }

  private showState(): void {
    if (!this.news) return;
    const { status, temporalAnswers } = this.news;
    const troubles = [
      ...status.alarms,
      ...status.holds.flatMap(({ kind, reason }) => (kind === 'wind' ? reason : [])),
      ...Object.entries(status.devices).flatMap(([device, { connection }]) =>
        connection === 'CONNECTED' || connection === 'IGNORED' ? [] : `${device} is ${connection}`,
      ),
      ...(temporalAnswers ? [] : [NO_TEMPORAL]),
    ];
    this.publish({
      State: troubles.length > 0 ? 'ALARM' : 'ON',
      Status: [...troubles, this.lastWord].filter(Boolean).join('; ') || 'Ready for commands',
    });
  }
}

async function replyTo({ reply }: Command, { id, queued, ended }: Submitted): Promise<Reply> {
  if (reply === 'direct') {
    const [code, text] = (await soon(PATIENCE_MS.result, ended))?.result ?? [ResultCode.QUEUED, id];
    return [[code], [text]];
  }
  await soon(PATIENCE_MS.id, queued);
  return [[reply === 'queued' ? ResultCode.QUEUED : ResultCode.STARTED], [id]];
}

/** One dish's DishManager. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { CommandRecord } from '../../domain/command/record.js';
import { DishflowError, InputError, messageOf, NotFound } from '../../domain/common/errors.js';
import { ResultCode } from '../../domain/vocabulary.js';
import type { DishNews } from '../../monitor/index.js';
import type { Behaviour, DeviceServer, Values } from '../device-server.js';
import { deviceName } from '../vocabulary.js';
import { valuesIn, type CommandCall } from './attributes.js';
import type { Command } from './commands.js';
import { DsManager } from './ds-manager.js';
import { identityOf, timed, type Front } from './front.js';
import { LongRunningCommands } from './long-running.js';
import { StandingWatchdog } from './standing-watchdog.js';
import { Submissions, type Submitted } from './submissions.js';

type Reply = [codes: [ResultCode], texts: [string]];

/** A Tango client gives up after 3 s. */
const PATIENCE_MS = { table: 600, id: 1500, result: 2300, directStow: 3000 };
const NO_TEMPORAL = 'Temporal does not answer, so holds and settings are as last seen';

const soon = <Value>(ms: number, work: Promise<Value>): Promise<Value | undefined> =>
  Promise.race([work, sleep(ms, undefined, { ref: false })]);

export class DishManager implements Behaviour {
  readonly structure: DsManager;
  readonly watchdog: StandingWatchdog;
  private readonly publish: (values: Values) => void;
  private readonly commands: LongRunningCommands;
  private readonly submissions: Submissions;
  private news?: DishNews;
  private lastWord = '';
  private loadMode: unknown = 'APPEND';

  constructor(
    private readonly front: Front,
    server: DeviceServer,
    private readonly name: string,
  ) {
    const { dishflow, signal } = front;
    this.publish = server.add(deviceName('dish', name), front.dishClass, this).publish;
    this.structure = new DsManager(front, server, name);
    this.watchdog = new StandingWatchdog(front, name, this.publish);
    const say = (message: string): void => this.say(message);
    this.commands = new LongRunningCommands(this.publish, front.release === '10' ? say : undefined);
    const listener = {
      onRecord: (record: CommandRecord) => this.follow(record),
      beforeResult: () => front.refresh(name),
    };
    this.submissions = new Submissions(dishflow, front.gatherer, name, listener, signal);
    this.publish({
      ...identityOf(front),
      trackTableLoadMode: this.loadMode,
      programTrackTable: [],
      lastCommandedMode: ['', ''],
      lastCommandedPointingParams: '',
    });
  }

  show(news: DishNews): void {
    this.news = news;
    this.publish(valuesIn(news, this.front.attributes));
    this.showState();
    this.structure.show(news);
    this.watchdog.see(news.status);
  }

  /** Takes up a command of an earlier process. */
  recover(record: CommandRecord): void {
    if (record.result) this.commands.restore(record);
    else this.submissions.resume(record);
  }

  knows(id: string): boolean {
    return this.commands.find(id) !== undefined;
  }

  async write(attribute: string, value: unknown): Promise<void> {
    if (attribute === 'watchdogTimeout') return this.watchdog.set(value);
    if (attribute === 'trackTableLoadMode') this.loadMode = value;
    else if (attribute === 'adminMode') mustBeOnline(value);
    else if (attribute === 'programTrackTable') await this.loadTable(value as number[]);
    else {
      const order = this.front.attributes[attribute]?.write?.(value as never, this.name);
      return order && this.runBriefly(order, PATIENCE_MS.result);
    }
    this.publish({ [attribute]: value });
  }

  async command(name: string, argument: unknown): Promise<unknown> {
    const command = this.front.commands[name];
    if (!command) return this.ownCommand(name, argument);
    const invoked = timed(name);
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

  private async ownCommand(name: string, argument: unknown): Promise<unknown> {
    const { dishflow, version } = this.front;
    switch (name) {
      case 'AbortCommands':
        await Promise.all(this.commands.queued.map(({ id }) => dishflow.command(id).cancel()));
        return [[ResultCode.STARTED], ['The queued commands are being cancelled']] satisfies Reply;
      case 'ResetWatchdogTimer':
        return (
          (await this.watchdog.reset())
            ? [[ResultCode.OK], ['The watchdog is timing from now']]
            : [[ResultCode.REJECTED], ['The watchdog is off; write watchdogTimeout first']]
        ) satisfies Reply;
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

  private follow(record: CommandRecord): void {
    this.structure.follow(record);
    this.commands.update(record);
    this.say(
      record.result?.[1] ?? record.retrying ?? record.progress.at(-1)?.message ?? this.lastWord,
    );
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

/** A mode that stopped nothing would pass for a lock-out. */
function mustBeOnline(adminMode: unknown): void {
  if (adminMode !== 'ONLINE')
    throw new InputError(
      'adminMode is always ONLINE; to keep the dish still, use SetMaintenanceMode',
    );
}

async function replyTo({ reply }: Command, { id, queued, ended }: Submitted): Promise<Reply> {
  if (reply === 'direct') {
    const [code, text] = (await soon(PATIENCE_MS.result, ended))?.result ?? [ResultCode.QUEUED, id];
    return [[code], [text]];
  }
  await soon(PATIENCE_MS.id, queued);
  return [[reply === 'queued' ? ResultCode.QUEUED : ResultCode.STARTED], [id]];
}

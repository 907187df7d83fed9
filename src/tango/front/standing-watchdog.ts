/** Dish.LMC's watchdog, made of ours. Ours fires once, and this arms it again when the dish leaves STOW. */
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import type { WatchdogRun } from '../../client/watchdog.js';
import { messageOf, NotFound } from '../../domain/common/errors.js';
import { between, validate } from '../../domain/common/validate.js';
import type { DishStatus } from '../../domain/dish/status.js';
import type { Values } from '../device-server.js';
import { timed, type Front } from './front.js';

const RETRY_MS = 1000;
const OUT_OF_STOW = ['STANDBY_LP', 'STANDBY_FP', 'POINT'];

export class StandingWatchdog {
  private readonly inTurn = pLimit(1);
  /** Undefined while it is off. */
  private run?: WatchdogRun;
  /** The dish has been stowed, or this watchdog's Stow has ended, since it last began timing. */
  private isSpent = false;

  constructor(
    private readonly front: Front,
    private readonly dish: string,
    private readonly publish: (values: Values) => void,
  ) {
    publish({ watchdogTimeout: 0, lastWatchdogReset: 0 });
  }

  private get watchdog() {
    return this.front.dishflow.dish(this.dish).watchdog;
  }

  /** Takes up what an earlier process left. */
  recover(): Promise<void> {
    return this.inTurn(() => this.look());
  }

  set(value: unknown): Promise<void> {
    const isOff = typeof value === 'number' && value <= 0;
    const timeout = isOff
      ? 0
      : validate(between(1, 86_400, 'seconds'), value, 'watchdogTimeout, unless it is 0 or less,');
    return this.inTurn(async () => {
      await (isOff ? this.watchdog.switchOff() : this.watchdog.arm(timeout)).finally(() =>
        this.look(),
      );
    });
  }

  /** False if it is off. */
  reset(): Promise<boolean> {
    return this.inTurn(async () => {
      const isOn = await this.timeFromNow();
      if (isOn) this.publish({ lastWatchdogReset: Date.now() / 1000 });
      return isOn;
    });
  }

  see({ devices, holds }: DishStatus): void {
    if (!this.run) return;
    const mode = devices.DS.operatingMode ?? '';
    this.isSpent ||= mode === 'STOW';
    // A stow must not come by surprise, as a person lets go of the dish.
    const isPersons = holds.some(({ kind }) => kind === 'local' || kind === 'maintenance');
    if (!this.isSpent || !OUT_OF_STOW.includes(mode) || isPersons || this.inTurn.activeCount > 0)
      return;
    // The verb's own watchdog is left to whoever armed it.
    if (this.run.via !== 'tango') return;
    this.inTurn(() => this.timeFromNow()).then(
      () => (this.isSpent = false),
      (error: unknown) =>
        this.front.signal.aborted ||
        this.front.say(`The watchdog of ${this.dish} is not armed again yet: ${messageOf(error)}`),
    );
  }

  private async timeFromNow(): Promise<boolean> {
    if (
      await this.watchdog.heartbeat().then(
        () => true,
        () => false,
      )
    ) {
      if (!this.run) await this.look();
      return true;
    }
    await this.look();
    if (!this.run) return false;
    await this.watchdog.arm(this.run.timeout);
    await this.look();
    return true;
  }

  private async look(): Promise<void> {
    const [known, latest] = [this.run, await this.watchdog.latest()];
    const run = (this.run = latest?.hasFired && latest.via !== 'tango' ? undefined : latest);
    this.publish({ watchdogTimeout: run?.timeout ?? 0 });
    if (!run || run.runId === known?.runId) return;
    this.isSpent = false;
    void this.follow(run);
  }

  private async follow({ runId }: WatchdogRun): Promise<void> {
    const { dishflow, signal } = this.front;
    while (!signal.aborted) {
      try {
        const stow = await this.watchdog.ended(runId);
        if (stow) this.publish({ lastCommandedMode: timed('HeartbeatStow', stow.at) });
        await this.recover();
        if (!stow) return;
        await dishflow
          .command(stow.id)
          .ended({ waitForWorker: true })
          .catch((error: unknown) => {
            if (!(error instanceof NotFound)) throw error;
          });
        await this.front.refresh(this.dish);
        this.isSpent ||= this.run?.runId === runId;
        return;
      } catch {
        await sleep(RETRY_MS, null, { ref: false });
      }
    }
  }
}

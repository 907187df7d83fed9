/** What an operator, or a campaign, can do to a running observation. */
import { CancellationScope, condition } from '@temporalio/workflow';
import type { Interventions } from '../../domain/checkpoint/states.js';
import { taiNow } from '../../domain/common/time.js';
import { readControl, readId } from '../../domain/contract/messages.js';
import type { Origin } from '../../domain/log/origin.js';
import { SKIPPED_BY_OPERATOR, type Ledger } from '../../domain/observation/ledger.js';
import type { Control } from '../../domain/observation/orders.js';
import type { Programme } from '../../domain/observation/programme.js';
import { leastBytes, MOST_BYTES } from '../../domain/observation/size.js';
import { onSignal } from '../common/checkpoint.js';
import { onUpdate, type Update } from '../common/updates.js';
import { ending, refuseIfLate } from '../common/outcome.js';
import { localFirst } from '../common/steps.js';
import type { Subarray } from './subarray.js';

export class Controls {
  private closed = false;

  constructor(
    private readonly interventions: Interventions,
    private readonly programme: Programme,
    private readonly ledger: Ledger,
    private readonly subarray: Subarray,
  ) {
    onUpdate(
      ledger,
      'control',
      'Pause, resume, skip a scan, or add or remove a dish: {"action", "scan", "dish"}',
      (order) => this.apply(readControl(order.message), order),
      (message) => Object.values(readControl(message) ?? {}).join(' ') || 'take an order',
    );
    onSignal(
      'giveWay',
      'From its campaign: stop, for an urgent observation',
      (message) => void (interventions.displacedBy ??= readId(message)),
    );
  }

  close(): void {
    this.closed = true;
  }

  private apply(
    control: Control | undefined,
    { latestStart, origin }: Update,
  ): string | Promise<string> {
    if (!control)
      throw ending(
        'InputError',
        'The action must be pause, resume, skip (with a scan number or none), or add or remove (with a dish)',
      );
    if (this.closed) throw ending('NotAllowed', 'The observation is already ending');
    if (control.action !== 'pause' && control.action !== 'remove') refuseIfLate(latestStart);
    switch (control.action) {
      case 'pause':
        return this.pause(origin);
      case 'resume':
        this.interventions.paused = false;
        this.ledger.timesheet.endStoppage('pause', Date.now());
        return 'Resumed';
      case 'skip':
        return this.skip(control.scan);
      case 'add':
        return this.add(control.dish, latestStart);
      case 'remove':
        return this.remove(control.dish.toUpperCase());
    }
  }

  /** It is answered once the order to stop is given, so a quick resume cannot undo it unseen. */
  private async pause({ caller = 'an operator' }: Origin): Promise<string> {
    const { interventions, subarray } = this;
    interventions.paused = true;
    this.ledger.timesheet.beginStoppage('pause', Date.now(), `paused by ${caller}`);
    await CancellationScope.nonCancellable(() =>
      condition(() => !subarray.state.isAtWork || !interventions.paused || this.closed),
    );
    return 'Paused; the dishes stop, and stay reserved';
  }

  private skip(asked?: number): string {
    const { scans } = this.ledger.report;
    const { accounts } = this.subarray;
    // With a long `lookEvery`, the clock knows better than the report which scans have been made.
    const isMade = (number: number): boolean =>
      scans[number - 1]?.status === 'COMPLETED' ||
      !!accounts?.windows.some(({ scan, until }) => scan === number && until <= taiNow());
    const scan =
      asked === undefined
        ? this.ledger.scansLeft.find((each) => !isMade(each.scan))
        : scans[asked - 1];
    if (!scan)
      throw ending(
        'InputError',
        `There is no such scan; they are numbered from 1 to ${scans.length}`,
      );
    if (isMade(scan.scan)) throw ending('NotAllowed', `Scan ${scan.scan} has been made already`);
    this.ledger.skip(scan, SKIPPED_BY_OPERATOR);
    accounts?.stopBeforeSkipped(taiNow());
    return `Scan ${scan.scan} is skipped`;
  }

  private async add(typed: string, latestStart: unknown): Promise<string> {
    const { dishes } = this.ledger.report;
    const isNew = dishes.every(({ dish }) => dish !== typed.trim().toUpperCase());
    if (isNew && leastBytes(this.programme, dishes.length + 1) > MOST_BYTES)
      throw ending('NotAllowed', "With another dish, the observation's report could be too large");
    const dish = await localFirst('Check the dish').checkDish(typed);
    refuseIfLate(latestStart);
    this.subarray.add(dish, Date.now());
    await this.subarray.welcome();
    return `${dish} joins at the next scan`;
  }

  private async remove(dish: string): Promise<string> {
    const { report } = this.ledger;
    const members = report.dishes.filter(({ status }) => status !== 'REMOVED');
    if (members.every((row) => row.dish !== dish))
      throw ending('InputError', `${dish} is not in this observation`);
    const least = this.programme.needsAll
      ? Math.max(1, Math.min(report.minDishes, members.length - 1))
      : report.minDishes;
    if (members.length - 1 < least)
      throw ending(
        'NotAllowed',
        `Without ${dish} it would have fewer than the ${least} it needs; cancel it instead`,
      );
    report.minDishes = least;
    await this.subarray.remove(dish);
    return `${dish} is removed`;
  }
}

/** What an operator, or a campaign, can do to a running observation. */
import { defineSignal, defineUpdate, setHandler } from '@temporalio/workflow';
import { readControl, readId } from '../../domain/contract/messages.js';
import { SKIPPED_BY_OPERATOR, type Ledger } from '../../domain/observation/ledger.js';
import type { Control } from '../../domain/observation/orders.js';
import type { Programme } from '../../domain/release-0.1/orders.js';
import { ending } from '../common/outcome.js';
import { localFirst } from '../common/steps.js';
import type { Subarray } from './subarray.js';

export interface ControlState {
  paused: boolean;
  displacedBy?: string;
}

export class Controls {
  private closed = false;

  constructor(
    private readonly state: ControlState,
    private readonly programme: Programme,
    private readonly ledger: Ledger,
    private readonly subarray: Subarray,
  ) {
    setHandler(
      defineUpdate<string, [unknown]>('control'),
      async (message) => {
        const done = await this.apply(readControl(message));
        ledger.say(done);
        return done;
      },
      {
        description:
          'Pause, resume, skip a scan, or add or remove a dish: {"action", "scan", "dish"}',
      },
    );
    setHandler(
      defineSignal<[unknown]>('giveWay'),
      (message) => void (this.state.displacedBy ??= readId(message)),
      {
        description: 'From its campaign: stop, for an urgent observation',
      },
    );
  }

  get wantsStop(): boolean {
    return this.state.paused || this.state.displacedBy !== undefined;
  }

  close(): void {
    this.closed = true;
  }

  private apply(control?: Control): string | Promise<string> {
    if (!control)
      throw ending(
        'InputError',
        'The action must be pause, resume, skip (with a scan number or none), or add or remove (with a dish)',
      );
    if (this.closed) throw ending('NotAllowed', 'The observation is already ending');
    switch (control.action) {
      case 'pause':
      case 'resume':
        this.state.paused = control.action === 'pause';
        return this.state.paused ? 'Paused; the dishes stop, and stay reserved' : 'Resumed';
      case 'skip':
        return this.skip(control.scan);
      case 'add':
        return this.add(control.dish);
      case 'remove':
        return this.remove(control.dish.toUpperCase());
    }
  }

  private skip(number?: number): string {
    const { scans } = this.ledger.report;
    const scan = number === undefined ? this.ledger.nextScan : scans[number - 1];
    if (!scan)
      throw ending(
        'InputError',
        `There is no such scan; they are numbered from 1 to ${scans.length}`,
      );
    if (scan.status === 'COMPLETED')
      throw ending('NotAllowed', `Scan ${scan.scan} has been made already`);
    Object.assign(scan, { status: 'SKIPPED', reason: SKIPPED_BY_OPERATOR });
    return `Scan ${scan.scan} is skipped`;
  }

  private async add(typed: string): Promise<string> {
    const dish = await localFirst('Check the dish').checkDish(typed);
    this.subarray.add(dish, Date.now());
    return `${dish} joins at the next scan`;
  }

  private async remove(dish: string): Promise<string> {
    const { report } = this.ledger;
    const members = report.dishes
      .filter(({ status }) => status !== 'REMOVED')
      .map((row) => row.dish);
    if (!members.includes(dish)) throw ending('InputError', `${dish} is not in this observation`);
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

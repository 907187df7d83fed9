/** Reference pointing: takes solutions, and decides which offsets each scan is made with. */
import { condition } from '@temporalio/workflow';
import { formatDuration } from '../../domain/common/durations.js';
import { someOf } from '../../domain/common/text.js';
import type { Ledger } from '../../domain/observation/ledger.js';
import type { ScanReport } from '../../domain/observation/report.js';
import type { CorrectionState, Solution } from '../../domain/observation/solution.js';
import { onUpdate } from '../common/updates.js';
import { ending, refuseIfLate } from '../common/outcome.js';
import { localFirst } from '../common/steps.js';
import type { Preconditions } from './preconditions.js';
import type { Subarray } from './subarray.js';

/** More would not fit in a report of many scans. The warning counts them all. */
const MOST_NAMED = 20;

export class Corrections {
  constructor(
    private readonly ledger: Ledger,
    private readonly subarray: Subarray,
    private readonly preconditions: Preconditions,
  ) {
    onUpdate(
      ledger,
      'offsets',
      'A pointing solution: {"scan", "unit", "offsets": {DISH: [xel, el]}}',
      async ({ message, latestStart }) => {
        const solution = await localFirst('Check the solution').checkSolution(message);
        refuseIfLate(latestStart);
        return this.take(solution);
      },
      () => 'take a pointing solution',
    );
  }

  /** Before the dishes set out for a scan. False if its solution has yet to come. */
  settle(scan: ScanReport): boolean {
    if (scan.pointingCorrection?.action === 'reset')
      Object.assign(this.state, { offsets: {}, isReset: true });
    if (awaitsSolution(scan) && this.hasFreshSolution) this.apply(scan);
    return !awaitsSolution(scan);
  }

  /** True if any dish has new offsets. */
  async awaitSolution(scan: ScanReport): Promise<boolean> {
    const { waitForSolution = 0, endBy } = this.subarray.programme;
    const waitMs = Math.min(1000 * waitForSolution, (endBy ?? Infinity) - Date.now());
    this.preconditions.show('WAITING', `scan ${scan.scan} waits for a pointing solution`);
    await condition(() => this.hasFreshSolution, Math.max(1, Math.ceil(waitMs)), {
      summary: 'Wait for a pointing solution',
    });
    this.preconditions.show('RUNNING', null);
    if (this.state.pending) return this.apply(scan);
    this.state.updatedAt = scan.scan;
    scan.pointingCorrection = { action: 'update', solution: null };
    this.ledger.warn(
      `scan ${scan.scan} had no pointing solution within ${formatDuration(waitForSolution)}, so it is made with the offsets that were in force, and is flagged`,
    );
    return false;
  }

  private get state(): CorrectionState {
    return (this.subarray.state.corrections ??= { offsets: {} });
  }

  /** One that came too late for the last update may be of an earlier calibrator, so it is only a last resort. */
  private get hasFreshSolution(): boolean {
    const { pending, updatedAt = 0 } = this.state;
    return !!pending && pending.scan >= updatedAt;
  }

  private apply(scan: ScanReport): boolean {
    const { state, ledger } = this;
    const { scan: from = 0, offsets = {} } = state.pending ?? {};
    const { dishes } = this.subarray;
    const kept = dishes.filter((dish) => !offsets[dish]);
    for (const [dish, own] of Object.entries(offsets)) if (own) state.offsets[dish] = own;
    Object.assign(state, { pending: undefined, appliedFrom: from, updatedAt: scan.scan });
    scan.pointingCorrection = { action: 'update', solution: from, kept: kept.slice(0, MOST_NAMED) };
    ledger.say(`Scan ${scan.scan} is made with the pointing solution from scan ${from}`);
    if (kept.length > 0)
      ledger.warn(
        `the pointing solution from scan ${from} has no fit for ${someOf(kept)}, so in scan ${scan.scan} ${kept.length > 1 ? 'they keep their' : 'it keeps its'} offsets`,
      );
    return kept.length < dishes.length;
  }

  private take({ scan: named, offsets }: Solution<number | string>): string {
    const { state, ledger } = this;
    const { scans, dishes } = ledger.report;
    const refuse = (why: string): Error => ending('InputError', `The solution ${why}`);
    const withId = scans.filter(({ scanId }) => scanId === named);
    // A list that loops gives each scan's id again.
    const source = withId.findLast(({ status }) => status !== 'PENDING') ?? withId[0];
    const scan = (source ?? scans[Number(named) - 1])?.scan;
    if (!scan) throw refuse(`is of no scan here; they are numbered from 1 to ${scans.length}`);
    const strangers = Object.keys(offsets).filter((name) =>
      dishes.every(({ dish }) => dish !== name),
    );
    if (strangers.length > 0) throw refuse(`has ${someOf(strangers)}, not of this observation`);

    if (scan === state.appliedFrom && !state.pending)
      return `The pointing solution from scan ${scan} has been applied already, and is not changed`;
    const newest = state.pending?.scan ?? state.appliedFrom ?? 0;
    if (scan < newest) throw ending('NotAllowed', `There is a later solution, from scan ${newest}`);
    const next = ledger.scansLeft.find(awaitsSolution);
    if (!next)
      throw ending('NotAllowed', 'No scan that is still to come has "pointingCorrection: update"');
    const earlier = state.pending?.scan === scan ? state.pending.offsets : {};
    state.pending = { scan, offsets: { ...earlier, ...offsets } };
    return `The pointing solution from scan ${scan} is taken, for scan ${next.scan}`;
  }
}

const awaitsSolution = ({ pointingCorrection }: ScanReport): boolean =>
  pointingCorrection?.action === 'update' && pointingCorrection.solution === undefined;

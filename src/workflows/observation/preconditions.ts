/** What an observation waits for before a leg: its start, a pause, the wind, and dishes that another has. */
import { condition } from '@temporalio/workflow';
import type { Interventions } from '../../domain/checkpoint/states.js';
import { formatDuration } from '../../domain/common/durations.js';
import { clamp } from '../../domain/common/numbers.js';
import { millisecondsFromTai } from '../../domain/common/time.js';
import { PAUSED_BY_OPERATOR, type Ledger } from '../../domain/observation/ledger.js';
import {
  overdue,
  SCHEDULE_LATE_SECONDS,
  type Programme,
} from '../../domain/observation/programme.js';
import type { ObservationReport, ScanReport } from '../../domain/observation/report.js';
import { ending } from '../common/outcome.js';
import { localFirst } from '../common/steps.js';
import { showProgress } from './reporting.js';
import type { Subarray } from './subarray.js';

const RECHECK_MS = { least: 2000, most: 20_000 };
const LATE_MS = 30_000;
const PAUSE_ENTERED_MS = 120_000;
const LONGEST_WAIT_MS = 86_400_000;

export class Preconditions {
  private since?: number;

  constructor(
    private readonly programme: Programme,
    private readonly interventions: Interventions,
    private readonly ledger: Ledger,
    private readonly subarray: Subarray,
  ) {}

  /** Waits once for whatever is in the way. False when nothing is. */
  async once(): Promise<boolean> {
    const { subarray, ledger } = this;
    const { startAt, waitForDishes } = this.programme;
    // The longer it has waited, the less often it asks.
    const waitedMs = Date.now() - (this.since ??= Date.now());
    const soon = Date.now() + clamp(waitedMs / 20, RECHECK_MS.least, RECHECK_MS.most);

    // It wakes now and then, so that the log has the time that a long pause has cost so far.
    const nextEntry =
      Date.now() + Math.max(PAUSE_ENTERED_MS, 1000 * (this.programme.lookEvery ?? 0));
    const { reason = PAUSED_BY_OPERATOR } =
      ledger.report.stoppages?.findLast(({ cause }) => cause === 'pause') ?? {};
    if (this.interventions.paused) return this.wait('PAUSED', reason, nextEntry);
    if (Date.now() < startAt)
      return this.wait('WAITING', `it starts at ${new Date(startAt).toISOString()}`, startAt);
    const wind = subarray.state.wind ?? (await localFirst('Check the wind').checkWind());
    subarray.state.wind = undefined;
    if (wind !== null) {
      ledger.timesheet.beginStoppage('wind', Date.now(), wind);
      return this.wait('SUSPENDED', wind, soon);
    }
    ledger.timesheet.endStoppage('wind', Date.now());
    const booking = subarray.state.isBooked || (await subarray.book(ledger.report.minDishes));
    if (booking !== true) {
      if (Date.now() - startAt >= waitForDishes * 1000) throw ending('NotAllowed', booking);
      return this.wait('WAITING', booking, Math.min(soon, startAt + waitForDishes * 1000));
    }
    subarray.state.isBooked = true;
    this.since = undefined;
    await this.refuseIfLate();
    return false;
  }

  /** Dishes that were busy or slow have moved already, so the observation goes on, and says so. */
  async noteFirstStart({ plannedStart = '' }: ScanReport, start: number): Promise<void> {
    const delayMs = millisecondsFromTai(start) - Date.parse(plannedStart);
    if (delayMs > LATE_MS && (await this.missedLst(this.dueAt + delayMs)))
      this.ledger.warn(
        `its dishes were ${formatDuration(delayMs / 1000)} late, which puts its start outside its range of LST`,
      );
  }

  private get dueAt(): number {
    return Math.max(this.programme.startAt, Date.parse(this.ledger.report.submittedAt));
  }

  private async refuseIfLate(): Promise<void> {
    // A wait gives its reason, and that stands until the dishes set out.
    const hasWaited = this.ledger.report.reason !== null;
    if (!hasWaited && this.subarray.state.leg > 0) return;
    // A slow worker can hold a schedule's run up after its admission too.
    const lateSeconds = Math.round((Date.now() - this.dueAt) / 1000);
    const isScheduled = this.programme.orderedAt !== undefined;
    if (isScheduled && !hasWaited && lateSeconds > SCHEDULE_LATE_SECONDS)
      throw ending('NotAllowed', overdue(lateSeconds));
    const missed = await this.missedLst(Date.now());
    if (missed) throw ending('NotAllowed', `after its wait, ${missed}`);
  }

  /** The sidereal time is a condition on the start alone. */
  private async missedLst(time: number): Promise<string | null> {
    const { constraints, dishes } = this.programme;
    const hasBegun = this.ledger.report.scans.some(({ start }) => start);
    if (!constraints?.lst || hasBegun) return null;
    return localFirst('Check the sidereal time').checkLst(
      constraints.lst,
      dishes.slice(0, 1),
      time,
    );
  }

  /** An operator's word ends it early. */
  async wait(status: ObservationReport['status'], reason: string, until: number): Promise<true> {
    const { interventions, programme, ledger } = this;
    const [{ paused }, scan] = [interventions, ledger.nextScan];
    const end = Math.min(until, (programme.endBy ?? Infinity) + 1, Date.now() + LONGEST_WAIT_MS);
    const isOvertaken = (): boolean =>
      paused !== interventions.paused ||
      interventions.displacedBy !== undefined ||
      ledger.nextScan !== scan;
    this.show(status, reason);
    await condition(isOvertaken, Math.max(1, Math.ceil(end - Date.now())), { summary: status });
    ledger.enterTime(Date.now());
    return true;
  }

  show(status: ObservationReport['status'], reason: string | null): void {
    const { ledger } = this;
    const { report } = ledger;
    if (report.status !== status || report.progress.length === 0)
      ledger.say(reason ? `${status}: ${reason}` : status);
    Object.assign(report, { status, reason });
    showProgress(report);
  }
}

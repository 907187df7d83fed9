/** Takes a subarray through its scans. */
import {
  allHandlersFinished,
  CancellationScope,
  condition,
  continueAsNew,
  workflowInfo,
} from '@temporalio/workflow';
import { leadSeconds } from '../../domain/release-0.1/lead.js';
import { Ledger, SKIPPED_BY_OPERATOR } from '../../domain/observation/ledger.js';
import type { Programme, Scan } from '../../domain/release-0.1/orders.js';
import type { CutShort, ObservationReport, ScanReport } from '../../domain/observation/report.js';
import { someOf } from '../../domain/common/text.js';
import { isoFromTai, taiNow } from '../../domain/common/time.js';
import { handedOn, historyIsLong } from '../common/history.js';
import { setKeywords } from '../common/keywords.js';
import { Controls, type ControlState } from './controls.js';
import { ending } from '../common/outcome.js';
import {
  conclude,
  cutShortBy,
  freshReport,
  publish,
  showProgress,
  tellCampaign,
} from '../observation/reporting.js';
import { localFirst } from '../common/steps.js';
import { Subarray, type SubarrayState } from './subarray.js';

interface Carried {
  programme: Programme;
  report: ObservationReport;
  subarray: SubarrayState;
  controls: ControlState;
  booked: boolean;
}

const RECHECK_MS = 2000;
const STOPPING_MS = 10_000;
const LONGEST_WAIT_MS = 86_400_000;
const END_MODE_MS = 300_000;

export async function Observation(request: unknown, carried?: Carried): Promise<ObservationReport> {
  const earlier = handedOn(carried);
  const ledger = new Ledger(
    earlier?.report ?? {
      kind: 'observation',
      ...freshReport(),
      minDishes: 0,
      scans: [],
      dishes: [],
    },
  );
  publish(() => ledger.report, 'Progress by scan and by dish');
  let observer: Observer | undefined;
  let cutShort: CutShort | undefined;
  let goesOn = false;
  try {
    observer = earlier ? new Observer(earlier, ledger) : await admit(request, ledger);
    while (ledger.nextScan && !(goesOn = historyIsLong() && allHandlersFinished()))
      await observer.takeNextStep(ledger.nextScan);
  } catch (error) {
    cutShort = cutShortBy(error);
  }
  if (goesOn) return continueAsNew<typeof Observation>(null, observer?.state);
  await CancellationScope.nonCancellable(async () => {
    await observer?.finish();
    ledger.close(cutShort);
    await tellCampaign(ledger.report);
  });
  return conclude(ledger.report);
}

async function admit(request: unknown, ledger: Ledger): Promise<Observer> {
  const submittedAt = workflowInfo().startTime.getTime();
  const programme = await localFirst('Check the plan').checkObservation(request, submittedAt);
  ledger.open(programme, ({ tuning }) => tuning.band);
  setKeywords({ Observation: ledger.report.id, Campaign: programme.campaign?.id });
  const start = Math.max(Date.now(), programme.startAt);
  for (const warning of await localFirst('Rehearse').rehearse(programme, start))
    ledger.say(`Warning: ${warning}`);
  const state = {
    programme,
    report: ledger.report,
    subarray: { members: [], step: 0 },
    controls: { paused: false },
    booked: false,
  };
  const observer = new Observer(state, ledger);
  for (const dish of programme.dishes)
    observer.subarray.add(
      dish,
      Math.max(submittedAt, programme.startAt),
      programme.campaign?.since ?? submittedAt,
    );
  return observer;
}

class Observer {
  readonly subarray: Subarray;
  readonly controls: Controls;

  constructor(
    readonly state: Carried,
    private readonly ledger: Ledger,
  ) {
    this.subarray = new Subarray(state.programme, ledger, state.subarray);
    this.controls = new Controls(state.controls, state.programme, ledger, this.subarray);
  }

  /** One wait, or one scan. */
  async takeNextStep(report: ScanReport): Promise<void> {
    const { programme } = this.state;
    const scan = programme.scans[report.scan - 1];
    if (this.state.controls.displacedBy)
      throw ending('TurnLost', `displaced by ${this.state.controls.displacedBy}`);
    if (!scan || Date.now() > (programme.endBy ?? Infinity))
      return this.ledger.skip(report, 'there was no time left');
    if (await this.mustWait()) return;
    const { constraints, endBy } = programme;
    const obstacle = await localFirst(`Can scan ${report.scan} be made?`).checkScan(
      scan.course,
      { constraints, endBy, lead: leadSeconds(programme, this.subarray.members.length) },
      Date.now(),
    );
    if (obstacle?.until) return void (await this.wait('WAITING', obstacle.reason, obstacle.until));
    this.setStatus('RUNNING', null);
    if (obstacle) this.ledger.skip(report, obstacle.reason);
    else await this.observe({ ...scan, scanId: report.scanId }, report);
  }

  async finish(): Promise<void> {
    this.controls.close();
    if (this.state.booked) await this.subarray.disband(END_MODE_MS);
  }

  private async observe(scan: Scan, report: ScanReport): Promise<void> {
    const { subarray, ledger } = this;
    const patienceMs = this.state.programme.patience * 1000;
    const until = (
      holds: () => boolean,
      deadline: number,
      summary: string,
      dueAt?: number,
    ): Promise<void> =>
      subarray.until(
        () => holds() || this.isInterrupted(report),
        deadline,
        `Scan ${report.scan}: ${summary}`,
        dueAt,
      );

    if (report.status === 'SKIPPED') return;
    this.announce(report, 'PREPARING');
    await subarray.prepare(scan, report);
    await until(
      () => subarray.in('ON_SOURCE').length >= ledger.report.minDishes,
      Infinity,
      'wait for enough dishes',
    );
    await until(() => subarray.isPast('PREPARING'), Date.now() + patienceMs, 'wait for the rest');
    if (this.isInterrupted(report)) return this.interrupt(report);

    const fixed = 'table' in scan.course ? scan.course.fixedStart : undefined;
    const start =
      fixed ?? Math.ceil(taiNow() + leadSeconds(this.state.programme, subarray.working));
    const endsAt = Date.now() + (start + scan.course.duration - taiNow()) * 1000;
    report.start = isoFromTai(start);
    this.announce(report, 'TRACKING');
    await subarray.begin(scan, start);
    await until(
      () => subarray.in('IDLE').length >= ledger.report.minDishes,
      Infinity,
      'track',
      endsAt,
    );
    await until(
      () => subarray.in('TRACKING').length === 0,
      Math.max(endsAt, Date.now()) + Math.max(patienceMs, STOPPING_MS),
      'wait for the last accounts',
    );
    const made =
      subarray.in('IDLE').length >= ledger.report.minDishes &&
      !subarray.windReason &&
      Date.now() >= endsAt - RECHECK_MS;
    if (made) this.announce(report, 'COMPLETED');
    else await this.interrupt(report);
  }

  private isInterrupted({ status }: ScanReport): boolean {
    const { subarray, controls, ledger } = this;
    return (
      status === 'SKIPPED' ||
      controls.wantsStop ||
      subarray.windReason !== undefined ||
      subarray.working < ledger.report.minDishes
    );
  }

  /** Stops the scan, and leaves what remains of it to be made later. */
  private async interrupt(report: ScanReport): Promise<void> {
    const { subarray, ledger } = this;
    const { working } = subarray;
    const hadBegun = report.status === 'TRACKING';
    if (report.reason !== SKIPPED_BY_OPERATOR) this.announce(report, 'INTERRUPTED');
    if (working < ledger.report.minDishes && !subarray.windReason) {
      const dropped = subarray.in('DROPPED', 'ABORTED').map(({ dish }) => dish);
      const why = `${dropped[0] ?? ''}: ${ledger.dish(dropped[0] ?? '').reason ?? ''}`;
      throw ending(
        'DeviceRefusal',
        `it needs ${ledger.report.minDishes} dishes, and is down to ${working} without ${someOf(dropped)} (${why})`,
      );
    }
    await subarray.hold(STOPPING_MS);
    const course = this.state.programme.scans[report.scan - 1]?.course;
    if (!hadBegun || !course) return;
    // A pattern or a table means nothing in pieces, unless its own times say where to go on.
    if ('table' in course ? course.fixedStart === undefined : course.pattern)
      ledger.strikeOut(report);
    else if ('target' in course && Number.isFinite(subarray.accounted))
      course.duration = Math.max(1, course.duration - subarray.accounted);
  }

  /** The start, a pause, the wind, and dishes that another observation has. */
  private async mustWait(): Promise<boolean> {
    const { state, subarray } = this;
    const { startAt, waitForDishes } = state.programme;
    if (state.controls.paused) return this.wait('PAUSED', 'paused by an operator', Infinity);
    if (Date.now() < startAt)
      return this.wait('WAITING', `it starts at ${new Date(startAt).toISOString()}`, startAt);
    const wind = subarray.windReason ?? (await localFirst('Check the wind').checkWind());
    subarray.windReason = undefined;
    if (wind !== null) return this.wait('SUSPENDED', wind, Date.now() + RECHECK_MS);
    if (state.booked) return false;

    const booking = await subarray.book(this.ledger.report.minDishes);
    state.booked = booking === true;
    if (booking === true) return false;
    if (Date.now() - startAt >= waitForDishes * 1000) throw ending('NotAllowed', booking);
    return this.wait('WAITING', booking, Date.now() + RECHECK_MS);
  }

  /** An operator's word ends it early. */
  private async wait(
    status: ObservationReport['status'],
    reason: string,
    until: number,
  ): Promise<true> {
    const { controls, programme } = this.state;
    const [{ paused }, scan] = [controls, this.ledger.nextScan];
    const end = Math.min(until, (programme.endBy ?? Infinity) + 1, Date.now() + LONGEST_WAIT_MS);
    const isOvertaken = (): boolean =>
      paused !== controls.paused ||
      controls.displacedBy !== undefined ||
      this.ledger.nextScan !== scan;
    this.setStatus(status, reason);
    await condition(isOvertaken, Math.max(1, Math.ceil(end - Date.now())), { summary: status });
    return true;
  }

  private setStatus(status: ObservationReport['status'], reason: string | null): void {
    const { report } = this.ledger;
    if (report.status !== status || report.progress.length === 0)
      this.ledger.say(reason ? `${status}: ${reason}` : status);
    Object.assign(report, { status, reason });
    showProgress(report);
  }

  private announce(scan: ScanReport, status: ScanReport['status']): void {
    scan.status = status;
    const detail =
      status === 'TRACKING'
        ? ` from ${scan.start ?? ''}, with ${this.subarray.in('ON_SOURCE').length} dishes on source`
        : '';
    this.ledger.say(`Scan ${scan.scan} (${scan.name}): ${status}${detail}`);
    showProgress(this.ledger.report);
  }
}

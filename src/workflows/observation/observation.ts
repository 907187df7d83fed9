const RAN_DRY = 'the dishes had stopped, or had run out of points';

/** Takes a subarray through its scans. It makes the decisions, and the controllers keep the time. */
import {
  allHandlersFinished,
  CancellationScope,
  condition,
  upsertMemo,
} from '@temporalio/workflow';
import type { LegJob } from '../../activities/index.js';
import {
  fitted,
  freshObservation,
  freshObservationReport,
} from '../../domain/checkpoint/beginnings.js';
import type { ObservationState } from '../../domain/checkpoint/states.js';
import { nearestMillisecond, taiNow } from '../../domain/common/time.js';
import { Ledger } from '../../domain/observation/ledger.js';
import { LegLedger } from '../../domain/observation/leg-ledger.js';
import type { LegPlan } from '../../domain/observation/leg.js';
import { unrolled } from '../../domain/observation/programme.js';
import type { CutShort, ObservationReport, ScanReport } from '../../domain/observation/report.js';
import { fit, MOST_BYTES } from '../../domain/observation/size.js';
import { FOR_EVER } from '../../domain/time/spans.js';
import {
  handOver,
  historyIsLong,
  isResumed,
  keepCheckpoints,
  restore,
  saveCheckpoint,
  submitted,
} from '../common/checkpoint.js';
import { scheduledRun, setKeywords } from '../common/keywords.js';
import { writeLog } from '../common/logbook.js';
import { onCancel } from '../common/updates.js';
import { ending } from '../common/outcome.js';
import { localFirst } from '../common/steps.js';
import { both, unless } from '../common/suspender.js';
import { Recorder } from '../pointing/recorder.js';
import { Controls } from './controls.js';
import { Corrections } from './corrections.js';
import { listenToDishes } from './dish-news.js';
import { LegDriver } from './leg-driver.js';
import { LegMonitor } from './leg-monitor.js';
import {
  conclude,
  cutShortBy,
  noteSubmission,
  publish,
  showProgress,
  tellCampaign,
} from './reporting.js';
import { Subarray } from './subarray.js';
import { Preconditions } from './preconditions.js';

export async function Observation(
  request: unknown,
  checkpoint?: unknown,
): Promise<ObservationReport> {
  const earlier = await restore<ObservationState>(checkpoint);
  const report = earlier?.report ?? freshObservationReport(submitted());
  publish(() => report, 'Progress by scan and by dish');

  // An earlier release kept no timesheet, so its work has one only from now on.
  const until = earlier ? Date.now() : Date.parse(report.submittedAt);
  const timesheet = earlier?.timesheet ?? { until, together: [], dishes: {} };
  const ledger = new Ledger(report, timesheet, writeLog);
  onCancel(ledger);

  let experiment: Experiment | undefined;
  let cutShort = earlier?.cutShort;
  try {
    const state = earlier ?? (await admit(request, ledger));
    experiment = new Experiment({ ...state, timesheet }, ledger);
    if (!cutShort) await experiment.run();
  } catch (error) {
    cutShort = cutShortBy(error);
  }
  await CancellationScope.nonCancellable(async () => {
    ledger.close(cutShort, await experiment?.finish(cutShort));
    fit(report, MOST_BYTES);
    await tellCampaign(report);
  });
  return conclude(report, ledger);
}

async function admit(request: unknown, ledger: Ledger): Promise<ObservationState> {
  const { report } = ledger;
  const programme = await localFirst('Check the plan')
    .admitObservation(request, Date.parse(report.submittedAt), scheduledRun())
    .then((checked) => (ledger.open(checked), checked))
    .finally(() => noteSubmission(report, request, ledger));
  const { scans, dishes, lead, constraints, endBy, startAt, warnings } = programme;
  const { duration, skipUnobservable, usesSensor } = programme;
  const tunings = programme.tunings.map(({ band }) => ({ band }));
  const conditions = { dishes, lead, constraints, endBy, duration, skipUnobservable, usesSensor };
  showKeywords(report);
  const rehearsed = await localFirst('Rehearse').rehearseProgramme(
    { ...conditions, scans, tunings, warnings },
    Math.max(Date.now(), startAt),
  );
  const state = freshObservation(report, unrolled(programme, rehearsed.order));
  ledger.rehearsed(rehearsed);
  return state;
}

const showKeywords = ({ id, campaign }: ObservationReport): void =>
  setKeywords({ Observation: id, Campaign: campaign });

class Experiment {
  private readonly subarray: Subarray;
  private readonly controls: Controls;
  private readonly preconditions: Preconditions;
  private readonly corrections: Corrections;
  private readonly recorder: Recorder;
  /** The scan that the dishes are being sent to. */
  private preparing?: ScanReport;
  private driver?: LegDriver;

  constructor(
    private readonly state: ObservationState,
    private readonly ledger: Ledger,
  ) {
    const { programme, interventions } = state;
    const subarray = (this.subarray = new Subarray(programme, ledger, state.subarray, state.leg));
    listenToDishes(subarray);
    this.controls = new Controls(interventions, programme, ledger, subarray);
    this.preconditions = new Preconditions(programme, interventions, ledger, subarray);
    this.corrections = new Corrections(ledger, subarray, this.preconditions);
    this.recorder = new Recorder(
      state.recorder,
      {
        see: (watched) => subarray.accounts?.see(watched),
        warn: (warning) => ledger.warn(warning),
      },
      programme.queues,
    );
    keepCheckpoints('large', () => fitted({ ...state, leg: subarray.accounts?.state }));
  }

  async run(): Promise<void> {
    const { ledger, subarray } = this;
    if (isResumed()) await this.resume();
    const hasWork = (): boolean => !!(subarray.accounts ?? ledger.nextScan);
    while (hasWork()) {
      if (subarray.accounts ?? !(await this.mustWait())) await this.makeLeg();
      if (hasWork()) await this.handOverIfDue();
    }
  }

  /**
   * Every dish goes to the end mode, however the observation ended. Returns when they were let go, as
   * the time that its record then takes to close may be another observation's.
   */
  async finish(cutShort?: CutShort): Promise<number> {
    const { state, subarray } = this;
    state.cutShort = cutShort;
    if (state.subarray.isAtWork) state.subarray.haltedAt = taiNow();
    this.controls.close();
    await condition(allHandlersFinished);
    const { timesheet } = this.ledger;
    const endsAt = Date.now();
    timesheet.endStoppage(undefined, endsAt);
    if (!subarray.accounts) this.flagStoppages(endsAt);
    if (state.subarray.isBooked) await subarray.disband();
    const letGoAt = Date.now();
    if (state.subarray.isBooked) await subarray.cancelBooking();
    await this.recorder.drain();
    this.closeLeg(state.subarray.haltedAt ?? taiNow());
    if (state.subarray.leg > 0) timesheet.plan(endsAt, [[endsAt, FOR_EVER, 'setUp']]);
    await this.recorder.save(true);
    return letGoAt;
  }

  /** Its last order may not have reached the dishes, and they may have run out of points since. */
  private async resume(): Promise<void> {
    const { ledger, subarray } = this;
    const { isAtWork, haltedAt = taiNow() } = subarray.state;
    ledger.say('Resumed from its checkpoint');
    showKeywords(ledger.report);
    const goesOn =
      isAtWork && subarray.accounts && subarray.accounts.ranDryAt(taiNow()) === undefined;
    await subarray.resume();
    if (goesOn) return;
    const time = isAtWork ? taiNow() : haltedAt;
    await subarray.halt();
    await this.endLegEarly(time);
  }

  private async makeLeg(): Promise<void> {
    const isMade = await unless(
      () => this.isSuspended,
      async () => {
        const accounts = this.subarray.accounts ?? (await this.beginLeg());
        if (accounts) await this.seeThrough(accounts);
      },
    );
    if (!isMade) await this.suspend();
  }

  /** Sends the dishes to the next scan, and then fixes its start, and those of all that can follow it. */
  private async beginLeg(): Promise<LegLedger | undefined> {
    const { ledger, subarray, state } = this;
    const draft = await this.plan();
    if (!draft.leg) return undefined;
    const [first] = draft.leg.scans;
    const scan = (this.preparing = ledger.scan(first.scan));
    if (scan.status === 'SKIPPED') return undefined;
    ledger.announce(scan, 'PREPARING');
    this.preconditions.show('RUNNING', null);
    const isSettled = this.corrections.settle(scan);
    await subarray.prepare(first);
    if (!isSettled && (await this.corrections.awaitSolution(scan))) await subarray.prepare(first);

    const { leg } = await this.plan({ at: first.path, planningSeconds: draft.planningSeconds });
    if (!leg || ledger.nextScan !== scan) return void (await this.halt());
    await this.preconditions.noteFirstStart(scan, leg.scans[0].path.start);
    const accounts = LegLedger.open(leg, state.accountedTo, taiNow(), state.programme, ledger);
    this.flagStoppages(nearestMillisecond(leg.scans[0].path.start));
    const count = subarray.members.in('ready').length;
    ledger.announce(scan, 'TRACKING', ` from ${scan.start ?? ''}, with ${count} dishes on source`);
    subarray.follow(accounts);
    await subarray.welcome();
    return accounts;
  }

  /** To its end, or until the workflow should continue as new. */
  private async seeThrough(accounts: LegLedger): Promise<void> {
    const { state, ledger, subarray, recorder } = this;
    const monitor = new LegMonitor(accounts, state.programme, ledger, subarray, recorder);
    const driver = (this.driver = new LegDriver(accounts, state.programme, subarray));
    let endedAt = undefined as number | undefined;
    let isOver = false;
    const watch = async (): Promise<void> => {
      do endedAt = await monitor.keep();
      while (endedAt === undefined && !historyIsLong());
    };
    await both(
      watch().finally(() => (isOver = true)),
      driver.run(() => isOver),
    );
    if (endedAt === undefined) return;
    // Unless the leg was made whole, the dishes' tables go on beyond this point.
    if (endedAt < accounts.wholeEnd) await this.halt();
    if (endedAt < accounts.end) this.noteFault(endedAt, RAN_DRY);
    await this.endLeg(endedAt);
  }

  /** A pause, an urgent observation, the wind, too few dishes, a start that must be put off, or a skip of the scan at hand. */
  private get isSuspended(): boolean {
    const { interventions } = this.state;
    const { subarray, ledger } = this;
    const atHand = subarray.accounts?.windows.map(({ scan }) => ledger.scan(scan)) ?? [
      this.preparing,
    ];
    return (
      interventions.paused ||
      interventions.displacedBy !== undefined ||
      subarray.state.wind !== undefined ||
      subarray.lacksQuorum ||
      subarray.isOutOfStep ||
      !!this.driver?.isLate ||
      atHand.some((scan) => scan?.status === 'SKIPPED')
    );
  }

  /** Stops the dishes, and leaves the rest of the scan to be made later. */
  private async suspend(): Promise<void> {
    const { subarray, ledger, preparing } = this;
    const time = taiNow();
    const isForWind = subarray.state.wind !== undefined;
    if (subarray.lacksQuorum && !isForWind) throw subarray.quorumFailure;
    if (this.state.interventions.displacedBy !== undefined) return this.giveWay();
    if (preparing?.status === 'PREPARING') ledger.announce(preparing, 'INTERRUPTED');
    const isLate = this.driver?.isLate;
    if (isLate) ledger.say('The dishes were not ready in time, so the start is put off');
    this.preparing = this.driver = undefined;
    await Promise.all([this.halt(), this.recorder.drain()]);
    const readyUntil = Math.min(time, subarray.accounts?.readyUntil ?? time);
    if (isLate) this.noteFault(readyUntil, 'the dishes were not ready in time');
    await this.endLegEarly(time);
  }

  /** The dishes were told to stop at `time`, and may have stopped observing before that. */
  private async endLegEarly(time: number): Promise<void> {
    const { accounts, state } = this.subarray;
    const stoppedAt = accounts?.haltedBy(time, state.wind !== undefined) ?? time;
    if (state.wind !== undefined && accounts) {
      const from = Math.max(stoppedAt, accounts.state.leg.start);
      this.ledger.timesheet.beginStoppage('wind', nearestMillisecond(from), state.wind);
    } else if (stoppedAt < time) this.noteFault(stoppedAt, RAN_DRY);
    await this.endLeg(stoppedAt);
  }

  private noteFault(since: number, reason: string): void {
    this.ledger.timesheet.beginStoppage('fault', nearestMillisecond(since), reason);
    this.ledger.timesheet.endStoppage('fault', Date.now());
  }

  /** Whoever reduces the data must leave out the time from the end of the last leg, until this. */
  private flagStoppages(until: number): void {
    const { ledger, state } = this;
    const scan = ledger.nextScan?.scan;
    if (!scan || state.accountedTo === 0) return;
    const pieces = ledger.timesheet.stoppagesIn(nearestMillisecond(state.accountedTo), until);
    const flags = pieces.map(({ span: [start, end, cause], reason }) => {
      const [from, to] = [new Date(start).toISOString(), new Date(end).toISOString()];
      return { scan, from, until: to, reason, cause, stoppage: true as const };
    });
    const dishes = ledger.report.dishes.filter(({ status }) => status !== 'REMOVED');
    this.recorder.note(dishes.flatMap(({ dish }) => flags.map((flag) => ({ dish, ...flag }))));
  }

  private giveWay(): never {
    throw ending('TurnLost', `displaced by ${this.state.interventions.displacedBy ?? ''}`);
  }

  private async halt(): Promise<void> {
    if (this.subarray.state.isAtWork) await this.subarray.halt();
  }

  private async endLeg(time: number): Promise<void> {
    await this.recorder.drain();
    if (!this.closeLeg(time)) return;
    this.ledger.enterTime(Date.now());
    saveCheckpoint();
    await this.recorder.save();
  }

  /** False if no leg had begun. */
  private closeLeg(time: number): boolean {
    const { subarray, recorder, state } = this;
    const { accounts } = subarray;
    subarray.rest();
    if (!accounts) return false;
    recorder.note(accounts.close(time, taiNow(), state.programme));
    recorder.noteWatched(accounts.windows[0]?.from ?? Infinity, accounts.state.settledTo);
    state.accountedTo = Math.max(state.accountedTo, accounts.state.settledTo);
    upsertMemo({ scanIds: null });
    showProgress(this.ledger.report);
    return true;
  }

  private async mustWait(): Promise<boolean> {
    const { programme, interventions } = this.state;
    if (interventions.displacedBy !== undefined) this.giveWay();
    if (Date.now() <= (programme.endBy ?? Infinity)) return this.preconditions.once();
    for (const scan of this.ledger.scansLeft) this.ledger.skip(scan, 'there was no time left');
    return true;
  }

  /** Skips the scans that can no longer be made, and waits for a target that is about to rise. */
  private async plan(ready?: LegJob['ready']): Promise<LegPlan> {
    const { ledger, subarray } = this;
    const { scans, lead, constraints, endBy, usesSensor } = this.state.programme;
    const left = ledger.scansLeft.flatMap(({ scan }) =>
      scans.slice(scan - 1, scan).map((each) => ({ ...each, scan })),
    );
    const { dishes, state } = subarray;
    const { measured } = state;
    const job = { scans: left, dishes, lead, measured, constraints, endBy, usesSensor, ready };
    const planned = await localFirst(ready ? 'Fix the timeline' : 'Draft the timeline').planLeg(
      job,
    );
    this.preparing = undefined;
    if (planned.warning) ledger.warn(planned.warning);
    for (const { scan, reason } of planned.skipped) ledger.skip(ledger.scan(scan), reason);
    if (planned.wait)
      await this.preconditions.wait('WAITING', planned.wait.reason, planned.wait.until);
    return planned;
  }

  private async handOverIfDue(): Promise<void> {
    if (!historyIsLong()) return;
    await this.subarray.workflows.catchUp();
    await condition(allHandlersFinished);
    await handOver(null);
  }
}

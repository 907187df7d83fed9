/** Takes a subarray through its scans. It makes the decisions, and the controllers keep the time. */
import {
  allHandlersFinished,
  CancellationScope,
  condition,
  continueAsNew,
  patched,
  upsertMemo,
  workflowInfo,
} from '@temporalio/workflow';
import type { LegJob } from '../../activities/index.js';
import { jsonBytes } from '../../domain/common/text.js';
import { taiNow } from '../../domain/common/time.js';
import { Ledger } from '../../domain/observation/ledger.js';
import { LegLedger, type LegState } from '../../domain/observation/leg-ledger.js';
import type { Outlook } from '../../domain/observation/leg.js';
import type { Programme } from '../../domain/observation/programme.js';
import type { CutShort, ObservationReport, ScanReport } from '../../domain/observation/report.js';
import { fit, MOST_BYTES } from '../../domain/observation/size.js';
import { handedOn, historyIsLong } from '../common/history.js';
import { setKeywords } from '../common/keywords.js';
import { ending } from '../common/outcome.js';
import { localFirst } from '../common/steps.js';
import { unless } from '../common/suspender.js';
import { Recorder, type RecorderState } from '../pointing/recorder.js';
import { isOldObservation, replay, TIMELINE_PATCH } from '../release-0.1/index.js';
import { Controls, type Wishes } from './controls.js';
import {
  conclude,
  cutShortBy,
  freshReport,
  publish,
  showProgress,
  tellCampaign,
} from './reporting.js';
import { Subarray, type SubarrayState } from './subarray.js';
import { Vigil } from './vigil.js';
import { Waiting } from './waiting.js';

interface Carried {
  programme: Programme;
  report: ObservationReport;
  subarray: SubarrayState;
  wishes: Wishes;
  recorder: RecorderState;
  leg?: LegState;
  /** TAI at which the last leg ended. */
  accountedTo: number;
}

export async function Observation(request: unknown, carried?: Carried): Promise<ObservationReport> {
  const earlier = handedOn(carried);
  if (isOldObservation(earlier) || !patched(TIMELINE_PATCH))
    return replay('Observation', request, carried);
  const blank = {
    kind: 'observation' as const,
    ...freshReport(),
    minDishes: 0,
    scans: [],
    dishes: [],
  };
  const ledger = new Ledger(earlier?.report ?? blank);
  publish(() => ledger.report, 'Progress by scan and by dish');

  let experiment: Experiment | undefined;
  let cutShort: CutShort | undefined;
  try {
    experiment = earlier ? new Experiment(earlier, ledger) : await admit(request, ledger);
    await experiment.run();
  } catch (error) {
    cutShort = cutShortBy(error);
  }
  await CancellationScope.nonCancellable(async () => {
    await experiment?.finish();
    ledger.close(cutShort);
    fit(ledger.report, MOST_BYTES);
    await tellCampaign(ledger.report);
  });
  return conclude(ledger.report);
}

async function admit(request: unknown, ledger: Ledger): Promise<Experiment> {
  const submittedAt = workflowInfo().startTime.getTime();
  const programme = await localFirst('Check the plan').admitObservation(request, submittedAt);
  const { scans, tunings, dishes, lead, constraints, endBy, startAt, campaign } = programme;
  ledger.open(programme, ({ tuning }) => tunings[tuning]?.band ?? '');
  setKeywords({ Observation: ledger.report.id, Campaign: campaign?.id });
  const { warnings, starts } = await localFirst('Rehearse').rehearseProgramme(
    { scans, dishes, lead, constraints, endBy, warnings: programme.warnings },
    Math.max(Date.now(), startAt),
  );
  for (const warning of warnings) ledger.warn(warning);
  for (const scan of ledger.report.scans) scan.plannedStart = starts[scan.scan - 1];

  const subarray = { members: [], leavers: {}, leg: 0, isAtWork: false, isBooked: false };
  const rest = { wishes: { paused: false }, recorder: { unsaved: [] }, accountedTo: 0 };
  const experiment = new Experiment(
    { programme, report: ledger.report, subarray, ...rest },
    ledger,
  );
  for (const dish of dishes)
    experiment.subarray.add(dish, Math.max(submittedAt, startAt), campaign?.since ?? submittedAt);
  return experiment;
}

class Experiment {
  readonly subarray: Subarray;
  private readonly controls: Controls;
  private readonly waiting: Waiting;
  private readonly recorder: Recorder;
  /** The scan that the dishes are being sent to. */
  private preparing?: ScanReport;

  constructor(
    private readonly state: Carried,
    private readonly ledger: Ledger,
  ) {
    const { programme, wishes } = state;
    const subarray = (this.subarray = new Subarray(programme, ledger, state.subarray));
    subarray.accounts = state.leg && new LegLedger(state.leg, ledger);
    this.controls = new Controls(wishes, programme, ledger, subarray);
    this.waiting = new Waiting(programme, wishes, ledger, subarray);
    this.recorder = new Recorder(
      state.recorder,
      {
        see: (sightings) => subarray.accounts?.see(sightings),
        warn: (warning) => ledger.warn(warning),
      },
      programme.queues,
    );
  }

  async run(): Promise<void> {
    const { ledger, subarray } = this;
    await subarray.resume();
    while (subarray.accounts ?? ledger.nextScan) {
      await this.handOverIfDue();
      if (!subarray.accounts && (await this.mustWait())) continue;
      const isMade = await unless(
        () => this.isSuspended,
        async () => {
          const accounts = subarray.accounts ?? (await this.beginLeg());
          if (accounts) await this.seeThrough(accounts);
        },
      );
      if (!isMade) await this.suspend();
    }
  }

  /** Every dish goes to the end mode, however the observation ended. */
  async finish(): Promise<void> {
    const endedAt = taiNow();
    this.controls.close();
    await condition(allHandlersFinished);
    if (this.state.subarray.isBooked) await this.subarray.disband();
    await this.endLeg(endedAt);
    await this.recorder.save(true);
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
    this.waiting.show('RUNNING', null);
    await subarray.prepare(first);

    const { leg } = await this.plan({ at: first.path, planningSeconds: draft.planningSeconds });
    if (!leg || ledger.nextScan !== scan) return void (await this.halt());
    const accounts = LegLedger.open(leg, state.accountedTo, taiNow(), state.programme, ledger);
    const count = subarray.in('ON_SOURCE').length;
    ledger.announce(scan, 'TRACKING', ` from ${scan.start ?? ''}, with ${count} dishes on source`);
    await subarray.follow(accounts);
    await subarray.welcome();
    return accounts;
  }

  private async seeThrough(accounts: LegLedger): Promise<void> {
    const { state, ledger, subarray, recorder } = this;
    const vigil = new Vigil(accounts, state.programme, ledger, subarray, recorder);
    let endedAt: number | undefined;
    while ((endedAt = await vigil.keep()) === undefined) await this.handOverIfDue();
    // Unless the leg was made whole, the dishes' tables go on beyond this point.
    if (endedAt < accounts.wholeEnd) await this.halt();
    await this.endLeg(endedAt);
  }

  /** A pause, an urgent observation, the wind, too few dishes, or a skip of the scan at hand. */
  private get isSuspended(): boolean {
    const { wishes } = this.state;
    const { subarray, ledger } = this;
    const atHand = subarray.accounts?.windows.map(({ scan }) => ledger.scan(scan)) ?? [
      this.preparing,
    ];
    return (
      wishes.paused ||
      wishes.displacedBy !== undefined ||
      subarray.state.wind !== undefined ||
      subarray.lacksQuorum ||
      atHand.some((scan) => scan?.status === 'SKIPPED')
    );
  }

  /** Stops the dishes, and leaves the rest of the scan to be made later. */
  private async suspend(): Promise<void> {
    const { subarray, ledger, preparing } = this;
    const time = taiNow();
    const isForWind = subarray.state.wind !== undefined;
    if (subarray.lacksQuorum && !isForWind) throw subarray.quorumFailure;
    if (this.state.wishes.displacedBy !== undefined) return this.giveWay();
    if (preparing?.status === 'PREPARING') ledger.announce(preparing, 'INTERRUPTED');
    this.preparing = undefined;
    await Promise.all([this.halt(), this.recorder.drain()]);
    await this.endLeg(isForWind ? (subarray.accounts?.lastOnSource(time) ?? time) : time);
  }

  private giveWay(): never {
    throw ending('TurnLost', `displaced by ${this.state.wishes.displacedBy ?? ''}`);
  }

  private async halt(): Promise<void> {
    if (this.subarray.state.isAtWork) await this.subarray.halt();
  }

  private async endLeg(time: number): Promise<void> {
    const { subarray, recorder, state } = this;
    await recorder.drain();
    const { accounts } = subarray;
    subarray.rest();
    if (!accounts) return;
    recorder.note(accounts.close(time, taiNow(), state.programme));
    state.accountedTo = accounts.state.settledTo;
    upsertMemo({ scanIds: null });
    showProgress(this.ledger.report);
    await recorder.save();
  }

  private async mustWait(): Promise<boolean> {
    const { programme, wishes } = this.state;
    if (wishes.displacedBy !== undefined) this.giveWay();
    if (Date.now() <= (programme.endBy ?? Infinity)) return this.waiting.once();
    for (const scan of this.ledger.scansLeft) this.ledger.skip(scan, 'there was no time left');
    return true;
  }

  /** Skips the scans that can no longer be made, and waits for a target that is about to rise. */
  private async plan(ready?: LegJob['ready']): Promise<Outlook> {
    const { ledger, subarray } = this;
    const { scans, lead, constraints, endBy } = this.state.programme;
    const left = ledger.scansLeft.flatMap(({ scan }) =>
      scans.slice(scan - 1, scan).map((each) => ({ ...each, scan })),
    );
    const job = { scans: left, dishes: subarray.dishes, lead, constraints, endBy, ready };
    const outlook = await localFirst(ready ? 'Fix the timeline' : 'Draft the timeline').planLeg(
      job,
    );
    this.preparing = undefined;
    for (const { scan, reason } of outlook.skipped) ledger.skip(ledger.scan(scan), reason);
    if (outlook.wait) await this.waiting.wait('WAITING', outlook.wait.reason, outlook.wait.until);
    return outlook;
  }

  private async handOverIfDue(): Promise<void> {
    if (!historyIsLong()) return;
    await condition(allHandlersFinished);
    const carried = { ...this.state, leg: this.subarray.accounts?.state };
    fit(carried.report, MOST_BYTES - jsonBytes({ ...carried, report: null }));
    await continueAsNew<typeof Observation>(null, carried);
  }
}

/**
 * One dish's part in an observation. It holds the dish, obeys orders, and ends at its first trouble.
 * From each time that the dish is ready until its next order, it leaves the dish to batches.
 */
import { CancellationScope, condition, isCancellation, workflowInfo } from '@temporalio/workflow';
import { freshObservationDish } from '../../domain/checkpoint/beginnings.js';
import type { ObservationDishState } from '../../domain/checkpoint/states.js';
import { readBatchRecord, readDishTerms, readOrder } from '../../domain/contract/messages.js';
import { describeHold } from '../../domain/dish/holds.js';
import type { BatchRecord } from '../../domain/observation/batch.js';
import { brief } from '../../domain/observation/report.js';
import {
  AT_REST,
  FINISH,
  overrules,
  reservationOf,
  type News,
  type Order,
  type Retune,
} from '../../domain/observation/orders.js';
import type { TrackRecord } from '../../domain/track/track-record.js';
import { CommandLog } from '../command/log.js';
import { Executor } from '../command/executor.js';
import {
  handOver,
  historyIsLong,
  isResumed,
  keepCheckpoints,
  onSignal,
  restore,
  saveCheckpoint,
  submitted,
} from '../common/checkpoint.js';
import { endedBy, ending, outcomeOf } from '../common/outcome.js';
import { localFirst } from '../common/steps.js';
import { unless } from '../common/suspender.js';
import { Tracker } from '../track/tracker.js';
import { Turn } from '../dish/turn.js';

const AFTER_TROUBLE_SECONDS = 20;

export async function ObservationDish(
  request: unknown,
  checkpoint?: unknown,
): Promise<TrackRecord> {
  const state = (await restore<ObservationDishState>(checkpoint)) ?? freshState(request);
  return (await new ObservingDish(state).run()) ?? handOver(null);
}

function freshState(request: unknown): ObservationDishState {
  const given = readDishTerms(request);
  if (!given) throw ending('InputError', 'Only an Observation can start an ObservationDish');
  return freshObservationDish(submitted(), given);
}

class ObservingDish {
  private readonly log: CommandLog<TrackRecord>;
  private readonly turn: Turn;
  private readonly executor: Executor;
  private readonly tracker: Tracker;
  private readonly terms: ObservationDishState['terms'];
  private readonly progress: ObservationDishState['progress'];
  private told = '';

  constructor({ terms, progress, record, turn, following }: ObservationDishState) {
    const { taken, patience, lead, loadAhead } = terms;
    this.terms = terms;
    this.progress = progress;
    this.log = new CommandLog(terms, record);
    const about = { reserves: reservationOf(terms), submittedAt: taken?.at };
    this.turn = new Turn(this.log, about, turn);
    this.turn.looksEvery(terms.lookEvery);
    this.executor = new Executor(this.turn, this.log);
    this.tracker = new Tracker(this.turn, this.log, this.executor, following);
    this.tracker.options = { patience, lead, loadAhead };
    if (taken && !record.startedAt) {
      this.log.started();
      this.record({ ...taken, steps: taken.steps.splice(0) });
    }
    onSignal('order', 'From the observation: what to do now', (message) =>
      this.take(readOrder(message)),
    );
    onSignal('look', 'From the observation: something needs a closer look', () =>
      this.tracker.lookSoon(),
    );
    onSignal('batched', 'From the observation: what batches have done', (message) =>
      this.record(readBatchRecord(message)),
    );
    keepCheckpoints('small', (): ObservationDishState => ({
      terms,
      progress,
      record,
      turn: this.turn.state,
      following: this.tracker.following,
    }));
  }

  /** Undefined when the workflow should continue as new. */
  async run(): Promise<TrackRecord | undefined> {
    const { turn, log } = this;
    try {
      const finished = await turn.whileHeld(async () => {
        const { dish, patience } = this.terms;
        // It may have lost the dish since its last run, or since a batch took it.
        if (isResumed() || (turn.dish && !turn.timeLimit)) await turn.wait(dish, { patience });
        else if (!turn.dish) await this.waitForDish();
        if (!(await this.obeyOrders())) return false;
        if (!this.isReleased) await this.goToEndMode(false);
        return true;
      });
      if (!finished) return undefined;
      if (this.isReleased) return log.completed();
      await turn.finish(AT_REST);
    } catch (error) {
      if (turn.outcome?.status !== 'COMPLETED')
        throw await CancellationScope.nonCancellable(() => this.dropOut(error));
    }
    await this.tell({ state: 'left' });
    return log.completed();
  }

  private get isReleased(): boolean {
    return !!this.progress.order.handover?.isReleased;
  }

  private take(order?: Order): void {
    const { progress } = this;
    const last = progress.order;
    if (order && overrules(order, last)) {
      this.takeBack(order);
      Object.assign(progress, { order, isCarriedOut: false });
    } else if (order?.kind === 'follow' && last.kind === 'follow' && order.leg === last.leg) {
      // The table goes on, so nothing that is under way is cancelled.
      if ((order.retune?.scan ?? 0) > (last.retune?.scan ?? 0)) last.retune = order.retune;
      this.tracker.lookSoon();
    }
  }

  /** Unless the observation vouches for its batches, a call of theirs may be on its way. */
  private takeBack(order?: Order): void {
    const { progress, turn, tracker } = this;
    if (!progress.isBatched) return;
    const { inDoubt, following, isReleased, ...record } = order?.handover ?? { inDoubt: true };
    Object.assign(progress, { isBatched: false, tunedTo: '', tunedFor: 0 });
    if (order?.kind === 'follow') progress.leg = order.leg;
    turn.hasSetMoving = !isReleased;
    turn.inDoubt ||= !!inDoubt;
    turn.structure = { ...turn.structure, atRest: false };
    if (following && order?.kind === 'follow')
      tracker.following = { ...following, path: order.path };
    this.record(record);
  }

  private record({ steps = [], progress }: Partial<BatchRecord> = {}): void {
    for (const step of steps) this.log.add(step);
    Object.assign(this.log.record, progress);
  }

  /** Neither a stow that cannot get through nor a long queue may outlast the observation. */
  private async waitForDish(): Promise<void> {
    const { dish, patience } = this.terms;
    const isOver = (): boolean => this.progress.order.kind === 'finish';
    if (!(await unless(isOver, () => this.turn.wait(dish, { patience }))))
      throw ending('DeviceRefusal', 'the dish was still busy when the observation ended');
  }

  /** True once the order is to finish; false when the workflow should first continue as new. */
  private async obeyOrders(): Promise<boolean> {
    const { progress } = this;
    for (;;) {
      const { order } = progress;
      const isOverruled = (): boolean => progress.order !== order;
      // A batch that was lost may have released the dish, and another workflow have it by now.
      if (order.kind === 'finish' && order.handover?.inDoubt) await this.turn.confirm();
      if (order.kind !== 'follow' && !progress.isCarriedOut) await this.stopShort();
      if (order.kind === 'finish') return true;
      if (historyIsLong()) return false;
      if (progress.isCarriedOut) await condition(() => isOverruled() || historyIsLong());
      else await unless(isOverruled, () => this.carryOut(order));
    }
  }

  private async carryOut(order: Order): Promise<void> {
    const { progress, tracker, log } = this;
    if (order.kind === 'prepare') {
      const { tuning, aim, label, leg, offsets } = order;
      const settings = JSON.stringify(tuning.receiver);
      Object.assign(progress, { leg, tunedFor: 0 });
      tracker.following = undefined;
      log.say(label);
      this.turn.allowTime();
      const retune = settings !== progress.tunedTo;
      // If this is cut short, the receivers may have either these settings or the last.
      if (retune) progress.tunedTo = '';
      const setOutAt = Date.now();
      await tracker.approach({ to: { path: aim }, tuning, retune, offsets });
      progress.tunedTo = settings;
      this.turn.hasSetMoving = false;
      if (progress.order !== order) return;
      // Resumed from any earlier checkpoint, it would command the dish beside the batches.
      Object.assign(progress, { isBatched: true, isCarriedOut: true });
      saveCheckpoint();
      const sessionId = this.turn.structure.sessionId ?? undefined;
      await this.tell({ state: 'ready', sessionId, slewed: log.slewSince(setOutAt) });
    } else if (order.kind === 'follow') {
      if (!tracker.following) {
        log.say(order.label);
        tracker.begin(order.path);
      }
      const tell = (): Promise<void> => this.tell({ state: 'following' });
      if (!(await tracker.follow(tell, () => this.retune(order.retune)))) return;
    } else await this.tell({ state: 'halted' });
    progress.isCarriedOut = progress.order === order;
  }

  private async retune(retune?: Retune): Promise<void> {
    const { progress, tracker } = this;
    if (!retune || retune.scan === progress.tunedFor) return;
    progress.tunedTo = '';
    if (!(await tracker.retune(retune.tuning))) return;
    progress.tunedFor = retune.scan;
    await this.tell({ state: 'tuned', scan: retune.scan });
  }

  /** Ends the motion of an earlier order. */
  private async stopShort(): Promise<void> {
    const { turn, tracker, progress } = this;
    const { following } = tracker;
    if (!turn.hasSetMoving) return;
    const last = following && 'scans' in following.path ? following.path.scans.at(-1) : undefined;
    const runOutMs = 1000 * ((following?.path.end ?? 0) - (last?.end ?? 0));
    // After its last scan a dish comes to rest by itself, and what comes next begins with a Stop.
    const isRunningOut = !!following && Date.now() >= following.dueAt - runOutMs;
    if (isRunningOut && !turn.inDoubt && progress.order.kind !== 'halt') return;
    await tracker.lastLook();
    await turn.stopAxes();
    if (turn.alarm) throw ending('DeviceRefusal', turn.alarm);
  }

  private async goToEndMode(afterTrouble: boolean): Promise<void> {
    const { turn, terms } = this;
    const job = {
      dish: turn.dish,
      memory: turn.memory,
      session: turn.structure,
      deadline: Date.now() + AFTER_TROUBLE_SECONDS * 1000,
    };
    const plan = await localFirst('Plan the ending').planEnding(job, terms.endMode, afterTrouble);
    turn.allowTime(Date.now(), afterTrouble ? AFTER_TROUBLE_SECONDS : undefined);
    await this.executor.carryOutWhole(plan, `End in ${terms.endMode}`);
  }

  private async dropOut(error: unknown): Promise<Error> {
    const { turn, log, tracker } = this;
    const cutAt = Date.now();
    this.takeBack();
    let told: Promise<void> | undefined;
    const leave = (reason: string): Promise<void> => {
      tracker.abandon(brief(reason), cutAt);
      // The person's leaving does not bring the dish back, so the report says what does.
      const beginsHold = endedBy(error, 'PersonAtDish') && !turn.interruption;
      return this.tell({
        state: 'left',
        cause: this.causeOf(error),
        lostTo: turn.lostTo(error),
        reason: beginsHold ? describeHold('local', { since: cutAt, reason }) : reason,
      });
    };
    const outcome = await turn.end(error, AT_REST, {
      // The others need not wait while this one is put away.
      before: () => (told ??= leave(outcomeOf(error).reason)),
      after: async () => {
        if (!log.record.startedAt || endedBy(error, 'WindHold')) return;
        await this.goToEndMode(true).catch((failure: unknown) =>
          log.say(`${this.terms.endMode} was not reached: ${outcomeOf(failure).reason}`),
        );
      },
    });
    await (told ?? leave(outcome.reason));
    return log.ended(outcome);
  }

  /** After a fault the dish is asked again at the next scan, and its holds then say whether it may move. */
  private causeOf(error: unknown): News['cause'] {
    const by = this.turn.interruption?.by;
    if (by === 'wind' || endedBy(error, 'WindHold')) return 'wind';
    if (by === 'maintenance' || by === 'local') return 'fault';
    return by || isCancellation(error) || endedBy(error, 'TurnLost', 'DishStowed')
      ? 'person'
      : 'fault';
  }

  private async tell(
    word: Pick<News, 'state' | 'cause' | 'lostTo' | 'reason' | 'sessionId' | 'scan' | 'slewed'>,
  ): Promise<void> {
    const { dish, observation } = this.terms;
    const { intervals = [], offsets } = this.tracker.following ?? {};
    const { ignoreSpf, ignoreSpfrx } = this.turn.memory.settings;
    const { leg } = word.state === 'halted' ? this.progress.order : this.progress;
    const from = workflowInfo().workflowId;
    const news: News = {
      ...word,
      dish,
      from,
      leg,
      intervals,
      offsets,
      ignored: { ignoreSpf, ignoreSpfrx },
    };
    const text = JSON.stringify(news);
    if (text === this.told || (word.state === 'following' && intervals.length === 0)) return;
    this.told = text;
    const isHeard = await CancellationScope.nonCancellable(() =>
      localFirst(`Tell the observation: ${word.state}`).tellObservation(observation, news),
    );
    if (!isHeard) this.take(FINISH);
  }
}

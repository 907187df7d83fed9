/** One dish's part in an observation. It holds the dish, obeys orders, and ends at its first trouble. */
import {
  CancellationScope,
  condition,
  continueAsNew,
  defineSignal,
  getExternalWorkflowHandle,
  isCancellation,
  patched,
  setHandler,
  sleep,
  workflowInfo,
} from '@temporalio/workflow';
import { readDishTerms, readOrder } from '../../domain/contract/messages.js';
import type { DishTerms, News, Order, Scan } from '../../domain/observation/orders.js';
import { resultOf } from '../../domain/track/tally.js';
import type { TrackRecord } from '../../domain/track/track-record.js';
import { CommandLog } from '../command/log.js';
import { Executor } from '../command/executor.js';
import { handedOn, historyIsLong } from '../common/history.js';
import { endedBy, ending, outcomeOf } from '../common/outcome.js';
import { localFirst } from '../common/steps.js';
import { HOLDS_PATCH, replay } from '../release-0.1/index.js';
import { Tracker, type Following } from '../track/tracker.js';
import { Turn, type TurnState } from '../dish/turn.js';

interface Progress {
  order: Order;
  /** The order being worked on, and the last step that was finished. */
  current?: Order;
  served: number;
  /** The receiver settings in force, as JSON. */
  tunedTo?: string;
}

interface Carried {
  progress: Progress;
  record: TrackRecord;
  turn: TurnState;
  following?: Following;
}

const AT_REST = { scanId: null, table: null, trackWanted: false };
const AFTER_TROUBLE_SECONDS = 20;

export async function ObservationDish(request: unknown, carried?: Carried): Promise<TrackRecord> {
  if (!patched(HOLDS_PATCH)) return replay('ObservationDish', request, carried);
  const terms = readDishTerms(request);
  if (!terms) throw ending('InputError', 'Only an Observation can start an ObservationDish');
  const dish = new ObservingDish(terms, handedOn(carried));
  return (await dish.run()) ?? continueAsNew<typeof ObservationDish>(request, dish.carried);
}

class ObservingDish {
  private readonly log: CommandLog<TrackRecord>;
  private readonly turn: Turn;
  private readonly executor: Executor;
  private readonly tracker: Tracker;
  private readonly progress: Progress;
  private work?: CancellationScope;
  private waiting?: CancellationScope;

  constructor(
    private readonly terms: DishTerms,
    earlier?: Carried,
  ) {
    const { observation: holder, since, stowedSince, order, lookEvery, patience, lead } = terms;
    this.progress = earlier?.progress ?? { order, served: 0 };
    this.log = new CommandLog(terms, earlier?.record);
    this.turn = new Turn(
      this.log,
      { reserves: { kind: 'observation', holder, orderedAt: stowedSince, wantedFrom: since } },
      earlier?.turn,
    );
    this.turn.wakesEvery(lookEvery);
    this.executor = new Executor(this.turn, this.log);
    this.tracker = new Tracker(this.turn, this.log, this.executor, earlier?.following);
    this.tracker.options = { lookEvery, patience, lead };
    setHandler(defineSignal<[unknown]>('order'), (message) => this.obey(readOrder(message)), {
      description: 'From the observation: what to do now',
    });
  }

  get carried(): Carried {
    return {
      progress: this.progress,
      record: this.log.record,
      turn: this.turn.state,
      following: this.tracker.following,
    };
  }

  /** Undefined when the workflow should continue as new. */
  async run(): Promise<TrackRecord | undefined> {
    const { turn, log } = this;
    const watch = new CancellationScope();
    void watch.run(() => this.watchObservation()).catch(outcomeOf);
    try {
      const finished = await turn.whileHeld(async () => {
        if (!turn.dish) await this.waitForDish();
        if (!(await this.serve())) return false;
        await this.goToEndMode(false);
        return true;
      });
      if (!finished) return undefined;
      await turn.finish(AT_REST);
      await this.tell({ state: 'left' });
      return log.completed();
    } catch (error) {
      throw await CancellationScope.nonCancellable(() => this.dropOut(error));
    } finally {
      watch.cancel();
    }
  }

  private obey(order?: Order): void {
    const { step, start } = this.progress.order;
    if (!order || order.step < step || (order.step === step && start !== undefined)) return;
    this.progress.order = order;
    if (order.step > step) this.work?.cancel();
    if (order.finish) this.waiting?.cancel();
  }

  /** Neither a stow that cannot get through nor a long queue may outlast the observation. */
  private async waitForDish(): Promise<void> {
    const { dish, patience } = this.terms;
    this.waiting = new CancellationScope();
    await this.waiting
      .run(() => this.turn.wait(dish, { patience }))
      .catch((error: unknown) => {
        const isOver = isCancellation(error) && !CancellationScope.current().consideredCancelled;
        throw isOver
          ? ending('DeviceRefusal', 'the dish was still busy when the observation ended')
          : error;
      });
  }

  /** An observation that is terminated sends no last order. */
  private async watchObservation(): Promise<void> {
    do
      await sleep(Math.max(5, 3 * (this.terms.lookEvery ?? 0)) * 1000, {
        summary: 'Check on the observation',
      });
    while (
      (await localFirst('Is the observation running?').findEnded([this.terms.observation]))
        .length === 0
    );
    this.obey({ step: this.progress.order.step + 1, finish: true });
  }

  private async serve(): Promise<boolean> {
    const { progress } = this;
    const isDue = (): boolean =>
      progress.order.scan !== undefined && progress.order.step > progress.served;
    for (;;) {
      progress.current ??= isDue() ? progress.order : undefined;
      if (progress.current?.scan) {
        if (!(await this.makeScan(progress.current.step, progress.current.scan))) return false;
      } else if (progress.order.finish) return true;
      else if (historyIsLong()) return false;
      else await condition(() => isDue() || progress.order.finish === true || historyIsLong());
    }
  }

  /** Until it ends, or a later order replaces it. */
  private async makeScan(step: number, scan: Scan): Promise<boolean> {
    const { progress, tracker } = this;
    const work = (this.work = new CancellationScope());
    try {
      const going = work.run(() => this.track(scan));
      if (progress.order.step > step) work.cancel();
      if (!(await going)) return false;
    } catch (error) {
      if (!isCancellation(error) || CancellationScope.current().consideredCancelled) throw error;
      await tracker.lastLook();
      if (this.turn.hasSetMoving) await this.turn.stopAxes();
      if (this.turn.alarm) throw ending('DeviceRefusal', this.turn.alarm);
    }
    await Promise.all([this.tell({ state: 'scanned' }), this.turn.amend({ scanId: null })]);
    Object.assign(progress, { current: undefined, served: step });
    tracker.following = undefined;
    return true;
  }

  private async track({ name, course, tuning, scanId = '' }: Scan): Promise<boolean> {
    const { progress, tracker } = this;
    if (tracker.following) return tracker.follow();
    this.log.say(`Scan ${scanId}: ${name}`);
    const settings = JSON.stringify(tuning.receiver);
    const start = 'table' in course ? course.fixedStart : undefined;
    this.turn.allowTime();
    await tracker.approach({ course, tuning, start, retune: settings !== progress.tunedTo });
    progress.tunedTo = settings;
    await this.tell({ state: 'on-source' });
    await condition(() => progress.order.start !== undefined);
    await tracker.begin(course, progress.order.start);
    const [finished] = await Promise.all([tracker.follow(), this.turn.amend({ scanId })]);
    return finished;
  }

  private async goToEndMode(afterTrouble: boolean): Promise<void> {
    const { turn, terms } = this;
    const job = {
      dish: turn.dish,
      memory: turn.memory,
      deadline: Date.now() + AFTER_TROUBLE_SECONDS * 1000,
    };
    const plan = await localFirst('Plan the ending').planEnding(job, terms.endMode, afterTrouble);
    turn.allowTime(Date.now(), afterTrouble ? AFTER_TROUBLE_SECONDS : undefined);
    await this.executor.carryOutWhole(plan, `End in ${terms.endMode}`);
  }

  private async dropOut(error: unknown): Promise<Error> {
    const { turn, log, tracker } = this;
    let told: Promise<void> | undefined;
    const tell = (reason: string): Promise<void> =>
      (told ??= this.tell({ state: 'left', cause: this.causeOf(error), reason }));
    const outcome = await turn.end(error, AT_REST, {
      // The others need not wait while this one is put away.
      before: () => tell(outcomeOf(error).reason),
      after: async () => {
        if (!log.record.startedAt || endedBy(error, 'WindHold')) return;
        await this.goToEndMode(true).catch((failure: unknown) =>
          log.say(`${this.terms.endMode} was not reached: ${outcomeOf(failure).reason}`),
        );
      },
    });
    await tell(outcome.reason);
    tracker.abandon(outcome.reason);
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

  private async tell(news: Pick<News, 'state' | 'cause' | 'reason'>): Promise<void> {
    const { dish, observation } = this.terms;
    const { current, order } = this.progress;
    const tally = this.tracker.following?.tally;
    const message: News = {
      ...news,
      dish,
      from: workflowInfo().workflowId,
      step: (current ?? order).step,
      result: tally && resultOf(tally),
    };
    // It fails only if the observation has ended, which the watch will find.
    await CancellationScope.nonCancellable(() =>
      getExternalWorkflowHandle(observation).signal('news', message),
    ).catch(() => undefined);
  }
}

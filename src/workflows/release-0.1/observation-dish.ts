/** One dish's part in an observation. It holds the dish, obeys orders, and ends at its first trouble. */
import {
  CancellationScope,
  condition,
  continueAsNew,
  defineSignal,
  getExternalWorkflowHandle,
  isCancellation,
  setHandler,
  sleep,
  workflowInfo,
} from '@temporalio/workflow';
import { isForWind } from '../../domain/release-0.1/arbiter.js';
import { readDishTerms, readOrder } from '../../domain/release-0.1/messages.js';
import type { DishTerms, News, Order, Scan } from '../../domain/release-0.1/orders.js';
import { resultOf } from '../../domain/release-0.1/tally.js';
import type { TrackRecord } from '../../domain/track/track-record.js';
import { CommandLog } from '../command/log.js';
import { Executor } from './executor.js';
import { handedOn, historyIsLong } from '../common/history.js';
import { endedBy, ending, outcomeOf } from '../common/outcome.js';
import { localFirst } from '../common/steps.js';
import { Tracker, type Following } from './tracker.js';
import { Turn, type TurnState } from './turn.js';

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
  const terms = readDishTerms(request);
  if (!terms) throw ending('InputError', 'Only an Observation can start an ObservationDish');
  const part = new Part(terms, handedOn(carried));
  return (await part.play()) ?? continueAsNew<typeof ObservationDish>(request, part.carried);
}

class Part {
  private readonly log: CommandLog<TrackRecord>;
  private readonly turn: Turn;
  private readonly executor: Executor;
  private readonly tracker: Tracker;
  private readonly progress: Progress;
  private work?: CancellationScope;

  constructor(
    private readonly terms: DishTerms,
    earlier?: Carried,
  ) {
    const { observation: holder, since, stowedSince, order, lookEvery, patience, lead } = terms;
    this.progress = earlier?.progress ?? { order, served: 0 };
    this.log = new CommandLog(terms, earlier?.record);
    this.turn = new Turn({ kind: 'observation', holder, since, stowedSince }, earlier?.turn);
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
  async play(): Promise<TrackRecord | undefined> {
    const { turn, log, terms } = this;
    const watch = new CancellationScope();
    void watch.run(() => this.watchObservation()).catch(outcomeOf);
    try {
      const finished = await turn.whileHeld(async () => {
        if (!turn.dish) await turn.wait(terms.dish, { onQueued: (ahead) => log.queued(ahead) });
        if (!(await this.serve())) return false;
        await this.goToEndMode(false);
        return true;
      });
      if (!finished) return undefined;
      await turn.release({ changes: AT_REST });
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
      await this.executor.halt();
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
    await this.executor.carryOutAsOne(plan, `End in ${terms.endMode}`);
  }

  private async dropOut(error: unknown): Promise<Error> {
    const { turn, log } = this;
    const lost = endedBy(error, 'TurnLost', 'DishStowed');
    const letGo = () => turn.release({ changes: AT_REST, dish: this.terms.dish }).catch(outcomeOf);
    // The dish can be seen to stow before the arbiter's word of why has come, so ask first.
    const outcome = (lost ? await letGo() : undefined) ?? outcomeOf(error);
    const byWind = endedBy(error, 'WindHold') || isForWind(turn.interruption);
    const cause = byWind ? 'wind' : lost || isCancellation(error) ? 'person' : 'fault';
    await this.tell({ state: 'left', cause, reason: outcome.reason });
    this.tracker.abandon(outcome.reason);
    if (cause !== 'wind' && !lost && log.record.startedAt) {
      await this.executor.halt();
      await this.goToEndMode(true).catch((failure: unknown) =>
        log.say(`${this.terms.endMode} was not reached: ${outcomeOf(failure).reason}`),
      );
    }
    await letGo();
    return log.ended(outcome);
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

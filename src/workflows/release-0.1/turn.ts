import {
  CancellationScope,
  condition,
  defineSignal,
  isCancellation,
  setHandler,
  workflowInfo,
} from '@temporalio/workflow';
import type { SliceJob, TurnJob, TurnTicket } from '../../activities/release-0.1/index.js';
import type { ClaimAnswer, Release, Ticket } from '../../domain/release-0.1/arbiter.js';
import type { Outcome } from '../../domain/command/record.js';
import type { Interruption } from '../../domain/contract/names.js';
import {
  amended,
  FRESH_MEMORY,
  type DishMemory,
  type MemoryChanges,
} from '../../domain/dish/memory.js';
import { readInterruption } from '../../domain/contract/messages.js';
import { endedBy, ending } from '../common/outcome.js';
import { sending, localFirst } from '../common/steps.js';

/** The arbiter calls us when it is our turn. This is for when it has been terminated. */
const ASK_AGAIN_AFTER = '20s';

/** What a workflow hands to its next run. */
export type TurnState = Pick<
  Turn,
  'ticket' | 'dish' | 'memory' | 'structure' | 'deadline' | 'interruption' | 'timeLimit'
>;

type Parting = Pick<Release, 'changes' | 'outcome'> & { dish?: string };

/** A workflow's hold on a dish: waiting for it, what it knows meanwhile, and giving it back. */
export class Turn {
  readonly ticket: TurnTicket;
  readonly isStow: boolean;
  dish = '';
  memory: DishMemory = FRESH_MEMORY;
  structure: SliceJob['structure'] = { sessionId: null, stowed: false };
  stowWasKnown = false;
  /** Unix milliseconds. */
  deadline = 0;
  /** Seconds. */
  timeLimit = 0;
  /** A call to the structure may still be on its way. */
  inDoubt = false;
  interruption?: Interruption;
  /** How it ended on a worker that gave the dish back, and was lost before it told Temporal. */
  earlierOutcome?: Outcome;

  private seen?: 'as-expected' | 'surprise';
  private released = false;
  private called = false;
  private scope?: CancellationScope;

  constructor(reserves?: Ticket['reserves'], carried?: TurnState) {
    const { workflowId, workflowType, startTime } = workflowInfo();
    this.ticket = {
      id: workflowId,
      command: workflowType,
      submittedAt: startTime.getTime(),
      reserves,
    };
    this.isStow = workflowType === 'SetStowMode';
    Object.assign(this, carried);
    setHandler(defineSignal('turn'), () => void (this.called = true), {
      description: "From the dish's arbiter: ask again",
    });
    setHandler(
      defineSignal<[unknown]>('interrupt'),
      (message) => {
        this.interruption ??= readInterruption(message);
        if (this.interruption) this.scope?.cancel();
      },
      { description: "From the dish's arbiter: a Stow or an Abort has taken the dish" },
    );
  }

  get state(): TurnState {
    const { ticket, dish, memory, structure, deadline, interruption, timeLimit } = this;
    return { ticket, dish, memory, structure, deadline, interruption, timeLimit };
  }

  /** Starts the time limit afresh, for the next piece of a long job. */
  allowTime(from = Date.now(), seconds = this.timeLimit): void {
    this.deadline = from + seconds * 1000;
  }

  /** Awaits a step that calls the structure. If it is cut short, its call may still be on its way. */
  async calling<Result>(step: Promise<Result>): Promise<Result> {
    try {
      return await step;
    } catch (error) {
      this.inDoubt ||= isCancellation(error) || endedBy(error, 'DeadlinePassed');
      throw error;
    }
  }

  amend(changes: MemoryChanges): Promise<void> {
    return localFirst('Keep the changes').amendDish(this.dish, this.ticket.id, changes);
  }

  get job(): TurnJob {
    const { dish, isStow, ticket, deadline } = this;
    return { dish, holder: isStow ? null : ticket.id, deadline: isStow ? null : deadline };
  }

  /** Runs `work` until it ends, or until the arbiter takes the dish away. */
  async whileHeld<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      if (this.interruption) throw ending('TurnLost', this.interruption.reason);
      this.scope = new CancellationScope();
      return await this.scope.run(work);
    } catch (error) {
      if (endedBy(error, 'DishStowed')) this.sawStow(true, false);
      const overtaken =
        isCancellation(error) || endedBy(error, 'DishStowed', 'DeviceRefusal', 'PersonAtDish');
      throw this.interruption && overtaken ? ending('TurnLost', this.interruption.reason) : error;
    }
  }

  /** Waits in line, starting from the arbiter's first answer if there is one. */
  async wait(
    dish: string,
    options: { first?: ClaimAnswer; timeLimit?: number; onQueued?: (ahead: number) => void },
  ): Promise<void> {
    this.dish = dish;
    let answer = options.first ?? (await this.ask());
    while (answer.verdict === 'queued') {
      options.onQueued?.(answer.ahead);
      await condition(() => this.called, ASK_AGAIN_AFTER, { summary: `Wait for ${dish}` });
      this.called = false;
      answer = await this.ask();
    }
    if (answer.verdict === 'interrupted') throw this.lost(answer);
    if (answer.verdict !== 'granted') throw ending('NotAllowed', answer.reason);
    this.memory = answer.memory;
    this.stowWasKnown = answer.stowWasKnown;
    this.structure = { sessionId: answer.sessionId, stowed: false };
    this.timeLimit = options.timeLimit ?? answer.memory.settings.timeLimit;
    this.allowTime(answer.clockStart);
  }

  /** Throws if the turn is over. */
  async confirm(): Promise<void> {
    const answer = await this.ask();
    if (answer.verdict === 'interrupted') throw this.lost(answer);
  }

  sawStow(stowed: boolean, expected = this.stowWasKnown): void {
    this.structure = { ...this.structure, stowed };
    if (this.seen !== 'surprise') this.seen = stowed && !expected ? 'surprise' : 'as-expected';
  }

  /** Throws if the dish was taken away before the changes could be kept. */
  async release({ changes, outcome, dish = this.dish }: Parting): Promise<void> {
    if (this.released || !dish) return;
    this.released = true;
    const release: Release = {
      id: this.ticket.id,
      at: Date.now(),
      onTime: Date.now() <= this.deadline,
      // The arbiter hears of every other SessionID as it is taken.
      sessionId: this.inDoubt ? null : this.isStow ? this.structure.sessionId : undefined,
      stowed: this.seen === 'surprise' ? 'surprise' : this.seen && this.structure.stowed,
      changes,
      outcome,
    };
    const differs =
      JSON.stringify(amended(this.memory, changes ?? {})) !== JSON.stringify(this.memory);
    // Neither a Stow nor a long holder knows what the arbiter has now, to tell that nothing differs.
    const commit = changes !== undefined && (differs || this.isStow || !!this.ticket.reserves);
    // A local step comes before its task is on record, so another worker may decide afresh. A command
    // then asks the arbiter and learns its outcome. A long holder would not ask, and might move the dish.
    const step = this.ticket.reserves ? sending : localFirst;
    const interruption = await CancellationScope.nonCancellable(() =>
      step('Release the dish').releaseTurn(dish, release, commit),
    );
    if (interruption) throw this.lost({ interruption });
  }

  private ask(): Promise<ClaimAnswer> {
    return localFirst('Ask for the dish').claimTurn(this.dish, this.ticket);
  }

  private lost(news: { interruption: Interruption; outcome?: Outcome }): Error {
    this.interruption = news.interruption;
    this.earlierOutcome = news.outcome;
    return ending('TurnLost', news.interruption.reason);
  }
}

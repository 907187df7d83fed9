import { CancellationScope, condition, isCancellation } from '@temporalio/workflow';
import type {
  Admission,
  Planned,
  PlanningJob,
  StructureKnowledge,
  TurnJob,
} from '../../activities/index.js';
import type { TurnState } from '../../domain/checkpoint/states.js';
import { stopOwnMotion, type CommandPlan } from '../../domain/command/plan.js';
import type { Outcome } from '../../domain/command/record.js';
import { readInterruption } from '../../domain/contract/messages.js';
import type { Interruption } from '../../domain/contract/names.js';
import {
  FRESH_STANDING,
  STOWED_FROM_OUTSIDE,
  type Refusal,
  type Standing,
} from '../../domain/dish/holds.js';
import {
  amended,
  FRESH_MEMORY,
  type DishMemory,
  type MemoryChanges,
} from '../../domain/dish/memory.js';
import {
  drivesAxes,
  isStopTicket,
  isStowTicket,
  isUrgent,
  type Claim,
  type ClaimAnswer,
  type Release,
  type Session,
  type Ticket,
} from '../../domain/dish/ticket.js';
import { isWatched } from '../../domain/pointing/record.js';
import type { Cause } from '../../domain/time/spans.js';
import type { CommandLog } from '../command/log.js';
import { isResumed, onSignal } from '../common/checkpoint.js';
import { endedBy, ending, outcomeOf } from '../common/outcome.js';
import { localFirst, sending } from '../common/steps.js';
import { bringToRest } from './rest.js';

/**
 * The arbiter calls us when it is our turn. This is for when it has been terminated. Those at the back
 * ask seldom, or a slow arbiter would spend all its time on telling a long line to wait.
 */
const ASK_AGAIN_SECONDS = { first: 20, forEachAhead: 10 };

export interface WaitOptions {
  first?: ClaimAnswer;
  timeLimit?: number;
  /** Seconds for which to wait behind a stow or a stop that is not getting through, if not the time limit. */
  patience?: number;
}

/** What to do before the axes are stopped, and after, if the dish is still ours to command. */
export interface LastWork {
  before?: () => Promise<void>;
  after?: () => Promise<void>;
}

/** A workflow's turn on a dish: waiting for it, what it knows meanwhile, and the one way to end it. */
export class Turn {
  ticket: Claim;
  dish = '';
  memory: DishMemory = FRESH_MEMORY;
  standing: Standing = FRESH_STANDING;
  structure: StructureKnowledge = { sessionId: null, stowed: false };
  /** Unix milliseconds; null for what must get through, however late. */
  deadline: number | null = 0;
  /** Seconds. */
  timeLimit = 0;
  /** It has told the axes to move, and so answers for their stopping. */
  hasSetMoving = false;
  /** A call to the structure may still be on its way. */
  inDoubt = false;
  /** When it was given the dish, nobody else was known to have had authority. */
  holdsAuthority = false;
  alarm?: string;
  interruption?: Interruption;
  /** It has nothing left to do: it joined a stow, or ended on a worker that was then lost. */
  outcome?: Outcome;

  private readonly lastKnown: StructureKnowledge;
  private stopWith?: Session;
  private heldBy?: Refusal['by'];
  private hasLooked = false;
  private released = false;
  private called = false;
  private scope?: CancellationScope;

  constructor(
    private readonly log: CommandLog,
    about: Pick<Ticket, 'reserves' | 'automatic' | 'session' | 'submittedAt'> = {},
    carried?: TurnState,
  ) {
    const { id, command, submittedAt } = log.record;
    Object.assign(this, carried);
    // The dish may have a new owner, who shares the SessionID. Without it, each step asks the arbiter.
    this.lastKnown = this.structure;
    if (isResumed()) this.structure = { sessionId: null, stowed: this.structure.stowed };
    this.ticket = carried?.ticket ?? {
      id,
      command,
      ...about,
      submittedAt: Math.min(Date.parse(submittedAt), about.submittedAt ?? Infinity),
    };
    onSignal('turn', "From the dish's arbiter: ask again", () => void (this.called = true));
    onSignal(
      'interrupt',
      "From the dish's arbiter: something else has taken the dish",
      (message) => {
        this.interruption = readInterruption(message) ?? this.interruption;
        if (this.interruption) this.scope?.cancel();
      },
    );
  }

  get state(): TurnState {
    const { ticket, dish, memory, standing, structure, deadline, timeLimit } = this;
    const { interruption, hasLooked, hasSetMoving, inDoubt, alarm, holdsAuthority } = this;
    const known = { ticket, dish, memory, standing, structure, deadline, timeLimit };
    return { ...known, interruption, hasLooked, hasSetMoving, inDoubt, alarm, holdsAuthority };
  }

  get job(): TurnJob {
    const { dish, ticket, deadline } = this;
    return { dish, ticket, deadline };
  }

  get planningJob(): PlanningJob {
    return { ...this.job, memory: this.memory, standing: this.standing };
  }

  /** Starts the time limit afresh, for the next piece of a long job. */
  allowTime(from = Date.now(), seconds = this.timeLimit): void {
    this.deadline = from + seconds * 1000;
  }

  /** Runs `work` until it ends, or until the arbiter takes the dish away. */
  async whileHeld<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.interruption) throw ending('TurnLost', this.interruption.reason);
    this.scope = new CancellationScope();
    return this.scope.run(work);
  }

  /** For a long holder that seldom wakes a worker, so that the keeper's checks on it do not either. */
  looksEvery(seconds = 0): void {
    const { reserves } = this.ticket;
    const quietMs = isWatched(seconds) ? 0 : 1000 * seconds;
    if (reserves) this.ticket = { ...this.ticket, reserves: { ...reserves, quietMs } };
  }

  /** Takes the checked request's word on what kind of Stow it is, and waits in line. */
  admit({ dish, ticket, answer, timeLimit }: Admission): Promise<void> {
    this.ticket = ticket;
    return this.wait(dish, { first: answer, timeLimit });
  }

  async wait(dish: string, { first, timeLimit, patience }: WaitOptions): Promise<void> {
    this.dish = dish;
    const waitingSince = Date.now();
    let answer = first ?? (await this.ask());
    while (answer.verdict === 'queued') {
      this.log.queued(answer.ahead);
      const seconds = patience ?? timeLimit ?? answer.timeLimit;
      const giveUpAt = (patience ? waitingSince : answer.clockStart) + 1000 * seconds;
      if (answer.alarm && Date.now() >= giveUpAt && !isUrgent(this.ticket))
        throw ending('DeviceRefusal', `it waited for as long as it could: ${answer.alarm}`);
      const { first: least, forEachAhead } = ASK_AGAIN_SECONDS;
      const usualMs =
        1000 * (Math.min(least, seconds) + forEachAhead * Math.max(0, answer.ahead - 1));
      const isTimed = answer.alarm && giveUpAt > Date.now();
      const waitMs = Math.ceil(Math.min(usualMs, isTimed ? giveUpAt - Date.now() : Infinity));
      await condition(() => this.called, waitMs, { summary: `Wait for ${dish}` });
      this.called = false;
      answer = await this.ask();
    }
    if (answer.verdict !== 'granted') throw this.turnedAway(answer);
    const { memory, standing, session, clockStart } = answer;
    this.memory = memory;
    this.stopWith = answer.stopWith;
    this.holdsAuthority = answer.holdsAuthority;
    this.timeLimit = timeLimit ?? (this.timeLimit || memory.settings.timeLimit);
    // A run that was resumed asks again, and keeps what it had seen for itself.
    const { outOfStowAt } = this.hasLooked ? this.standing : standing;
    this.standing = { ...standing, outOfStowAt };
    const inForce =
      session.sessionId === this.lastKnown.sessionId ? this.lastKnown.inForce : undefined;
    this.structure = { ...session, inForce, stowed: this.structure.stowed };
    if (!this.hasLooked) this.allowTime(clockStart);
    if (isStowTicket(this.ticket) || isStopTicket(this.ticket)) this.deadline = null;
  }

  /** Throws if the turn is over. */
  async confirm(): Promise<void> {
    const answer = await this.ask();
    if (answer.verdict !== 'granted' && answer.verdict !== 'queued') throw this.turnedAway(answer);
  }

  /** Throws unless the ruling is to go ahead. */
  planFrom({ ruling, stowed, standing }: Planned): CommandPlan {
    if (stowed !== undefined) this.saw({ ...this.structure, stowed }, standing);
    if (ruling.kind === 'run') return ruling.plan;
    if (ruling.kind === 'held') throw this.refusedBy(ruling.refusal);
    throw ending(ruling.kind === 'failed' ? 'PersonAtDish' : 'NotAllowed', ruling.reason);
  }

  /** Takes in what a step has seen of the structure. */
  saw(structure: StructureKnowledge, standing = this.standing): void {
    this.structure = structure;
    this.standing = { ...standing, outOfStowAt: this.structure.stowed ? null : Date.now() };
    this.hasLooked = true;
  }

  /** Awaits a step that calls the structure. If it is cut short, its call may still be on its way. */
  async calling<Result>(step: Promise<Result>): Promise<Result> {
    try {
      return await step;
    } catch (error) {
      this.structure = { ...this.structure, atRest: false };
      this.inDoubt ||= isCancellation(error) || endedBy(error, 'DeadlinePassed');
      throw error;
    }
  }

  /** A lock-out stops the axes before it waits for any device, and before the horn of its own Stow. */
  async stopWhatItTookOver(): Promise<void> {
    const { dish, ticket, stopWith } = this;
    if (!stopWith) return;
    const isSent = await localFirst('DS Stop').sendStop(dish, ticket.id, stopWith);
    if (isSent) this.log.say('The axes were told to stop');
  }

  /** Stops what this turn set moving, or raises an alarm. It cannot be cancelled. */
  async stopAxes(): Promise<void> {
    const { log, dish, ticket, structure, inDoubt } = this;
    const entry = log.subCommandStarted(stopOwnMotion);
    const { session, atRest, remark, alarm } = await CancellationScope.nonCancellable(() =>
      bringToRest({ dish, holder: ticket.id, session: structure, inDoubt }),
    );
    const isSameSession = session.sessionId === structure.sessionId;
    // That a refused SessionID was once in force may be the only sign that a person has been there.
    const inForce = session.inForce ?? (isSameSession ? structure.inForce : undefined);
    this.structure = { ...session, inForce, atRest, stowed: structure.stowed };
    this.inDoubt &&= isSameSession;
    // A table that waits for its first point reads as at rest, though its Stop was refused.
    this.hasSetMoving = !atRest && !remark && !alarm;
    this.alarm = alarm;
    if (alarm) log.subCommandEnded(entry, outcomeOf(ending('DeviceRefusal', alarm)));
    else log.subCommandCompleted(entry, remark ? undefined : stopOwnMotion.goal);
    if (alarm ?? remark) log.say(alarm ? `Alarm: ${alarm}` : `No Stop was sent: ${remark ?? ''}`);
  }

  /** Gives the dish back, with its work done. Throws if it was taken before the changes were kept. */
  async finish(changes?: MemoryChanges, outcome?: Outcome): Promise<void> {
    const interruption = await this.release({ changes, outcome });
    if (interruption) throw this.turnedAway({ verdict: 'interrupted', interruption });
  }

  /** However the work was cut short, this leaves the dish at rest or raises an alarm, and gives it back. */
  async end(error: unknown, changes?: MemoryChanges, lastWork: LastWork = {}): Promise<Outcome> {
    if (this.outcome) return this.outcome;
    // What is rejected has moved nothing.
    const isCutShort = endedBy(error, 'WindHold') && !!this.log.record.startedAt;
    const own = outcomeOf(isCutShort ? ending('TurnLost', outcomeOf(error).reason) : error);
    const met = holdBegunBy(error, own);
    const isTaken = this.isEvicted || met?.hold === 'stow';
    const isOurs = !this.interruption && !met && !endedBy(error, 'TurnLost');
    // The dish can be seen to stow before word of why has come, so the release asks.
    const mayBeOvertaken = !isOurs || isCancellation(error) || endedBy(error, 'DeviceRefusal');
    const outcome = (): Outcome =>
      this.interruption && mayBeOvertaken
        ? outcomeOf(ending('TurnLost', this.interruption.reason))
        : own;

    return CancellationScope.nonCancellable(async () => {
      if (isOurs) await lastWork.before?.();
      if (this.hasSetMoving && !isTaken) await this.stopAxes();
      if (isOurs && !this.alarm) await lastWork.after?.();
      if (!endedBy(error, 'InputError')) {
        const word = await this.release({ changes, met, outcome: outcome() }, !isOurs);
        this.interruption = word ?? this.interruption;
      }
      return outcome();
    });
  }

  /** What the time that is lost after this ending is put down to. */
  lostTo(error: unknown): Cause {
    const { by = this.heldBy, cause } = this.interruption ?? {};
    if (by === 'maintenance' || by === 'wind') return by;
    if (endedBy(error, 'WindHold')) return 'wind';
    // The arbiter and the keeper abort work too, but name no command for it.
    if (by) return by !== 'abort' || (cause ?? this.heldBy) ? 'person' : 'fault';
    return isCancellation(error) || endedBy(error, 'PersonAtDish', 'DishStowed')
      ? 'person'
      : 'fault';
  }

  /** What took the dish did not wait for it, and answers for the axes. */
  get isEvicted(): boolean {
    return ['stow', 'wind', 'maintenance'].includes(this.interruption?.by ?? '');
  }

  private get axes(): Release['axes'] {
    const { atRest, stowed } = this.structure;
    if (this.hasSetMoving || this.alarm) return 'moving';
    return atRest && (stowed || !this.inDoubt) ? 'at rest' : undefined;
  }

  private async release(
    parting: Pick<Release, 'changes' | 'outcome' | 'met'>,
    asksWhy = false,
  ): Promise<Interruption | undefined> {
    // Cancelled before its first step, it may still hold the place that its client took for it.
    const dish = this.dish || this.log.record.dish;
    if (this.released || !dish) return undefined;
    this.released = true;
    const { ticket, structure, memory, alarm, inDoubt } = this;
    const { changes, met } = parting;
    const isStow = isStowTicket(ticket);
    const release: Release = {
      ...parting,
      id: ticket.id,
      at: Date.now(),
      onTime: !isUrgent(ticket) && !ticket.reserves && Date.now() <= (this.deadline ?? 0),
      axes: this.axes,
      inDoubt,
      // The arbiter hears of every other SessionID before it is used.
      session: isStow && structure.sessionId !== null ? structure : undefined,
      stowed: met?.hold === 'stow' || (this.hasLooked ? structure.stowed : undefined),
      alarms: alarm ? { stop: alarm } : undefined,
    };
    // Whoever reads the status after the result must find the changes, holds and alarms in it.
    const differs = JSON.stringify(amended(memory, changes ?? {})) !== JSON.stringify(memory);
    const isNews = differs || isUrgent(ticket) || drivesAxes(ticket) || !!alarm;
    // A local step comes before its task is on record, so another worker may decide afresh. A command
    // then asks the arbiter and learns its outcome. A long holder would not ask, and might move the dish.
    const step = ticket.reserves ? sending : localFirst;
    return CancellationScope.nonCancellable(() =>
      step('Release the dish').releaseDish({ dish, ticket, release, waits: isNews || asksWhy }),
    );
  }

  private ask(): Promise<ClaimAnswer> {
    return localFirst('Ask for the dish').claimDish(this.dish, this.ticket);
  }

  private turnedAway(answer: Exclude<ClaimAnswer, { verdict: 'granted' | 'queued' }>): Error {
    if (answer.verdict === 'done') {
      this.outcome = answer.outcome;
      return ending('TurnLost', answer.outcome.reason);
    }
    if (answer.verdict === 'refused') return this.refusedBy(answer.refusal);
    if (answer.verdict !== 'interrupted') return ending('NotAllowed', answer.reason);
    this.interruption = answer.interruption;
    return ending('TurnLost', answer.interruption.reason);
  }

  private refusedBy({ by, reason, overtaken }: Refusal): Error {
    this.heldBy = by;
    if (by === 'wind') return ending('WindHold', reason);
    if (!overtaken) return ending('NotAllowed', reason);
    this.interruption = { by, reason };
    return ending('TurnLost', reason);
  }
}

function holdBegunBy(error: unknown, { reason }: Outcome): Release['met'] {
  if (endedBy(error, 'PersonAtDish')) return { hold: 'local', reason };
  return endedBy(error, 'DishStowed') ? { hold: 'stow', reason: STOWED_FROM_OUTSIDE } : undefined;
}

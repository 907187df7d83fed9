/** An observation's dishes, as one: it books them, calls them up, stops them and lets them go. */
import { condition, workflowInfo } from '@temporalio/workflow';
import type { WatchedDish } from '../../activities/index.js';
import { memberOf } from '../../domain/checkpoint/beginnings.js';
import type { SubarrayState } from '../../domain/checkpoint/states.js';
import { someOf } from '../../domain/common/text.js';
import { taiNow } from '../../domain/common/time.js';
import type { Ledger } from '../../domain/observation/ledger.js';
import { LegLedger, type LegState } from '../../domain/observation/leg-ledger.js';
import type { LegScan } from '../../domain/observation/leg.js';
import { hasWorkflow, Members, type Member } from '../../domain/observation/members.js';
import { FINISH, type News, type SubarrayOrder } from '../../domain/observation/orders.js';
import type { Programme } from '../../domain/observation/programme.js';
import type { Cause } from '../../domain/time/spans.js';
import type { Tuning } from '../../domain/track/approach.js';
import { STOPPED } from '../../domain/track/following.js';
import {
  areInForce,
  describeOffsets,
  NO_OFFSETS,
  type StaticOffsets,
} from '../../domain/track/track-record.js';
import { both } from '../common/suspender.js';
import { ending } from '../common/outcome.js';
import { localFirst, watching } from '../common/steps.js';
import { finishAsOne, haltAsOne, prepareAsOne, takeAsOne } from './as-one.js';
import { isBatched } from './batches.js';
import { DishWorkflows } from './dish-workflows.js';

const HALTING_MS = 10_000;
const END_MODE_MS = 300_000;
const STRAGGLERS_MS = 3000;
const RECEIVERS_MS = { least: 1000, perDish: 50 };

export class Subarray {
  /** The leg that the dishes are following. */
  accounts?: LegLedger;
  readonly members: Members;
  readonly workflows: DishWorkflows;
  /** The first scan of the leg that was last prepared. */
  aim?: LegScan;
  private taken: Record<string, string> = {};

  constructor(
    readonly programme: Programme,
    private readonly ledger: Ledger,
    readonly state: SubarrayState,
    leg?: LegState,
  ) {
    this.accounts = leg && new LegLedger(leg, ledger);
    this.members = new Members(state.members, ledger);
    this.workflows = new DishWorkflows(programme, state, this.members, (member, reason) =>
      this.drop(member, reason, 'abort'),
    );
  }

  /** All that are still to take part, those that were dropped included. */
  get dishes(): string[] {
    return this.eligible.map(({ dish }) => dish);
  }

  get lacksQuorum(): boolean {
    return this.state.isAtWork && this.working.length < this.ledger.report.minDishes;
  }

  /** A dish has stopped unasked, as one does that an upgrade found about to begin a scan. */
  get isOutOfStep(): boolean {
    return this.state.isAtWork && !!this.accounts && this.members.in('halted').length > 0;
  }

  get quorumFailure(): Error {
    const dropped = this.members.in('dropped', 'aborted').map(({ dish }) => dish);
    const [first = ''] = dropped;
    return ending(
      'DeviceRefusal',
      `it needs ${this.ledger.report.minDishes} dishes, and is down to ${this.working.length} without ${someOf(dropped)} (${first}: ${first && (this.ledger.dish(first).reason ?? '')})`,
    );
  }

  get watched(): WatchedDish[] {
    const { members } = this;
    const receiversEveryMs = Math.max(
      RECEIVERS_MS.least,
      RECEIVERS_MS.perDish * members.all.length,
    );
    return members
      .in('called', 'recalled', 'preparing', 'late', 'ready', 'loading', 'following')
      .map(({ dish, phase, ignored }) => {
        const member = { isFollowing: phase === 'following', receiversEveryMs, ignored };
        return { dish, clockOffset: 0, member };
      });
  }

  tuningOf(scan: number): Tuning {
    const { tunings, scans } = this.programme;
    return tunings[scans[scan - 1]?.tuning ?? 0] ?? { band: '1' };
  }

  /** The last run's orders may not have got through. */
  async resume(): Promise<void> {
    for (const member of this.members.all) {
      const { batch, phase, dish } = member;
      if (!batch && phase === 'loading') this.members.move(member, 'repeat');
      if (!batch && this.accounts?.isUntuned(dish)) member.tuning = undefined;
    }
    await this.workflows.resume();
  }

  /** A dish that is at work already goes on as it is. One that was dropped is tried again like any other. */
  add(dish: string, now: number): void {
    const member = memberOf(this.state, dish, now);
    this.ledger.dish(dish);
    Object.assign(member, { wantedFrom: now, orderedAt: now });
    if (!hasWorkflow(member)) member.isBooked = false;
    this.members.move(member, 'add');
  }

  async remove(dish: string): Promise<void> {
    const member = this.members.find(dish);
    this.accounts?.dismiss(dish, taiNow());
    if (member) await this.workflows.dismiss(member);
    await this.book(0);
  }

  /** True; or, when fewer than `least` are free, who is in the way. */
  async book(least: number): Promise<true | string> {
    const { dishes } = this;
    const booking = { holder: workflowInfo().workflowId, dishes, least };
    const { granted, taken } = await localFirst('Book the dishes').bookDishes(booking);
    for (const member of this.state.members)
      member.isBooked = granted && dishes.includes(member.dish) && !(member.dish in taken);
    this.taken = taken;
    const names = Object.keys(taken);
    return (
      granted ||
      `${someOf(names)} ${names.length > 1 ? 'are' : 'is'} reserved by observation ${someOf([...new Set(Object.values(taken))])}`
    );
  }

  /** Sends every dish to the start of a scan, and waits for enough of them, and a while for the rest. */
  async prepare(scan: LegScan): Promise<void> {
    const { programme, state, ledger, members, workflows } = this;
    state.leg++;
    state.isAtWork = true;
    this.aim = scan;
    await takeAsOne(this, scan);
    const batched = this.eligible.filter(isBatched);
    const others = this.eligible.filter((member) => !isBatched(member));
    await both(this.callUp(others, scan), prepareAsOne(this, batched, scan));
    await workflows.until(
      () => members.in('ready').length >= ledger.report.minDishes,
      programme.endBy ?? Infinity,
      `Scan ${scan.scan}: wait for enough dishes`,
    );
    await workflows.until(
      () => members.in('preparing').length === 0,
      Math.min(Date.now() + 1000 * programme.patience, programme.endBy ?? Infinity),
      `Scan ${scan.scan}: wait for the rest`,
    );
  }

  /** From now on, a dish is given its points as soon as it is ready. */
  follow(accounts: LegLedger): void {
    this.accounts = accounts;
    accounts.stopBeforeSkipped(taiNow());
    accounts.awaitStart(this.members.in('ready').map(({ dish }) => dish));
    for (const member of this.members.all) this.members.move(member, 'miss');
  }

  /** Tries the dropped dishes again, as the dishes move to this scan. */
  recall(scan: LegScan): Promise<void> {
    return this.callUp(this.members.in('dropped'), scan);
  }

  /** Sets the dishes that have been added on their way, if the leg has another scan for them. */
  async welcome(): Promise<void> {
    const { accounts } = this;
    const next = accounts?.from(taiNow()).find(({ from }, index) => index > 0 && from > taiNow());
    const scan = accounts?.state.leg.scans.find((each) => each.scan === next?.scan);
    if (!accounts || !next || !scan || !this.state.isAtWork) return;
    const newcomers = this.members.in('waiting');
    for (const { dish } of newcomers) accounts.admit(dish, next.from);
    await this.callUp(newcomers, scan);
  }

  /** Stops the dishes, and gives them a moment to say how far they got. */
  async halt(): Promise<void> {
    const { members, state } = this;
    Object.assign(state, { isAtWork: false, haltedAt: taiNow() });
    await this.giveAll({ kind: 'halt', leg: state.leg }, () => haltAsOne(this));
    const isStill = (): boolean =>
      members.in('preparing', 'ready', 'loading', 'following').length === 0;
    await condition(isStill, HALTING_MS, { summary: 'Wait for the dishes to stop' });
  }

  /** The leg is over. */
  rest(): void {
    this.state.isAtWork = false;
    this.accounts = undefined;
    for (const member of this.members.all) {
      this.members.move(member, 'rest');
      if (member.batch) Object.assign(member.batch, { following: undefined, lookAt: undefined });
    }
  }

  /** Every dish goes to the end mode, and is let go. */
  async disband(): Promise<void> {
    const { workflows, members, state } = this;
    state.isAtWork = false;
    await this.giveAll(FINISH, () => finishAsOne(this));
    const atWork = (): Member[] => members.all.filter(hasWorkflow);
    await workflows.until(
      () => atWork().every(({ phase }) => phase.endsWith('late')) && !workflows.hasLeavers,
      Date.now() + END_MODE_MS,
      'Wait for the end mode',
    );
    if (atWork().length > 0)
      await condition(() => atWork().length === 0, STRAGGLERS_MS, {
        summary: 'Wait for dishes in trouble',
      });
    for (const { dish } of atWork())
      this.ledger.dish(dish).reason ??=
        `it had not reached ${this.programme.endMode} when the observation ended`;
  }

  /** Not a local step, so that this moment is on record before another observation can have them. */
  async cancelBooking(): Promise<void> {
    const booking = { holder: workflowInfo().workflowId, dishes: [], least: 0 };
    await watching('Free the dishes').bookDishes(booking);
    for (const member of this.state.members) member.isBooked = false;
  }

  arrive(member: Member, slewed?: News['slewed']): boolean {
    const hasArrived = this.members.move(member, 'arrive');
    if (hasArrived && slewed) this.ledger.timesheet.arrive(member.dish, slewed);
    return hasArrived;
  }

  meetWind(reason: string): void {
    this.state.wind = reason;
    this.ledger.timesheet.beginStoppage('wind', Date.now(), 'the wind stowed the dishes');
  }

  noteLoaded(member: Member, time: number): void {
    if (this.members.move(member, 'load')) this.accounts?.loaded(member.dish, time);
  }

  /** Undefined if it keeps those that it has. */
  offsetsFor({ dish }: Member): StaticOffsets | undefined {
    const { offsets, isReset } = this.state.corrections ?? {};
    const clears = isReset ?? this.programme.staticOffsets === 'clear';
    return offsets?.[dish] ?? (clears ? NO_OFFSETS : undefined);
  }

  noteOffsets({ dish }: Member, offsets?: StaticOffsets): void {
    if (!areInForce(offsets)) return;
    this.ledger.dish(dish).staticOffsets = offsets;
    if (this.programme.staticOffsets !== 'keep' && !this.state.corrections?.offsets[dish])
      this.ledger.warn(
        `${dish} has ${describeOffsets(offsets)} in force; to remove them, give the plan "staticOffsets: clear"`,
      );
  }

  /** Sends dishes to a scan, each by its own workflow. */
  async callUp(called: Member[], aim: LegScan): Promise<void> {
    const { programme, ledger, members, workflows } = this;
    for (const member of called) {
      members.move(member, 'call');
      member.tuning = programme.scans[aim.scan - 1]?.tuning;
    }
    if (called.some(({ isBooked }) => !isBooked)) await this.book(0);
    for (const member of called.filter(({ isBooked }) => !isBooked))
      this.drop(
        member,
        `the dish is reserved by observation ${this.taken[member.dish] ?? ''}`,
        'drop',
        'waiting',
      );
    const label = `Scan ${aim.scan}: ${ledger.scan(aim.scan).name}`;
    const tuning = this.tuningOf(aim.scan);
    const offsets = Object.fromEntries(called.map((each) => [each.dish, this.offsetsFor(each)]));
    const order = { kind: 'prepare', leg: this.state.leg, label, tuning, aim, offsets } as const;
    const absent = called.filter((member) => !hasWorkflow(member));
    await workflows.order(called, order);
    await workflows.start(absent, order);
  }

  /** It is tried again at the next scan, unless it is aborted. */
  drop(member: Member, reason: string, how: 'drop' | 'abort', cause: Cause = 'fault'): void {
    if (!this.members.move(member, how)) return;
    this.accounts?.lose(member.dish, taiNow(), reason);
    this.ledger.drop(member.dish, member.tries, reason);
    this.ledger.timesheet.beginTrouble(member.dish, cause, Date.now());
  }

  private get eligible(): Member[] {
    return this.members.except('aborted', 'removed');
  }

  private get working(): Member[] {
    return this.members.except('aborted', 'removed', 'waiting', 'dropped');
  }

  /** By a batch where it can, and then to the workflow of each dish that the batch did not finish. */
  private async giveAll(order: SubarrayOrder, asOne: () => Promise<void>): Promise<void> {
    const { members, workflows } = this;
    const batched = members.all.filter(isBatched);
    const others = members.all.filter((member) => !isBatched(member));
    await both(workflows.order(others, order), asOne());
    const left = batched.filter(({ batch }: Member) => batch?.dropsOut);
    for (const { dish } of left) this.accounts?.stop(dish, taiNow(), STOPPED);
    await workflows.order(left, order);
  }
}

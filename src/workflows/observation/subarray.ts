/** An observation's dishes, as one: it gives them orders, and hears how each is doing. */
import { condition, workflowInfo } from '@temporalio/workflow';
import type { WatchedDish } from '../../activities/index.js';
import { memberOf } from '../../domain/checkpoint/beginnings.js';
import type { Member, SubarrayState } from '../../domain/checkpoint/states.js';
import { readNews } from '../../domain/contract/messages.js';
import { someOf } from '../../domain/common/text.js';
import { taiNow } from '../../domain/common/time.js';
import type { Ledger } from '../../domain/observation/ledger.js';
import { LegLedger, type LegState } from '../../domain/observation/leg-ledger.js';
import type { Leg, LegScan } from '../../domain/observation/leg.js';
import { FINISH, type News, type SubarrayOrder } from '../../domain/observation/orders.js';
import type { Programme } from '../../domain/observation/programme.js';
import { type DishReport } from '../../domain/observation/report.js';
import { areInForce, describeOffsets } from '../../domain/track/track-record.js';
import { onSignal } from '../common/checkpoint.js';
import { ending, outcomeOf } from '../common/outcome.js';
import { localFirst } from '../common/steps.js';
import { Crew } from './crew.js';

const HALTING_MS = 10_000;
const END_MODE_MS = 300_000;
const STRAGGLERS_MS = 3000;
const RECEIVERS_MS = { least: 1000, perDish: 50 };

export class Subarray {
  /** The leg that the dishes are following. */
  accounts?: LegLedger;
  private readonly crew: Crew;
  /** The first scan of the leg that was last prepared. */
  private aim?: LegScan;
  private taken: Record<string, string> = {};

  constructor(
    private readonly programme: Programme,
    private readonly ledger: Ledger,
    readonly state: SubarrayState,
    leg?: LegState,
  ) {
    this.accounts = leg && new LegLedger(leg, ledger);
    this.crew = new Crew(programme, state, (member, reason) => this.lose(member, reason));
    onSignal('news', "From a dish's workflow: how it is doing", (message) =>
      this.hear(readNews(message)),
    );
  }

  in(...statuses: DishReport['status'][]): Member[] {
    return this.state.members.filter(({ dish }) =>
      statuses.includes(this.ledger.dish(dish).status),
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
    return this.state.isAtWork && !!this.accounts && this.in('IDLE').some((each) => each.isRunning);
  }

  get quorumFailure(): Error {
    const dropped = this.in('DROPPED', 'ABORTED').map(({ dish }) => dish);
    const [first = ''] = dropped;
    return ending(
      'DeviceRefusal',
      `it needs ${this.ledger.report.minDishes} dishes, and is down to ${this.working.length} without ${someOf(dropped)} (${first}: ${first && (this.ledger.dish(first).reason ?? '')})`,
    );
  }

  get watched(): WatchedDish[] {
    const receiversEveryMs = Math.max(
      RECEIVERS_MS.least,
      RECEIVERS_MS.perDish * this.state.members.length,
    );
    return this.in('PREPARING', 'TRACKING').map((member) => {
      const isFollowing = this.ledger.dish(member.dish).status === 'TRACKING' && !!member.isLoaded;
      const holder = {
        id: this.crew.idOf(member),
        isFollowing,
        receiversEveryMs,
        ignored: member.ignored,
      };
      return { dish: member.dish, clockOffset: 0, holder };
    });
  }

  /** Gives again the orders that the last run may not have got through. */
  async resume(): Promise<void> {
    const { accounts, state } = this;
    const unloaded = this.in('ON_SOURCE', 'TRACKING').filter(({ isLoaded }) => !isLoaded);
    await this.crew.resume();
    if (accounts && state.isAtWork)
      await this.start(
        unloaded.filter(({ isRunning }) => isRunning),
        accounts.state.leg,
      );
  }

  /** A dish that is at work already goes on as it is. */
  add(dish: string, now: number): void {
    const member = memberOf(this.state, dish, now);
    Object.assign(member, { wantedFrom: now, orderedAt: now });
    if (member.isRunning) return;
    member.isBooked = false;
    // One that was only dropped has never left, and is tried again like any other.
    const row = this.ledger.dish(dish);
    row.status = row.status === 'DROPPED' || row.status === 'ABORTED' ? 'DROPPED' : 'WAITING';
  }

  async remove(dish: string): Promise<void> {
    this.ledger.dish(dish).status = 'REMOVED';
    this.accounts?.dismiss(dish, taiNow());
    await this.crew.dismiss(dish);
    await this.book(0);
  }

  /** True; or, when fewer than `least` are free, who is in the way. */
  async book(least: number, dishes = this.dishes): Promise<true | string> {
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
    const { programme, state, ledger, crew } = this;
    state.leg++;
    this.aim = scan;
    state.isAtWork = true;
    await this.callUp(this.eligible, scan);
    const hasEnough = (): boolean => this.in('ON_SOURCE').length >= ledger.report.minDishes;
    await crew.until(
      hasEnough,
      programme.endBy ?? Infinity,
      `Scan ${scan.scan}: wait for enough dishes`,
    );
    await crew.until(
      () => this.in('PREPARING').every(({ missedLastStart }) => missedLastStart),
      Math.min(Date.now() + 1000 * programme.patience, programme.endBy ?? Infinity),
      `Scan ${scan.scan}: wait for the rest`,
    );
  }

  /** A dish that is not yet in place gets the same order when it is. */
  async follow(accounts: LegLedger): Promise<void> {
    const ready = this.in('ON_SOURCE');
    this.accounts = accounts;
    accounts.stopBeforeSkipped(taiNow());
    for (const member of this.state.members) member.missedLastStart = !ready.includes(member);
    await this.start(ready, accounts.state.leg);
  }

  /** Tries the dropped dishes again, as the dishes move to this scan. */
  recall(scan: LegScan): Promise<void> {
    return this.callUp(this.in('DROPPED'), scan);
  }

  /** Sets the dishes that have been added on their way, if the leg has another scan for them. */
  async welcome(): Promise<void> {
    const { accounts } = this;
    const next = accounts?.from(taiNow()).find(({ from }, index) => index > 0 && from > taiNow());
    const scan = accounts?.state.leg.scans.find((each) => each.scan === next?.scan);
    if (!accounts || !next || !scan || !this.state.isAtWork) return;
    const newcomers = this.in('WAITING');
    for (const { dish } of newcomers) accounts.admit(dish, next.from);
    await this.callUp(newcomers, scan);
  }

  /** Stops the dishes, and gives them a moment to say how far they got. */
  async halt(): Promise<void> {
    Object.assign(this.state, { isAtWork: false, haltedAt: taiNow() });
    await this.crew.order(this.state.members, { kind: 'halt', leg: this.state.leg });
    const isStill = (member: Member): boolean =>
      !member.isRunning ||
      !!member.missedLastStart ||
      this.ledger.dish(member.dish).status === 'IDLE';
    await condition(() => this.state.members.every(isStill), HALTING_MS, {
      summary: 'Wait for the dishes to stop',
    });
  }

  /** The leg is over. */
  rest(): void {
    this.state.isAtWork = false;
    this.accounts = undefined;
    this.ledger.rest();
  }

  /** Every dish goes to the end mode, and is let go. */
  async disband(): Promise<void> {
    const { crew, state } = this;
    state.isAtWork = false;
    await crew.order(state.members, FINISH);
    const isDone = ({ isRunning, missedLastStart }: Member): boolean =>
      !isRunning || !!missedLastStart;
    await crew.until(
      () => state.members.every(isDone) && !crew.hasLeavers,
      Date.now() + END_MODE_MS,
      'Wait for the end mode',
    );
    if (state.members.some(({ isRunning }) => isRunning))
      await condition(() => state.members.every(({ isRunning }) => !isRunning), STRAGGLERS_MS, {
        summary: 'Wait for dishes in trouble',
      });
    for (const { dish, isRunning } of state.members)
      if (isRunning)
        this.ledger.dish(dish).reason ??=
          `it had not reached ${this.programme.endMode} when the observation ended`;
    await this.book(0, []);
  }

  private get eligible(): Member[] {
    return this.in('WAITING', 'IDLE', 'PREPARING', 'ON_SOURCE', 'TRACKING', 'DROPPED');
  }

  private get working(): Member[] {
    return this.in('IDLE', 'PREPARING', 'ON_SOURCE', 'TRACKING');
  }

  private async callUp(members: Member[], aim: LegScan): Promise<void> {
    const { programme, ledger } = this;
    for (const member of members) {
      ledger.dish(member.dish).status = 'PREPARING';
      member.isLoaded = false;
    }
    if (members.some(({ isBooked }) => !isBooked)) await this.book(0);
    for (const member of members.filter(({ isBooked }) => !isBooked))
      this.drop(member, `the dish is reserved by observation ${this.taken[member.dish] ?? ''}`);
    const tuning = programme.tunings[programme.scans[aim.scan - 1]?.tuning ?? 0] ?? { band: '1' };
    const label = `Scan ${aim.scan}: ${ledger.scan(aim.scan).name}`;
    const order: SubarrayOrder = { kind: 'prepare', leg: this.state.leg, label, tuning, aim };
    await this.crew.enlist(
      members.filter(({ dish }) => ledger.dish(dish).status === 'PREPARING'),
      order,
    );
  }

  private start(members: Member[], path: Leg): Promise<void> {
    for (const { dish } of members) this.ledger.dish(dish).status = 'TRACKING';
    const [first, last] = [path.scans[0].scan, path.scans.at(-1)?.scan];
    const label =
      first === last ? `Scan ${first}` : `Scans ${first} to ${last ?? ''}, as one table`;
    return this.crew.order(members, { kind: 'follow', leg: this.state.leg, label, path });
  }

  private async hear(news?: News): Promise<void> {
    if (!news) return;
    const { accounts, state, ledger } = this;
    const member = this.crew.heardFrom(news);
    const isOfThisLeg = news.leg === state.leg;
    if (!member) return;
    if (isOfThisLeg) accounts?.hear(member.dish, news.stints ?? []);

    const row = ledger.dish(member.dish);
    member.ignored = news.ignored ?? member.ignored;
    this.noteOffsets(row, news);
    if (news.state === 'left') return this.part(member, news);
    if (!isOfThisLeg) return;
    if (news.state === 'following') member.isLoaded = true;
    else if (news.state === 'halted') row.status = 'IDLE';
    else if (row.status === 'PREPARING') {
      member.missedLastStart = false;
      row.status = 'ON_SOURCE';
      if (accounts && state.isAtWork)
        await this.start([member], accounts.state.leg).catch(outcomeOf);
    }
  }

  private noteOffsets(row: DishReport, { offsets }: News): void {
    if (!areInForce(offsets)) return;
    row.staticOffsets = offsets;
    if (this.programme.staticOffsets !== 'keep')
      this.ledger.warn(
        `${row.dish} has ${describeOffsets(offsets)} in force; to remove them, give the plan "staticOffsets: clear"`,
      );
  }

  private async part(member: Member, { cause, reason = '' }: News): Promise<void> {
    if (cause === 'wind') this.state.wind = reason;
    if (cause !== 'fault' && cause !== 'person') {
      this.ledger.dish(member.dish).status = 'IDLE';
      return;
    }
    const wasPreparing = this.ledger.dish(member.dish).status === 'PREPARING';
    this.drop(member, reason, cause === 'person');
    // It may have been refused for a hold that an operator has ended since, by adding it.
    const isWantedAgain = cause === 'fault' && member.wantedFrom > (member.triedAt ?? Infinity);
    const aim = this.accounts?.scanAt(taiNow()) ?? this.aim;
    if (wasPreparing && isWantedAgain && aim && this.state.isAtWork)
      await this.callUp([member], aim).catch(outcomeOf);
  }

  private lose(member: Member, reason: string): void {
    this.drop(member, reason, true);
  }

  private drop(member: Member, reason: string, forGood = false): void {
    this.accounts?.lose(member.dish, taiNow(), reason);
    member.missedLastStart = true;
    this.ledger.drop(member.dish, reason, forGood);
  }
}

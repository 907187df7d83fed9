/** An observation's dishes, as one: it gives them orders, and hears how each is doing. */
import {
  CancellationScope,
  condition,
  defineSignal,
  getExternalWorkflowHandle,
  setHandler,
  startChild,
  workflowInfo,
} from '@temporalio/workflow';
import { WORKFLOW_TASK_TIMEOUT } from '../../domain/contract/names.js';
import { readNews } from '../../domain/release-0.1/messages.js';
import { leadSeconds } from '../../domain/release-0.1/lead.js';
import type { Ledger } from '../../domain/observation/ledger.js';
import type { DishTerms, News, Order, Programme, Scan } from '../../domain/release-0.1/orders.js';
import type { DishReport, ScanReport } from '../../domain/observation/report.js';
import { summaryLine, someOf } from '../../domain/common/text.js';
import { usualLookEvery } from '../../domain/track/feeding.js';
import { keywordPairs } from '../common/keywords.js';
import { localFirst } from '../common/steps.js';

interface Member {
  dish: string;
  /** Its running workflow, and how many it has had. */
  part?: string;
  parts: number;
  booked: boolean;
  since: number;
  stowedSince: number;
  /** It let the others down last time, so they do not wait for it. */
  troubled?: boolean;
  /** The step, and the scan, whose account it has yet to give. */
  owes?: { step: number; scan: number };
}

export interface SubarrayState {
  members: Member[];
  step: number;
}

/** Dishes are started a few at a time, so that a Stow never finds a whole array's work ahead of it. */
const STARTED_AT_ONCE = 10;
/** A large array is looked at less often, to keep to about this many looks a second. */
const LOOKS_PER_SECOND = 20;
const CHECK_MS = { least: 15_000, perDish: 300 };
const LEAST_PATIENCE_SECONDS = 10;
const NOT_IN_TIME = 'it was not on source in time, as a device was slow or silent';

export class Subarray {
  /** A dish has reported a wind stow since this was last cleared. */
  windReason?: string;
  /** The fewest seconds of the present scan that a working dish has accounted for. */
  accounted = Infinity;
  private taken: Record<string, string> = {};
  /** The last step whose start has been agreed. */
  private begun = 0;

  constructor(
    private readonly programme: Programme,
    private readonly ledger: Ledger,
    readonly state: SubarrayState,
  ) {
    setHandler(defineSignal<[unknown]>('news'), (message) => this.hear(readNews(message)), {
      description: "From a dish's workflow: how it is doing",
    });
  }

  get members(): Member[] {
    return this.state.members;
  }

  in(...statuses: DishReport['status'][]): Member[] {
    return this.members.filter(({ dish }) => statuses.includes(this.ledger.dish(dish).status));
  }

  /** Those that are working on the present scan, or have made it. */
  get working(): number {
    return this.in('PREPARING', 'ON_SOURCE', 'TRACKING', 'IDLE').length;
  }

  /** Nobody who is worth waiting for is still in this status. */
  isPast(status: DishReport['status']): boolean {
    return this.in(status).every(({ troubled }) => troubled);
  }

  add(dish: string, since: number, stowedSince = since): void {
    const known = this.members.find((member) => member.dish === dish);
    if (!known) this.members.push({ dish, parts: 0, booked: false, since, stowedSince });
    else if (!known.part) Object.assign(known, { since, stowedSince, booked: false });
    if (!known?.part) this.ledger.dish(dish).status = 'WAITING';
  }

  async remove(dish: string): Promise<void> {
    this.ledger.dish(dish).status = 'REMOVED';
    await this.send(
      this.members.filter((member) => member.dish === dish),
      { step: this.state.step + 1, finish: true },
    );
    await this.book(0);
  }

  /** True; or, when fewer than `least` are free, who is in the way. */
  async book(
    least: number,
    dishes = this.eligible.map(({ dish }) => dish),
  ): Promise<true | string> {
    const { granted, taken } = await localFirst('Book the dishes').bookDishes({
      holder: workflowInfo().workflowId,
      dishes,
      least,
    });
    for (const member of this.members)
      member.booked = granted && dishes.includes(member.dish) && !(member.dish in taken);
    this.taken = taken;
    return (
      granted ||
      `${someOf(Object.keys(taken))} ${Object.keys(taken).length > 1 ? 'are' : 'is'} reserved by observation ${someOf([...new Set(Object.values(taken))])}`
    );
  }

  /** Sends every dish to the start of a scan, those that were dropped included. */
  async prepare(scan: Scan, report: ScanReport): Promise<void> {
    if (this.eligible.some(({ booked }) => !booked)) await this.book(0);
    const order = { step: ++this.state.step, scan };
    this.accounted = Infinity;
    for (const member of this.in('ABORTED'))
      this.ledger.enter(member.dish, report, undefined, this.ledger.dish(member.dish).reason ?? '');
    for (const member of this.eligible) {
      this.writeOff(member, NOT_IN_TIME);
      member.owes = { step: order.step, scan: report.scan };
      this.ledger.dish(member.dish).status = 'PREPARING';
      if (!member.booked)
        this.drop(member, `the dish is reserved by observation ${this.taken[member.dish] ?? ''}`);
    }
    const absent = this.in('PREPARING').filter(({ part }) => !part);
    await this.send(this.in('PREPARING'), order);
    while (absent.length > 0)
      await Promise.all(
        absent.splice(0, STARTED_AT_ONCE).map((member) => this.enlist(member, order)),
      );
  }

  /** A dish that is not yet in place gets the same order, and joins when it can. */
  async begin(scan: Scan, start: number): Promise<void> {
    this.begun = this.state.step;
    for (const member of this.members)
      member.troubled = this.ledger.dish(member.dish).status !== 'ON_SOURCE';
    for (const { dish } of this.in('ON_SOURCE')) this.ledger.dish(dish).status = 'TRACKING';
    await this.send(this.in('PREPARING', 'TRACKING'), { step: this.state.step, scan, start });
  }

  /** Stops the dishes, and gives them a moment to hand in their accounts. */
  async hold(graceMs: number): Promise<void> {
    await this.send(this.eligible, { step: ++this.state.step });
    await condition(
      () => this.members.every(({ owes, part, troubled }) => !owes || !part || troubled),
      graceMs,
      { summary: 'Wait for the dishes to stop' },
    );
    for (const member of this.members) if (!member.troubled) member.owes = undefined;
  }

  /** Every dish goes to the end mode, and is let go. */
  async disband(limitMs: number): Promise<void> {
    await this.send(this.members, { step: ++this.state.step, finish: true });
    await this.until(
      () => this.members.every(({ part, troubled }) => !part || troubled),
      Date.now() + limitMs,
      'Wait for the end mode',
    );
    await condition(() => this.members.every(({ part }) => !part), 3000, {
      summary: 'Wait for dishes in trouble',
    });
    for (const member of this.members) {
      this.writeOff(member, NOT_IN_TIME);
      if (member.part)
        this.ledger.dish(member.dish).reason ??=
          `it had not reached ${this.programme.endMode} when the observation ended`;
    }
    await this.book(0, []);
  }

  /** Waits, and meanwhile notices workflows that were terminated and so cannot report. */
  async until(holds: () => boolean, deadline: number, summary: string, dueAt = 0): Promise<void> {
    // However long a scan is, it gets at most 100 checks before it is due, which bounds the history.
    const rarely = Math.max(CHECK_MS.least * 8, (dueAt - Date.now()) / 100);
    const often = Math.max(CHECK_MS.least, CHECK_MS.perDish * this.members.length);
    while (!holds() && Date.now() < deadline) {
      const checkEvery = Math.min(rarely, Math.max(0, dueAt - Date.now())) + often;
      if (
        await condition(holds, Math.ceil(Math.min(checkEvery, deadline - Date.now())), { summary })
      )
        return;
      const ended = await localFirst('Are the dishes still at work?').findEnded(
        this.members.flatMap(({ part }) => part ?? []),
      );
      for (const member of this.members)
        if (member.part && ended.includes(member.part)) this.lose(member);
    }
  }

  private get eligible(): Member[] {
    return this.in('WAITING', 'IDLE', 'PREPARING', 'ON_SOURCE', 'TRACKING', 'DROPPED');
  }

  private async enlist(member: Member, order: Order): Promise<void> {
    const { endMode, patience, lookEvery, campaign } = this.programme;
    const { dish, since, stowedSince } = member;
    const observation = workflowInfo().workflowId;
    const spread = this.members.length / LOOKS_PER_SECOND;
    const terms: DishTerms = {
      dish,
      observation,
      since,
      stowedSince,
      endMode,
      order,
      patience: Math.max(patience, LEAST_PATIENCE_SECONDS),
      lead: leadSeconds(this.programme, this.members.length),
      lookEvery:
        lookEvery ??
        (spread > 1
          ? Math.max(spread, usualLookEvery(order.scan?.course.duration ?? 0))
          : undefined),
    };
    member.part = `${observation}:${dish}${++member.parts > 1 ? `:${member.parts}` : ''}`;
    try {
      await CancellationScope.nonCancellable(() =>
        startChild('ObservationDish', {
          workflowId: member.part,
          args: [terms],
          taskQueue: this.programme.queues?.[dish],
          // It must outlive this run, both to continue as new and to put its dish to rest.
          parentClosePolicy: 'ABANDON',
          workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
          typedSearchAttributes: keywordPairs({
            Dish: dish,
            Observation: observation,
            Campaign: campaign?.id,
            Command: 'ObservationDish',
            CommandStatus: 'QUEUED',
          }),
          staticSummary: summaryLine(`${dish} in ${this.programme.name}`),
        }),
      );
    } catch {
      this.drop(member, `another workflow has the id ${member.part}`);
    }
  }

  private async send(members: Member[], order: Order): Promise<void> {
    const sendTo = async (member: Member): Promise<void> => {
      const { part } = member;
      if (part)
        await getExternalWorkflowHandle(part)
          .signal('order', order)
          .catch(() => member.part === part && this.lose(member));
    };
    await CancellationScope.nonCancellable(() => Promise.all(members.map(sendTo)));
  }

  private hear(news?: News): void {
    const member = this.members.find(({ part }) => part === news?.from);
    if (!news || !member) return;
    if (news.state === 'on-source') return this.arrive(member, news.step);
    this.takeAccount(member, news);
    if (news.state === 'left') member.part = undefined;

    const { step, cause, reason } = news;
    const row = this.ledger.dish(member.dish);
    if (row.status === 'REMOVED') return;
    if (cause === 'wind') this.windReason = reason;
    if (cause === 'fault' || cause === 'person')
      this.drop(member, reason ?? '', cause === 'person');
    else if (step === this.state.step || !member.owes) row.status = 'IDLE';
  }

  private arrive(member: Member, step: number): void {
    const row = this.ledger.dish(member.dish);
    if (step === this.state.step && row.status === 'PREPARING')
      row.status = this.begun === step ? 'TRACKING' : 'ON_SOURCE';
    member.troubled = false;
  }

  private takeAccount(member: Member, { step, result, cause }: News): void {
    const scan = member.owes?.step === step && this.ledger.report.scans[member.owes.scan - 1];
    if (!scan) return;
    if (result) this.ledger.enter(member.dish, scan, result);
    else if (scan.status === 'COMPLETED' && !cause)
      this.ledger.enter(member.dish, scan, undefined, NOT_IN_TIME);
    // Dropping the dish closes its account, with the reason.
    if (cause === 'fault' || cause === 'person') return;
    const seconds = (result?.onSourceSeconds ?? 0) + (result?.gapSeconds ?? 0);
    if (!member.troubled) this.accounted = Math.min(this.accounted, seconds);
    member.owes = undefined;
  }

  private lose(member: Member): void {
    member.part = undefined;
    if (this.ledger.dish(member.dish).status !== 'REMOVED')
      this.drop(member, 'its workflow was terminated', true);
  }

  private drop(member: Member, reason: string, forGood = false): void {
    const row = this.ledger.dish(member.dish);
    if (row.reason !== reason) this.ledger.say(`${member.dish} is dropped: ${reason}`);
    this.writeOff(member, reason);
    Object.assign(member, { part: undefined, troubled: true });
    Object.assign(row, { status: forGood ? 'ABORTED' : 'DROPPED', reason });
  }

  /** Closes the account of a scan that a dish will not now report on. */
  private writeOff(member: Member, reason: string): void {
    const scan = member.owes && this.ledger.report.scans[member.owes.scan - 1];
    if (scan && this.ledger.dish(member.dish).status !== 'REMOVED')
      this.ledger.enter(member.dish, scan, undefined, reason);
    member.owes = undefined;
  }
}

/** Turns what is seen of the dishes during a leg into the report's figures, and into flags. Times are TAI. */
import { rounded } from '../common/numbers.js';
import { isoFromTai, nearestMillisecond } from '../common/time.js';
import {
  flagged,
  openAccount,
  settle,
  settleUpTo,
  totalsIn,
  UNTUNED,
  type Account,
  type Stretch,
} from '../pointing/account.js';
import type { Flag, Window } from '../pointing/record.js';
import { extend, type SampleKind, type WatchResult } from '../pointing/sample-runs.js';
import { end, leave, type TrackInterval } from '../pointing/intervals.js';
import type { Course } from '../track/course.js';
import type { Ledger } from './ledger.js';
import { movesOf, windowsOf, type Leg, type LegScan } from './leg.js';
import type { Programme } from './programme.js';
import { brief } from './report.js';

interface DishAccount extends Account {
  /** When it belonged to the observation. */
  spells: [from: number, until: number][];
  /** When its band was not confirmed. */
  untuned?: [from: number, until: number][];
}

export interface LegState {
  leg: Leg;
  /** A table with times of its own is not accounted for twice. */
  notBefore: number;
  /** The scans from this one on were taken out of the leg, by a skip. */
  stopsBefore?: number;
  /**
   * The next scan that the dishes must be got ready for: the first, or one in another band. Once they
   * have been told, `awaited` are those that were not ready in time, or are not yet.
   */
  next?: { scan: number; awaited?: string[] };
  settledTo: number;
  accounts: Record<string, DishAccount>;
}

const FOR_EVER = 1e11;
const UNCORRECTED = 'no pointing solution came in time';
/** The clocks of an array's dishes may be this far from ours. */
const CLOCK_SECONDS = 3;
/** An array's stow reaches all its dishes within this, horns included. */
const STOW_SPREAD_SECONDS = 15;
const MOST_INTERRUPTIONS = 3;
const AT_WORK: SampleKind[] = ['on', 'off', 'slewing', 'table-end'];

/** A pattern or a table means nothing in pieces, unless its own times say where to go on. */
const startsAgain = (course: Course): boolean =>
  'table' in course ? course.fixedStart === undefined : course.pattern !== undefined;

export class LegLedger {
  private readonly all: Window[];

  constructor(
    readonly state: LegState,
    private readonly ledger: Ledger,
  ) {
    this.all = windowsOf(state.leg).map((window) => ({
      ...window,
      from: Math.max(window.from, state.notBefore),
    }));
  }

  static open(
    leg: Leg,
    notBefore: number,
    now: number,
    { scans }: Programme,
    ledger: Ledger,
  ): LegLedger {
    const settledTo = Math.max(now, leg.scans[0].path.start);
    const opened = new LegLedger({ leg, notBefore, settledTo, accounts: {} }, ledger);
    ledger.timesheet.plan(nearestMillisecond(now), movesOf(leg));
    for (const { scan: number, path } of leg.scans) {
      const [scan, course] = [ledger.scan(number), scans[number - 1]?.course];
      Object.assign(scan, { start: isoFromTai(path.start), end: isoFromTai(path.end) });
      if ('course' in path && path.course.refraction) scan.refraction = path.course.refraction;
      if (scan.status === 'PREPARING' && course && startsAgain(course)) ledger.strikeOut(scan);
    }
    for (const { dish, status, reason } of ledger.report.dishes) {
      if (status === 'WAITING' || status === 'REMOVED') continue;
      opened.admit(dish, 0);
      if (status === 'DROPPED' || status === 'ABORTED') opened.lose(dish, 0, reason ?? '');
    }
    return opened;
  }

  get windows(): Window[] {
    return this.all.filter(({ scan }) => scan < (this.state.stopsBefore ?? Infinity));
  }

  get end(): number {
    return this.windows.at(-1)?.until ?? 0;
  }

  /** Nothing after this counts as made, until the dishes are known to have been ready for it. */
  get readyUntil(): number {
    return this.windows.find(({ scan }) => scan === this.state.next?.scan)?.from ?? Infinity;
  }

  /** When the dishes are to be told of the next change of band. */
  get changeAt(): number {
    const index = this.windows.findIndex(({ scan }) => scan === this.state.next?.scan);
    return this.state.next?.awaited ? Infinity : (this.windows[index - 1]?.until ?? Infinity);
  }

  /** The dishes are being given the leg's first points. */
  get isLoading(): boolean {
    return this.state.next?.scan === this.state.leg.scans[0].scan;
  }

  /** The scan at which the band that the dishes should now have began, or begins. */
  get scanInTune(): LegScan {
    const { scan = Infinity, awaited } = this.state.next ?? {};
    const told = this.changes.findLast((each) => (awaited ? each.scan <= scan : each.scan < scan));
    return told ?? this.state.leg.scans[0];
  }

  private get changes(): LegScan[] {
    return this.state.leg.scans.filter(
      ({ tuning }, index, all) => tuning !== all[index - 1]?.tuning,
    );
  }

  awaitStart(dishes: string[]): void {
    this.state.next = { scan: this.state.leg.scans[0].scan, awaited: dishes };
  }

  beginChange(dishes: string[]): void {
    const { changeAt, state } = this;
    for (const dish of Object.keys(state.accounts)) this.untune(dish, changeAt);
    if (state.next) state.next.awaited = dishes;
  }

  passStart(): void {
    const change = this.changes.find(({ scan }) => scan > (this.state.next?.scan ?? Infinity));
    this.state.next = change && { scan: change.scan };
  }

  loaded(dish: string, time: number): void {
    if (this.isLoading) this.noteReady(dish, time);
  }

  isUntuned(dish: string): boolean {
    return this.state.accounts[dish]?.untuned?.at(-1)?.[1] === FOR_EVER;
  }

  untune(dish: string, time: number): void {
    const account = this.state.accounts[dish];
    if (account && !this.isUntuned(dish)) (account.untuned ??= []).push([time, FOR_EVER]);
  }

  /** Only a spell that reaches into a scan, and is yet to be accounted for, is worth keeping. */
  tuned(dish: string, time: number): void {
    const account = this.state.accounts[dish];
    if (!this.isLoading) this.noteReady(dish, time);
    if (!account?.untuned) return;
    account.untuned = account.untuned
      .map(([from, until]): [number, number] => [from, Math.min(until, rounded(time))])
      .filter(([, until]) => until > account.last[1])
      .filter(([from, until]) => this.all.some((scan) => scan.from < until && from < scan.until));
  }

  private noteReady(dish: string, time: number): void {
    const { next } = this.state;
    if (next && time <= this.readyUntil)
      next.awaited &&= next.awaited.filter((each) => each !== dish);
  }

  /** Where it would have ended, with nothing skipped. */
  get wholeEnd(): number {
    return this.all.at(-1)?.until ?? 0;
  }

  /** A later scan that is skipped is already in the dishes' tables, so the leg ends before it. */
  stopBeforeSkipped(time: number): void {
    const later = this.from(time).slice(1);
    const skipped = later.find(({ scan }) => this.ledger.scan(scan).status === 'SKIPPED');
    if (skipped) this.state.stopsBefore = skipped.scan;
  }

  /** The scan that is under way, or that the dishes are moving to; and those after it. */
  from(time: number): Window[] {
    return this.windows.filter(({ until }) => until > time);
  }

  /** The first of those. */
  scanAt(time: number): LegScan | undefined {
    const [window] = this.from(time);
    return this.state.leg.scans.find(({ scan }) => scan === window?.scan);
  }

  admit(dish: string, from: number): void {
    const account = (this.state.accounts[dish] ??= {
      ...openAccount(this.state.leg.start - 1),
      spells: [],
    });
    account.spells = [...account.spells.slice(-10), [from, FOR_EVER]];
  }

  dismiss(dish: string, time: number): void {
    const account = this.state.accounts[dish];
    const spell = account?.spells.at(-1);
    if (!account || !spell) return;
    spell[1] = Math.min(spell[1], rounded(time));
    account.intervals = end(account.intervals, time, 'it was removed', true);
  }

  hear(dish: string, intervals: TrackInterval[]): void {
    const account = this.state.accounts[dish];
    if (!account) return;
    const earlier = account.intervals.filter(
      ({ from, ending }) => ending && from < (intervals[0]?.from ?? Infinity),
    );
    if (intervals.length > 0) account.intervals = [...earlier, ...intervals];
  }

  /** It has been told to stop, with no last look. */
  stop(dish: string, time: number, reason: string): void {
    const account = this.state.accounts[dish];
    if (account) account.intervals = end(account.intervals, time, reason);
  }

  lose(dish: string, time: number, reason: string): void {
    const account = this.state.accounts[dish];
    if (account) account.intervals = leave(account.intervals, time, brief(reason)).slice(-20);
  }

  see({ runs }: WatchResult): void {
    for (const [dish, { runs: known }] of Object.entries(this.state.accounts))
      for (const run of runs[dish] ?? []) extend(known, run);
  }

  /** Enters what has been seen up to `time`, and completes the scans that were over by then. */
  settle(time: number): Flag[] {
    const flags = this.enter(this.windows, (account, dish) => {
      const { status } = this.ledger.dish(dish);
      if (status === 'DROPPED' || status === 'ABORTED') return settleUpTo(account, rounded(time));
      // Word that it has begun, or of why it has stopped, may still be on its way.
      const isExplained = AT_WORK.includes(account.runs.at(-1)?.[2] ?? 'on');
      return account.intervals.length > 0 && isExplained ? settle(account) : [];
    });
    this.state.settledTo = Math.max(this.state.settledTo, time);
    this.completeBy(time);
    const known = Object.entries(this.state.accounts).map(([dish, { last }]) =>
      this.ledger.dish(dish).status === 'REMOVED' ? time : last[1],
    );
    this.ledger.enterTime(nearestMillisecond(Math.min(time, ...known)));
    return flags;
  }

  /** When the last dish ran out of points, if that was before `time`. It happens only with no worker. */
  ranDryAt(time: number): number | undefined {
    const intervals = Object.values(this.state.accounts).flatMap((account) => account.intervals);
    let covered = this.state.settledTo;
    for (const { from, until } of intervals.sort((a, b) => a.from - b.from))
      if (from <= covered + 1) covered = Math.max(covered, until);
    return covered < Math.min(time, this.end) - 1 ? covered : undefined;
  }

  /** The last moment at which the dishes were all on source, before a stow took them off it. */
  lastOnSource(time: number): number {
    const lasts = Object.entries(this.state.accounts)
      .filter(
        ([dish]) => !['DROPPED', 'ABORTED', 'REMOVED'].includes(this.ledger.dish(dish).status),
      )
      .flatMap(
        ([, { last, runs }]) => [last, ...runs].findLast(([, , kind]) => kind === 'on')?.[1] ?? [],
      );
    const together = lasts.filter((last) => last > Math.max(...lasts) - STOW_SPREAD_SECONDS);
    return together.length > 0 ? Math.min(time, ...together) : 0;
  }

  /** For a leg whose dishes were told to stop at `time`: when they had stopped observing. */
  haltedBy(time: number, isForWind: boolean): number {
    return isForWind ? this.lastOnSource(time) : (this.ranDryAt(time) ?? time);
  }

  /** Ends the leg at `time`. What is left of a scan that it cuts is kept in the programme, to be made later. */
  close(time: number, now: number, { scans }: Programme): Flag[] {
    const reached = Math.max(time, Math.min(now, this.state.settledTo));
    const cut = rounded(Math.min(reached, this.readyUntil));
    const made = this.windows.map((window) => ({ ...window, until: Math.min(window.until, cut) }));
    const flags = this.enter(made, (account) => settleUpTo(account, now + CLOCK_SECONDS));
    flags.push(...made.flatMap((window) => this.uncorrectedIn(window)));
    this.completeBy(cut);
    this.state.settledTo = cut;
    this.ledger.timesheet.plan(nearestMillisecond(cut));

    for (const { scan: number, from, until } of this.all) {
      const [scan, course] = [this.ledger.scan(number), scans[number - 1]?.course];
      if (!course || scan.status === 'COMPLETED') continue;
      const hadBegun = from < cut && number < (this.state.stopsBefore ?? Infinity);
      if (scan.status === 'TRACKING' || (hadBegun && scan.status === 'PENDING'))
        this.ledger.announce(scan, 'INTERRUPTED');
      if (!hadBegun) {
        Object.assign(scan, {
          start: scan.interruptions?.at(-1)?.start,
          end: scan.interruptions?.at(-1)?.end,
        });
        continue;
      }
      scan.end = isoFromTai(Math.min(cut, until));
      const interruption = { start: isoFromTai(from), end: scan.end };
      scan.interruptions = [...(scan.interruptions ?? []), interruption].slice(-MOST_INTERRUPTIONS);
      if ('target' in course && !startsAgain(course))
        course.duration = Math.max(1, rounded(until - cut));
    }
    return flags;
  }

  private uncorrectedIn({ scan, from, until }: Window): Flag[] {
    if (this.ledger.scan(scan).pointingCorrection?.solution !== null || until <= from) return [];
    const flag = { scan, from: isoFromTai(from), until: isoFromTai(until), reason: UNCORRECTED };
    return Object.keys(this.state.accounts).map((dish) => ({
      dish,
      ...flag,
      cause: 'onSource',
      uncorrected: true,
    }));
  }

  private completeBy(time: number): void {
    for (const { scan, until } of this.windows) {
      const report = this.ledger.scan(scan);
      if (until <= time && report.status !== 'SKIPPED') this.ledger.announce(report, 'COMPLETED');
    }
  }

  private enter(
    windows: Window[],
    stretchesOf: (account: Account, dish: string) => Stretch[],
  ): Flag[] {
    const { timesheet } = this.ledger;
    return Object.entries(this.state.accounts).flatMap(([dish, account]) => {
      const since = account.last[1];
      const stretches = flagged(stretchesOf(account, dish), account.untuned, UNTUNED);
      const reached = windows.filter(({ from, until }) => until > since && from < account.last[1]);
      return reached.flatMap((window) =>
        account.spells.flatMap(([joined, left]) => {
          const own = {
            ...window,
            from: Math.max(window.from, joined),
            until: Math.min(window.until, left),
          };
          const totals = totalsIn(dish, own, stretches, (from, until) =>
            timesheet.causeOfLoss(dish, from, until),
          );
          timesheet.see(dish, totals?.spans ?? []);
          if (totals)
            this.ledger.enter(
              dish,
              this.ledger.scan(window.scan),
              totals,
              totals.gaps.at(-1)?.reason,
            );
          return totals?.flags ?? [];
        }),
      );
    });
  }
}

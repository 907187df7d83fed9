/** Turns what is seen of the dishes during a leg into the report's figures, and into flags. Times are TAI. */
import { rounded } from '../common/numbers.js';
import { isoFromTai } from '../common/time.js';
import {
  openAccount,
  settle,
  settleUpTo,
  totalsIn,
  type Account,
  type Stretch,
} from '../pointing/account.js';
import type { Flag, Window } from '../pointing/record.js';
import { extend, type Sightings } from '../pointing/sights.js';
import { end, leave, type Stint } from '../pointing/stints.js';
import type { Course } from '../track/course.js';
import type { Ledger } from './ledger.js';
import { windowsOf, type Leg, type LegScan } from './leg.js';
import type { Programme } from './programme.js';
import { brief } from './report.js';

interface DishAccount extends Account {
  /** When it belonged to the observation. */
  spells: [from: number, until: number][];
}

export interface LegState {
  leg: Leg;
  /** A table with times of its own is not accounted for twice. */
  notBefore: number;
  /** The scans from this one on were taken out of the leg, by a skip. */
  stopsBefore?: number;
  settledTo: number;
  accounts: Record<string, DishAccount>;
}

const FOR_EVER = 1e11;
/** The clocks of an array's dishes may be this far from ours. */
const CLOCK_SECONDS = 3;
/** An array's stow reaches all its dishes within this, horns included. */
const STOW_SPREAD_SECONDS = 15;
const MOST_INTERRUPTIONS = 3;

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
    for (const { scan: number, path } of leg.scans) {
      const [scan, course] = [ledger.scan(number), scans[number - 1]?.course];
      Object.assign(scan, { start: isoFromTai(path.start), end: isoFromTai(path.end) });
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
    account.stints = end(account.stints, time, 'it was removed', true);
  }

  hear(dish: string, stints: Stint[]): void {
    const account = this.state.accounts[dish];
    if (!account) return;
    const earlier = account.stints.filter(
      ({ from, ending }) => ending && from < (stints[0]?.from ?? Infinity),
    );
    if (stints.length > 0) account.stints = [...earlier, ...stints];
  }

  lose(dish: string, time: number, reason: string): void {
    const account = this.state.accounts[dish];
    if (account) account.stints = leave(account.stints, time, brief(reason)).slice(-20);
  }

  see({ runs }: Sightings): void {
    for (const [dish, { runs: known }] of Object.entries(this.state.accounts))
      for (const run of runs[dish] ?? []) extend(known, run);
  }

  /** Enters what has been seen up to `time`, and completes the scans that were over by then. */
  settle(time: number): Flag[] {
    const flags = this.enter(this.windows, (account, dish) => {
      const { status } = this.ledger.dish(dish);
      if (status === 'DROPPED' || status === 'ABORTED') return settleUpTo(account, rounded(time));
      // Word that it has begun may still be on its way.
      return account.stints.length > 0 ? settle(account) : [];
    });
    this.state.settledTo = Math.max(this.state.settledTo, time);
    this.completeBy(time);
    return flags;
  }

  /** When the last dish ran out of points, if that was before `time`. It happens only with no worker. */
  ranDryAt(time: number): number | undefined {
    const stints = Object.values(this.state.accounts).flatMap((account) => account.stints);
    let covered = this.state.settledTo;
    for (const { from, until } of stints.sort((a, b) => a.from - b.from))
      if (from <= covered + 1) covered = Math.max(covered, until);
    return covered < Math.min(time, this.end) - 1 ? covered : undefined;
  }

  /** The last moment at which the dishes were all on source, before a stow took them off it. */
  lastOnSource(time: number): number {
    const lasts = Object.values(this.state.accounts).flatMap(
      ({ last, runs }) => [last, ...runs].findLast(([, , sight]) => sight === 'on')?.[1] ?? [],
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
    const cut = rounded(Math.max(time, Math.min(now, this.state.settledTo)));
    const made = this.windows.map((window) => ({ ...window, until: Math.min(window.until, cut) }));
    const flags = this.enter(made, (account) => settleUpTo(account, now + CLOCK_SECONDS));
    this.completeBy(cut);
    this.state.settledTo = cut;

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
    return Object.entries(this.state.accounts).flatMap(([dish, account]) => {
      const since = account.last[1];
      const stretches = stretchesOf(account, dish);
      const reached = windows.filter(({ from, until }) => until > since && from < account.last[1]);
      return reached.flatMap((window) =>
        account.spells.flatMap(([joined, left]) => {
          const own = {
            ...window,
            from: Math.max(window.from, joined),
            until: Math.min(window.until, left),
          };
          const totals = totalsIn(dish, own, stretches);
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

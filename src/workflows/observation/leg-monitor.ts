/** Sits through a leg while the controllers follow it: watches the dishes, and enters each scan as it ends. */
import { condition, sleep, upsertMemo } from '@temporalio/workflow';
import { millisecondsFromTai, taiFromUnix, taiNow } from '../../domain/common/time.js';
import type { Ledger } from '../../domain/observation/ledger.js';
import type { LegLedger } from '../../domain/observation/leg-ledger.js';
import type { LegScan } from '../../domain/observation/leg.js';
import { clamp } from '../../domain/common/numbers.js';
import type { Programme } from '../../domain/observation/programme.js';
import type { ScanIds } from '../../domain/observation/scan-ids.js';
import { fit, MOST_BYTES } from '../../domain/observation/size.js';
import { isWatched } from '../../domain/pointing/record.js';
import type { Recorder } from '../pointing/recorder.js';
import { showProgress } from './reporting.js';
import type { Subarray } from './subarray.js';

const LONGEST_WATCH_MS = 300_000;
const EARLY_MS = 1000;
/** A look that is this late had no worker to make it. */
const LATE_MS = 10_000;
const LAST_TRIES = 3;
/** The memo is refreshed when fewer than half of these are left. */
const SCAN_IDS = 40;

export class LegMonitor {
  private lastScanListed = 0;
  private lastTries = 0;

  constructor(
    private readonly accounts: LegLedger,
    private readonly programme: Programme,
    private readonly ledger: Ledger,
    private readonly subarray: Subarray,
    private readonly recorder: Recorder,
  ) {}

  /** Watches to the end of a scan, or for a few minutes of a long one. Says when the leg ended, if it has. */
  async keep(): Promise<number | undefined> {
    const { subarray } = this;
    const next = this.showNextScan();
    const [ending] = await Promise.all([this.watch(), next && subarray.recall(next)]);
    fit(this.ledger.report, MOST_BYTES);
    return ending;
  }

  private async watch(): Promise<number | undefined> {
    const { accounts, subarray, recorder } = this;
    const watches = isWatched(this.programme.lookEvery);
    const dueAt = await (watches ? this.untilTheStart() : this.untilTheNextLook());
    const left = accounts.from(taiNow());
    const scanEnd = watches ? millisecondsFromTai(left[0]?.until ?? 0) + 1 : 0;
    const until = clamp(scanEnd, Date.now(), Date.now() + LONGEST_WATCH_MS);
    const time = taiFromUnix(until / 1000);
    const isEnd = time >= accounts.end;
    const isWhole = await recorder.watch({
      dishes: subarray.watched,
      windows: left.length > 0 ? left.slice(0, 2) : accounts.windows.slice(-1),
      until,
      isLast: isEnd || !watches,
    });

    const hadNoWorker = !isWhole || Date.now() - Math.max(dueAt, watches ? until : 0) > LATE_MS;
    await condition(() => accounts.readyUntil >= time);
    const ranDryAt = hadNoWorker ? accounts.ranDryAt(taiNow()) : undefined;
    if (ranDryAt !== undefined) {
      this.ledger.say('With no worker to load them, the dishes ran out of points');
      return ranDryAt;
    }
    if (isEnd && (isWhole || ++this.lastTries === LAST_TRIES)) return accounts.end;
    if (isWhole) recorder.note(accounts.settle(time));
    return undefined;
  }

  /** Returns it, if the dishes have only now moved on to it. */
  private showNextScan(): LegScan | undefined {
    const { accounts, ledger } = this;
    const left = accounts.windows.filter(({ scan }) => ledger.scan(scan).status !== 'COMPLETED');
    const scan = left[0] && ledger.scan(left[0].scan);
    const isNew = scan?.status === 'PENDING' || scan?.status === 'INTERRUPTED';
    if (scan && isNew) ledger.announce(scan, 'TRACKING', ` from ${scan.start ?? ''}`);
    showProgress(ledger.report);

    if ((left.slice(0, SCAN_IDS / 2).at(-1)?.scan ?? 0) > this.lastScanListed) {
      const listed = left.slice(0, SCAN_IDS);
      const scanIds: ScanIds = listed.map((each) => [ledger.scan(each.scan).scanId, each.until]);
      upsertMemo({ scanIds });
      this.lastScanListed = listed.at(-1)?.scan ?? 0;
    }
    return isNew ? accounts.state.leg.scans.find((each) => each.scan === scan.scan) : undefined;
  }

  private async untilTheStart(): Promise<number> {
    const dueAt = millisecondsFromTai(this.accounts.state.leg.start) - EARLY_MS;
    if (dueAt > Date.now()) await sleep(dueAt - Date.now(), { summary: 'Wait for the start' });
    return dueAt;
  }

  /** A skip may bring the leg's end forward meanwhile. */
  private async untilTheNextLook(): Promise<number> {
    const { accounts } = this;
    const next = millisecondsFromTai(accounts.state.settledTo + (this.programme.lookEvery ?? 0));
    for (;;) {
      const { end } = accounts;
      const dueAt = Math.min(next, millisecondsFromTai(end) + 1);
      if (dueAt <= Date.now()) return dueAt;
      await condition(() => accounts.end !== end, dueAt - Date.now(), {
        summary: 'Until the next look',
      });
    }
  }
}

/**
 * Gives the dishes what a leg needs as it goes: their points, and their next band. It acts on what is
 * due, however that came about, so it goes on from any checkpoint.
 */
import { CancellationScope, condition } from '@temporalio/workflow';
import { millisecondsFromTai, taiFromUnix, taiNow } from '../../domain/common/time.js';
import { abridged } from '../../domain/observation/abridged-leg.js';
import type { BatchResult } from '../../domain/observation/batch.js';
import type { LegLedger } from '../../domain/observation/leg-ledger.js';
import type { Measured } from '../../domain/observation/leg.js';
import type { Member } from '../../domain/observation/members.js';
import type { SubarrayOrder } from '../../domain/observation/orders.js';
import { loadAheadSeconds, type Programme } from '../../domain/observation/programme.js';
import { nextMove, type Look } from '../../domain/track/feeding.js';
import * as track from '../../domain/track/following.js';
import { both } from '../common/suspender.js';
import { changeTrack, dropOut, isBatched, runBatch, type Batched } from './batches.js';
import type { Subarray } from './subarray.js';

/** After this many in a row, a scan begins with the dishes that are ready. */
const MOST_POSTPONEMENTS = 3;

/** Dishes whose next look is this near go with those that are due. */
const SOON_MS = 10_000;

const taiOf = ({ step }: BatchResult): number => taiFromUnix(step.at / 1000);

export class LegDriver {
  /** The dishes are not ready for a scan, so the leg must end before it. */
  isLate = false;

  constructor(
    private readonly accounts: LegLedger,
    private readonly programme: Programme,
    private readonly subarray: Subarray,
  ) {}

  async run(isOver: () => boolean): Promise<void> {
    while (!isOver()) {
      const { dueAt } = this;
      const hasChanged = (): boolean => isOver() || this.dueAt !== dueAt;
      const unrecorded = this.batched.filter(
        ({ batch }) => batch.steps.length > 0 && !batch.awaitsWorkflow,
      );
      if (CancellationScope.current().consideredCancelled) return;
      if (dueAt <= Date.now()) await this.step();
      else if (unrecorded.length > 0) await this.subarray.workflows.sendRecords(unrecorded);
      else if (dueAt === Infinity) await condition(hasChanged);
      else await condition(hasChanged, dueAt - Date.now(), { summary: 'Until a load or a band' });
    }
  }

  private get atWork(): Member[] {
    return this.subarray.members.in('ready', 'loading', 'following');
  }

  private get batched(): Batched[] {
    return this.atWork.filter(isBatched);
  }

  private isUntuned({ tuning }: Member): boolean {
    return (this.accounts.scanInTune.tuning ?? tuning) !== tuning;
  }

  private needsOrder(member: Member): boolean {
    if (member.batch) return !!member.batch.dropsOut;
    return member.phase === 'ready' || this.isUntuned(member);
  }

  /** Those that should be ready for the next start, and are not yet. */
  private get unready(): Member[] {
    const awaited = new Set(this.accounts.state.next?.awaited);
    return this.atWork.filter(({ dish }) => awaited.has(dish));
  }

  /** Unix milliseconds. */
  private get dueAt(): number {
    const { accounts } = this;
    if (this.isLate) return Infinity;
    const times = this.atWork.map((member) =>
      member.phase === 'ready' || this.needsOrder(member) || this.isUntuned(member)
        ? 0
        : (member.batch?.lookAt ?? Infinity),
    );
    const readyBy = this.unready.length > 0 ? accounts.readyUntil : 0;
    const next = accounts.state.next?.awaited ? readyBy : accounts.changeAt;
    return Math.min(...times, millisecondsFromTai(next));
  }

  private async step(): Promise<void> {
    const { accounts } = this;
    if (millisecondsFromTai(accounts.changeAt) <= Date.now())
      accounts.beginChange(this.atWork.map(({ dish }) => dish));
    await both(
      this.order(),
      this.tune().then(() => this.feed()),
    );
    this.checkStart();
  }

  /** For the dishes that their own workflows command. */
  private async order(): Promise<void> {
    const { accounts, subarray } = this;
    const { leg } = accounts.state;
    const { scan, tuning: place } = accounts.scanInTune;
    const members = this.atWork.filter((member) => this.needsOrder(member));
    const untuned = members.filter((member) => this.isUntuned(member));
    const [first, last] = [leg.scans[0].scan, leg.scans.at(-1)?.scan];
    const label =
      first === last ? `Scan ${first}` : `Scans ${first} to ${last ?? ''}, as one table`;
    const order: SubarrayOrder = { kind: 'follow', leg: subarray.state.leg, label, path: leg };
    const retune = { scan, tuning: subarray.tuningOf(scan) };
    for (const member of members) subarray.members.move(member, 'follow');
    for (const member of untuned) {
      accounts.untune(member.dish, taiNow());
      member.tuning = place;
    }
    await Promise.all([
      subarray.workflows.order(untuned, { ...order, retune }),
      subarray.workflows.order(
        members.filter((member) => !untuned.includes(member)),
        order,
      ),
    ]);
  }

  private async tune(): Promise<void> {
    const { accounts, programme, subarray } = this;
    const { scan, tuning: place } = accounts.scanInTune;
    const tuning = subarray.tuningOf(scan);
    const members = this.batched.filter((member) => this.isUntuned(member));
    for (const member of members) {
      accounts.untune(member.dish, taiNow());
      member.tuning = undefined;
    }
    const summary = `Change to band ${tuning.band} for scan ${scan}`;
    const work = { kind: 'tune', summary, tuning } as const;
    const beganAt = Date.now();
    const tuned = await runBatch(work, members, programme.queues);
    for (const [member, result] of tuned) {
      member.tuning = place;
      accounts.tuned(member.dish, taiOf(result));
    }
    if (2 * tuned.length > this.atWork.length) this.measure('change', beganAt);
  }

  /** The next leg is laid out by these. */
  private measure(what: keyof Measured, beganAt: number): void {
    const { state } = this.subarray;
    state.measured = { ...state.measured, [what]: (Date.now() - beganAt) / 1000 };
  }

  /** Looks, and loads, until none of those that were due needs more. */
  private async feed(): Promise<void> {
    const { accounts, programme, subarray } = this;
    const { queues } = programme;
    const beganAt = Date.now();
    const isFirst = accounts.isLoading;
    for (const member of this.batched)
      if (subarray.members.move(member, 'follow')) member.batch.lookAt = this.firstLoadAt;
    const isDue = ({ batch }: Batched, by: number): boolean => (batch.lookAt ?? Infinity) <= by;
    if (!this.batched.some((member) => isDue(member, beganAt))) return;
    let due = this.batched.filter((member) => isDue(member, beganAt + SOON_MS));
    const loadAhead = loadAheadSeconds(programme);
    const leg = abridged(accounts.state.leg);

    while (due.length > 0) {
      const look = { kind: 'look', summary: 'Look at the tracks', leg, loadAhead } as const;
      const looked = await runBatch(look, due, queues, ({ batch, ignored }) => ({
        feed: batch.following?.feed,
        ignored,
      }));
      for (const [member, result] of looked)
        if (result.look) this.noteLook(member, result.look, taiOf(result));

      const load = { kind: 'load', summary: 'Load points', leg } as const;
      const wanting = looked.map(([each]) => each).filter(({ batch }) => batch.following?.loading);
      const loaded = await runBatch(load, wanting, queues, ({ batch }) => ({
        load: batch.following?.loading,
      }));
      for (const [member, { loadedTo: to = 0 }] of loaded)
        changeTrack(member, accounts, (following) => track.noteLoad(following, { to }));
      // Unless it is in doubt, a load that was not finished left nothing.
      for (const { batch } of wanting as Member[])
        if (batch?.following && !batch.inDoubt) batch.following.loading = undefined;
      due = loaded.map(([member]) => member);
    }
    if (isFirst && this.batched.length > 0) this.measure('load', beganAt);
  }

  /** A table with times of its own may be hours away. */
  private get firstLoadAt(): number {
    const { leg } = this.accounts.state;
    const early = Math.max(track.FIRST_LOAD_SECONDS, this.programme.lead ?? 0);
    return this.isFixed(leg.scans[0].scan) ? millisecondsFromTai(leg.start - early) : 0;
  }

  private isFixed(scan: number): boolean {
    const course = this.programme.scans[scan - 1]?.course;
    return !!course && 'table' in course && course.fixedStart !== undefined;
  }

  private noteLook(member: Batched, look: Look, time: number): void {
    const { accounts, subarray } = this;
    const { batch } = member;
    changeTrack(member, accounts, (following) => {
      track.noteLook(following, look, Date.now());
      const move = nextMove(following.path.count, following.feed, look);
      const seconds = move.kind === 'wait' ? track.secondsToNextLook(following, look) : Infinity;
      batch.progress = track.progressOf(following, look);
      batch.lookAt = seconds === Infinity ? undefined : Date.now() + Math.ceil(1000 * seconds);
      if (move.kind === 'load') {
        following.loading = { ...move, upcomingAt: look.upcomingAt };
        batch.lookAt = 0;
      } else if (move.kind === 'finish') track.noteStop(following, look.clock, look.tracking);
      else if (move.kind !== 'wait') dropOut(batch, 'its table needs attention');
      subarray.noteOffsets(member, following.offsets);
      if (following.intervals.length > 0) subarray.noteLoaded(member, time);
    });
  }

  /** A dish with troubles of its own delays nobody. One that only we were too slow for does. */
  private checkStart(): void {
    const { accounts, subarray, unready } = this;
    const { state } = subarray;
    const { scan, awaited } = accounts.state.next ?? {};
    if (!scan || !awaited || CancellationScope.current().consideredCancelled) return;
    if (unready.length > 0 && Date.now() < millisecondsFromTai(accounts.readyUntil)) return;
    const isOurFault = unready.some(isBatched) || 2 * unready.length > this.atWork.length;
    this.isLate = isOurFault && !this.isFixed(scan) && (state.postponed ?? 0) < MOST_POSTPONEMENTS;
    state.postponed = this.isLate ? (state.postponed ?? 0) + 1 : 0;
    if (!this.isLate) accounts.passStart();
  }
}

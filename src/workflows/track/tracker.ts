/** Takes a dish along a path: look, refill, wait. Shared by a single track and by observations. */
import { CancellationScope, condition, sleep } from '@temporalio/workflow';
import type { ApproachJob, Cursor, DishJob, FeedJob, Loaded } from '../../activities/index.js';
import type { TrackerOptions } from '../../domain/checkpoint/states.js';
import { resetTable } from '../../domain/command/plan.js';
import { isoFromTai } from '../../domain/common/time.js';
import * as interval from '../../domain/pointing/intervals.js';
import type { Tuning } from '../../domain/track/approach.js';
import type { Course } from '../../domain/track/course.js';
import { isEmpty, nextMove, NOTHING_FED, type Look } from '../../domain/track/feeding.js';
import {
  FIRST_LOAD_SECONDS,
  freshFollowing,
  noteLoad,
  noteLook,
  noteStop,
  progressOf,
  secondsToNextLook,
  type Following,
} from '../../domain/track/following.js';
import type { Path, ScanPath } from '../../domain/track/path.js';
import { areInForce, describeOffsets, type TrackRecord } from '../../domain/track/track-record.js';
import type { CommandLog } from '../command/log.js';
import type { Executor } from '../command/executor.js';
import { historyIsLong, takeUnheard } from '../common/checkpoint.js';
import { endedBy, ending, outcomeOf } from '../common/outcome.js';
import { localFirst, REPEATED, sending } from '../common/steps.js';
import type { Turn } from '../dish/turn.js';

const LAST_LOOK_MS = 2000;
const APPROACH_TRIES = 2;

export class Tracker {
  options: TrackerOptions = {};
  private isLookWanted = false;

  constructor(
    private readonly turn: Turn,
    private readonly log: CommandLog<TrackRecord>,
    private readonly executor: Executor,
    public following?: Following,
  ) {
    for (const [, loaded] of takeUnheard('loadPoints')) this.loaded(loaded as Loaded);
  }

  get current(): Following {
    if (!this.following) throw new Error('No track has begun');
    return this.following;
  }

  /** Checks the whole course, and only then brings the dish to its first point. */
  async approach(
    job: Pick<ApproachJob, 'to' | 'tuning' | 'retune' | 'offsets'>,
    triesLeft = APPROACH_TRIES,
  ): Promise<void> {
    const { turn, log } = this;
    const plan = turn.planFrom(
      await localFirst('Check the course, and plan the approach').ruleOnApproach({
        ...turn.planningJob,
        ...this.dishJob(),
        ...job,
        session: turn.structure,
        holdsAuthority: turn.holdsAuthority,
      }),
    );
    if (!log.record.startedAt) log.started();
    const summary = job.tuning
      ? `Go to OPERATE in band ${job.tuning.band}, and to the first point`
      : 'Go to the first point';
    await this.executor.carryOutWhole(plan, summary).catch((error: unknown) => {
      if (!endedBy(error, 'ControllerRestarted') || triesLeft === 0) throw error;
      return this.approach(job, triesLeft - 1);
    });
  }

  /** Changes band while the table goes on. False if the next look must see to the dish first. */
  async retune(tuning: Tuning): Promise<boolean> {
    this.turn.allowTime();
    const plan = await localFirst('Plan the change of band').planRetuning(this.dishJob(), tuning);
    if (plan) await this.executor.carryOutWhole(plan, `Change to band ${tuning.band}`);
    return !!plan;
  }

  /** Fixes the start: the one given, in TAI, or else a few seconds from now. */
  async fixPath(course: Course, start?: number, usesSensor?: boolean): Promise<ScanPath> {
    this.turn.allowTime();
    const job = { ...this.dishJob(), course, start, usesSensor };
    const { path, warnings } = await localFirst('Fix the path').fixPath(job);
    for (const warning of warnings) this.log.say(`Warning: ${warning}`);
    if ('course' in path && path.course.refraction)
      this.log.record.refraction = path.course.refraction;
    return path;
  }

  begin(path: Path): void {
    this.log.say(`Following ${path.count} points from ${isoFromTai(path.start)}`);
    this.following = freshFollowing(path, Date.now());
  }

  /** Between loads it looks only when whoever watches the dish asks it to. */
  lookSoon(): void {
    this.isLookWanted = true;
  }

  /** True at the end of the path; false when the workflow should first continue as new. */
  async follow(afterEachLook: () => unknown, beforeEach?: () => unknown): Promise<boolean> {
    const firstLoad = Math.max(FIRST_LOAD_SECONDS, this.options.lead ?? 0);
    const track = this.current;
    await this.load(REPEATED);
    if (track.isRestoring) await this.restore();
    while (!historyIsLong()) {
      this.isLookWanted = false;
      await beforeEach?.();
      const look = await this.look();
      await afterEachLook();
      const early = track.path.start - firstLoad - look.clock;
      if (isEmpty(track.feed) && early > 1) {
        await sleep(Math.ceil(early * 1000), { summary: 'Wait for the start' });
        continue;
      }
      const move = nextMove(track.path.count, track.feed, look);
      switch (move.kind) {
        case 'finish':
          noteStop(track, look.clock, look.tracking);
          if (look.tracking) await this.turn.stopAxes();
          this.turn.hasSetMoving = false;
          if (this.turn.alarm) throw ending('DeviceRefusal', this.turn.alarm);
          return true;
        case 'fail':
          throw ending('PersonAtDish', move.reason);
        case 'load':
          track.loading = { ...move, upcomingAt: look.upcomingAt };
          await this.load();
          break;
        case 'reset':
          track.feed = NOTHING_FED;
          await this.executor.carryOutWhole(
            { stages: [[resetTable]] },
            'Empty the table, to resume from the next point',
          );
          break;
        case 'restore':
          await this.restore();
          break;
        case 'wait':
          await this.wait(look);
      }
    }
    return false;
  }

  /** Vouches for the time up to now, before a path is cut short. After a stow there is no need. */
  async lastLook(): Promise<void> {
    const track = this.following;
    if (!track || isEmpty(track.feed) || this.turn.isEvicted) return;
    await CancellationScope.nonCancellable(() => this.look(Date.now() + LAST_LOOK_MS)).then(
      ({ clock, onSource }) => noteStop(track, clock, onSource),
      outcomeOf,
    );
  }

  /** From `time`, in Unix milliseconds, the dish no longer follows its path, for this reason. */
  abandon(reason: string, time = Date.now()): void {
    const track = this.following;
    if (!track) return;
    const clock = track.path.end - (track.dueAt - time) / 1000;
    track.intervals = interval.leave(track.intervals, clock, reason);
    Object.assign(this.log.record, { onSource: false, leadSeconds: 0 });
  }

  private dishJob(): DishJob {
    const { dish, memory, deadline } = this.turn;
    const { patience } = this.options;
    return {
      dish,
      memory,
      deadline: patience === undefined ? deadline : Date.now() + patience * 1000,
    };
  }

  private feedJob(): FeedJob {
    const { path, dueAt } = this.current;
    const { turn, options } = this;
    // Points carry their own times, so a load cannot be late until the path is over.
    turn.allowTime(Math.max(dueAt, Date.now()));
    return { ...turn.job, path, settings: turn.memory.settings, loadAhead: options.loadAhead };
  }

  private async look(deadline?: number): Promise<Look> {
    const track = this.current;
    // An array's dishes must share our clock. A single dish must only keep its own steady.
    const clockOffset = this.options.patience === undefined ? track.clockOffset : 0;
    const job = { ...this.feedJob(), clockOffset, deadline: deadline ?? this.dishJob().deadline };
    const look = await localFirst('Look at the track').lookAtTrack(
      job,
      track.feed,
      this.options.patience !== undefined && deadline === undefined,
    );
    noteLook(track, look, Date.now());
    this.show(look);
    return look;
  }

  private show(look: Look): void {
    const { log } = this;
    const { path, offsets } = this.current;
    if (look.onSource && !log.record.onSource) log.say('On source');
    if (areInForce(offsets)) {
      log.record.staticOffsets = offsets;
      log.sayOnce(`Warning: ${describeOffsets(offsets)} are in force`);
    }
    const { pointsConsumed, leadSeconds } = Object.assign(
      log.record,
      progressOf(this.current, look),
    );
    log.showDetails(
      `${pointsConsumed} of ${path.count} points, ${leadSeconds} s loaded ahead, ${look.onSource ? 'on' : 'off'} source`,
    );
  }

  private async load(from?: Cursor): Promise<void> {
    const { turn, current: track } = this;
    const { loading: load } = track;
    if (!load) return;
    const summary =
      load.to > load.from
        ? `DS TrackLoadTable ${load.from + 1} to ${load.to}${load.start ? ', and TrackStart' : ''}`
        : 'DS TrackStart';
    turn.hasSetMoving = true;
    try {
      this.loaded(
        await turn.calling(sending(summary).loadPoints(this.feedJob(), load, turn.structure, from)),
      );
    } catch (error) {
      leaveToNextLook(error);
    } finally {
      track.loading = undefined;
    }
  }

  private loaded({ session, to }: Loaded): void {
    this.turn.saw({ ...session, stowed: false });
    noteLoad(this.current, { to });
  }

  private async restore(): Promise<void> {
    const plan = await localFirst('Plan the recovery').planRestoration(
      this.dishJob(),
      this.current.offsets,
    );
    Object.assign(this.current, { feed: NOTHING_FED, isRestoring: true });
    await this.executor
      .carryOutWhole(plan, 'Bring the restarted controller back to POINT')
      .catch(leaveToNextLook);
    this.current.isRestoring = undefined;
  }

  private async wait(look: Look): Promise<void> {
    const seconds = secondsToNextLook(this.current, look);
    const isWanted = (): boolean => this.isLookWanted;
    if (seconds === Infinity) await condition(isWanted);
    else await condition(isWanted, Math.ceil(1000 * seconds), { summary: 'Until the next look' });
  }
}

/** The next look finds a restart, and accounts for it. */
function leaveToNextLook(error: unknown): void {
  if (!endedBy(error, 'ControllerRestarted')) throw error;
}

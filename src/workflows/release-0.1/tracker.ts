/** Takes a dish along a course: look, refill, sleep. Shared by a single track and by observations. */
import { CancellationScope, sleep } from '@temporalio/workflow';
import type { DishJob } from '../../activities/index.js';
import type { ApproachJob, FeedJob } from '../../activities/release-0.1/index.js';
import { resetTable, stopOwnMotion } from '../../domain/command/plan.js';
import { rounded } from '../../domain/common/numbers.js';
import { isoFromTai } from '../../domain/common/time.js';
import type { Course } from '../../domain/track/course.js';
import {
  afterLoad,
  afterLook,
  isEmpty,
  nextMove,
  NOTHING_FED,
  reachedIndex,
  usualLookEvery,
  type Feed,
  type Load,
  type Look,
} from '../../domain/track/feeding.js';
import type { Path } from '../../domain/track/path.js';
import {
  freshTally,
  resultOf,
  spend,
  withLook,
  type Tally,
} from '../../domain/release-0.1/tally.js';
import type { TrackProgress, TrackRecord } from '../../domain/track/track-record.js';
import type { CommandLog } from '../command/log.js';
import type { Executor } from './executor.js';
import { historyIsLong } from '../common/history.js';
import { endedBy, ending, outcomeOf } from '../common/outcome.js';
import { sending, localFirst } from '../common/steps.js';
import type { Turn } from './turn.js';

export interface Following {
  path: Path;
  feed: Feed;
  tally: Tally;
  /** As last seen, to be put back after a restart. */
  offsets: Look['offsets'];
  /** Unix milliseconds at which the track should be over. */
  dueAt: number;
}

export interface TrackerOptions {
  /** Seconds between looks; by default a twentieth of the track, from 1 to 10. */
  lookEvery?: number;
  /** For one of an array: seconds for which a device may be silent. Its receivers then count too. */
  patience?: number;
  /** For one of an array: the seconds that it takes to load them all. */
  lead?: number;
}

/** Seconds before its first point at which a track is loaded, at least. */
const LOAD_AHEAD = 20;
const LAST_LOOK_MS = 2000;
const APPROACH_TRIES = 2;

export class Tracker {
  options: TrackerOptions = {};

  constructor(
    private readonly turn: Turn,
    private readonly log: CommandLog<TrackRecord>,
    private readonly executor: Executor,
    public following?: Following,
  ) {}

  /** Checks the whole course, and only then brings the dish to its first point. */
  async approach(
    job: Pick<ApproachJob, 'course' | 'start' | 'tuning' | 'retune'>,
    triesLeft = APPROACH_TRIES,
  ): Promise<void> {
    const { turn, log } = this;
    const { plan, stowed } = await localFirst(
      'Check the course, and plan the approach',
    ).planApproach({
      ...this.dishJob(),
      ...job,
      stowWasKnown: turn.stowWasKnown,
      inStep: this.options.patience !== undefined,
    });
    turn.sawStow(stowed);
    if (!log.record.startedAt) log.started();
    const summary = job.tuning
      ? `Go to OPERATE in band ${job.tuning.band}, and to the first point`
      : 'Go to the first point';
    turn.stowWasKnown = false;
    await this.executor.carryOutAsOne(plan, summary).catch((error: unknown) => {
      if (!endedBy(error, 'ControllerRestarted') || triesLeft === 0) throw error;
      return this.approach(job, triesLeft - 1);
    });
  }

  /** Fixes the start: the one given, in TAI, or else a few seconds from now. */
  async begin(course: Course, start?: number): Promise<void> {
    this.turn.allowTime();
    const { path, warnings } = await localFirst('Fix the path').fixPath({
      ...this.dishJob(),
      course,
      start,
    });
    for (const warning of warnings) this.log.say(`Warning: ${warning}`);
    this.log.say(`Following ${path.count} points from ${isoFromTai(path.start)}`);
    const offsets = { crossElevation: 0, elevation: 0 };
    this.following = {
      path,
      offsets,
      feed: NOTHING_FED,
      tally: freshTally(path.start, path.end),
      dueAt: Date.now(),
    };
  }

  /** True at the end of the track; false when the workflow should first continue as new. */
  async follow(): Promise<boolean> {
    const loadAhead = Math.max(LOAD_AHEAD, this.options.lead ?? 0);
    for (const track = this.current; !historyIsLong();) {
      const look = await this.look();
      const early = track.path.start - loadAhead - look.clock;
      if (isEmpty(track.feed) && early > 1) {
        await sleep(early * 1000, { summary: 'Wait for the start' });
        continue;
      }
      const move = nextMove(track.path.count, track.feed, look);
      switch (move.kind) {
        case 'finish':
          if (look.tracking) await this.executor.run(stopOwnMotion);
          return true;
        case 'fail':
          throw ending('DeviceRefusal', move.reason);
        case 'load':
          await this.load(move);
          break;
        case 'reset':
          await this.executor.carryOutAsOne(
            { stages: [[resetTable]] },
            'Empty the table, to resume from the next point',
          );
          track.feed = NOTHING_FED;
          break;
        case 'restore':
          await this.restore();
          break;
        case 'wait':
          await sleep(Math.ceil(this.secondsToSleep(look) * 1000), {
            summary: 'Until the next look',
          });
      }
    }
    return false;
  }

  /** Brings the account up to date before a track is cut short. */
  async lastLook(): Promise<void> {
    if (!this.following) return;
    await CancellationScope.nonCancellable(() => this.look(Date.now() + LAST_LOOK_MS)).catch(
      outcomeOf,
    );
  }

  /** What is left of the track is a gap, for this reason. */
  abandon(reason: string): void {
    if (!this.following) return;
    const { tally } = this.following;
    Object.assign(this.log.record, resultOf(spend(tally, tally.end, reason)), {
      onSource: false,
      leadSeconds: 0,
    });
  }

  private get current(): Following {
    if (!this.following) throw new Error('No track has begun');
    return this.following;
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
    // Points carry their own times, so a load cannot be late until the track is over.
    this.turn.allowTime(Math.max(dueAt, Date.now()));
    return { ...this.turn.job, path, settings: this.turn.memory.settings };
  }

  private async look(deadline?: number): Promise<Look> {
    const track = this.current;
    const { path, feed } = track;
    const job = { ...this.feedJob(), deadline: deadline ?? this.dishJob().deadline };
    const look = await localFirst('Look at the track').lookAtTrack(
      job,
      feed,
      this.options.patience !== undefined && deadline === undefined,
    );
    const { off, gaps } = track.tally;
    track.tally = withLook(track.tally, feed, look);
    track.feed = afterLook(feed, look);
    track.dueAt = Date.now() + (path.end - look.clock) * 1000;
    if (look.drivesOn) track.offsets = look.offsets;
    if (track.tally.gaps.length > gaps.length)
      this.log.say(`Gap: ${track.tally.gaps.at(-1)?.reason ?? ''}`);
    if (off !== null && track.tally.off === null) this.log.say('On source');

    const progress: TrackProgress = {
      start: isoFromTai(path.start),
      end: isoFromTai(path.end),
      sampledAt: isoFromTai(look.clock),
      points: path.count,
      pointsLoaded: feed.next,
      pointsConsumed: isEmpty(feed)
        ? look.upcoming
        : Math.min(look.upcoming, reachedIndex(feed, look.table) + 1),
      leadSeconds: rounded(Math.max(0, look.loadedUntil - look.clock)),
      onSource: look.onSource,
      ...resultOf(track.tally),
    };
    Object.assign(this.log.record, progress);
    this.log.showDetails(
      `${progress.pointsConsumed} of ${path.count} points, ${progress.leadSeconds} s loaded ahead, ${look.onSource ? 'on' : 'off'} source`,
    );
    return look;
  }

  private async load(load: Load): Promise<void> {
    const { turn, current: track } = this;
    const summary =
      load.to > load.from
        ? `DS TrackLoadTable ${load.from + 1} to ${load.to}${load.start ? ', and TrackStart' : ''}`
        : 'DS TrackStart';
    try {
      const loaded = await turn.calling(
        sending(summary).loadTrack(this.feedJob(), load, turn.structure.sessionId),
      );
      const { sessionId, to } =
        loaded && typeof loaded === 'object' ? loaded : { sessionId: loaded, to: load.to };
      turn.structure = { sessionId, stowed: false };
      track.feed = afterLoad(track.feed, { ...load, to });
    } catch (error) {
      leaveToNextLook(error);
    }
  }

  private async restore(): Promise<void> {
    const plan = await localFirst('Plan the recovery').planRestoration(
      this.dishJob(),
      this.current.offsets,
    );
    await this.executor
      .carryOutAsOne(plan, 'Bring the restarted controller back to POINT')
      .catch(leaveToNextLook);
    this.current.feed = NOTHING_FED;
  }

  private secondsToSleep({ clock, onSource, loadedUntil }: Look): number {
    const { start, end } = this.current.path;
    const usual = this.options.lookEvery ?? usualLookEvery(end - start);
    const next = onSource
      ? Math.max(0, start - clock) + Math.min(usual, (end - start) / 2)
      : Math.min(usual, 1);
    const beforeRunningOut = loadedUntil < end ? (loadedUntil - clock) / 2 : Infinity;
    return Math.max(0.05, Math.min(next, beforeRunningOut, end - clock + 0.05));
  }
}

/** The next look finds a restart, and accounts for it. */
function leaveToNextLook(error: unknown): void {
  if (!endedBy(error, 'ControllerRestarted')) throw error;
}

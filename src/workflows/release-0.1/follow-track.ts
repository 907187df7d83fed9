import { continueAsNew, isCancellation, workflowInfo } from '@temporalio/workflow';
import { formatDuration } from '../../domain/common/durations.js';
import type { TrackRecord } from '../../domain/track/track-record.js';
import { CommandLog } from '../command/log.js';
import { Executor } from './executor.js';
import { forwardIfMisplaced } from '../command/forwarding.js';
import { handedOn } from '../common/history.js';
import { endedBy, ending, outcomeOf } from '../common/outcome.js';
import { localFirst } from '../common/steps.js';
import { Tracker, type Following, type TrackerOptions } from './tracker.js';
import { Turn, type TurnState } from './turn.js';

interface Carried {
  record: TrackRecord;
  turn: TurnState;
  following?: Following;
  options: TrackerOptions;
}

const TRACK_OVER = { table: null, trackWanted: false };

/** Follows a whole table or a sky target to its end, holding the dish meanwhile. */
export async function FollowTrack(request: unknown, carried?: Carried): Promise<TrackRecord> {
  const earlier = handedOn(carried);
  const log = new CommandLog<TrackRecord>(request, earlier?.record);
  const turn = new Turn({ kind: 'track', holder: workflowInfo().workflowId }, earlier?.turn);
  const executor = new Executor(turn, log);
  const tracker = new Tracker(turn, log, executor, earlier?.following);
  tracker.options = earlier?.options ?? {};

  async function getStarted(): Promise<void> {
    const { dish, course, start, tuning, lookEvery, timeLimit } = await localFirst(
      'Check the request',
    ).checkTrack(request, turn.ticket.submittedAt);
    tracker.options = { lookEvery };
    await turn.wait(dish, { timeLimit, onQueued: (ahead) => log.queued(ahead) });
    await tracker.approach({ course, start, tuning });
    // The approach may have waited out an outage, and a track with no set start would then be stale.
    if (Date.now() > turn.deadline)
      throw ending('DeadlinePassed', 'its deadline passed before the track could begin');
    await tracker.begin(course, start);
  }

  try {
    const finished = await turn.whileHeld(async () => {
      if (!tracker.following) await getStarted();
      return tracker.follow();
    });
    if (finished) {
      const { onSourceSeconds = 0, gapSeconds = 0, gaps = [] } = log.record;
      if (onSourceSeconds === 0)
        throw ending(
          'DeviceRefusal',
          `the dish was never seen on source (${gaps[0]?.reason ?? ''})`,
        );
      await turn.release({ changes: TRACK_OVER });
      const lost =
        gaps.length > 0
          ? `, and ${formatDuration(gapSeconds)} lost in ${gaps.length} gap${gaps.length > 1 ? 's' : ''}`
          : '';
      return log.completed(`${formatDuration(onSourceSeconds)} on source${lost}`);
    }
  } catch (error) {
    await forwardIfMisplaced(error, request, { record: log.record, turn: turn.state, options: {} });
    const outcome = outcomeOf(error);
    if (isCancellation(error) || endedBy(error, 'TurnLost')) await tracker.lastLook();
    tracker.abandon(outcome.reason);
    if (log.record.startedAt && !endedBy(error, 'TurnLost', 'DishStowed')) await executor.halt();
    await turn
      .release({ changes: log.record.startedAt ? TRACK_OVER : undefined, dish: log.record.dish })
      .catch(outcomeOf);
    throw log.ended(outcome);
  }
  return continueAsNew<typeof FollowTrack>(request, {
    record: log.record,
    turn: turn.state,
    following: tracker.following,
    options: tracker.options,
  });
}

import {
  CancellationScope,
  continueAsNew,
  isCancellation,
  patched,
  workflowInfo,
} from '@temporalio/workflow';
import { formatDuration } from '../../domain/common/durations.js';
import { describeOffsets, type TrackRecord } from '../../domain/track/track-record.js';
import { CommandLog } from '../command/log.js';
import { Executor } from '../command/executor.js';
import { forwardIfMisplaced } from '../command/forwarding.js';
import { handedOn } from '../common/history.js';
import { endedBy, ending } from '../common/outcome.js';
import { localFirst } from '../common/steps.js';
import { HOLDS_PATCH, isOldTrack, replay } from '../release-0.1/index.js';
import { newRecording, Recording, type RecordingState } from './recording.js';
import { Tracker, type Following, type TrackerOptions } from './tracker.js';
import { Turn, type TurnState } from '../dish/turn.js';

interface Carried {
  record: TrackRecord;
  turn: TurnState;
  options: TrackerOptions;
  following?: Following;
  recording?: RecordingState;
}

const TRACK_OVER = { table: null, trackWanted: false };

/** Follows a whole table or a sky target to its end, holding the dish meanwhile. */
export async function FollowTrack(request: unknown, carried?: Carried): Promise<TrackRecord> {
  const earlier = handedOn(carried);
  if (isOldTrack(earlier) || !patched(HOLDS_PATCH)) return replay('FollowTrack', request, carried);
  const log = new CommandLog<TrackRecord>(request, earlier?.record);
  const turn = new Turn(
    log,
    { reserves: { kind: 'track', holder: workflowInfo().workflowId } },
    earlier?.turn,
  );
  const tracker = new Tracker(turn, log, new Executor(turn, log), earlier?.following);
  tracker.options = earlier?.options ?? {};
  let recording = earlier?.recording && new Recording(earlier.recording, tracker, log);

  async function getStarted(): Promise<Recording> {
    const { dish, course, start, tuning, lookEvery, loadAhead, staticOffsets, timeLimit } =
      await localFirst('Check the request').checkTrack(request, turn.ticket.submittedAt);
    tracker.options = { loadAhead };
    turn.wakesEvery(lookEvery);
    await turn.wait(dish, { timeLimit });
    await tracker.approach({
      to: { course, start },
      tuning,
      clearsOffsets: staticOffsets === 'clear',
    });
    // The approach may have waited out an outage, and a track with no set start would then be stale.
    if (Date.now() > (turn.deadline ?? Infinity))
      throw ending('DeadlinePassed', 'its deadline passed before the track could begin');
    const path = await tracker.fixPath(course, start);
    tracker.begin(path);
    return new Recording(newRecording(path, lookEvery), tracker, log);
  }

  try {
    const finished = await turn.whileHeld(async () => {
      const own = (recording ??= await getStarted());
      return tracker.follow(() => own.update());
    });
    await (finished ? recording?.close() : recording?.stop());
    if (finished) {
      const remark = remarkOn(log.record);
      await turn.finish(TRACK_OVER);
      return log.completed(remark);
    }
  } catch (error) {
    await forwardIfMisplaced(error, request, { record: log.record, turn: turn.state, options: {} });
    if (isCancellation(error) || endedBy(error, 'TurnLost')) await tracker.lastLook();
    const cutAt = Date.now();
    const outcome = await turn.end(error, log.record.startedAt ? TRACK_OVER : undefined);
    tracker.abandon(outcome.reason, cutAt);
    await CancellationScope.nonCancellable(async () => recording?.close());
    throw log.ended(outcome);
  }
  return continueAsNew<typeof FollowTrack>(request, {
    record: log.record,
    turn: turn.state,
    options: tracker.options,
    following: tracker.following,
    recording: recording?.state,
  });
}

/** Throws for a track that came to nothing. */
function remarkOn(record: TrackRecord): string {
  const {
    onSourceSeconds = 0,
    gapSeconds = 0,
    gaps = [],
    unwatchedSeconds,
    staticOffsets,
  } = record;
  if (onSourceSeconds === 0)
    throw ending('DeviceRefusal', `the dish was never seen on source (${gaps[0]?.reason ?? ''})`);
  return [
    `${formatDuration(onSourceSeconds)} on source`,
    unwatchedSeconds && `, of which ${formatDuration(unwatchedSeconds)} was not watched`,
    gaps.length > 0 &&
      `, and ${formatDuration(gapSeconds)} lost in ${gaps.length} gap${gaps.length > 1 ? 's' : ''}`,
    staticOffsets && `, with ${describeOffsets(staticOffsets)}`,
  ]
    .filter(Boolean)
    .join('');
}

import { CancellationScope, isCancellation, workflowInfo } from '@temporalio/workflow';
import type { TrackState } from '../../domain/checkpoint/states.js';
import { formatDuration } from '../../domain/common/durations.js';
import { openTrackAccount } from '../../domain/pointing/track-account.js';
import { describeOffsets, NO_OFFSETS, type TrackRecord } from '../../domain/track/track-record.js';
import { CommandLog } from '../command/log.js';
import { Executor } from '../command/executor.js';
import { forwardIfMisplaced } from '../command/forwarding.js';
import { handOver, isResumed, keepCheckpoints, restore } from '../common/checkpoint.js';
import { endedBy, ending } from '../common/outcome.js';
import { localFirst } from '../common/steps.js';
import { Turn } from '../dish/turn.js';
import { Recording } from './recording.js';
import { Tracker } from './tracker.js';

const TRACK_OVER = { table: null, trackWanted: false };

/** Follows a whole table or a sky target to its end, holding the dish meanwhile. */
export async function FollowTrack(request: unknown, checkpoint?: unknown): Promise<TrackRecord> {
  const earlier = await restore<TrackState>(checkpoint);
  const log = new CommandLog<TrackRecord>(request, earlier?.record);
  const turn = new Turn(
    log,
    { reserves: { kind: 'track', holder: workflowInfo().workflowId } },
    earlier?.turn,
  );
  const tracker = new Tracker(turn, log, new Executor(turn, log), earlier?.following);
  tracker.options = earlier?.options ?? {};
  let recording = earlier?.recording && new Recording(earlier.recording, tracker, log);
  keepCheckpoints('small', (): TrackState => ({
    record: log.record,
    turn: turn.state,
    options: tracker.options,
    following: tracker.following,
    recording: recording?.state,
  }));

  async function getStarted(): Promise<Recording> {
    const checked = await localFirst('Check the request').checkTrack(
      request,
      turn.ticket.submittedAt,
    );
    const { dish, course, start, tuning, lookEvery, loadAhead, staticOffsets, timeLimit } = checked;
    tracker.options = { loadAhead };
    turn.looksEvery(lookEvery);
    await turn.wait(dish, { timeLimit });
    // An approach that was cut short begins again from rest.
    if (turn.hasSetMoving) await turn.stopAxes();
    await tracker.approach({
      to: { course, start },
      tuning,
      offsets: staticOffsets === 'clear' ? NO_OFFSETS : undefined,
    });
    // The approach may have waited out an outage, and a track with no set start would then be stale.
    if (Date.now() > (turn.deadline ?? Infinity))
      throw ending('DeadlinePassed', 'its deadline passed before the track could begin');
    const path = await tracker.fixPath(course, start, checked.usesSensor);
    tracker.begin(path);
    const opened = new Recording(
      { ...openTrackAccount(path, lookEvery), unsaved: [] },
      tracker,
      log,
    );
    opened.logApproach();
    return opened;
  }

  try {
    const finished = await turn.whileHeld(async () => {
      if (recording && isResumed()) {
        turn.looksEvery(recording.state.lookEvery);
        await turn.wait(turn.dish, {});
      }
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
    await forwardIfMisplaced(error, request);
    if (isCancellation(error) || endedBy(error, 'TurnLost')) await tracker.lastLook();
    const cutAt = Date.now();
    const outcome = await turn.end(error, log.record.startedAt ? TRACK_OVER : undefined);
    if (outcome.status !== 'COMPLETED') tracker.abandon(outcome.reason, cutAt);
    const cause = outcome.status === 'COMPLETED' ? undefined : turn.lostTo(error);
    await CancellationScope.nonCancellable(async () => recording?.close(cause));
    if (outcome.status !== 'COMPLETED') throw log.ended(outcome);
    return log.completed(remarkOn(log.record));
  }
  return handOver(request);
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

import {
  ActivityFailure,
  CancellationScope,
  scheduleActivity,
  TimeoutFailure,
  workflowInfo,
} from '@temporalio/workflow';
import { WATCHDOG_ACTIVITY_ID } from '../../domain/contract/names.js';
import { ownOrigin, writeLog } from '../common/logbook.js';
import { sending, localFirst } from '../common/steps.js';

/** Stows a dish whose client stops sending heartbeats, and returns that Stow's id. Cancel to disarm. */
export async function Watchdog(request: unknown): Promise<string> {
  const { dish, timeout } = await localFirst('Check the request').checkWatchdog(request);
  const { runId, startTime } = workflowInfo();
  const text = `Arm the watchdog for ${timeout} s`;
  writeLog([
    { id: runId, at: startTime.getTime(), kind: 'order', dish, origin: ownOrigin(), text },
  ]);
  try {
    // Temporal itself times the heartbeats.
    await scheduleActivity('awaitHeartbeats', [], {
      activityId: WATCHDOG_ACTIVITY_ID,
      summary: `Expect a heartbeat every ${timeout} s`,
      heartbeatTimeout: Math.round(timeout * 1000),
      startToCloseTimeout: '3650d',
      retry: { maximumAttempts: 1 },
      cancellationType: 'ABANDON',
    });
  } catch (error) {
    if (!(error instanceof ActivityFailure && error.cause instanceof TimeoutFailure)) throw error;
  }
  const id = `${workflowInfo().workflowId}:${new Date().toISOString()}`;
  await CancellationScope.nonCancellable(() => sending(`Stow ${dish}`).stowForWatchdog(dish, id));
  return id;
}

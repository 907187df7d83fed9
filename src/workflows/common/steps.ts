/** The three ways in which a workflow runs an activity. */
import {
  ActivityFailure,
  ApplicationFailure,
  CancelledFailure,
  isCancellation,
  scheduleActivity,
  scheduleLocalActivity,
  type ActivityOptions,
} from '@temporalio/workflow';
import type { Activities } from '../../activities/index.js';
import { HEARTBEAT_TIMEOUT_MS } from '../../domain/contract/names.js';

/** Where a step begins that an earlier run may have sent already. */
export const REPEATED = { step: 0, repeated: true };

/** The activities by their own names, each run by `schedule`. */
const scheduledBy = (schedule: (name: string, args: unknown[]) => Promise<unknown>): Activities =>
  new Proxy({} as Activities, {
    get:
      (_activities, name: string) =>
      (...args: unknown[]) =>
        schedule(name, args),
  });

/** No limit on attempts: an activity knows its own deadline, and stops the retries itself. */
const RETRIED: ActivityOptions = {
  startToCloseTimeout: '30s',
  heartbeatTimeout: HEARTBEAT_TIMEOUT_MS,
  retry: { initialInterval: '100ms', maximumInterval: '2s' },
};

/** Changes something, so a cancellation waits until it has stopped. */
export const sending = (summary: string): Activities =>
  scheduledBy((name, args) =>
    scheduleActivity(name, args, {
      ...RETRIED,
      summary,
      cancellationType: 'WAIT_CANCELLATION_COMPLETED',
    }).catch((error: unknown) => {
      // Once cancelled it is not retried, so a lost connection or a lost worker is its last word.
      const cutShort = error instanceof ActivityFailure && !causeOf(error)?.nonRetryable;
      throw cutShort ? new CancelledFailure('cancelled') : error;
    }),
  );

/** Only reads, so a cancellation need not wait. */
export const watching = (summary: string): Activities =>
  scheduledBy((name, args) =>
    scheduleActivity(name, args, { ...RETRIED, summary, cancellationType: 'TRY_CANCEL' }),
  );

/**
 * Tries once inside the workflow task, which saves a round trip through Temporal. If that fails it
 * goes on as an ordinary activity, whose retries show in the web UI and add nothing to the history.
 */
export const localFirst = (summary: string, patienceMs = 2500): Activities =>
  scheduledBy(async (name, args): Promise<unknown> => {
    try {
      return await scheduleLocalActivity(name, args, {
        summary,
        startToCloseTimeout: patienceMs,
        retry: { maximumAttempts: 1 },
      });
    } catch (error) {
      if (isCancellation(error) || causeOf(error)?.nonRetryable) throw error;
      return scheduleActivity(name, args, { ...RETRIED, summary, cancellationType: 'TRY_CANCEL' });
    }
  });

/** The failure that an activity, or the workflow's own code, reported. */
export function causeOf(error: unknown): ApplicationFailure | undefined {
  const cause = error instanceof ActivityFailure ? error.cause : error;
  return cause instanceof ApplicationFailure ? cause : undefined;
}

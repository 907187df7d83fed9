/**
 * A worker that wakes from a freeze may hold a workflow task that another has long since done.
 * Temporal discards that task's result, but only after its local activities have run.
 */
import { ApplicationFailure, defaultPayloadConverter } from '@temporalio/common';
import type { ActivityInterceptorsFactory } from '@temporalio/worker';
import { TASK_EXPIRY_HEADER } from '../../domain/contract/names.js';

/** A local activity starts only if its workflow task has this long left. */
export const LOCAL_LEASE_MS = 1000;

/** If the task was only slow, its workflow goes on to run the step as an ordinary activity. */
export const refuseStaleTasks: ActivityInterceptorsFactory = () => ({
  inbound: {
    async execute(input, next) {
      const expiry = input.headers[TASK_EXPIRY_HEADER];
      const leftMs = expiry && defaultPayloadConverter.fromPayload<number>(expiry) - Date.now();
      if (leftMs !== undefined && leftMs < LOCAL_LEASE_MS)
        throw ApplicationFailure.retryable('its workflow task may have timed out', 'StaleTask');
      return next(input);
    },
  },
});

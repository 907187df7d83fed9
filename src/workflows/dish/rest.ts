import { isCancellation } from '@temporalio/workflow';
import type { RestJob } from '../../activities/index.js';
import type { Rest } from '../../domain/dish/ticket.js';
import { outcomeOf } from '../common/outcome.js';
import { watching } from '../common/steps.js';

/** Long enough for a Stop, a horn, and a second Stop. */
const PATIENCE_MS = 30_000;

/** The one way in which dishflow ends a motion of its own: the axes are at rest, or there is an alarm. */
export async function bringToRest(job: Omit<RestJob, 'deadline'>): Promise<Rest> {
  try {
    return await watching('DS Stop').stopAxes({ ...job, deadline: Date.now() + PATIENCE_MS });
  } catch (error) {
    if (isCancellation(error)) throw error;
    const alarm = `the axes could not be stopped, and may still be moving: ${outcomeOf(error).reason}`;
    return { session: job.session, alarm };
  }
}

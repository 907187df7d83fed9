/** A schedule's runs count as ordered when the schedule was, and none may begin long after it was due. */
import { ScheduleNotFoundError } from '@temporalio/client';
import { NotAllowed } from '../../domain/common/errors.js';
import { overdue, SCHEDULE_LATE_SECONDS } from '../../domain/observation/programme.js';
import type { Service } from '../../temporal/service.js';

export interface ScheduledRun {
  schedule: string;
  /** Unix milliseconds. */
  dueAt: number;
}

export async function orderTimeOf(
  { client }: Service,
  { schedule, dueAt }: ScheduledRun,
): Promise<number> {
  const lateSeconds = Math.round((Date.now() - dueAt) / 1000);
  if (lateSeconds > SCHEDULE_LATE_SECONDS) throw new NotAllowed(overdue(lateSeconds));
  try {
    return (await client.schedule.getHandle(schedule).describe()).info.createdAt.getTime();
  } catch (error) {
    if (!(error instanceof ScheduleNotFoundError)) throw error;
    return dueAt;
  }
}

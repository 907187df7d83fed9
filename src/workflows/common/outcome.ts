import { ApplicationFailure, isCancellation } from '@temporalio/workflow';
import type { Outcome } from '../../domain/command/record.js';
import { ResultCode } from '../../domain/vocabulary.js';
import { causeOf } from './steps.js';

/** How a command ends, by the type of the failure that ended it. Any other type is FAILED. */
const ENDINGS = {
  InputError: ['REJECTED', ResultCode.REJECTED],
  NotAllowed: ['REJECTED', ResultCode.NOT_ALLOWED],
  WindHold: ['REJECTED', ResultCode.NOT_ALLOWED],
  ControllerRestarted: ['FAILED', ResultCode.FAILED],
  TurnLost: ['ABORTED', ResultCode.ABORTED],
  DishStowed: ['ABORTED', ResultCode.ABORTED],
  DeviceRefusal: ['FAILED', ResultCode.FAILED],
  PersonAtDish: ['FAILED', ResultCode.FAILED],
  DeadlinePassed: ['FAILED', ResultCode.FAILED],
} as const;
export type Ending = keyof typeof ENDINGS;

export const ending = (type: Ending, reason: string): ApplicationFailure =>
  ApplicationFailure.nonRetryable(reason, type);

export const endedBy = (error: unknown, ...types: Ending[]): boolean =>
  types.some((type) => causeOf(error)?.type === type);

/** Rethrows a bug in workflow code, so that Temporal holds the workflow for a fixed build. */
export function outcomeOf(error: unknown): Outcome {
  if (isCancellation(error))
    return { status: 'ABORTED', code: ResultCode.ABORTED, reason: 'it was cancelled' };
  const cause = causeOf(error);
  if (!cause) throw error;
  const type = cause.type ?? '';
  const [status, code] = Object.hasOwn(ENDINGS, type)
    ? ENDINGS[type as Ending]
    : ENDINGS.DeviceRefusal;
  return { status, code, reason: cause.message };
}

/** An update that Temporal has admitted outlives its caller's deadline, so the caller sends that along. */
export function refuseIfLate(latestStart: unknown): void {
  if (typeof latestStart !== 'number' || Date.now() <= latestStart) return;
  throw ending(
    'DeadlinePassed',
    "It reached a worker too late, so nothing was done; send it again, and check this computer's clock if that recurs",
  );
}

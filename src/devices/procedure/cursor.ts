/** What each reading and each answer mean for a procedure's progress. No single reading condemns. */
import { CallRefused, DeviceRefusal } from '../../domain/common/errors.js';
import type { DeviceModel } from '../../domain/models/model.js';
import type { Reading } from '../../opcua/reading.js';
import { LASTING_MS, STATUS_LAG_MS, type Cursor, type Procedure, type Step } from './step.js';

export function pastFinishedSteps<M extends DeviceModel>(
  procedure: Procedure<M>,
  now: Reading<M>,
  cursor: Cursor,
): Cursor {
  const step = procedure.steps[cursor.step];
  if (!step || !isFinished(step, now, cursor)) return cursor;
  return pastFinishedSteps(procedure, now, nextStep(cursor));
}

export const nextStep = ({ step, repeated, fencedAt }: Cursor): Cursor => ({
  step: step + 1,
  repeated,
  fencedAt,
});

function isFinished<M extends DeviceModel>(
  step: Step<M>,
  now: Reading<M>,
  cursor: Cursor,
): boolean {
  const { sentAt, shownFrom = 0, refusal, repeated } = cursor;
  if (sentAt === undefined) return Boolean(step.holds?.(now) || (repeated && step.landed?.(now)));
  if (now.takenAt < shownFrom) return false;
  if (refusal) return (step.harmlessIf ?? step.holds)?.(now) ?? false;
  const outOfPatience = now.takenAt - sentAt > (step.patienceMs ?? Infinity);
  return outOfPatience || ((step.awaits ?? step.holds)?.(now) ?? true);
}

export function afterSending<M extends DeviceModel>(
  { urgent }: Procedure<M>,
  step: Step<M>,
  before: Reading<M>,
  cursor: Cursor,
): Cursor {
  const sentAt = Date.now();
  // A state that was there before the call says nothing, until the status has had time to change.
  const settleMs = urgent && step.awaits?.(before) ? STATUS_LAG_MS : step.settleMs;
  const { repeated, fencedAt } = cursor;
  return {
    step: cursor.step,
    sentAt,
    shownFrom: settleMs && sentAt + settleMs,
    // Once past the fence, there is no earlier try left to reckon with.
    repeated: repeated && !fencedAt,
  };
}

export function afterRefusal<M extends DeviceModel>(
  { urgent }: Procedure<M>,
  step: Step<M>,
  now: Reading<M>,
  cursor: Cursor,
  refusal: string,
): Cursor {
  if (!(step.harmlessIf ?? step.holds ?? step.tries)) throw new CallRefused(refusal);
  const sentAt = Date.now();
  const refusals = (cursor.refusals ?? 0) + (step.busy?.(now) ? 0 : 1);
  return { ...cursor, sentAt, shownFrom: urgent && sentAt + STATUS_LAG_MS, refusal, refusals };
}

/** For a step that is not finished. Without `sentAt`, the result says to send it. */
export function whileWaiting<M extends DeviceModel>(
  procedure: Procedure<M>,
  step: Step<M>,
  now: Reading<M>,
  cursor: Cursor,
): Cursor {
  const { sentAt, refusal, refusals = 0 } = cursor;
  if ((sentAt === undefined || refusal) && step.underway?.(now))
    return { ...cursor, sentAt: now.takenAt, refusal: undefined };
  if (sentAt === undefined) return cursor;

  if (refusal) {
    if (now.takenAt - sentAt < STATUS_LAG_MS) return cursor;
    if (refusals >= (step.tries ?? 1)) throw new CallRefused(refusal);
    return { ...cursor, sentAt: undefined, refusal: undefined };
  }

  const forgotten = procedure.forgot?.(now);
  const stall = !forgotten && step.stalled?.(now);
  const troubleSince = forgotten || stall ? (cursor.troubleSince ?? now.takenAt) : undefined;
  if (now.takenAt - (troubleSince ?? Infinity) < LASTING_MS) return { ...cursor, troubleSince };
  if (stall) throw new DeviceRefusal(stall);
  return { step: 0, repeated: true };
}

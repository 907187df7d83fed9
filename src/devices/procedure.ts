/**
 * A sub-command is a procedure: a list of steps, each read before it is sent, skipped if its effect
 * holds, and confirmed by reading. It runs in slices, and any worker can go on from its cursor.
 */
import { DeviceRefusal, DeviceUnreachable } from '../domain/errors.js';
import {
  isAccepted,
  type Arguments,
  type DeviceModel,
  type MethodName,
  type Values,
  type VariableName,
} from '../domain/models/model.js';
import type { Device } from '../opcua/device.js';
import type { Reading } from '../opcua/reading.js';

export type Action<M extends DeviceModel> =
  | {
      [Name in MethodName<M>]: { call: Name; args: Omit<Arguments<M, Name>, 'SessionID'> };
    }[MethodName<M>]
  | { [Name in VariableName<M>]: { write: Name; value: Values<M>[Name] } }[VariableName<M>];

type Test<M extends DeviceModel> = (now: Reading<M>) => boolean;

export interface Step<M extends DeviceModel> {
  send: Action<M> | ((now: Reading<M>) => Action<M>);
  /** The effect is there, so nothing need be sent. Left out when it cannot be read. */
  holds?: Test<M>;
  /** What to wait for once it is accepted; `holds` by default. */
  awaits?: Test<M>;
  /** The device is already at work on it, as after a lost reply. */
  underway?: Test<M>;
  /** A refusal does not matter in this state; `holds` by default. */
  excused?: Test<M>;
  /** Why it must not be sent now. */
  refuse?: (now: Reading<M>) => string | false;
  /** Why it will never finish, though it was accepted. */
  stalled?: (now: Reading<M>) => string | false;
  /** For this long after it is sent, the device may still show the state from before. */
  settleMs?: number;
  /** An earlier try that arrived late would do harm, so it is fenced off before a repeat. */
  fenced?: true;
  /** A retry must know that it may have been sent, so that is put on record first. */
  confessed?: true;
}

export interface Procedure<M extends DeviceModel> {
  steps: Step<M>[];
  /** Throws to end the procedure. Asked of every reading. */
  guard?: (now: Reading<M>, cursor: Cursor) => void;
  /** The same, but only while there is work left. */
  obstacle?: (now: Reading<M>) => void;
  /** The device has restarted, and forgotten what it accepted. */
  forgot?: Test<M>;
  /** A refusal in this state came from a restart, and is worth another try. */
  restarted?: Test<M>;
}

export interface Cursor {
  step: number;
  /** When this step was accepted, in Unix milliseconds. */
  sentAt?: number;
  /** An earlier try may have sent steps that this cursor does not show. */
  repeated?: boolean;
  /** One of them was a confessed step. */
  confessed?: boolean;
}

export interface Slice {
  /** Left out for a slice that only watches. Resolves when a call is still wanted, else throws. */
  permit?: () => Promise<void>;
  confess?: () => Promise<void>;
  /** Waits before the next reading. False ends the slice. */
  pause(): Promise<boolean>;
}

/** Stands between a procedure and a device that takes commands from one client at a time. */
export interface Gate<M extends DeviceModel> {
  /** Arguments for every call. */
  readonly credentials: Record<string, unknown>;
  /** False when it had to do something first, which makes the reading old. */
  isOpen(now: Reading<M>, fence: boolean): Promise<boolean>;
  /** After NoCmdAuth. Throws unless the call may be tried again. */
  reopen(now: Reading<M>): Promise<void>;
}

export interface Advance<M extends DeviceModel> {
  /** `due`: a step is to be sent, and this slice only watches. */
  state: 'done' | 'waiting' | 'due';
  cursor: Cursor;
  last: Reading<M>;
}

/** How long a device may take to show that it has begun. */
const GRACE_MS = 3000;
/** A call rests on the reading before it; a worker that was frozen in between must look again. */
const FRESH_MS = 1000;

export async function advance<M extends DeviceModel>(
  device: Device<M>,
  procedure: Procedure<M>,
  from: Cursor,
  slice: Slice,
  gate?: Gate<M>,
): Promise<Advance<M>> {
  const look = async (at: Cursor): Promise<Reading<M>> => {
    const now = await device.read();
    procedure.guard?.(now, at);
    return now;
  };

  for (let cursor = from; ;) {
    const now = await look(cursor);
    cursor = pastFinishedSteps(procedure, now, cursor);
    const step = procedure.steps[cursor.step];
    if (!step) return { state: 'done', cursor, last: now };
    procedure.obstacle?.(now);

    if (cursor.sentAt === undefined && step.underway?.(now))
      cursor = { ...cursor, sentAt: Date.now() };

    if (cursor.sentAt !== undefined) {
      const overdue = Date.now() - cursor.sentAt > GRACE_MS;
      if (overdue && procedure.forgot?.(now)) cursor = { step: 0, repeated: true, confessed: true };
      else if (overdue) refuseIf(step.stalled?.(now));
      if (!(await slice.pause())) return { state: 'waiting', cursor, last: now };
      continue;
    }

    refuseIf(step.refuse?.(now));
    if (!slice.permit) return { state: 'due', cursor, last: now };
    await slice.permit();
    if (gate && !(await gate.isOpen(now, Boolean(step.fenced && cursor.repeated)))) continue;

    if (step.confessed) await slice.confess?.();
    const answer = await send(device, step, now, gate);
    if (!answer) continue;
    const { name, response } = answer;
    if (isAccepted(response)) {
      cursor = { ...cursor, sentAt: Date.now() };
      continue;
    }
    const after = await look(cursor);
    if (response === 'NoCmdAuth' && gate) {
      procedure.obstacle?.(after);
      await gate.reopen(after);
    } else if ((step.excused ?? step.holds)?.(after)) {
      cursor = { ...cursor, sentAt: Date.now() };
    } else {
      const refusal = `${device.model.device} refused ${name}: ${response}`;
      // A device that has just restarted refuses everything, for a while.
      throw response === 'CommandTimeout' || procedure.restarted?.(after)
        ? new DeviceUnreachable(refusal)
        : new DeviceRefusal(refusal);
    }
  }
}

function pastFinishedSteps<M extends DeviceModel>(
  { steps }: Procedure<M>,
  now: Reading<M>,
  cursor: Cursor,
): Cursor {
  const isFinished = (step: Step<M>, sentAt?: number): boolean =>
    sentAt === undefined
      ? (step.holds?.(now) ?? false)
      : Date.now() - sentAt >= (step.settleMs ?? -Infinity) &&
        ((step.awaits ?? step.holds)?.(now) ?? true);

  const step = steps[cursor.step];
  if (!step || !isFinished(step, cursor.sentAt)) return cursor;
  return pastFinishedSteps({ steps }, now, { step: cursor.step + 1, repeated: cursor.repeated });
}

/** Undefined when the reading had grown too old to act on. */
async function send<M extends DeviceModel>(
  device: Device<M>,
  step: Step<M>,
  now: Reading<M>,
  gate?: Gate<M>,
): Promise<{ name: string; response: string } | undefined> {
  const action = typeof step.send === 'function' ? step.send(now) : step.send;
  if ('write' in action) {
    await device.write(action.write, action.value);
    return { name: action.write, response: 'CommandDone' };
  }
  const onlyIf = (): boolean => Date.now() - now.takenAt <= FRESH_MS;
  const answer = await device.call(
    action.call,
    { ...action.args, ...gate?.credentials },
    { onlyIf },
  );
  return answer && { name: action.call, response: answer.response };
}

function refuseIf(reason: string | false | undefined): void {
  if (reason) throw new DeviceRefusal(reason);
}

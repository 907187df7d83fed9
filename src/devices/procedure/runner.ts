/**
 * A sub-command is a procedure: a list of steps, each read before it is sent, skipped if its effect
 * holds, and confirmed by reading. It runs in slices, and any worker can go on from its cursor.
 */
import { DeviceRefusal, DeviceUnreachable } from '../../domain/common/errors.js';
import { isAccepted, type DeviceModel } from '../../domain/models/model.js';
import type { Device } from '../../opcua/device.js';
import type { Reading } from '../../opcua/reading.js';
import { afterRefusal, afterSending, nextStep, pastFinishedSteps, whileWaiting } from './cursor.js';
import { STATUS_LAG_MS, type Cursor, type Movement, type Procedure, type Step } from './step.js';

export interface Slice {
  /** Left out for a slice that only watches. Resolves when a call is still wanted, else throws. */
  permit?: (moves?: Movement) => Promise<void>;
  /** Waits before the next reading. False ends the slice. */
  pause(): Promise<boolean>;
  /** The same, before a call is tried again. */
  holdOff(): Promise<boolean>;
}

/** `again`: it had to do something first, which makes the reading old. `horn`: try again shortly. */
export type Passage = 'open' | 'again' | 'horn' | { barred: string };

/** Stands between a procedure and a device that takes commands from one client at a time. */
export interface Gate<M extends DeviceModel> {
  /** Arguments for every call. */
  readonly credentials: Record<string, unknown>;
  beforeCall(now: Reading<M>, fence: boolean, isRepeat: boolean): Promise<Passage>;
  afterNoCmdAuth(now: Reading<M>, beforeRetaking: () => void): Promise<Passage>;
  afterAcceptance(): void;
}

export interface Advance<M extends DeviceModel> {
  /** `due`: a step is to be sent. `held`: the same, but not just yet. */
  state: 'done' | 'waiting' | 'due' | 'held';
  cursor: Cursor;
  last: Reading<M>;
}

/** A call rests on the reading before it; a worker that was frozen in between must look again. */
const FRESH_MS = 1000;

export function advance<M extends DeviceModel>(
  device: Device<M>,
  procedure: Procedure<M>,
  from: Cursor,
  slice: Slice,
  gate?: Gate<M>,
): Promise<Advance<M>> {
  return new Runner(device, procedure, from, slice, gate).run();
}

class Runner<M extends DeviceModel> {
  constructor(
    private readonly device: Device<M>,
    private readonly procedure: Procedure<M>,
    private cursor: Cursor,
    private readonly slice: Slice,
    private readonly gate?: Gate<M>,
  ) {}

  async run(): Promise<Advance<M>> {
    const { procedure, slice } = this;
    for (;;) {
      const now = await this.look();
      const endIn = (state: Advance<M>['state']) => ({ state, cursor: this.cursor, last: now });
      this.cursor = pastFinishedSteps(procedure, now, this.cursor);
      const step = procedure.steps[this.cursor.step];
      if (!step) return endIn('done');
      procedure.obstacle?.(now);

      this.cursor = whileWaiting(procedure, step, now, this.cursor);
      if (this.cursor.sentAt !== undefined) {
        if (!(await slice.pause())) return endIn('waiting');
      } else if (!slice.permit) {
        return endIn('due');
      } else {
        await slice.permit(step.moves);
        if ((await this.tryToSend(step, now)) === 'held' && !(await slice.holdOff()))
          return endIn('held');
      }
    }
  }

  private async look(): Promise<Reading<M>> {
    const { device, procedure } = this;
    const now = await (procedure.urgent ? device.readWhatItGives() : device.read());
    procedure.guard?.(now, this.cursor);
    return now;
  }

  private async tryToSend(step: Step<M>, now: Reading<M>): Promise<'held' | undefined> {
    const { device, procedure, gate } = this;
    if (step.isWanted && !(await step.isWanted(now, device))) {
      this.cursor = nextStep(this.cursor);
      return undefined;
    }
    const fence = Boolean(step.fenced && this.cursor.repeated && !this.cursor.fencedAt);
    const passage = (await gate?.beforeCall(now, fence, !!this.cursor.repeated)) ?? 'open';
    if (passage !== 'open') return this.follow(passage, step, now);
    if (fence) this.cursor = { ...this.cursor, fencedAt: Date.now() };
    // An earlier try may have landed just before the fence, and not show yet.
    if (step.landed && now.takenAt - (this.cursor.fencedAt ?? 0) < STATUS_LAG_MS) return 'held';

    const objection = step.refuse?.(now, this.cursor);
    if (objection) throw new DeviceRefusal(objection);
    const answer = await this.send(step, now);
    if (!answer) return undefined;
    if (isAccepted(answer.response)) {
      gate?.afterAcceptance();
      this.cursor = afterSending(procedure, step, now, this.cursor);
      return undefined;
    }

    const after = await this.look();
    if (answer.response === 'NoCmdAuth' && gate) {
      procedure.obstacle?.(after);
      const next = await gate.afterNoCmdAuth(after, () => procedure.outbid?.(after, this.cursor));
      // What the earlier steps did has gone with the restart.
      if (next === 'again' && procedure.restarted?.(after))
        this.cursor = { ...this.cursor, step: 0 };
      return this.follow(next, step, after);
    }
    const refusal = `${device.model.device} refused ${answer.name}: ${answer.response}${await device.ownWords()}`;
    // A device that has just restarted refuses everything, for a while.
    if (answer.response === 'CommandTimeout' || procedure.restarted?.(after))
      throw new DeviceUnreachable(refusal);
    return this.follow({ barred: refusal }, step, after);
  }

  private follow(passage: Passage, step: Step<M>, now: Reading<M>): 'held' | undefined {
    if (typeof passage === 'object')
      this.cursor = afterRefusal(this.procedure, step, now, this.cursor, passage.barred);
    return passage === 'horn' ? 'held' : undefined;
  }

  /** Undefined when the reading had grown too old to act on. */
  private async send(
    step: Step<M>,
    now: Reading<M>,
  ): Promise<{ name: string; response: string } | undefined> {
    const action = typeof step.send === 'function' ? step.send(now) : step.send;
    if ('write' in action) {
      await this.device.write(action.write, action.value);
      return { name: action.write, response: 'CommandDone' };
    }
    const onlyIf = (): boolean => Date.now() - now.takenAt <= FRESH_MS;
    const answer = await this.device.call(
      action.call,
      { ...action.args, ...this.gate?.credentials },
      { onlyIf },
    );
    return answer && { name: action.call, response: answer.response };
  }
}

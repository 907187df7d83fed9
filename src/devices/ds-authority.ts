/**
 * Command authority. TakeAuth cancels the previous SessionID, which makes it a fencing token: once
 * a new one is taken, the controller itself refuses every call that carries an older one.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { DeviceRefusal } from '../domain/errors.js';
import type { DsModel } from '../domain/models/ds.js';
import { isAccepted } from '../domain/models/model.js';
import type { DsReading } from './ds-state.js';
import type { Device } from '../opcua/device.js';
import type { Gate } from './procedure.js';

/** Where a dish's SessionID is shared between workers. Both throw once the caller's turn is over. */
export interface SessionStore {
  load(): Promise<number | null>;
  save(sessionId: number): Promise<void>;
  /** It may take authority from a client that is moving the dish. */
  outranks?: true;
}

/** For Stow, which asks nobody. */
export const UNSHARED: SessionStore = {
  load: () => Promise.resolve(null),
  save: () => Promise.resolve(),
  outranks: true,
};

/** TakeAuth sounds a horn first. */
const HORN_MS = 15_000;

export class DsAuthority implements Gate<DsModel> {
  private takenAt?: number;
  private retaken = false;
  private rebuffed = false;

  constructor(
    private readonly device: Device<DsModel>,
    private readonly store: SessionStore,
    public sessionId: number | null,
  ) {}

  get credentials(): Record<string, unknown> {
    return { SessionID: this.sessionId };
  }

  async isOpen(now: DsReading, fence: boolean): Promise<boolean> {
    const vacant = now.get('authority') === 'NoAuthority';
    if (this.takenAt !== undefined) {
      // Some controllers answer TakeAuth at once, and grant it when the horn ends.
      if (!vacant || Date.now() - this.takenAt > HORN_MS) return true;
      await sleep(100);
      return false;
    }
    if (this.sessionId !== null && !vacant && !fence) return true;
    const shared = await this.store.load();
    if (shared === null || vacant || fence) await this.take();
    else this.sessionId = shared;
    return false;
  }

  async reopen(now: DsReading): Promise<void> {
    const shared = await this.store.load();
    if (shared !== null && shared !== this.sessionId) {
      this.sessionId = shared;
      return;
    }
    if (this.retaken) {
      throw new DeviceRefusal(
        'DS answers NoCmdAuth although authority was just taken; stop the other client that is taking it',
      );
    }
    if (!this.store.outranks && now.get('authority') === 'LMC' && now.get('state') === 'Slew') {
      throw new DeviceRefusal(
        'another client has taken authority and is moving the dish, perhaps to stow; wait until it stops',
      );
    }
    this.retaken = true;
    await this.take();
  }

  private async take(): Promise<void> {
    const answer = await this.device.call(
      'TakeAuth',
      { User: 'LMC', UserId: 'dishflow' },
      { timeoutMs: HORN_MS },
    );
    // A restart, or a person, may have come since the last reading. The next one will show which.
    if (answer?.response === 'CommandRejected' && !this.rebuffed) {
      this.rebuffed = true;
      return;
    }
    if (!answer || !isAccepted(answer.response))
      throw new DeviceRefusal(`DS refused TakeAuth: ${answer?.response ?? ''}`);
    const sessionId = Number(answer.outputs.SessionID);
    // Saved before it is used: if a Stow came in meanwhile, this throws and the id is never sent.
    await this.store.save(sessionId);
    this.sessionId = sessionId;
    this.takenAt = Date.now();
  }
}

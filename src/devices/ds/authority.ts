/**
 * Command authority. TakeAuth cancels the previous SessionID, which makes it a fencing token: once
 * a new one is taken, the controller itself refuses every call that carries an older one.
 */
import { CallRefused, DeviceRefusal, PersonAtDish } from '../../domain/common/errors.js';
import { AUTHORITY_VACATED, isVacated } from '../../domain/dish/state.js';
import type { HeldSession, Session } from '../../domain/dish/ticket.js';
import type { DsModel } from '../../domain/models/ds.js';
import { isAccepted } from '../../domain/models/model.js';
import type { Device } from '../../opcua/device.js';
import { dsState, stateIs, type DsReading } from './state.js';
import type { Gate, Passage } from '../procedure/runner.js';

/** Where a dish's SessionID is shared between workers. Both throw once the caller's turn is over. */
export interface SessionStore {
  load(): Promise<Session>;
  save(session: Session & { sessionId: number }): Promise<void>;
}

/** For a direct stow, which asks nobody. */
export const UNSHARED: SessionStore = {
  load: () => Promise.resolve({ sessionId: null }),
  save: () => Promise.resolve(),
};

/**
 * When a call may take authority.
 * - `stow`: even from a client that is moving the dish.
 * - `stop`: even if who holds it cannot be read. The controller itself refuses while a person does.
 * - `ordinary`: when nobody holds it, or an LMC client that is not moving the dish.
 * - `clean-up`: never, as a dish that has changed hands is no longer ours to stop.
 */
export type Rank = 'stow' | 'stop' | 'ordinary' | 'clean-up';

/** TakeAuth sounds a horn, which lasts 10 s on the PLC. It may answer before that or after. */
export const HORN_MS = 15_000;
const AT_ONCE_MS = 500;

/** What this process has seen of a controller's horn. It only saves waiting. */
interface Experience {
  /** The last SessionID that was in force. */
  accepted?: number | null;
  /** The last that it took, which may have come into force since. */
  taken?: number;
  /** A SessionID was in force as soon as TakeAuth answered. */
  prompt?: boolean;
}
const experiences = new WeakMap<Device<DsModel>, Experience>();

/** Those that this process has taken or used last. */
export function sessionsInHand(device: Device<DsModel>): number[] {
  const { taken, accepted } = experiences.get(device) ?? {};
  return [taken, accepted].flatMap((sessionId) => sessionId ?? []);
}

const NOT_OURS = 'authority has changed hands, so the motion is not ours to stop';

export class DsAuthority implements Gate<DsModel> {
  session: HeldSession;
  private readonly experience: Experience;
  private taken?: { from?: string; again: boolean };
  private rebuffed = false;
  private isRepeat = false;
  private sawHorn = false;
  private outbidAt?: number;

  constructor(
    private readonly device: Device<DsModel>,
    private readonly store: SessionStore,
    { sessionId, takenAt, inForce }: HeldSession,
    private readonly rank: Rank = 'ordinary',
  ) {
    this.session = { sessionId, takenAt, inForce };
    this.experience = experiences.get(device) ?? {};
    experiences.set(device, this.experience);
  }

  get credentials(): Record<string, unknown> {
    return { SessionID: this.session.sessionId };
  }

  /** Our own horn may be why the controller refuses this session. */
  get hornMayBeSounding(): boolean {
    const { sessionId, takenAt = 0 } = this.session;
    const { accepted, prompt } = this.experience;
    const ruledOut =
      this.session.inForce === true ||
      sessionId === accepted ||
      (prompt === true && !this.taken?.again);
    return Date.now() - takenAt < HORN_MS && !ruledOut;
  }

  /** The status may be old, so a SessionID in hand is always tried. */
  async beforeCall(now: DsReading, fence: boolean, isRepeat: boolean): Promise<Passage> {
    const hasSession = (): boolean => this.session.sessionId !== null;
    this.isRepeat = isRepeat;
    if (hasSession() && (!fence || this.taken)) return 'open';
    const shared = await this.store.load();
    const hadAuthority = hasSession() || shared.sessionId !== null;
    if (fence && hadAuthority && isVacated(dsState(now)) && this.givesWay(now)) return 'horn';
    this.session = shared;
    return hasSession() && !fence ? 'again' : this.take(now);
  }

  async afterNoCmdAuth(now: DsReading, beforeRetaking: () => void): Promise<Passage> {
    // With the drives off, there is nothing that is worth waiting out a horn to stop.
    if (this.rank === 'clean-up' && stateIs('Standby')(now)) return this.giveUp();
    const refused = this.session.sessionId;
    if (!this.hornMayBeSounding) {
      const shared = await this.store.load();
      if (shared.sessionId !== null)
        this.session = shared.sessionId === refused ? { ...this.session, ...shared } : shared;
      if (this.session.sessionId !== refused) return 'again';
    }
    if (this.hornMayBeSounding) {
      this.sawHorn = true;
      return 'horn';
    }
    if (this.taken?.again) {
      throw new CallRefused(
        'DS answers NoCmdAuth although authority was just taken; stop the other client that is taking it',
      );
    }
    const inOtherHands = now.find('authority') === 'LMC' && now.find('state') === 'Slew';
    if (inOtherHands && (this.rank === 'ordinary' || this.rank === 'stop')) {
      throw new DeviceRefusal(
        'another client has taken authority and is moving the dish, perhaps to stow; wait until it stops',
      );
    }
    beforeRetaking();
    if (this.givesWay(now)) return 'horn';
    // Authority goes with a restart, and the controller may have come back with a new program.
    if (now.find('authority') === 'NoAuthority') this.device.rediscover();
    return this.take(now, true);
  }

  afterAcceptance(): void {
    const { experience, session, taken, sawHorn } = this;
    this.session = { ...session, inForce: true };
    if (experience.accepted === session.sessionId) return;
    experience.accepted = session.sessionId;
    const atOnce = Date.now() - (session.takenAt ?? 0) < AT_ONCE_MS;
    if (sawHorn) experience.prompt = false;
    else if (taken?.from === 'NoAuthority' && atOnce) experience.prompt ??= true;
  }

  /** Whoever took authority from under us may be about to stow, so their horn is waited out. */
  private givesWay(now: DsReading): boolean {
    const vacated = isVacated(dsState(now));
    // An earlier try may have had authority, and a person have come and gone since.
    const wasInForce = this.session.inForce ?? (vacated && this.isRepeat);
    if (this.rank !== 'ordinary' || !wasInForce) return false;
    if (!vacated && now.find('authority') !== 'LMC') return false;
    this.outbidAt ??= now.takenAt;
    if (now.takenAt - this.outbidAt < HORN_MS) return true;
    if (vacated) throw new PersonAtDish(AUTHORITY_VACATED);
    return false;
  }

  private giveUp(): Passage {
    this.session = { ...this.session, inForce: undefined };
    return { barred: NOT_OURS };
  }

  async take(now: DsReading, again = false): Promise<Passage> {
    if (this.rank === 'clean-up') return this.giveUp();
    const from = this.rank === 'ordinary' ? now.get('authority') : now.find('authority');
    const answer = await this.device.call(
      'TakeAuth',
      { User: 'LMC', UserId: 'dishflow' },
      { timeoutMs: HORN_MS },
    );
    // A restart, or a person, may have come since the last reading. The next one will show which.
    if (answer?.response === 'CommandRejected' && !this.rebuffed) {
      this.rebuffed = true;
      return 'horn';
    }
    if (!answer || !isAccepted(answer.response))
      throw new CallRefused(`DS refused TakeAuth: ${answer?.response ?? ''}`);
    const session = { sessionId: Number(answer.outputs.SessionID), takenAt: Date.now() };
    // Saved before it is used: if a Stow came in meanwhile, this throws and the id is never sent.
    await this.store.save(session);
    this.session = session;
    this.experience.taken = session.sessionId;
    this.taken = { from, again };
    return 'again';
  }
}

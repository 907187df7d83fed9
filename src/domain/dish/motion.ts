/**
 * "May be moving" is recorded before anything can move a dish, and only a later reading at rest
 * clears it. Meanwhile the motion has an owner, or else it is the keeper's to end.
 */
import type { ArbiterState } from './arbiter-state.js';
import { withoutStowDue } from './holds.js';
import type { Release, Session } from './ticket.js';

/** Times are Unix milliseconds. */
export interface Motion {
  /** When it last changed hands. */
  since: number;
  /** The workflow whose turn it is. */
  turn?: string;
  /** The Track that completed. It owns its table until a hold begins. */
  table?: string;
  /** Its owner left without stopping it, so nothing else is granted until it is seen at rest. */
  mustStop?: true;
  /** Something is on its way to the controller, so it is left alone until then. */
  notBefore?: number;
}

export interface KeeperTurn {
  generation: number;
  session: Session;
  inDoubt: boolean;
}

/** What the keeper found or did. It counts only if the motion is still that of `generation`. */
export interface Finding {
  generation: number;
  atRest?: boolean;
  stowed?: boolean;
  /** A person or the controller is moving the dish, so no Stop is sent. */
  withheld?: boolean;
  person?: string;
  /** Every call of its turn was answered, and any from before it is fenced off. */
  isSettled?: boolean;
  alarms?: ArbiterState['alarms'];
}

export const keeperTurnId = (generation: number): string => `keeper:${generation}`;

export class MotionRecord {
  constructor(private readonly state: ArbiterState) {}

  get blocksLine(): boolean {
    return !!this.state.motion?.mustStop;
  }

  begin(turn: string, now: number): void {
    const { table, mustStop } = this.state.motion ?? {};
    this.set({ since: now, turn, table, mustStop });
  }

  /** Nothing is known to be moving the dish, but it must be seen at rest. */
  doubt(now: number): void {
    this.set(this.state.motion ?? { since: now });
  }

  /** Its owner has gone, or has been overruled. */
  disown(now: number): void {
    const { state } = this;
    if (state.motion?.turn ?? state.motion?.table) this.set({ since: now, mustStop: true });
    state.memory = { ...state.memory, trackWanted: false };
  }

  /** A client that is no workflow has taken the dish. If it fails, the keeper takes over at `until`. */
  lend(now: number, until: number): void {
    this.disown(now);
    if (this.state.motion) this.set({ since: now, notBefore: until });
  }

  /** For any turn that ends, as a command that cannot move the dish may still have stopped it. */
  end({ id, at, axes, stowed, changes }: Release, drives: boolean): void {
    const { state } = this;
    const { motion, inDoubt, memory } = state;
    if ((motion?.turn ?? id) !== id) return;
    // A call of an owner that has gone could still start the dish again.
    const isFenced = !motion?.mustStop || !inDoubt || stowed;
    if (axes === 'at rest' && isFenced) return this.clear();
    if (axes === 'moving' || motion?.mustStop) {
      this.set({ since: at, mustStop: true });
      return this.disown(at);
    }
    const earlier = drives && changes?.trackWanted ? undefined : motion?.table;
    const table = memory.trackWanted ? (earlier ?? id) : undefined;
    if (motion && (motion.turn !== undefined || motion.table !== table))
      this.set({ since: at, table });
  }

  /** The keeper's calls are in doubt until it says otherwise, as its worker may be lost among them. */
  grantToKeeper(now: number, stows: boolean): KeeperTurn {
    const { state } = this;
    const { session, inDoubt } = state;
    this.set({ since: state.motion?.since ?? now, mustStop: true });
    state.inDoubt = true;
    if (stows) state.standing = { ...state.standing, outOfStowAt: null };
    return { generation: state.generation, session, inDoubt };
  }

  hear(finding: Finding, now: number): void {
    const { state } = this;
    const { atRest, stowed, withheld, isSettled, alarms } = finding;
    if (isSettled) state.inDoubt = false;
    state.alarms = { ...state.alarms, ...alarms };
    if (stowed) {
      state.standing = withoutStowDue(state.standing);
      state.alarms.stow = undefined;
    }
    if (withheld) {
      this.disown(now);
      this.set({ since: now });
    }
    if (atRest) this.clear();
  }

  private clear(): void {
    if (this.state.motion) this.set(null);
    this.state.alarms.stop = undefined;
  }

  private set(motion: Motion | null): void {
    this.state.motion = motion;
    this.state.generation++;
  }
}

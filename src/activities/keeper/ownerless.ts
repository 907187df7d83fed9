/** What the keeper does for a dish that no workflow is commanding: read it, and stop or stow it if need be. */
import { setTimeout as sleep } from 'node:timers/promises';
import { HORN_MS } from '../../devices/ds/authority.js';
import { comeToRest } from '../../devices/ds/rest.js';
import { isOnItsWayToStow } from '../../devices/ds/silent-stow.js';
import {
  dsState,
  isAtRest,
  isMoving,
  isPinned,
  isPointing,
  mayAwaitPoints,
  type DsReading,
} from '../../devices/ds/state.js';
import { naming } from '../../devices/dish-devices.js';
import { STATUS_LAG_MS } from '../../devices/procedure/step.js';
import { runSlice, type Runner } from '../../devices/sub-command.js';
import { stowStructure } from '../../domain/command/plan.js';
import { DeviceUnreachable, messageOf, TurnLost } from '../../domain/common/errors.js';
import type { ArbiterMemo } from '../../domain/dish/arbiter-memo.js';
import { stands } from '../../domain/dish/holds.js';
import { keeperTurnId, type Finding, type KeeperTurn } from '../../domain/dish/motion.js';
import { AUTHORITY_VACATED, isVacated, personAt } from '../../domain/dish/state.js';
import { ArbiterLink } from '../../temporal/arbiter-link.js';
import { isRunning } from '../../temporal/service.js';
import type { Attempt } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';
import { withLeave } from '../dish/leave.js';
import { sessionsOf } from '../dish/sessions.js';
import { noteAct } from './acts.js';

/** For a Stop, a horn and a second Stop; and for the whole way up. */
const PATIENCE_MS = { stop: 30_000, stow: 180_000 };
/** One failure may only show that an idle connection has died. */
const ALARM_AFTER_MS = 3000;

export class OwnerlessDish {
  private readonly arbiter: ArbiterLink;
  private generation: number;

  constructor(
    private readonly dependencies: Dependencies,
    private readonly current: Attempt,
    private readonly dish: string,
    private readonly memo: ArbiterMemo,
    /** Runs work that the activity must not end in the middle of. */
    private readonly uninterrupted: (work: () => Promise<void>) => Promise<void>,
  ) {
    this.arbiter = new ArbiterLink(dependencies.service, dish);
    this.generation = memo.generation;
  }

  async tend(): Promise<void> {
    const { service } = this.dependencies;
    const { motion, stowDue } = this.memo;
    const mustStow = !!stowDue && !(stowDue.after && (await isRunning(service, stowDue.after)));
    if (!motion && !mustStow) return;
    try {
      await this.readAndAct(mustStow);
    } catch (error) {
      if (!(error instanceof TurnLost)) await this.raiseAlarms(mustStow, messageOf(error));
    }
  }

  private async readAndAct(mustStow: boolean): Promise<void> {
    const { DS } = this.dependencies.devices.of(this.dish);
    const { motion, memory, alarms, stowDue } = this.memo;
    const now = await naming('DS', DS.readWhatItGives());
    const person = personAt(dsState(now));
    const isRecent = now.takenAt - (motion?.since ?? 0) < STATUS_LAG_MS;
    const atRest = isAtRest(now) && !isRecent;

    if (now.takenAt < (motion?.notBefore ?? 0) && !isPinned(now)) return;
    if (person ?? (await isOnItsWayToStow(DS, now))) {
      const isNews = !!(motion?.mustStop ?? motion?.table ?? (person && stowDue));
      if (isNews || (atRest && person)) await this.tell({ withheld: isNews, person, atRest });
      return;
    }
    if (this.mayHaveBeenTakenOver(now)) return this.confirmTakeover();
    // The Stow that was terminated may have been accepted, and not show yet.
    if (isRecent && stowDue && !stowDue.after) return;
    if (this.needsStop(now, isRecent)) return this.inTurn(false, (turn) => this.stop(turn, atRest));
    if (mustStow && !isPinned(now)) return this.inTurn(true, (turn) => this.stow(turn));
    if (atRest && !(motion?.table && mayAwaitPoints(now, memory.table?.lastTime)))
      await this.tell({ atRest, stowed: isPinned(now) && !!(stowDue ?? alarms.stow) });
  }

  /** By a person whom nobody saw. A SetStowMode goes ahead after one, and so does the stow that it left owing. */
  private mayHaveBeenTakenOver(now: DsReading): boolean {
    const { holdsAuthority, holds, memory, stowDue } = this.memo;
    const isOurs = holdsAuthority && !memory.maintenance && !stands(holds.local);
    return isOurs && (!stowDue || !!stowDue.after) && isVacated(dsState(now)) && !isMoving(now);
  }

  /** Some controllers show nobody in charge during a horn, which may be that of the wind's stow. */
  private async confirmTakeover(): Promise<void> {
    const { DS } = this.dependencies.devices.of(this.dish);
    for (const hornEndsBy = Date.now() + HORN_MS; ;) {
      await sleep(STATUS_LAG_MS);
      const now = await naming('DS', DS.readWhatItGives());
      if (!this.mayHaveBeenTakenOver(now)) return;
      if (now.takenAt > hornEndsBy)
        return this.tell({ withheld: true, person: AUTHORITY_VACATED, atRest: isAtRest(now) });
    }
  }

  /** A dish that reads as at rest may have only just been started, or be waiting for its first point. */
  private needsStop(now: DsReading, isRecent: boolean): boolean {
    const { motion } = this.memo;
    if (!motion || motion.table) return false;
    if (motion.mustStop ?? motion.notBefore) return isPointing(now) || !isAtRest(now);
    return isMoving(now) && !isRecent;
  }

  private inTurn(stows: boolean, work: (turn: KeeperTurn) => Promise<void>): Promise<void> {
    return this.uninterrupted(async () => {
      const turn = await this.arbiter.keeperTurn(this.generation, stows);
      if (!turn) return;
      this.generation = turn.generation;
      await work(turn);
    });
  }

  /** A dish that was at rest is not worth a horn, so no Stop may have been obeyed. */
  private async stop({ session, inDoubt }: KeeperTurn, wasAtRest: boolean): Promise<void> {
    const devices = this.dependencies.devices.of(this.dish);
    const options = { session, inDoubt, mayTake: true };
    const runner = this.runner(PATIENCE_MS.stop);
    const { remark, atRest } = await comeToRest(devices, options, runner);
    // With a remark, something else has the dish, and the next reading shows what.
    if (remark) return;
    await this.tell({ atRest: !!atRest || wasAtRest, isSettled: true });
    await this.note('stop', this.memo.motion?.since, 'Stopped the dish, which had no owner');
  }

  private async stow({ session, inDoubt }: KeeperTurn): Promise<void> {
    const { dependencies, dish } = this;
    const submittedAt = this.memo.stowDue?.since ?? 0;
    const runner = this.runner(PATIENCE_MS.stow);
    const request = { kind: 'automatic stow', moves: false, submittedAt } as const;
    const slice = withLeave(dependencies, dish, request, runner.slice);
    const structure = { ...session, stowed: false };
    const job = { id: 'keeper', subCommand: stowStructure, cursor: { step: 0 }, structure };
    const { state } = await runSlice(dependencies.devices.of(dish), job, { ...runner, slice });
    if (state !== 'done') throw new DeviceUnreachable('the pins are not in yet');
    await this.tell({ atRest: true, stowed: true, isSettled: !inDoubt });
    await this.note('stow', submittedAt, `Stowed the dish: ${this.memo.stowDue?.reason ?? ''}`);
  }

  private note(act: string, since: number | undefined, text: string): Promise<void> {
    const { dish } = this;
    return noteAct(this.dependencies, `${act} ${dish} ${since ?? 0}`, text, { dish });
  }

  private runner(patienceMs: number): Runner {
    const { current, dependencies, dish } = this;
    // Dated so that it gives way to a stow of the array whose horn may be sounding.
    const submittedAt = Date.now() - HORN_MS;
    const ticket = { id: keeperTurnId(this.generation), command: 'TrackStop', submittedAt };
    return {
      slice: current.slice(Date.now() - current.startedAt + patienceMs),
      sessions: sessionsOf(dependencies.service, dish, ticket),
    };
  }

  private async raiseAlarms(mustStow: boolean, why: string): Promise<void> {
    const { motion, stowDue, alarms: raised } = this.memo;
    if (Date.now() - (motion?.since ?? 0) < ALARM_AFTER_MS) return;
    const alarms: Finding['alarms'] = {};
    if (motion?.mustStop && !raised.stop)
      alarms.stop = `the axes could not be stopped, and may still be moving: ${why}`;
    if (mustStow && !raised.stow)
      alarms.stow = `${stowDue?.reason ?? ''}, and the stow is not getting through: ${why}`;
    if (alarms.stop ?? alarms.stow) await this.tell({ alarms });
  }

  private tell(finding: Omit<Finding, 'generation'>): Promise<void> {
    return this.arbiter.keeperFound({ ...finding, generation: this.generation });
  }
}

/** One dish's part in a batch. It does what the dish's workflow would, for as long as all goes well. */
import { naming, type DishDevices } from '../../devices/dish-devices.js';
import { DsAuthority, HORN_MS, type SessionStore } from '../../devices/ds/authority.js';
import { loading } from '../../devices/ds/track-feed.js';
import { advance, type Slice } from '../../devices/procedure/runner.js';
import { runSlice, type StructureKnowledge } from '../../devices/sub-command.js';
import { stopOwnMotion, type CommandPlan, type SubCommand } from '../../domain/command/plan.js';
import type { DishView } from '../../domain/command/row.js';
import { trackOptions } from '../../domain/command/track-table.js';
import {
  DeviceUnreachable,
  DishStowed,
  messageOf,
  NotAllowed,
  PersonAtDish,
  TurnLost,
} from '../../domain/common/errors.js';
import type { DishMemory } from '../../domain/dish/memory.js';
import { isVacated, personAt } from '../../domain/dish/state.js';
import { requestOf, type Claim } from '../../domain/dish/ticket.js';
import {
  PREPARED_FROM,
  type BatchPart,
  type BatchResult,
  type BatchStep,
  type BatchWork,
} from '../../domain/observation/batch.js';
import { pathFor, scanPathFor, type Leg } from '../../domain/observation/leg.js';
import { AT_REST, tuningFor } from '../../domain/observation/orders.js';
import { planEnding, planRetuning } from '../../domain/track/approach.js';
import { NOTHING_FED, type Load, type Look } from '../../domain/track/feeding.js';
import type { DishMode } from '../../domain/vocabulary.js';
import { ArbiterLink } from '../../temporal/arbiter-link.js';
import { viewDish } from '../command/planning.js';
import type { Attempt } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';
import { withLeave } from '../dish/leave.js';
import { planWayTo } from '../track/way-to.js';
import { lookAtDish, pointsFor } from '../track/feeding.js';

type Outcome = Omit<BatchResult, 'step'>;

const refuse = (): Promise<never> =>
  Promise.reject(new TurnLost('the controller refused its SessionID'));
/** Only the dish's own workflow may take authority again. */
const NO_SESSIONS: SessionStore = { load: refuse, save: refuse };
const TOO_SLOW = 'it took longer than the other dishes';

export class PartRunner {
  readonly step: BatchStep = { at: 0, lines: [], subCommands: [] };
  /** When its slew should end, in Unix milliseconds. */
  arrivesAt = 0;
  private readonly outcome: Outcome = {};
  private readonly arbiter: ArbiterLink;
  private structure: StructureKnowledge;
  private stop?: AbortSignal;
  private deadline = Infinity;

  constructor(
    private readonly dependencies: Dependencies,
    private readonly current: Attempt,
    readonly part: BatchPart,
  ) {
    this.arbiter = new ArbiterLink(dependencies.service, part.dish);
    this.structure = { sessionId: part.sessionId, takenAt: part.takenAt, stowed: false };
  }

  async run(work: BatchWork<Leg>, stop: AbortSignal): Promise<Outcome> {
    this.stop = stop;
    try {
      if (work.kind === 'look') this.outcome.look = await this.look(work.leg, work.loadAhead, true);
      else await this.send(work);
    } catch (error) {
      this.outcome.trouble = messageOf(error);
      if (error instanceof DeviceUnreachable && work.kind !== 'look') this.outcome.inDoubt = true;
    }
    this.step.at = Date.now();
    return this.outcome;
  }

  private get devices(): DishDevices {
    return this.dependencies.devices.of(this.part.dish);
  }

  private async send(work: Exclude<BatchWork<Leg>, { kind: 'look' }>): Promise<void> {
    const { dependencies, part } = this;
    // Receivers have no SessionID to refuse, so the arbiter is asked whose the dish is.
    const { reservation, motion, memory } = await this.arbiter.memo();
    if (reservation?.id !== part.id || motion?.turn !== part.id)
      throw new TurnLost('its turn on the dish is over');
    const slice = this.sliceFor({ submittedAt: 0, ...reservation });
    this.deadline = Date.now() + 1000 * memory.settings.timeLimit;
    this.step.lines.push(work.summary);

    if (work.kind === 'load') return part.load && this.load(work.leg, part.load, memory, slice);
    if (work.kind === 'halt') return this.halt(work.leg, slice);
    const dish = await this.view(memory, work.kind === 'prepare' ? PREPARED_FROM : ['OPERATE']);
    if (work.kind === 'finish') {
      await this.carryOut(planEnding(dish, work.endMode), slice);
      return this.release(slice);
    }
    const tuning = tuningFor(part.dish, work.tuning);
    if (work.kind === 'tune') return this.carryOut(planRetuning(dish, tuning), slice);
    const to = { path: scanPathFor(part.dish, work.aim) };
    const approach = { to, tuning, retune: part.retune, offsets: part.offsets };
    return this.carryOut(await planWayTo(dependencies, dish, approach, true), slice);
  }

  /** Anything unusual may begin a hold, which is for the dish's own workflow to find and report. */
  private async view(memory: DishMemory, modes: readonly DishMode[]): Promise<DishView> {
    const dish = await viewDish(this.dependencies, this.part.dish, memory);
    const { ds, mode } = dish;
    // Some controllers show nobody in charge during the horn. If a person has been, they refuse the SessionID.
    const isVacant = isVacated(ds) && Date.now() - (this.part.takenAt ?? 0) > HORN_MS;
    if (!modes.includes(mode) || ds.stowing || isVacant || personAt(ds))
      throw new NotAllowed(personAt(ds) ?? 'the dish is not as it was left');
    return dish;
  }

  private sliceFor(ticket: Claim): Slice {
    const { permit, pause, holdOff } = this.current.slice(Infinity);
    const isWanted = (): boolean => !this.stop?.aborted && Date.now() < this.deadline;
    return withLeave(this.dependencies, this.part.dish, requestOf(ticket), {
      async permit(moves) {
        await permit(moves);
        if (!isWanted()) throw new NotAllowed(TOO_SLOW);
      },
      pause: async () => isWanted() && pause(),
      holdOff: async () => isWanted() && holdOff(),
    });
  }

  private async carryOut(plan: CommandPlan, slice: Slice): Promise<void> {
    const { stages, notes = [], travelSeconds = 0 } = plan;
    const id = `${this.part.id}@${this.current.startedAt}`;
    this.step.lines.push(...notes);
    this.deadline += 1000 * travelSeconds;
    const run = async (subCommand: SubCommand): Promise<void> => {
      const startedAt = Date.now();
      if (subCommand.command === 'Slew') this.arrivesAt ||= startedAt + 1000 * travelSeconds;
      const job = { id, subCommand, cursor: { step: 0 }, structure: this.structure };
      const result = await runSlice(this.devices, job, { slice, sessions: NO_SESSIONS });
      if (result.state !== 'done') throw new NotAllowed(TOO_SLOW);
      this.structure = result.structure ?? this.structure;
      this.step.subCommands.push([subCommand.device, subCommand.command, startedAt, Date.now()]);
    };
    for (const stage of stages) {
      const failures: unknown[] = [];
      const fail = (error: unknown): void => {
        failures.push(error);
        this.deadline = 0;
        this.outcome.inDoubt ||= error instanceof DeviceUnreachable;
      };
      await Promise.all(stage.map((subCommand) => run(subCommand).catch(fail)));
      if (failures.length > 0) throw failures[0];
    }
  }

  private look(leg: Leg, loadAhead: number | undefined, withReceivers: boolean): Promise<Look> {
    const { dish, feed = NOTHING_FED, ignored } = this.part;
    const job = { dish, path: pathFor(dish, leg), loadAhead, clockOffset: 0 };
    return lookAtDish(this.dependencies, this.current, job, feed, withReceivers && ignored);
  }

  private async load(leg: Leg, load: Load, { settings }: DishMemory, slice: Slice): Promise<void> {
    const { dish } = this.part;
    const { DS } = this.devices;
    const points = await pointsFor(this.dependencies, { dish, path: pathFor(dish, leg) });
    const procedure = loading(points, load, trackOptions(settings));
    const authority = new DsAuthority(DS, NO_SESSIONS, this.structure);
    const startedAt = Date.now();
    try {
      const { state } = await naming('DS', advance(DS, procedure, { step: 0 }, slice, authority));
      if (state !== 'done') throw new NotAllowed(TOO_SLOW);
    } catch (error) {
      // A load that a person or a stow has cut short must not be taken up again.
      const isOver = error instanceof PersonAtDish || error instanceof DishStowed;
      this.outcome.inDoubt = authority.session.inForce && !isOver;
      throw error;
    }
    this.outcome.loadedTo = procedure.loadedTo();
    this.step.subCommands.push(['DS', 'TrackLoadTable', startedAt, Date.now()]);
  }

  /** The last look vouches for the time up to the Stop. */
  private async halt(leg: Leg | undefined, slice: Slice): Promise<void> {
    try {
      if (leg && this.part.feed) this.outcome.look = await this.look(leg, undefined, false);
    } finally {
      await this.carryOut({ stages: [[stopOwnMotion]] }, slice);
    }
  }

  private async release(slice: Slice): Promise<void> {
    const { atRest, stowed } = this.structure;
    await slice.permit?.();
    const interruption = await this.arbiter.commit({
      id: this.part.id,
      at: Date.now(),
      onTime: false,
      axes: atRest ? 'at rest' : undefined,
      stowed,
      changes: AT_REST,
    });
    if (interruption) throw new TurnLost(interruption.reason);
  }
}

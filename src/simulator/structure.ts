/** The Dish Structure Controller: its state, and what people and faults can do to it. */
import type { PointingModel } from '../domain/dish/memory.js';
import { correctionAt, type Terms } from '../domain/pointing/model.js';
import type { StaticOffsets } from '../domain/track/track-record.js';
import { randomInt } from 'node:crypto';
import { ELEVATION } from '../domain/limits.js';
import type { Authority, ControllerBand } from '../domain/models/ds.js';
import type { Response, Values } from '../domain/models/model.js';
import { taiNow } from '../domain/common/time.js';
import { Agenda } from './agenda.js';
import type { Behaviour, Methods } from './behaviour.js';
import type { Habit } from './habits.js';
import { Mount } from './mount.js';
import { structureMethods } from './structure-methods.js';
import type { StructureFlag, StructureModel } from './structure-model.js';
import { StructureStatus } from './structure-status.js';
import type { Timing } from './timing.js';

export type Drive = 'Standby' | 'Activating' | 'Standstill' | 'Stopping' | 'Deactivating';

export class Structure implements Behaviour<StructureModel> {
  readonly agenda = new Agenda(taiNow());
  readonly mount: Mount;
  readonly methods: Methods<StructureModel> = structureMethods(this);
  readonly status = new StructureStatus(this);

  starting = false;
  lowPower = true;
  drives: Drive = 'Standby';
  indexer: { drive: Drive; band: ControllerBand; angle: number; moving: boolean } = {
    drive: 'Standby',
    band: 'Optical',
    angle: 0,
    moving: false,
  };
  pins: 'Retracted' | 'Deploying' | 'Deployed' | 'Retracting';
  /** Who ordered the stow that is under way. */
  stowingFor?: 'client' | 'controller';
  interlock: 'none' | 'tripped' | 'clearable' = 'none';
  authority: Authority = 'NoAuthority';
  sessionId = randomInt(1, 30_000);
  /** A late horn is sounding, and the SessionID is not yet in force. */
  hornSounding = false;
  correction: { on: boolean; band: ControllerBand } = { on: false, band: 'Optical' };
  /** As StaticPmSetup gave them. */
  models: Partial<Record<ControllerBand, PointingModel>> = {};
  /** The model that this structure needs, which its controller knows nothing of. */
  pointingError: Terms = {};
  readonly flags = new Set<StructureFlag>();
  /** Seconds by which this controller's clock is ahead. */
  clockOffset = 0;
  /** Told of each moment that is simulated. */
  onTime?: (structure: Structure) => void;

  constructor(
    readonly timing: Timing,
    readonly habits: ReadonlySet<Habit>,
  ) {
    this.mount = new Mount(timing);
    this.pins = habits.has('starts-stowed') ? 'Deployed' : 'Retracted';
  }

  get clock(): number {
    return this.agenda.time + this.clockOffset;
  }

  get stowed(): boolean {
    return this.pins === 'Deployed' || this.pins === 'Retracting';
  }

  get moving(): boolean {
    return this.mount.motion.kind !== 'rest' || this.pins === 'Deploying';
  }

  /** Where the beam is, from where the encoders say. They read as if no model were applied. */
  get beamError(): StaticOffsets {
    const { on, band } = this.correction;
    const { position } = this.mount;
    const applied = correctionAt((on && this.models[band]) || {}, position);
    const needed = correctionAt(this.pointingError, position);
    return {
      crossElevation: applied.crossElevation - needed.crossElevation,
      elevation: applied.elevation - needed.elevation,
    };
  }

  catchUp(now: number): void {
    const offset = this.clockOffset;
    this.agenda.catchUp(now, (from, upTo) => {
      this.onTime?.(this);
      const reached = this.mount.move(from + offset, upTo + offset);
      return reached === upTo + offset ? upTo : reached - offset;
    });
    this.onTime?.(this);
  }

  refusal(method: string, { SessionID }: Record<string, unknown>): Response | false {
    if (this.starting) return 'CommandRejected';
    if (method === 'TakeAuth') return false;
    const inForce = this.authority !== 'NoAuthority' && !this.hornSounding;
    return !(inForce && SessionID === this.sessionId) && 'NoCmdAuth';
  }

  /** Every change of hands makes a new SessionID, which cancels the last. */
  handTo(authority: Authority): void {
    this.authority = authority;
    this.sessionId = (this.sessionId % 65_535) + 1;
    this.hornSounding = false;
  }

  stow(orderedBy: 'client' | 'controller' = 'controller'): void {
    if (this.pins === 'Deployed' || this.pins === 'Deploying') return;
    const deployPins = (): void => {
      this.pins = 'Deploying';
      this.agenda.after(this.timing.stowPins, 'pins', () => {
        this.pins = 'Deployed';
        this.drives = 'Standby';
        this.stowingFor = undefined;
      });
    };
    this.agenda.cancel('drives');
    this.drives = 'Standstill';
    this.stowingFor = orderedBy;
    if (this.pins === 'Retracting') deployPins();
    else
      this.mount.slew(
        { azimuth: this.mount.restingPlace('azimuth'), elevation: ELEVATION.stow },
        { azimuth: 1, elevation: 1 },
        deployPins,
      );
  }

  /** Everything stops where it is, and the drives drop out. */
  halt(): void {
    this.mount.rest();
    for (const topic of ['drives', 'pins', 'indexer', 'indexer drive']) this.agenda.cancel(topic);
    this.drives = 'Standby';
    this.indexer = { ...this.indexer, drive: 'Standby', moving: false };
    this.pins = this.stowed ? 'Deployed' : 'Retracted';
    this.stowingFor = undefined;
  }

  restart(): void {
    this.halt();
    this.handTo('NoAuthority');
    this.mount.buffer.reset();
    this.mount.offsets = { crossElevation: 0, elevation: 0 };
    this.correction = { on: false, band: 'Optical' };
    this.models = {};
    this.lowPower = true;
    this.starting = true;
    this.status.forget();
    this.agenda.after(this.timing.boot, 'boot', () => (this.starting = false));
  }

  values(): Values<StructureModel> {
    return this.status.values();
  }

  beforeCall(): void {
    if (this.habits.has('lagging-status')) this.status.holdAll();
  }

  get outOfService(): boolean {
    return this.starting && this.habits.has('bad-while-starting');
  }
}

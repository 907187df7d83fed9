/** The Dish Structure Controller: its state, and what people and faults can do to it. */
import { randomInt } from 'node:crypto';
import { ELEVATION } from '../domain/limits.js';
import {
  DS_MODEL,
  type Authority,
  type ControllerBand,
  type DscState,
} from '../domain/models/ds.js';
import type { Response, Values } from '../domain/models/model.js';
import { taiNow } from '../domain/time.js';
import { Agenda } from './agenda.js';
import type { Behaviour, Methods } from './behaviour.js';
import { Mount } from './mount.js';
import { structureMethods } from './structure-methods.js';
import type { StructureFlag, StructureModel } from './structure-model.js';
import type { Timing } from './timing.js';

export type Drive = 'Standby' | 'Activating' | 'Standstill' | 'Stopping' | 'Deactivating';

const INDEXER_DEGREES_PER_BAND = 30;

export class Structure implements Behaviour<StructureModel> {
  readonly agenda = new Agenda(taiNow());
  readonly mount: Mount;
  readonly methods: Methods<StructureModel> = structureMethods(this);

  starting = false;
  lowPower = true;
  drives: Drive = 'Standby';
  indexer: { drive: Drive; band: ControllerBand; moving: boolean } = {
    drive: 'Standby',
    band: 'Optical',
    moving: false,
  };
  pins: 'Retracted' | 'Deploying' | 'Deployed' | 'Retracting' = 'Retracted';
  interlock: 'none' | 'tripped' | 'clearable' = 'none';
  authority: Authority = 'NoAuthority';
  sessionId = randomInt(1, 30_000);
  correction: { on: boolean; band: ControllerBand } = { on: false, band: 'Optical' };
  readonly flags = new Set<StructureFlag>();
  /** Seconds by which this controller's clock is ahead. */
  clockOffset = 0;

  constructor(readonly timing: Timing) {
    this.mount = new Mount(timing);
  }

  get clock(): number {
    return this.agenda.time + this.clockOffset;
  }

  get stowed(): boolean {
    return this.pins === 'Deployed' || this.pins === 'Retracting';
  }

  get state(): DscState {
    if (this.starting) return 'StartUp';
    if (this.interlock !== 'none') return this.stowed ? 'Locked_Stowed' : 'Locked';
    if (this.stowed) return 'Stowed';
    if (this.mount.motion.kind === 'track') return 'Track';
    return this.mount.motion.kind === 'slew' || this.pins === 'Deploying' ? 'Slew' : this.drives;
  }

  catchUp(now: number): void {
    const offset = this.clockOffset;
    this.agenda.catchUp(now, (from, upTo) => {
      const reached = this.mount.move(from + offset, upTo + offset);
      return reached === upTo + offset ? upTo : reached - offset;
    });
  }

  refusal(method: string, { SessionID }: Record<string, unknown>): Response | false {
    if (this.starting) return 'CommandRejected';
    if (method === 'TakeAuth') return false;
    return (this.authority === 'NoAuthority' || SessionID !== this.sessionId) && 'NoCmdAuth';
  }

  /** Every change of hands makes a new SessionID, which cancels the last. */
  handTo(authority: Authority): void {
    this.authority = authority;
    this.sessionId = (this.sessionId % 65_535) + 1;
  }

  stow(): void {
    if (this.pins === 'Deployed' || this.pins === 'Deploying') return;
    const deployPins = (): void => {
      this.pins = 'Deploying';
      this.agenda.after(this.timing.stowPins, 'pins', () => {
        this.pins = 'Deployed';
        this.drives = 'Standby';
      });
    };
    this.agenda.cancel('drives');
    this.drives = 'Standstill';
    if (this.pins === 'Retracting') deployPins();
    else
      this.mount.slew(
        { ...this.mount.position, elevation: ELEVATION.stow },
        { azimuth: 1, elevation: 1 },
        deployPins,
      );
  }

  /** Everything stops where it is, and the drives drop out. */
  halt(): void {
    this.mount.rest();
    this.agenda.cancel();
    this.drives = 'Standby';
    this.indexer = { drive: 'Standby', band: this.indexer.band, moving: false };
    this.pins = this.stowed ? 'Deployed' : 'Retracted';
  }

  restart(): void {
    this.halt();
    this.handTo('NoAuthority');
    this.mount.buffer.reset();
    this.mount.offsets = { crossElevation: 0, elevation: 0 };
    this.correction = { on: false, band: 'Optical' };
    this.lowPower = true;
    this.starting = true;
    this.agenda.after(this.timing.boot, 'boot', () => (this.starting = false));
  }

  values(): Values<StructureModel> {
    const { mount, indexer, state } = this;
    const moving = mount.motion.kind !== 'rest';
    return {
      state,
      indexerBand: indexer.band,
      onSource: this.drives === 'Standstill' && mount.isOnSource(this.clock),
      lowPower: this.lowPower,
      authority: this.authority,
      clock: this.clock,
      clockSynced: this.clockOffset === 0,
      azimuth: mount.position.azimuth,
      elevation: mount.position.elevation,
      elevationTarget: mount.desired.elevation,
      azimuthMoving: moving,
      elevationMoving: moving,
      azimuthState: state,
      elevationState: state,
      indexerMoving: indexer.moving,
      indexerState: indexer.moving ? 'Slew' : indexer.drive,
      indexerAngle: DS_MODEL.enums.BandType[indexer.band] * INDEXER_DEGREES_PER_BAND,
      stowPins: this.pins,
      autoStow: false,
      currentIndex: mount.buffer.currentIndex,
      endIndex: mount.buffer.endIndex,
      desiredAzimuth: mount.desired.azimuth,
      desiredElevation: mount.desired.elevation,
      deviation: mount.deviation,
      offsetCrossElevation: mount.offsets.crossElevation,
      offsetElevation: mount.offsets.elevation,
      onSourceThreshold: mount.onSourceThreshold,
      onSourcePeriod: mount.onSourcePeriod,
      staticCorrectionOn: this.correction.on,
      correctionBand: this.correction.band,
      tiltOneOn: false,
      tiltTwoOn: false,
      ambientOn: false,
      EStopPed: this.interlock === 'tripped',
      InterlockClearable: this.interlock === 'clearable',
      errGeneral: this.flags.has('errGeneral'),
      errPwr400VAC: this.flags.has('errPwr400VAC'),
      waDoorPED: this.flags.has('waDoorPED'),
      waOverTempDrive: this.flags.has('waOverTempDrive'),
    };
  }
}

import { ELEVATION } from '../domain/limits.js';
import {
  B5DC_MODEL,
  SPF_MODEL,
  SPFRX_MODEL,
  type B5dcModel,
  type SpfModel,
  type SpfrxModel,
} from '../domain/models/receivers.js';
import type { StaticOffsets } from '../domain/track/track-record.js';
import type { AzEl, DeviceName } from '../domain/vocabulary.js';
import type { Habit } from './habits.js';
import { mountState, type MountState } from './mount-log.js';
import { Digitiser, DownConverter, Feed } from './receivers.js';
import { SimulatedDevice, type Surroundings } from './simulated-device.js';
import { structureModel, type StructureModel } from './structure-model.js';
import { Structure } from './structure.js';
import type { Timing } from './timing.js';

/** One dish's devices, and what people at the dish can do to it. */
export class SimulatedDish {
  readonly ds: SimulatedDevice<StructureModel, Structure>;
  readonly spf: SimulatedDevice<SpfModel, Feed>;
  readonly spfrx: SimulatedDevice<SpfrxModel, Digitiser>;
  readonly b5dc: SimulatedDevice<B5dcModel, DownConverter>;

  constructor(
    readonly name: string,
    /** This dish's own; a change applies to what starts after it. */
    readonly timing: Timing,
    readonly habits: ReadonlySet<Habit>,
    surroundings: (device: DeviceName) => Surroundings,
  ) {
    this.ds = new SimulatedDevice(
      structureModel(habits),
      new Structure(timing, habits),
      surroundings('DS'),
    );
    this.spf = new SimulatedDevice(SPF_MODEL, new Feed(timing), surroundings('SPF'));
    this.spfrx = new SimulatedDevice(SPFRX_MODEL, new Digitiser(timing), surroundings('SPFRx'));
    this.b5dc = new SimulatedDevice(B5DC_MODEL, new DownConverter(timing), surroundings('B5DC'));
    if (habits.has('bad-value'))
      Object.assign(this.ds.quality, { clockSynced: 'Bad', waOverTempDrive: 'Uncertain' });
  }

  /** What the mount is really doing, whatever the controller shows. */
  get mount(): MountState & AzEl {
    return this.ds.change((structure) => ({
      ...mountState(structure),
      ...structure.mount.position,
    }));
  }

  /** Arcseconds from where the encoders say, to where the beam is. */
  get beamError(): StaticOffsets {
    return this.ds.change((structure) => structure.beamError);
  }

  /** Someone presses an emergency stop. */
  tripInterlock(): void {
    this.ds.change((structure) => {
      structure.halt();
      structure.interlock = 'tripped';
    });
  }

  /** They release it. The controller stays locked until InterlockAck. */
  clearInterlock(): void {
    this.ds.change((structure) => (structure.interlock = 'clearable'));
  }

  /** Someone takes control with the hand-held panel or the engineering GUI. */
  takeLocalControl(panel: 'HHP' | 'EGUI' = 'HHP'): void {
    this.ds.change((structure) => {
      structure.mount.rest();
      if (structure.pins !== 'Deploying') structure.stowingFor = undefined;
      structure.handTo(panel);
    });
  }

  /** The person in control takes the dish out of stow and brings it down, as for work on the feed. */
  lowerByHand(): void {
    this.ds.change((structure) => {
      structure.halt();
      structure.pins = 'Retracted';
      structure.mount.rest({ ...structure.mount.position, elevation: ELEVATION.min });
    });
  }

  releaseLocalControl(): void {
    this.ds.change((structure) => structure.handTo('NoAuthority'));
  }

  /** The controller stows on its own, and tells nobody. */
  stowLocally(): void {
    this.ds.change((structure) => {
      if (structure.interlock === 'none' && !structure.starting) structure.stow();
    });
  }
}

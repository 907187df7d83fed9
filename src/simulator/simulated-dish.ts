import {
  SPF_MODEL,
  SPFRX_MODEL,
  type SpfModel,
  type SpfrxModel,
} from '../domain/models/receivers.js';
import type { DeviceName } from '../domain/vocabulary.js';
import { Digitiser, Feed } from './receivers.js';
import { SimulatedDevice, type Surroundings } from './simulated-device.js';
import { STRUCTURE_MODEL, type StructureModel } from './structure-model.js';
import { Structure } from './structure.js';
import type { Timing } from './timing.js';

/** One dish's devices, and what people at the dish can do to it. */
export class SimulatedDish {
  readonly ds: SimulatedDevice<StructureModel, Structure>;
  readonly spf: SimulatedDevice<SpfModel, Feed>;
  readonly spfrx: SimulatedDevice<SpfrxModel, Digitiser>;

  constructor(
    readonly name: string,
    /** This dish's own; a change applies to what starts after it. */
    readonly timing: Timing,
    surroundings: (device: DeviceName) => Surroundings,
  ) {
    this.ds = new SimulatedDevice(STRUCTURE_MODEL, new Structure(timing), surroundings('DS'));
    this.spf = new SimulatedDevice(SPF_MODEL, new Feed(timing), surroundings('SPF'));
    this.spfrx = new SimulatedDevice(SPFRX_MODEL, new Digitiser(timing), surroundings('SPFRx'));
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
      structure.handTo(panel);
    });
  }

  releaseLocalControl(): void {
    this.ds.change((structure) => structure.handTo('NoAuthority'));
  }

  /** The controller stows on its own, and tells nobody. */
  stowLocally(): void {
    this.ds.change((structure) => structure.stow());
  }
}

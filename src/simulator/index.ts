/** `dishflow/simulator`: dishes on real OPC UA servers, with faults for tests to inject. */
export { HABITS, PROFILES, type Habit, type Profile } from './habits.js';
export type { BeamEntry, MountEntry, MountState } from './mount-log.js';
export { nodeSetOf } from '../opcua/serving/nodes.js';
export type {
  Fault,
  InjectedFault,
  JournalEntry,
  Quality,
  SimulatedDevice,
} from './simulated-device.js';
export type { SimulatedDish } from './simulated-dish.js';
export { startSimulator, type Simulator, type SimulatorOptions } from './simulator.js';
export { FAST_TIMING, QUICK_TIMING, REAL_TIMING, type Timing } from './timing.js';

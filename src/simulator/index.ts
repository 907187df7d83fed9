/** `dishflow/simulator`: dishes on real OPC UA servers, with faults for tests to inject. */
export { nodeSetOf } from './nodes.js';
export type { Fault, InjectedFault, JournalEntry, SimulatedDevice } from './simulated-device.js';
export type { SimulatedDish } from './simulated-dish.js';
export { startSimulator, type Simulator, type SimulatorOptions } from './simulator.js';
export { FAST_TIMING, REAL_TIMING, type Timing } from './timing.js';

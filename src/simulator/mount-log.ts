/** What a dish really did, whatever its controller showed and whoever was looking. */
import type { Authority, ControllerBand } from '../domain/models/ds.js';
import { isoFromTai } from '../domain/common/time.js';
import type { AzEl } from '../domain/vocabulary.js';
import type { Structure } from './structure.js';

export interface MountState {
  motion: 'rest' | 'slew' | 'track' | 'brake' | 'stow';
  /** Following its table, within the threshold. */
  onSource: boolean;
  pins: Structure['pins'];
  drivesOn: boolean;
  indexerDriveOn: boolean;
  band: ControllerBand;
  lowPower: boolean;
  starting: boolean;
  locked: boolean;
  authority: Authority;
}

/** One for each change of state. The position is that of the moment. */
export interface MountEntry extends MountState, AzEl {
  time: string;
  dish: string;
}

export function mountState(ds: Structure): MountState {
  const { motion } = ds.mount;
  return {
    motion: ds.stowingFor ? 'stow' : motion.kind,
    onSource: motion.kind === 'track' && motion.withinSince !== undefined,
    pins: ds.pins,
    drivesOn: ds.drives !== 'Standby',
    indexerDriveOn: ds.indexer.drive !== 'Standby',
    band: ds.indexer.band,
    lowPower: ds.lowPower,
    starting: ds.starting,
    locked: ds.interlock !== 'none',
    authority: ds.authority,
  };
}

export function mountLogger(
  dish: string,
  record: (entry: MountEntry) => void,
): (ds: Structure) => void {
  let last = '';
  return (ds) => {
    const state = mountState(ds);
    const key = Object.values(state).join();
    if (key === last) return;
    last = key;
    record({ time: isoFromTai(ds.agenda.time), dish, ...state, ...ds.mount.position });
  };
}

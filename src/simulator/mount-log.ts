/** What a dish really did, whatever its controller showed and whoever was looking. */
import type { Authority, ControllerBand } from '../domain/models/ds.js';
import { isoFromTai } from '../domain/common/time.js';
import type { StaticOffsets } from '../domain/track/track-record.js';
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

/** In arcseconds on the sky. It holds until the next entry. */
export interface BeamEntry extends StaticOffsets {
  time: string;
  dish: string;
}

/** One for each change of a tenth of an arcsecond, on a track. */
export function beamLogger(
  dish: string,
  record: (entry: BeamEntry) => void,
): (ds: Structure) => void {
  let last = '';
  return (ds) => {
    if (ds.mount.motion.kind !== 'track') return;
    const { crossElevation: across, elevation: up } = ds.beamError;
    const error = { crossElevation: Number(across.toFixed(1)), elevation: Number(up.toFixed(1)) };
    if (JSON.stringify(error) !== last)
      record({ time: isoFromTai(ds.agenda.time), dish, ...error });
    last = JSON.stringify(error);
  };
}

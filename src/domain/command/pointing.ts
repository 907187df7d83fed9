/** Commands that point the dish. */
import { travelSeconds } from '../limits.js';
import { DEVICES } from '../vocabulary.js';
import * as inputs from './inputs.js';
import { hasNothingToStop } from './modes.js';
import { ds, stopAxes, stopOwnMotion } from './plan.js';
import { blindRow, OUTSIDE_MAINTENANCE, row, type DishView } from './row.js';

export const unlessReady = ({ ds: { pointingState } }: DishView): string | false =>
  pointingState !== 'READY' &&
  `pointingState is ${pointingState}, not READY; wait, or run TrackStop`;

export const POINTING_COMMANDS = {
  Slew: row({
    can: ['drive'],
    work: 'slew',
    summary: 'Move to an azimuth and elevation',
    input: inputs.position,
    reads: DEVICES,
    allowedIn: ['OPERATE'],
    moves: true,
    refuse: unlessReady,
    plan: (dish, target) => ({
      stages: [[ds('Slew', target, ['pointingState', 'READY'])]],
      undo: stopOwnMotion,
      travelSeconds: travelSeconds(dish.ds, target),
      changes: { trackWanted: false },
    }),
  }),

  TrackStop: row({
    can: ['stop'],
    summary: 'Stop tracking or slewing',
    input: inputs.nothing,
    // The axes can be stopped whatever has become of the receivers.
    reads: ['DS'],
    allowedIn: ['OPERATE', 'CONFIG', 'MAINTENANCE', 'UNKNOWN'],
    already: (dish) => hasNothingToStop(dish) && 'in MAINTENANCE, with no motion of ours to stop',
    plan: () => ({ stages: [[stopAxes]], changes: { trackWanted: false } }),
  }),

  TrackLoadStaticOff: row({
    can: [],
    beside: ['track'],
    summary: 'Offset every track, in arcseconds, until changed',
    input: inputs.staticOffsets,
    reads: ['DS'],
    allowedIn: OUTSIDE_MAINTENANCE,
    plan: (_dish, offsets) => ({ stages: [[ds('TrackLoadStaticOff', offsets)]] }),
  }),

  Scan: row({
    can: [],
    beside: ['track'],
    summary: 'Set scanID',
    input: inputs.scan,
    reads: DEVICES,
    allowedIn: ['OPERATE'],
    plan: (_dish, { scanId }) => ({ stages: [], changes: { scanId: String(scanId) } }),
  }),

  EndScan: row({
    can: [],
    beside: ['track'],
    summary: 'Clear scanID',
    input: inputs.nothing,
    reads: DEVICES,
    allowedIn: ['OPERATE'],
    plan: () => ({ stages: [], changes: { scanId: null } }),
  }),

  SetScanId: blindRow({
    can: [],
    summary: 'Set scanID, or clear it with null, in any mode',
    input: inputs.scanId,
    planBlind: ({ scanId }) => ({
      stages: [],
      changes: { scanId: scanId === null ? null : String(scanId) },
    }),
  }),
};

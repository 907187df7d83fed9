/** Commands that change the dish's mode. */
import { personAt } from '../dish/state.js';
import { ELEVATION } from '../limits.js';
import { DEVICES, DISH_MODES, isBand } from '../vocabulary.js';
import * as inputs from './inputs.js';
import {
  ds,
  operatingMode,
  resetTable,
  spf,
  spfrx,
  stopAxes,
  stowStructure,
  type SubCommand,
} from './plan.js';
import { blindRow, OUTSIDE_MAINTENANCE, row, type DishView } from './row.js';

export const feedToOperate = spf('SetOperateMode', null, operatingMode('OPERATE'));
export const structureToPoint = ds('SetPointMode', null, operatingMode('POINT'));
export const structureToFullPower = ({ settings: { powerLimitKw } }: DishView): SubCommand =>
  ds('SetStandbyFPMode', { powerLimitKw }, operatingMode('STANDBY_FP'));

const digitiserToStandby = spfrx('SetStandbyMode', null, operatingMode('STANDBY'));

export const STOW_TRAVEL_SECONDS = (ELEVATION.stow - ELEVATION.min) / ELEVATION.rate;
const AT_REST = { trackWanted: false, scanId: null };

/** In maintenance, a Stop would sound the horn among the crew, so it goes only to a dish that needs it. */
export const hasNothingToStop = ({ maintenance, ds: structure }: DishView): boolean =>
  maintenance &&
  (structure.pointingState === 'READY' || structure.stowing || !!personAt(structure));

/** Seconds from its submission in which SetMaintenanceMode must find the dish, and have its Stow accepted. */
export const LOCK_OUT_SECONDS = { toPlan: 10, toStow: 30 };

export const MODE_COMMANDS = {
  SetStandbyLPMode: row({
    can: [],
    work: 'mode change',
    summary: 'Stop, switch the drives off and go to low power',
    input: inputs.nothing,
    reads: DEVICES,
    allowedIn: ['STANDBY_LP', 'STANDBY_FP', 'OPERATE', 'STOW', 'UNKNOWN'],
    moves: true,
    already: (dish) =>
      dish.mode === 'STANDBY_LP' &&
      !dish.ds.indexerDriveOn &&
      (dish.spf?.operatingMode ?? 'STANDBY_LP') === 'STANDBY_LP' &&
      (dish.spfrx?.operatingMode ?? 'STANDBY') === 'STANDBY' &&
      'already in STANDBY_LP',
    plan: ({ settings: { powerLimitKw } }) => ({
      stages: [
        [
          spf('SetStandbyLPMode', null, operatingMode('STANDBY_LP')),
          digitiserToStandby,
          ds('SetStandbyLPMode', { powerLimitKw }, operatingMode('STANDBY_LP')),
        ],
      ],
      awaited: ['dishMode', 'STANDBY_LP'],
      changes: AT_REST,
    }),
  }),

  SetStandbyFPMode: row({
    can: [],
    work: 'mode change',
    summary: 'Stop, switch the drives off and go to full power',
    input: inputs.nothing,
    reads: DEVICES,
    allowedIn: ['STANDBY_LP', 'STANDBY_FP', 'OPERATE', 'STOW', 'UNKNOWN'],
    moves: true,
    already: (dish) =>
      dish.mode === 'STANDBY_FP' &&
      (dish.spf?.operatingMode ?? 'OPERATE') === 'OPERATE' &&
      'already in STANDBY_FP',
    plan: (dish) => ({
      stages: [[feedToOperate, structureToFullPower(dish)]],
      awaited: ['dishMode', 'STANDBY_FP'],
      changes: AT_REST,
    }),
  }),

  SetOperateMode: row({
    can: [],
    work: 'mode change',
    summary: 'Switch the drives on, ready to point',
    input: inputs.nothing,
    reads: DEVICES,
    allowedIn: ['STANDBY_FP'],
    moves: true,
    already: (dish) => dish.mode === 'OPERATE' && 'already in OPERATE',
    refuse: (dish) =>
      (!isBand(dish.band) || (dish.spfrx?.operatingMode ?? 'OPERATE') !== 'OPERATE') &&
      `no band is configured in dishMode ${dish.mode} (configuredBand is ${dish.band}); run ConfigureBand first`,
    plan: () => ({
      stages: [[feedToOperate, structureToPoint]],
      awaited: ['dishMode', 'OPERATE'],
    }),
  }),

  SetStowMode: blindRow({
    can: ['stow', 'go first'],
    summary: 'Stow now, ahead of everything else',
    input: inputs.stow,
    planBlind: ({ keepMaintenance }) => ({
      stages: [[stowStructure]],
      travelSeconds: STOW_TRAVEL_SECONDS,
      changes: keepMaintenance ? AT_REST : { ...AT_REST, maintenance: false },
    }),
  }),

  SetMaintenanceMode: row({
    can: ['lock out', 'go first'],
    summary:
      'Abort every command, stop, stow, release authority, and refuse to move until SetStowMode',
    input: inputs.nothing,
    reads: DEVICES,
    allowedIn: OUTSIDE_MAINTENANCE,
    whileStowing: true,
    already: (dish) => {
      const person = personAt(dish.ds);
      if (dish.maintenance) return 'already in MAINTENANCE';
      return person !== undefined && `the hold stands, and the dish was not moved: ${person}`;
    },
    plan: () => ({
      stages: [
        [
          stowStructure,
          digitiserToStandby,
          spf('SetMaintenanceMode', null, operatingMode('MAINTENANCE')),
        ],
        [ds('DeactivateIndexer', null)],
        [ds('ReleaseAuth', null, ['authority', 'NoAuthority'])],
      ],
      travelSeconds: STOW_TRAVEL_SECONDS,
      changes: { ...AT_REST, maintenance: true },
    }),
  }),

  Abort: row({
    can: ['stop', 'go first'],
    summary: 'Abort every command, stop, and go to STANDBY_FP; a stow is left alone',
    input: inputs.nothing,
    reads: ['DS'],
    allowedIn: DISH_MODES,
    whileStowing: true,
    already: (dish) => hasNothingToStop(dish) && 'in MAINTENANCE, so only the queue was emptied',
    plan: (dish) => {
      if (dish.maintenance) return { stages: [[stopAxes]], changes: AT_REST };
      const changes = { ...AT_REST, table: null };
      if (dish.ds.stowing)
        return { stages: [], changes: AT_REST, remark: 'the dish goes on stowing' };
      if (dish.mode === 'STOW')
        return { stages: [[resetTable]], changes, remark: 'the dish stays stowed' };
      return { stages: [[stopAxes], [structureToFullPower(dish)], [resetTable]], changes };
    },
  }),

  InterlockAck: row({
    can: ['acknowledge'],
    beside: ['track'],
    summary: 'Acknowledge an interlock whose cause has gone',
    input: inputs.nothing,
    reads: ['DS'],
    allowedIn: DISH_MODES,
    plan: ({ maintenance }) => ({
      // In maintenance, authority goes back to the people at the dish.
      stages: [[ds('InterlockAck', null)], maintenance ? [ds('ReleaseAuth', null)] : []],
    }),
  }),

  ClearLocalHold: row({
    can: ['give back'],
    summary: 'Say that the people have left the dish, so that observations may move it again',
    input: inputs.nothing,
    reads: ['DS'],
    allowedIn: DISH_MODES,
    whileStowing: true,
    refuse: (dish) => personAt(dish.ds) ?? false,
    plan: () => ({ stages: [] }),
  }),

  ChangeSettings: blindRow({
    can: [],
    summary: "Change some of the dish's stored settings",
    input: inputs.settings,
    planBlind: (settings) => ({ stages: [], changes: { settings } }),
  }),
};

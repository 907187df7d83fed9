/** What a dish must do before a track and after it. The command table rules on each part. */
import { ruleOn } from '../command/ruling.js';
import { STOW_TRAVEL_SECONDS, structureToFullPower, structureToPoint } from '../command/modes.js';
import {
  ds,
  resetTable,
  stopOwnMotion,
  stowStructure,
  type CommandPlan,
  type SubCommand,
} from '../command/plan.js';
import { unlessReady } from '../command/pointing.js';
import type { DishView } from '../command/row.js';
import { checkRequest, type CommandName } from '../command/table.js';
import { DeviceUnreachable, NotAllowed, PersonAtDish } from '../common/errors.js';
import { travelSeconds } from '../limits.js';
import { isBand, type AzEl, type EndMode, type ReceiverBand } from '../vocabulary.js';
import type { Look } from './feeding.js';
import type { StaticOffsets } from './track-record.js';

export interface Tuning {
  band: ReceiverBand;
  /** The rest of ConfigureBand's `dish` object. */
  receiver?: Record<string, unknown>;
}

function stagesOf(command: CommandName, given: unknown, dish: DishView): SubCommand[][] {
  const { input } = checkRequest(command, { dish: dish.name, input: given });
  const ruling = ruleOn(command, input, dish);
  if (ruling.kind === 'run') return ruling.plan.stages;
  throw new (ruling.kind === 'failed' ? PersonAtDish : NotAllowed)(ruling.reason);
}

/** In OPERATE it leaves the axes alone, so a table can go on meanwhile. */
export function planRetuning(dish: DishView, { band, receiver }: Tuning): CommandPlan {
  const [command, input]: [CommandName, object] = receiver
    ? ['ConfigureBand', { dish: { ...receiver, receiver_band: band } }]
    : [`ConfigureBand${band}`, {}];
  return { stages: stagesOf(command, { ...input, operate: true }, dish) };
}

export interface Approach {
  /** Left out, the dish must be in OPERATE and at rest already. */
  tuning?: Tuning;
  /** Configure the band even if the dish is in it. */
  retune?: boolean;
  /** Left out when there is no time to wait for a slew. */
  position?: AzEl;
  /** Of that slew. */
  rates?: AzEl;
  /** Left out, those in force stay. */
  offsets?: StaticOffsets;
}

export function planApproach(dish: DishView, approach: Approach): CommandPlan {
  const { tuning, retune, position, rates, offsets } = approach;
  if (dish.mode === 'MAINTENANCE') throw new NotAllowed('the dish is in MAINTENANCE');
  if (dish.mode === 'STARTUP' || dish.mode === 'CONFIG')
    throw new DeviceUnreachable(`the dish is still in ${dish.mode}`);
  if (!tuning) {
    const unready =
      dish.mode === 'OPERATE'
        ? unlessReady(dish)
        : `dishMode is ${dish.mode}, not OPERATE; run SetOperateMode first, or give a band`;
    if (unready) throw new NotAllowed(unready);
  }
  const tuned = !tuning || (dish.mode === 'OPERATE' && dish.band === `B${tuning.band}` && !retune);
  const tune = tuned ? [] : planRetuning(dish, tuning).stages;
  const stop =
    dish.mode === 'OPERATE' && dish.ds.pointingState !== 'READY'
      ? stagesOf('TrackStop', {}, dish)
      : [];
  return {
    stages: [
      ...stop,
      ...tune,
      ...(offsets ? [[ds('TrackLoadStaticOff', offsets)]] : []),
      [resetTable],
      ...(position ? [[ds('Slew', { ...position, rates })]] : []),
    ],
    undo: stopOwnMotion,
    travelSeconds: position && travelSeconds(dish.ds, position, rates),
  };
}

/** Gives a controller that has restarted all that it forgot. */
export function planRestoration(dish: DishView, offsets: Look['offsets']): CommandPlan {
  const band = dish.ds.indexerPosition;
  const model = isBand(band) && dish.pointingModels[band];
  const correct = model ? [[ds('ApplyPointingModel', { band, model, inUse: true })]] : [];
  return {
    stages: [
      [structureToFullPower(dish)],
      [structureToPoint],
      ...correct,
      [ds('TrackLoadStaticOff', offsets)],
    ],
  };
}

const STANDBY_COMMANDS: Partial<Record<EndMode, CommandName>> = {
  STANDBY_FP: 'SetStandbyFPMode',
  STANDBY_LP: 'SetStandbyLPMode',
};

/** A stowed dish is left as it is. */
export function planEnding(dish: DishView, mode: EndMode): CommandPlan {
  if (dish.maintenance || dish.ds.stowing || dish.ds.operatingMode === 'STOW')
    return { stages: [] };
  const command = STANDBY_COMMANDS[mode];
  const toMode = command ? stagesOf(command, {}, { ...dish, mode: 'UNKNOWN' }) : [];
  const last = mode === 'STOW' ? [[stowStructure]] : toMode;
  return {
    stages: [[stopOwnMotion], [resetTable], ...last],
    travelSeconds: mode === 'STOW' ? STOW_TRAVEL_SECONDS : 0,
  };
}

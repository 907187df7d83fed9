import type { z } from 'zod';
import type { DishMemory } from '../dish/memory.js';
import type { DsState, Parts } from '../dish/state.js';
import { DISH_MODES, type ConfiguredBand, type DeviceName, type DishMode } from '../vocabulary.js';
import type { CommandPlan } from './plan.js';

/** The dish as a command finds it when its turn comes. */
export interface DishView extends Parts, DishMemory {
  name: string;
  ds: DsState;
  mode: DishMode;
  band: ConfiguredBand;
  /** The site gives it one, and it is not ignored. */
  hasDownConverter: boolean;
  /** For a TrackLoadTable: its own id, and the points that are still ahead, where it asks and they are known. */
  load?: { id: string; pointsAhead?: number[] };
}

interface Row<Input extends z.ZodType> {
  summary: string;
  input: Input;
}

/** A command that acts on devices. */
export interface DeviceRow<Input extends z.ZodType = z.ZodType> extends Row<Input> {
  /** The devices that are read to rule on it. It waits for these, and for no others. */
  reads: readonly DeviceName[];
  /** It stops the dish, so it is ruled on with whatever the structure gives, and waits for no value. */
  stops?: true;
  allowedIn: readonly DishMode[] | ((input: z.output<Input>) => readonly DishMode[]);
  /** It may run while the dish is on its way to stow. */
  whileStowing?: true;
  /** Seconds for which to wait for a silent device, if not for the whole time limit. */
  patience?: number;
  /** Whether it can move the dish or take it out of stow, which a hold may forbid. Without `dish`: in any state. */
  moves?: boolean | ((input: z.output<Input>, dish?: DishView) => boolean);
  /** Says so when there is nothing to do. Asked before `allowedIn`. */
  already?(dish: DishView): string | false;
  /** A reason not to run that the mode alone does not give. */
  refuse?(dish: DishView, input: z.output<Input>): string | false;
  plan(dish: DishView, input: z.output<Input>): CommandPlan;
}

/** A command whose plan needs nothing from the devices, and so is allowed in any mode. */
export interface BlindRow<Input extends z.ZodType = z.ZodType> extends Row<Input> {
  planBlind(input: z.output<Input>): CommandPlan;
}

export type CommandRow = DeviceRow | BlindRow;

export const row = <Input extends z.ZodType>(definition: DeviceRow<Input>): DeviceRow<Input> =>
  definition;
export const blindRow = <Input extends z.ZodType>(definition: BlindRow<Input>): BlindRow<Input> =>
  definition;

export const OUTSIDE_MAINTENANCE = DISH_MODES.filter((mode) => mode !== 'MAINTENANCE');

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
  /** Seconds by which its controller needs a table's first point to be ahead. */
  lead: number;
  /** For a TrackLoadTable: its own id, and the points that are still ahead, where it asks and they are known. */
  load?: { id: string; pointsAhead?: number[] };
}

/** What a command can do, as far as its dish's arbiter must know before the command has been planned. */
export type Ability =
  /** Set the axes going. */
  | 'drive'
  /** The same, but only to go on with a Track. */
  | 'resume'
  | 'stop'
  | 'stow'
  | 'lock out'
  | 'acknowledge'
  /** Let campaigns and schedules use a dish that a person had stopped. */
  | 'give back'
  /** Act as soon as word of it comes, ahead of the queue. */
  | 'go first'
  /** Do its work with no call to the structure, and so with no SessionID. */
  | 'spare the structure';

/** What may keep a dish busy for long. A `track` is one that dishflow feeds. */
export type Work = 'mode change' | 'band change' | 'slew' | 'track start' | 'table load' | 'track';

interface Row<Input extends z.ZodType> {
  summary: string;
  can: readonly Ability[];
  /** What it is, to a command that comes after it. Left out, every command waits for it. */
  work?: Work;
  /** The work that it does not wait for, as neither can spoil the other. */
  beside?: readonly Work[];
  input: Input;
}

/** A command that acts on devices. */
export interface DeviceRow<Input extends z.ZodType = z.ZodType> extends Row<Input> {
  /** The devices that are read to rule on it. It waits for these, and for no others. */
  reads: readonly DeviceName[];
  allowedIn: readonly DishMode[] | ((input: z.output<Input>) => readonly DishMode[]);
  /** It may run while the dish is on its way to stow. */
  whileStowing?: true;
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

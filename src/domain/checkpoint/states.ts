/** What each workflow keeps in its checkpoint. This is stored data: add only optional fields, or raise the format. */
import type { Entry } from '../campaign/agenda.js';
import type { CampaignTotals } from '../campaign/ledger.js';
import type { CommandPlan } from '../command/plan.js';
import type { CommandRecord } from '../command/record.js';
import type { Interruption } from '../contract/names.js';
import type { Standing } from '../dish/holds.js';
import type { DishMemory } from '../dish/memory.js';
import type { Claim, HeldSession } from '../dish/ticket.js';
import type { LegState } from '../observation/leg-ledger.js';
import type { Measured } from '../observation/leg.js';
import type { Member } from '../observation/members.js';
import type { DishTerms, Order, Roster } from '../observation/orders.js';
import type { Programme } from '../observation/programme.js';
import type { CutShort, ObservationReport } from '../observation/report.js';
import type { CorrectionState } from '../observation/solution.js';
import type { TimesheetState } from '../observation/timesheet.js';
import type { Flag } from '../pointing/record.js';
import type { TrackAccount } from '../pointing/track-account.js';
import type { Following } from '../track/following.js';
import type { TrackRecord } from '../track/track-record.js';

/** What is left out is asked of the arbiter again. `Turn` says what each means. */
export interface TurnState {
  ticket?: Claim;
  dish?: string;
  memory?: DishMemory;
  standing?: Standing;
  structure?: HeldSession & { stowed: boolean; atRest?: boolean };
  deadline?: number | null;
  timeLimit?: number;
  interruption?: Interruption;
  holdsAuthority?: boolean;
  hasLooked?: boolean;
  hasSetMoving?: boolean;
  inDoubt?: boolean;
  alarm?: string;
}

export interface CommandState {
  record: CommandRecord;
  turn: TurnState;
  /** With only the sub-commands that are left. Those of its first stage may have been sent. */
  plan?: CommandPlan;
}

export interface TrackerOptions {
  /** Seconds. Left out, the controller is given all that it can hold. */
  loadAhead?: number;
  /** For one of an array: seconds for which a device may be silent. Its receivers then count too. */
  patience?: number;
  /** For one of an array: the `lead` that its plan gives. */
  lead?: number;
}

export interface RecorderState {
  /** Flags that the store has not taken yet. */
  unsaved: Flag[];
  /** Likewise, the TAI between which there should be samples. */
  watched?: [from: number, until: number][];
  /** The store was down, so some of the record is still waiting in Temporal. */
  isBehind?: boolean;
  /** Under an earlier release. Its record is then never closed. */
  hasLostFlags?: boolean;
}

export interface TrackState {
  record: TrackRecord;
  turn: TurnState;
  options: TrackerOptions;
  following?: Following;
  recording?: TrackAccount & RecorderState;
}

export interface ObservationDishState {
  terms: Omit<DishTerms, 'order'>;
  progress: {
    /** The latest, and the leg of the one that was last begun. */
    order: Order;
    leg: number;
    isCarriedOut: boolean;
    /** The receiver settings in force, as JSON. */
    tunedTo?: string;
    /** The scan of this leg for which it last changed them. */
    tunedFor?: number;
    /** Batches command the dish, until the next order. */
    isBatched?: boolean;
  };
  record: TrackRecord;
  turn: TurnState;
  following?: Following;
}

export interface SubarrayState {
  members: Member[];
  /** Those that were removed, and are on their way to the end mode. */
  leavers: Roster;
  /** Counts the tries at a leg. */
  leg: number;
  /** From the order to prepare, until the leg is over. */
  isAtWork: boolean;
  /** TAI of the last order to stop. */
  haltedAt?: number;
  isBooked: boolean;
  /** A dish has reported a wind stow since this was last cleared. */
  wind?: string;
  measured?: Measured;
  /** Starts that were put off, since the last that was made. */
  postponed?: number;
  corrections?: CorrectionState;
}

export interface Interventions {
  paused: boolean;
  displacedBy?: string;
}

export interface ObservationState {
  programme: Programme;
  report: ObservationReport;
  subarray: SubarrayState;
  interventions: Interventions;
  recorder: RecorderState;
  timesheet?: TimesheetState;
  leg?: LegState;
  /** TAI at which the last leg ended. */
  accountedTo: number;
  /** It is sending its dishes to the end mode, before its time. */
  cutShort?: CutShort;
}

export interface CampaignState {
  totals: CampaignTotals;
  entries: Entry[];
  stayOpen: boolean;
}

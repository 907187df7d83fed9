/** The state of each dish in an observation, and the one table of how it may change. */
import type { Cause } from '../time/spans.js';
import type { BatchedDish } from './batch.js';
import type { Ledger } from './ledger.js';
import type { DishTerms, News } from './orders.js';
import type { DishReport } from './report.js';

export type Phase =
  // These have no workflow.
  | 'waiting'
  | 'idle'
  | 'called'
  | 'recalled'
  | 'dropped'
  | 'aborted'
  | 'removed'
  // These have one.
  | 'preparing'
  | 'late'
  | 'ready'
  | 'loading'
  | 'following'
  | 'halted'
  | 'halted late';

export type Event =
  /** It is sent to a scan. */
  | 'call'
  /** Its workflow is started. */
  | 'start'
  /** A start was fixed without it, so the others do not wait for it again. */
  | 'miss'
  | 'arrive'
  | 'follow'
  /** Its order to follow may have been lost. */
  | 'repeat'
  | 'load'
  | 'halt'
  /** The leg is over. */
  | 'rest'
  /** Its workflow has ended, through no fault of the dish. */
  | 'leave'
  | 'drop'
  | 'abort'
  | 'add'
  | 'remove';

const OUT = { drop: 'dropped', abort: 'aborted', remove: 'removed' } as const;
const ENDS = { ...OUT, leave: 'idle' } as const;
const STOPS = { ...ENDS, call: 'preparing', halt: 'halted', rest: 'halted' } as const;

/** Each phase, with the status that a report shows for it, and where each event leads. */
const PHASES: Record<Phase, [DishReport['status'], Partial<Record<Event, Phase>>]> = {
  waiting: ['WAITING', { call: 'called', remove: 'removed' }],
  idle: ['IDLE', { call: 'called', add: 'waiting', remove: 'removed' }],
  called: ['PREPARING', { start: 'preparing', miss: 'recalled', ...OUT }],
  recalled: ['PREPARING', { start: 'late', ...OUT }],
  dropped: ['DROPPED', { call: 'recalled', remove: 'removed' }],
  aborted: ['ABORTED', { add: 'dropped', remove: 'removed' }],
  removed: ['REMOVED', { add: 'waiting' }],

  preparing: ['PREPARING', { arrive: 'ready', miss: 'late', halt: 'halted', ...ENDS }],
  late: ['PREPARING', { arrive: 'ready', halt: 'halted late', ...ENDS }],
  ready: ['ON_SOURCE', { follow: 'loading', ...STOPS }],
  loading: ['TRACKING', { load: 'following', repeat: 'ready', ...STOPS }],
  following: ['TRACKING', STOPS],
  halted: ['IDLE', { call: 'preparing', ...ENDS }],
  'halted late': ['IDLE', { call: 'late', ...ENDS }],
};

/** What its time goes on. In the other phases, that is whatever the subarray does. */
const TASKS: Partial<Record<Phase, Cause>> = {
  waiting: 'waiting',
  idle: 'waiting',
  called: 'setUp',
  recalled: 'setUp',
  preparing: 'setUp',
  late: 'setUp',
};

export interface Member extends Pick<DishTerms, 'dish' | 'orderedAt' | 'wantedFrom'> {
  phase: Phase;
  /** How many workflows it has had, and when the last began, in Unix milliseconds. */
  tries: number;
  triedAt?: number;
  isBooked?: boolean;
  /** The place among the `tunings` of the one that it has, or that its workflow was last told to take. */
  tuning?: number;
  ignored?: News['ignored'];
  /** While batches command the dish, and its workflow only holds it. */
  batch?: BatchedDish;
}

export const hasWorkflow = ({ phase }: Member): boolean => 'leave' in PHASES[phase][1];

export class Members {
  constructor(
    readonly all: Member[],
    private readonly ledger: Ledger,
  ) {}

  in(...phases: Phase[]): Member[] {
    return this.all.filter(({ phase }) => phases.includes(phase));
  }

  except(...phases: Phase[]): Member[] {
    return this.all.filter(({ phase }) => !phases.includes(phase));
  }

  find(dish: string): Member | undefined {
    return this.all.find((member) => member.dish === dish);
  }

  /** False, and nothing changes, if the event means nothing in its present phase. */
  move(member: Member, event: Event): boolean {
    const next = PHASES[member.phase][1][event];
    if (!next) return false;
    member.phase = next;
    [this.ledger.dish(member.dish).status] = PHASES[next];
    if (!hasWorkflow(member)) member.batch = undefined;
    const { timesheet } = this.ledger;
    timesheet.beginTask(member.dish, TASKS[next], Date.now());
    if (event === 'remove') timesheet.beginTrouble(member.dish, 'person', Date.now());
    if (next === 'ready' || next === 'waiting')
      timesheet.beginTrouble(member.dish, undefined, Date.now());
    return true;
  }
}

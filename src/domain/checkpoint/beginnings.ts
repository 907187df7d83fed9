/** The state of each kind of work before its first step. */
import type { CommandRecord } from '../command/record.js';
import { jsonBytes } from '../common/text.js';
import { Ledger } from '../observation/ledger.js';
import type { Member } from '../observation/members.js';
import type { DishTerms } from '../observation/orders.js';
import type { Programme } from '../observation/programme.js';
import type { ObservationReport } from '../observation/report.js';
import { fit, MOST_BYTES } from '../observation/size.js';
import type {
  CampaignState,
  ObservationDishState,
  ObservationState,
  SubarrayState,
} from './states.js';

export interface Submitted {
  id: string;
  type: string;
  startedAt: number;
}

export function freshRecord({ id, type, startedAt }: Submitted, request: unknown): CommandRecord {
  const { dish, caller } = Object(request) as Record<string, unknown>;
  return {
    id,
    dish: typeof dish === 'string' ? dish.trim().slice(0, 32).toUpperCase() : '',
    command: type,
    status: 'STAGING',
    result: null,
    progress: [],
    subCommands: [],
    submittedAt: new Date(startedAt).toISOString(),
    ...(typeof caller === 'string' && { caller: caller.slice(0, 200) }),
  };
}

const freshReport = ({ id, startedAt }: Submitted) => ({
  id,
  name: id,
  status: 'WAITING' as const,
  reason: null,
  submittedAt: new Date(startedAt).toISOString(),
  progress: [],
  dishes: [],
});

export const freshCampaign = (submitted: Submitted): CampaignState => ({
  totals: { kind: 'campaign', ...freshReport(submitted) },
  entries: [],
  stayOpen: false,
});

export const freshObservationReport = (submitted: Submitted): ObservationReport => ({
  kind: 'observation',
  ...freshReport(submitted),
  minDishes: 0,
  scans: [],
});

/** Once its plan has been checked. It fills in the report. */
export function freshObservation(
  report: ObservationReport,
  programme: Programme,
): ObservationState {
  const { dishes, startAt, campaign } = programme;
  const submittedAt = Date.parse(report.submittedAt);
  new Ledger(report).open(programme);
  const members = dishes.map((dish) => ({
    dish,
    orderedAt: campaign?.since ?? programme.orderedAt ?? submittedAt,
    wantedFrom: Math.max(submittedAt, startAt),
    tries: 0,
    phase: 'waiting' as const,
  }));
  return {
    programme,
    report,
    subarray: { members, leavers: {}, leg: 0, isAtWork: false, isBooked: false },
    interventions: { paused: false },
    recorder: { unsaved: [] },
    accountedTo: 0,
  };
}

export function freshObservationDish(
  submitted: Submitted,
  { order, ...terms }: DishTerms,
): ObservationDishState {
  const { dish, taken } = terms;
  const progress = { order, leg: order.leg, isCarriedOut: !!taken, isBatched: !!taken };
  const structure = { sessionId: null, ...taken?.session, inForce: true, stowed: false } as const;
  const turn = taken ? { dish, structure } : {};
  return { terms, progress, record: freshRecord(submitted, terms), turn };
}

/** It becomes one, if it is not. */
export function memberOf({ members }: SubarrayState, dish: string, now: number): Member {
  const known = members.find((member) => member.dish === dish);
  const member = known ?? { dish, orderedAt: now, wantedFrom: now, tries: 0, phase: 'waiting' };
  if (!known) members.push(member);
  return member;
}

/** Drops detail from the report, if the whole could not be handed to another run. */
export function fitted(state: ObservationState): ObservationState {
  fit(state.report, MOST_BYTES - jsonBytes({ ...state, report: null }));
  return state;
}

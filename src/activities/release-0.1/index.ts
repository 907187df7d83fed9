/** The activities that a workflow begun under release 0.1.0 asks for, each done by one of today's. */
import { Context } from '@temporalio/activity';
import { ApplicationFailure } from '@temporalio/common';
import type { SliceResult, StructureKnowledge, SubCommandJob } from '../../devices/sub-command.js';
import type { CommandPlan } from '../../domain/command/plan.js';
import { FRESH_STANDING, STOWED_FROM_OUTSIDE } from '../../domain/dish/holds.js';
import type { DishMemory, MemoryChanges } from '../../domain/dish/memory.js';
import { NO_SESSION, type Claim, type ClaimAnswer } from '../../domain/dish/ticket.js';
import type * as old from '../../domain/release-0.1/arbiter.js';
import { upgradedTicket } from '../../domain/release-0.1/arbiter-state.js';
import type { Course } from '../../domain/track/course.js';
import type { Load } from '../../domain/track/feeding.js';
import type { PlanProgress } from '../command/execution.js';
import type { Planned } from '../dish/holds.js';
import type { CurrentActivities } from '../index.js';
import type * as approach from '../track/approach.js';
import type * as feeding from '../track/feeding.js';

export type TurnTicket = old.Ticket & { submittedAt: number };
export interface TurnJob {
  dish: string;
  /** Null for Stow. */
  holder: string | null;
  deadline: number | null;
}
export type SliceJob = SubCommandJob & TurnJob & { notice?: old.Ticket };
export type SliceOutcome = SliceResult & { spentMs: number };
export type StagesProgress = Omit<PlanProgress, 'state'> & { structure: StructureKnowledge };
export type FeedJob = Omit<feeding.FeedJob, 'ticket'> & TurnJob;
export type ApproachJob = Omit<approach.ApproachJob, 'ticket' | 'standing' | 'session' | 'to'> & {
  course: Course;
  start?: number;
  stowWasKnown: boolean;
  inStep?: boolean;
};
export type Verdict =
  | { kind: 'run'; plan: CommandPlan }
  | { kind: 'not-allowed' | 'failed' | 'aborted'; reason: string };

export interface PlanJob {
  command: string;
  request: unknown;
  memory: DishMemory;
  stowWasKnown: boolean;
  deadline: number | null;
}

const JUST_SUBMITTED_MS = 10_000;
const REFUSALS = { 'not-allowed': 'NotAllowed', failed: 'DeviceRefusal', aborted: 'DishStowed' };

/** The caller's ticket, dated so that a stow which it could not have known of overtakes it. */
function ownTicket(stowWasKnown = true): Claim {
  const { workflowExecution, workflowType = '' } = Context.current().info;
  const id = workflowExecution?.workflowId ?? '';
  const reserves =
    workflowType === 'ObservationDish' ? ({ kind: 'observation', holder: id } as const) : undefined;
  return { id, command: workflowType, submittedAt: stowWasKnown ? Date.now() : 0, reserves };
}

function oldAnswer(answer: ClaimAnswer, { submittedAt }: TurnTicket): old.ClaimAnswer {
  if (answer.verdict === 'granted') {
    const stowWasKnown =
      answer.standing.outOfStowAt === null || Date.now() - submittedAt < JUST_SUBMITTED_MS;
    return { ...answer, sessionId: answer.session.sessionId, stowWasKnown };
  }
  if (answer.verdict === 'done') {
    const { outcome } = answer;
    return {
      verdict: 'interrupted',
      interruption: { by: 'abort', reason: outcome.reason },
      outcome,
    };
  }
  if (answer.verdict !== 'refused') return answer;
  const { by, reason, overtaken } = answer.refusal;
  return overtaken
    ? { verdict: 'interrupted', interruption: { by, reason } }
    : { verdict: 'rejected', reason };
}

function oldVerdict({ ruling }: Planned): Verdict {
  if (ruling.kind !== 'held') return ruling;
  const { overtaken, reason } = ruling.refusal;
  return { kind: overtaken ? 'aborted' : 'not-allowed', reason };
}

export function underOldNames(current: CurrentActivities) {
  const runStages = (
    job: StagesProgress & TurnJob & { id: string },
    whole = true,
    watches = false,
  ) => current.runPlan({ ...job, ticket: ownTicket(), state: 'due', whole, watches });

  async function runSlice(job: SliceJob, watches: boolean): Promise<SliceOutcome> {
    const began = Date.now();
    if (job.notice)
      await current.claimDish(job.dish, upgradedTicket({ submittedAt: began, ...job.notice }));
    const left = await runStages(
      { ...job, stages: [[job.subCommand]], cursors: [job.cursor] },
      false,
      watches,
    );
    return {
      state: left.stages.length === 0 ? 'done' : left.state,
      cursor: left.cursors[0] ?? job.cursor,
      structure: job.subCommand.device === 'DS' ? left.structure : undefined,
      warning: left.warnings[0],
      spentMs: Date.now() - began,
    };
  }

  return {
    async takeTurn(ticket: TurnTicket, request: unknown) {
      const { dish, timeLimit, answer } = await current.admitCommand(
        upgradedTicket(ticket),
        request,
      );
      return { dish, timeLimit, answer: oldAnswer(answer, ticket) };
    },
    claimTurn: async (dish: string, ticket: TurnTicket) =>
      oldAnswer(await current.claimDish(dish, upgradedTicket(ticket)), ticket),
    releaseTurn(dish: string, { sessionId, stowed, ...rest }: old.Release, waits: boolean) {
      const met =
        stowed === 'surprise'
          ? ({ hold: 'stow', reason: STOWED_FROM_OUTSIDE } as const)
          : undefined;
      const release = { ...rest, met, inDoubt: sessionId === null, stowed: stowed && true };
      return current.releaseDish({ dish, ticket: ownTicket(), release, waits });
    },
    amendDish: (dish: string, id: string, changes: MemoryChanges) =>
      current.reportToArbiter(dish, { id, changes }),

    async planCommand({ request, memory, stowWasKnown, deadline }: PlanJob) {
      const dish = String((request as { dish: unknown }).dish)
        .trim()
        .toUpperCase();
      const job = {
        dish,
        ticket: ownTicket(stowWasKnown),
        memory,
        standing: FRESH_STANDING,
        deadline,
      };
      const planned = await current.ruleOnCommand(job, request);
      return { verdict: oldVerdict(planned), stowed: planned.stowed };
    },
    async planApproach(job: ApproachJob): Promise<{ plan: CommandPlan; stowed: boolean }> {
      const ticket = ownTicket(job.stowWasKnown);
      const planned = await current.ruleOnApproach({
        ...job,
        to: { course: job.course, start: job.start },
        ticket,
        standing: FRESH_STANDING,
        session: NO_SESSION,
      });
      const verdict = oldVerdict(planned);
      if (verdict.kind === 'run') return { plan: verdict.plan, stowed: planned.stowed ?? false };
      const isWind = planned.ruling.kind === 'held' && planned.ruling.refusal.by === 'wind';
      throw ApplicationFailure.nonRetryable(
        verdict.reason,
        isWind ? 'WindHold' : REFUSALS[verdict.kind],
      );
    },

    runSubCommand: (job: SliceJob) => runSlice(job, false),
    awaitSubCommand: (job: SliceJob) => runSlice(job, true),
    runStages: (job: StagesProgress & TurnJob & { id: string }): Promise<StagesProgress> =>
      runStages(job),
    async fenceOffCalls({ dish, deadline }: TurnJob): Promise<number | null> {
      const job = { dish, holder: ownTicket().id, session: NO_SESSION, inDoubt: true };
      return (await current.stopAxes({ ...job, deadline: deadline ?? Date.now() })).session
        .sessionId;
    },
    async loadTrack(job: FeedJob, load: Load, sessionId: number | null) {
      const { session, to } = await current.loadPoints({ ...job, ticket: ownTicket() }, load, {
        sessionId,
      });
      return to === load.to ? session.sessionId : { sessionId: session.sessionId, to };
    },
  };
}

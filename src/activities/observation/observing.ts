/** The steps of observations and campaigns. None touches a dish. */
import { WithStartWorkflowOperation } from '@temporalio/client';
import { BOOKINGS_ID, WORKFLOW_TASK_TIMEOUT } from '../../domain/contract/names.js';
import { timeFrom } from '../../domain/common/durations.js';
import { InputError, NotAllowed } from '../../domain/common/errors.js';
import { dishName } from '../../domain/common/names.js';
import type { Entry } from '../../domain/campaign/agenda.js';
import type { Booking, BookingAnswer } from '../../domain/observation/bookings.js';
import { leadSeconds } from '../../domain/observation/lead.js';
import type { Programme } from '../../domain/observation/orders.js';
import {
  campaignRequest,
  dishesMeant,
  entrySchema,
  leastDishes,
  observationRequest,
  type ObservationPlan,
  type ParsedObservation,
} from '../../domain/observation/plan.js';
import { centreOf, dishOf } from '../../domain/site.js';
import { isoFromTai, taiFromUnix } from '../../domain/common/time.js';
import type { Course } from '../../domain/track/course.js';
import { describeProblem, validate } from '../../domain/common/validate.js';
import { chanceOf, entryOf } from '../../sky/chances.js';
import { dishProblems } from '../../sky/rehearsal.js';
import { nextChance, placeScan, scansOf, timeline } from '../../sky/timeline.js';
import { ArbiterLink } from '../../temporal/arbiter-link.js';
import { endedAmong } from '../../temporal/service.js';
import { attempt } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';
import { lookForStows } from '../dish/found-stowed.js';
import { windHold } from '../dish/holds.js';
import { STORE_PATIENCE_MS } from '../track/approach.js';

/** An observation that is ahead of its dry run may get to a target before that has risen. */
const RISING = { stepMs: 30_000, mostMs: 900_000 };

const tai = (milliseconds: number): number => taiFromUnix(milliseconds / 1000);

export function observingActivities(dependencies: Dependencies) {
  const { service, store } = dependencies;
  const { site } = dependencies.devices;
  const setting = { location: centreOf(site), tables: store };

  function dishesOf(
    plan: Pick<ParsedObservation, 'name' | 'dishes' | 'minDishes' | 'scans'>,
  ): string[] {
    const problems = dishProblems(plan, site);
    if (problems.length > 0)
      throw new InputError(`${plan.name}: ${problems.slice(0, 5).map(describeProblem).join('; ')}`);
    return dishesMeant(plan.dishes, site);
  }

  const book = (booking: Booking): Promise<BookingAnswer> =>
    service.client.workflow.executeUpdateWithStart<() => Promise<void>, BookingAnswer, [Booking]>(
      'book',
      {
        args: [booking],
        startWorkflowOperation: new WithStartWorkflowOperation('Bookings', {
          workflowId: BOOKINGS_ID,
          taskQueue: service.taskQueue,
          workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
          workflowIdConflictPolicy: 'USE_EXISTING',
          staticSummary: 'Which observation has which dish',
        }),
      },
    );

  return {
    checkObservation: (request: unknown, submittedAt: number): Promise<Programme> =>
      attempt(service, submittedAt + STORE_PATIENCE_MS, async () => {
        const { plan, campaign, caller } = validate(
          observationRequest,
          request ?? {},
          'The observation',
        );
        const { name, endMode, patience, lead, waitForDishes, lookEvery, constraints } = plan;
        const at = (typed = 'now'): number => 1000 * (timeFrom(typed, submittedAt / 1000) ?? NaN);
        const dishes = dishesOf(plan);
        if (!campaign) await lookForStows(dependencies, dishes);
        return {
          name,
          dishes,
          endMode,
          patience,
          lead,
          waitForDishes,
          lookEvery,
          constraints,
          campaign,
          caller,
          queues: service.queues,
          minDishes: leastDishes(plan.minDishes, dishes.length),
          needsAll: plan.minDishes === undefined,
          scans: await scansOf(plan, store, site),
          startAt: at(plan.start),
          endBy: plan.endBy === undefined ? null : at(plan.endBy),
        };
      }),

    /** Throws, before anything moves, unless the whole observation can be made from `start`. */
    rehearse: (programme: Programme, start: number): Promise<string[]> =>
      attempt(service, start + STORE_PATIENCE_MS, async () => {
        const { scans, dishes, constraints, endBy } = programme;
        const lead = leadSeconds(programme, dishes.length);
        const intent = { scans, lead, constraints, endBy: endBy === null ? undefined : tai(endBy) };
        const { problems, warnings } = await timeline(intent, tai(start), setting);
        if (problems.length === 0) return warnings.slice(0, 10).map(describeProblem);
        const chance = await nextChance(intent, tai(start), setting);
        const remedy = chance === undefined ? '' : `; it could start at ${isoFromTai(chance)}`;
        throw new NotAllowed(problems.slice(0, 5).map(describeProblem).join('; ') + remedy);
      }),

    /** Why a scan cannot be made now, if it cannot, and when it can if that is soon. */
    checkScan: (
      course: Course,
      { constraints, endBy, lead }: Pick<Programme, 'constraints' | 'endBy'> & { lead: number },
      now: number,
    ): Promise<{ reason: string; until?: number } | null> =>
      attempt(service, now + STORE_PATIENCE_MS, async () => {
        const limits = { constraints, endBy: endBy === null ? undefined : tai(endBy) };
        const problemsAt = async (time: number): Promise<string> =>
          (await placeScan(course, tai(time) + lead, 0, limits, setting)).problems.join('; ');
        const reason = await problemsAt(now);
        if (!reason) return null;
        for (let until = now + RISING.stepMs; until <= now + RISING.mostMs; until += RISING.stepMs)
          if (!(await problemsAt(until))) return { reason, until };
        return { reason };
      }),

    checkWind: (): Promise<string | null> =>
      attempt(service, null, async () => (await windHold(dependencies)) ?? null),

    /** For a dish that an operator adds, which is their word that nobody is at it. */
    checkDish: (typed: string): Promise<string> =>
      attempt(service, null, async () => {
        const name = validate(dishName, typed, 'The dish name');
        dishOf(site, name);
        await lookForStows(dependencies, [name]);
        await new ArbiterLink(service, name).clearLocalHold();
        return name;
      }),

    bookDishes: (booking: Booking): Promise<BookingAnswer> =>
      attempt(service, null, async () => {
        const answer = await book(booking);
        const holders = [...new Set(Object.values(answer.taken))];
        const ended = await endedAmong(service, holders);
        return ended.length > 0 ? book({ ...booking, ended }) : answer;
      }),

    checkCampaign: (
      request: unknown,
      submittedAt: number,
    ): Promise<{ name: string; stayOpen: boolean; caller?: string; entries: Entry[] }> =>
      attempt(service, null, async () => {
        const { plan, caller } = validate(campaignRequest, request ?? {}, 'The campaign');
        const start = 1000 * (timeFrom(plan.start ?? 'now', submittedAt / 1000) ?? NaN);
        await lookForStows(dependencies, [...new Set(plan.observations.flatMap(dishesOf))]);
        const entries = plan.observations.map((entry) => entryOf(entry, submittedAt, start));
        return { name: plan.name, stayOpen: plan.stayOpen, caller, entries };
      }),

    checkEntry: (plan: unknown, now: number): Promise<Entry> =>
      attempt(service, null, async () => {
        const entry = validate(entrySchema, plan ?? {}, 'The observation');
        await lookForStows(dependencies, dishesOf(entry));
        return entryOf(entry, now, now);
      }),

    findChance: (plan: ObservationPlan, now: number, until: number | null) =>
      attempt(service, now + STORE_PATIENCE_MS, () => chanceOf(plan, now, until, setting, site)),
  };
}

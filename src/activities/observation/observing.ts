/** The steps of observations and campaigns. None touches a dish. */
import { WithStartWorkflowOperation } from '@temporalio/client';
import { BOOKINGS_ID, WORKFLOW_TASK_TIMEOUT } from '../../domain/contract/names.js';
import { timeFrom } from '../../domain/common/durations.js';
import { InputError } from '../../domain/common/errors.js';
import { dishName } from '../../domain/common/names.js';
import type { Entry } from '../../domain/campaign/agenda.js';
import type { Booking, BookingAnswer } from '../../domain/observation/bookings.js';
import type { Programme } from '../../domain/observation/programme.js';
import { leastBytes, MOST_BYTES, TOO_LARGE } from '../../domain/observation/size.js';
import { offsetsIn, solutionSchema, type Solution } from '../../domain/observation/solution.js';
import {
  campaignRequest,
  dishesMeant,
  entrySchema,
  leastDishes,
  observationRequest,
  withDishNames,
  type ObservationPlan,
  type ParsedEntry,
  type ParsedObservation,
} from '../../domain/observation/plan.js';
import { dishNumbered, dishOf } from '../../domain/site.js';
import { describeProblem, validate } from '../../domain/common/validate.js';
import { chanceOf, entryOf } from '../../sky/openings.js';
import { dishProblems } from '../../sky/rehearsal.js';
import { scansOf } from '../../sky/intent.js';
import { ArbiterLink } from '../../temporal/arbiter-link.js';
import { attempt } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';
import { lookForStows } from '../dish/found-stowed.js';
import { windHold } from '../dish/holds.js';
import { STORE_PATIENCE_MS } from '../track/approach.js';
import { endedAmong } from './messages.js';
import { orderTimeOf, type ScheduledRun } from './scheduled.js';

const WAIT_FOR_SOLUTION_SECONDS = 60;

export function observingActivities(dependencies: Dependencies) {
  const { service, store } = dependencies;
  const { site } = dependencies.devices;

  function dishesOf(
    plan: Pick<ParsedObservation, 'name' | 'dishes' | 'minDishes' | 'scans'>,
  ): string[] {
    const problems = dishProblems(plan, site);
    if (problems.length > 0)
      throw new InputError(`${plan.name}: ${problems.slice(0, 5).map(describeProblem).join('; ')}`);
    return dishesMeant(plan.dishes, site);
  }

  /** On source. A table that cannot be read will fail its own observation, and not the campaign. */
  const secondsOf = (entry: ParsedEntry): Promise<number> =>
    scansOf(entry, store, site).then(
      ({ scans }) => entry.duration ?? scans.reduce((sum, { course }) => sum + course.duration, 0),
      () => 0,
    );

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
    admitObservation: (
      request: unknown,
      submittedAt: number,
      run?: ScheduledRun,
    ): Promise<Programme> =>
      attempt(service, submittedAt + STORE_PATIENCE_MS, async () => {
        const { campaign, caller, ...given } = validate(
          observationRequest,
          request ?? {},
          'The observation',
        );
        const plan = withDishNames(given.plan, site);
        const { name, endMode, patience, lead, waitForDishes, lookEvery, constraints } = plan;
        const { staticOffsets, loadAhead = site.loadAhead, duration, skipUnobservable } = plan;
        const at = (typed = 'now'): number => 1000 * (timeFrom(typed, submittedAt / 1000) ?? NaN);
        const dishes = dishesOf(plan);
        const programme = {
          name,
          dishes,
          endMode,
          patience,
          lead,
          waitForDishes,
          waitForSolution: plan.waitForSolution ?? WAIT_FOR_SOLUTION_SECONDS,
          duration,
          skipUnobservable,
          lookEvery,
          loadAhead,
          staticOffsets,
          constraints,
          campaign,
          orderedAt: run && (await orderTimeOf(service, run)),
          caller,
          queues: service.queues,
          minDishes: leastDishes(plan.minDishes, dishes.length),
          needsAll: plan.minDishes === undefined,
          ...(await scansOf(plan, store, site)),
          startAt: at(plan.start),
          endBy: plan.endBy === undefined ? null : at(plan.endBy),
        };
        if (leastBytes(programme) > MOST_BYTES) throw new InputError(`${name}: ${TOO_LARGE}`);
        if (!campaign) await lookForStows(dependencies, dishes, run);
        return programme;
      }),

    checkWind: (): Promise<string | null> =>
      attempt(service, null, async () => (await windHold(dependencies)) ?? null),

    /** For a dish that an operator adds, which is their word that nobody is at it. */
    checkDish: (typed: string): Promise<string> =>
      attempt(service, null, async () => {
        const name = validate(dishName, dishNumbered(typed, site), 'The dish name');
        dishOf(site, name);
        await lookForStows(dependencies, [name]);
        await new ArbiterLink(service, name).clearLocalHold();
        return name;
      }),

    checkSolution: (message: unknown): Promise<Solution<number | string>> =>
      attempt(service, null, () => {
        const solution = validate(solutionSchema, message ?? {}, 'The solution');
        return Promise.resolve({ scan: solution.scan, offsets: offsetsIn(solution) });
      }),

    bookDishes: (booking: Booking): Promise<BookingAnswer> =>
      attempt(service, null, async () => {
        const answer = await book(booking);
        const holders = [...new Set(Object.values(answer.taken))];
        const ended = Object.keys(await endedAmong(service, holders));
        return ended.length > 0 ? book({ ...booking, ended }) : answer;
      }),

    checkCampaign: (
      request: unknown,
      submittedAt: number,
      run?: ScheduledRun,
    ): Promise<{ name: string; stayOpen: boolean; caller?: string; entries: Entry[] }> =>
      attempt(service, null, async () => {
        const { plan, caller } = validate(campaignRequest, request ?? {}, 'The campaign');
        const start = 1000 * (timeFrom(plan.start ?? 'now', submittedAt / 1000) ?? NaN);
        const observations = plan.observations.map((entry) => withDishNames(entry, site));
        const orderedAt = run ? await orderTimeOf(service, run) : submittedAt;
        await lookForStows(dependencies, [...new Set(observations.flatMap(dishesOf))], run);
        const entries = [];
        for (const entry of observations)
          entries.push(entryOf(entry, orderedAt, start, await secondsOf(entry)));
        return { name: plan.name, stayOpen: plan.stayOpen, caller, entries };
      }),

    checkEntry: (plan: unknown, now: number): Promise<Entry> =>
      attempt(service, null, async () => {
        const entry = withDishNames(validate(entrySchema, plan ?? {}, 'The observation'), site);
        await lookForStows(dependencies, dishesOf(entry));
        return entryOf(entry, now, now, await secondsOf(entry));
      }),

    findChance: (plan: ObservationPlan, now: number, until: number | null) =>
      attempt(service, now + STORE_PATIENCE_MS, async () => {
        const { at, reason, end } = await chanceOf(plan, now, until, store, site);
        return { at, reason, end };
      }),
  };
}

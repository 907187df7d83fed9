/** Submitting observations and campaigns, now or on a schedule, and listing them. */
import {
  ScheduleAlreadyRunning,
  ScheduleNotFoundError,
  WorkflowExecutionAlreadyStartedError,
  type WorkflowStartOptions,
} from '@temporalio/client';
import {
  fittedId,
  MOST_OBSERVATION_ID_BYTES,
  WORKFLOW_TASK_TIMEOUT,
} from '../domain/contract/names.js';
import { InputError, NotFound } from '../domain/common/errors.js';
import {
  campaignRequest,
  MOST_PLAN_BYTES,
  observationRequest,
  PLAN_TOO_LARGE,
} from '../domain/observation/plan.js';
import { SCHEDULE_LATE_SECONDS } from '../domain/observation/programme.js';
import { jsonBytes, summaryLine } from '../domain/common/text.js';
import { between, validate } from '../domain/common/validate.js';
import type { AnyPlan } from '../formats/plan-file.js';
import { keywords } from '../temporal/search-attributes.js';
import { grpcErrorIn } from '../temporal/service.js';
import { explained, GRPC, type ClientService } from './errors.js';
import { Plan } from './plans.js';
import { chooseId, refuseUnlessSame, withSearchAttributes } from './submit.js';

export type RunKind = AnyPlan['kind'];
export type Submittable = Plan | AnyPlan['plan'];

export interface RunOptions {
  /** Submitting the same id again gives the same run. */
  id?: string;
  /** ISO 8601 or `+30s`; overrides the plan's own. */
  start?: string;
  caller?: string;
}

/** In UTC. A run that is due while the last is still going is skipped. */
export type Recurrence = { everySeconds: number } | { cron: string };

export const RUN_TYPES = { observation: 'Observation', campaign: 'Campaign' } as const;
/** Temporal adds this much to the id of each scheduled run. */
const TIME_SUFFIX = '-2027-01-31T22:00:00Z';
const REQUESTS = { observation: observationRequest, campaign: campaignRequest };

async function prepare(
  service: ClientService,
  kind: RunKind,
  given: Submittable,
  { id: key, start, caller }: RunOptions,
) {
  if (given instanceof Plan && given.kind !== kind)
    throw new InputError(
      `The plan is ${given.kind === 'campaign' ? 'a campaign' : 'an observation'}, so it cannot be submitted as ${kind === 'campaign' ? 'a campaign' : 'an observation'}`,
    );
  const plan = given instanceof Plan ? await given.resolve(service.store) : given;
  const request = { plan: { ...plan, ...(start !== undefined && { start }) }, caller };
  const { name } = validate(REQUESTS[kind], request, `The ${kind}`).plan;
  if (jsonBytes(plan) > MOST_PLAN_BYTES) throw new InputError(`The ${kind} ${PLAN_TOO_LARGE}`);
  const id = chooseId(key, name.replace(/[^\w.+-]+/g, '-').slice(0, 60));
  const options = {
    workflowId: id,
    taskQueue: service.taskQueue,
    args: [request],
    workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
    staticSummary: summaryLine(`${name}${caller ? `, for ${caller}` : ''}`),
    memo: { name },
  } satisfies Partial<WorkflowStartOptions>;
  return { id, request, options };
}

export async function submitRun(
  service: ClientService,
  kind: RunKind,
  plan: Submittable,
  runOptions: RunOptions,
): Promise<string> {
  const { id, request, options } = await prepare(service, kind, plan, runOptions);
  const type = RUN_TYPES[kind];
  try {
    await withSearchAttributes(service, () =>
      service.client.workflow.start(type, {
        ...options,
        workflowIdReusePolicy: 'REJECT_DUPLICATE',
        typedSearchAttributes: keywords({ [type]: id }),
      }),
    );
  } catch (error) {
    if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
    await refuseUnlessSame(service, id, type, request, (any) => REQUESTS[kind].parse(any).plan);
  }
  return id;
}

export class Schedules {
  constructor(private readonly service: ClientService) {}

  /** A Temporal Schedule that submits the plan again and again. Returns its id. */
  async create(
    kind: RunKind,
    plan: Submittable,
    recurrence: Recurrence,
    runOptions: RunOptions = {},
  ): Promise<string> {
    const { id, options } = await prepare(this.service, kind, plan, runOptions);
    const spec =
      'cron' in recurrence
        ? { cronExpressions: [recurrence.cron] }
        : {
            intervals: [
              {
                every:
                  1000 *
                  validate(
                    between(1, 366 * 86_400, 'seconds').int(),
                    recurrence.everySeconds,
                    'The interval',
                  ),
              },
            ],
          };
    const created = this.service.client.schedule.create({
      scheduleId: id,
      spec,
      action: {
        type: 'startWorkflow',
        workflowType: RUN_TYPES[kind],
        ...options,
        workflowId: fittedId(id, MOST_OBSERVATION_ID_BYTES - TIME_SUFFIX.length),
      },
      // After an outage, a run that is long overdue must not move dishes.
      policies: { overlap: 'SKIP', catchupWindow: 1000 * SCHEDULE_LATE_SECONDS },
    });
    await explained(this.service, created).catch((error: unknown) => {
      if (error instanceof ScheduleAlreadyRunning)
        throw new InputError(`There is already a schedule "${id}"; choose another id`);
      const { code, details } = grpcErrorIn(error) ?? {};
      throw code === GRPC.INVALID_ARGUMENT || error instanceof TypeError
        ? new InputError(`The schedule is not valid: ${details ?? (error as Error).message}`)
        : error;
    });
    return id;
  }

  list(): Promise<{ id: string; kind: string; next: string | null }[]> {
    const read = async () => {
      const found = [];
      for await (const { scheduleId: id, action, info } of this.service.client.schedule.list()) {
        const kind = action?.workflowType.toLowerCase() ?? '';
        if (kind in RUN_TYPES)
          found.push({ id, kind, next: info.nextActionTimes[0]?.toISOString() ?? null });
      }
      return found;
    };
    return explained(this.service, read());
  }

  /** A run that it has started goes on. */
  async delete(id: string): Promise<void> {
    await explained(this.service, this.service.client.schedule.getHandle(id).delete()).catch(
      (error: unknown) => {
        throw error instanceof ScheduleNotFoundError
          ? new NotFound(`There is no schedule "${id}"; "dishflow schedules" lists them`)
          : error;
      },
    );
  }
}

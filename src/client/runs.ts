/** Submitting observations and campaigns. */
import {
  WorkflowExecutionAlreadyStartedError,
  type WorkflowStartOptions,
} from '@temporalio/client';
import { WORKFLOW_TASK_TIMEOUT } from '../domain/contract/names.js';
import { InputError } from '../domain/common/errors.js';
import { calledBy } from '../domain/log/origin.js';
import {
  campaignRequest,
  MOST_PLAN_BYTES,
  observationRequest,
  PLAN_TOO_LARGE,
} from '../domain/observation/plan.js';
import { jsonBytes, summaryLine } from '../domain/common/text.js';
import { validate } from '../domain/common/validate.js';
import type { AnyPlan } from '../formats/plan-file.js';
import { keywords } from '../temporal/search-attributes.js';
import type { ClientService } from './errors.js';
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

export const RUN_TYPES = { observation: 'Observation', campaign: 'Campaign' } as const;
const REQUESTS = { observation: observationRequest, campaign: campaignRequest };

export async function prepare(
  service: ClientService,
  kind: RunKind,
  given: Submittable,
  { id: key, start, caller = service.origin.caller }: RunOptions,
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
    memo: { name, origin: calledBy(service.origin, caller) },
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

import {
  defaultPayloadConverter,
  isGrpcServiceError,
  WorkflowNotFoundError,
  type Client,
  type WorkflowExecutionDescription,
} from '@temporalio/client';

/** Where dishflow's workflows run. */
export interface Service {
  client: Client;
  taskQueue: string;
  /** By dish, where the site is split over several. */
  queues?: Record<string, string>;
}

export const COLD_START_MS = 30_000;

export const queueOf = ({ queues, taskQueue }: Service, dish: string): string =>
  queues?.[dish] ?? taskQueue;

export async function describeIfAny(
  { client }: Service,
  workflowId: string,
): Promise<WorkflowExecutionDescription | undefined> {
  try {
    return await client.workflow.getHandle(workflowId).describe();
  } catch (error) {
    if (error instanceof WorkflowNotFoundError) return undefined;
    throw error;
  }
}

type Describing = ReturnType<typeof describeIfAny>;
interface Questions {
  /** Settles once the latest has been answered. */
  last: Promise<unknown>;
  unasked?: Describing;
}
const questions = new WeakMap<Service, Map<string, Questions>>();

/**
 * For what an array's dishes all ask at once. They share the next question, and never the one that is
 * on its way, whose answer may be older than what they have seen since.
 */
export function describeShared(service: Service, workflowId: string): Describing {
  const all = questions.get(service) ?? new Map<string, Questions>();
  const own = all.get(workflowId) ?? { last: Promise.resolve() };
  questions.set(service, all.set(workflowId, own));
  if (own.unasked) return own.unasked;
  const asking = (own.unasked = own.last.then(() => {
    own.unasked = undefined;
    return describeIfAny(service, workflowId);
  }));
  const forget = (): void => {
    if (!own.unasked) all.delete(workflowId);
  };
  own.last = asking.then(forget, forget);
  return asking;
}

export async function isRunning(service: Service, workflowId: string): Promise<boolean> {
  return (await describeIfAny(service, workflowId))?.status.name === 'RUNNING';
}

/** For a call to a workflow that may have ended. */
export function unlessEnded(error: unknown): void {
  if (!(error instanceof WorkflowNotFoundError)) throw error;
}

export async function cancelIfRunning({ client }: Service, workflowId: string): Promise<void> {
  await client.workflow.getHandle(workflowId).cancel().catch(unlessEnded);
}

/** False if the workflow has ended. */
export function signalIfRunning(
  { client }: Service,
  workflowId: string,
  name: string,
  message: unknown,
): Promise<boolean> {
  return client.workflow
    .getHandle(workflowId)
    .signal(name, message)
    .then(
      () => true,
      (error: unknown) => (unlessEnded(error), false),
    );
}

export const millisecondsOf = (
  time?: { seconds?: unknown; nanos?: number | null } | null,
): number | undefined => (time ? Number(time.seconds) * 1000 + (time.nanos ?? 0) / 1e6 : undefined);

/** A worker with a backlog polls all the time. Temporal lists a dead one for minutes. */
export async function workersOf({ client }: Service, taskQueue?: string | null) {
  const { pollers, versioningInfo } = await client.workflowService.describeTaskQueue({
    namespace: client.options.namespace,
    taskQueue: { name: taskQueue },
  });
  return {
    havePolledSince(time: number): boolean {
      // A worker deployment may be serverless, and have a worker on its way.
      if (versioningInfo?.currentDeploymentVersion && Date.now() - time < COLD_START_MS)
        return true;
      return pollers.some(({ lastAccessTime }) => (millisecondsOf(lastAccessTime) ?? 0) > time);
    },
  };
}

/** What a workflow was started with. */
export async function firstArgument(service: Service, workflowId: string): Promise<unknown> {
  const { client } = service;
  const runId = (await describeIfAny(service, workflowId))?.raw.workflowExecutionInfo?.firstRunId;
  const { history } = await client.workflowService.getWorkflowExecutionHistory({
    namespace: client.options.namespace,
    execution: { workflowId, runId },
    maximumPageSize: 1,
  });
  const payload =
    history?.events?.[0]?.workflowExecutionStartedEventAttributes?.input?.payloads?.[0];
  return payload && defaultPayloadConverter.fromPayload(payload);
}

const [NOT_FOUND, UNIMPLEMENTED] = [5, 12];

export function grpcErrorIn(error: unknown): { code: number; details: string } | undefined {
  if (isGrpcServiceError(error)) return error;
  return error instanceof Error ? grpcErrorIn(error.cause) : undefined;
}

export const isMissing = (error: unknown): boolean =>
  isGrpcServiceError(error) && grpcErrorIn(error)?.code === NOT_FOUND;

/** Temporal's time-skipping server lists neither workers nor workflows, and begins empty. */
export function unlessUnimplemented(error: unknown): undefined {
  if (grpcErrorIn(error)?.code !== UNIMPLEMENTED) throw error;
}

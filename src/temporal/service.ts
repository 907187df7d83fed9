import {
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

export async function isRunning(service: Service, workflowId: string): Promise<boolean> {
  return (await describeIfAny(service, workflowId))?.status.name === 'RUNNING';
}

export async function endedAmong(service: Service, workflowIds: string[]): Promise<string[]> {
  const running = await Promise.all(workflowIds.map((id) => isRunning(service, id)));
  return workflowIds.filter((_id, index) => !running[index]);
}

import {
  WorkflowNotFoundError,
  type Client,
  type WorkflowExecutionDescription,
} from '@temporalio/client';

/** Where dishflow's workflows run. */
export interface Service {
  client: Client;
  taskQueue: string;
}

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

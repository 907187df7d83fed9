/** Messages to the workflow that stows a task queue's dishes. Each starts it if it is not running. */
import { WithStartWorkflowOperation, type WorkflowUpdateHandle } from '@temporalio/client';
import { arrayStowId, PRIORITY, WORKFLOW_TASK_TIMEOUT } from '../domain/contract/names.js';
import type { MaintenanceNotice, StowOrder, StowOrders } from '../domain/guards/array-stow.js';
import { describeShared, type Service } from './service.js';

export class ArrayLink {
  constructor(
    private readonly service: Service,
    private readonly taskQueue = service.taskQueue,
  ) {}

  async start(): Promise<void> {
    await this.service.client.workflow.start('ArrayStow', this.startOptions);
  }

  /** Resolves once a worker has accepted it. Its result is the dishes whose records were made. */
  stow(order: StowOrder): Promise<WorkflowUpdateHandle<string[]>> {
    return this.service.client.workflow.startUpdateWithStart<
      () => Promise<void>,
      string[],
      [StowOrder]
    >('stow', {
      args: [order],
      updateId: order.id,
      waitForStage: 'ACCEPTED',
      startWorkflowOperation: new WithStartWorkflowOperation('ArrayStow', this.startOptions),
    });
  }

  async tell(notice: MaintenanceNotice): Promise<void> {
    await this.service.client.workflow.signalWithStart('ArrayStow', {
      ...this.startOptions,
      signal: 'maintenance',
      signalArgs: [notice],
    });
  }

  async orders(): Promise<StowOrders> {
    const description = await describeShared(this.service, arrayStowId(this.taskQueue));
    return (description?.memo?.orders ?? {}) as StowOrders;
  }

  private get startOptions() {
    return {
      workflowId: arrayStowId(this.taskQueue),
      taskQueue: this.taskQueue,
      workflowIdConflictPolicy: 'USE_EXISTING',
      workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
      priority: PRIORITY.guard,
      staticSummary: 'Stows every dish as one act',
    } as const;
  }
}

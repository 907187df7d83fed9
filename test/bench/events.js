/** The history events of every workflow that there has been, by type. */
export async function eventsByType({ temporal }) {
  const events = {};
  for await (const { type, workflowId, runId, taskQueue } of temporal.workflow.list()) {
    if (taskQueue === 'floor') continue;
    const { historyLength } = await temporal.workflow.getHandle(workflowId, runId).describe();
    events[type] = (events[type] ?? 0) + historyLength;
  }
  return events;
}

export const totalOf = (events) => Object.values(events).reduce((sum, count) => sum + count, 0);

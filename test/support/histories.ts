/** The size of each run of a workflow, through its continuations. */
export async function runsOf(client, workflowId, runId) {
  const history = await client.workflow.getHandle(workflowId, runId).fetchHistory();
  const earlier = history.events[0].workflowExecutionStartedEventAttributes.continuedExecutionRunId;
  const bytes = history.events.reduce(
    (total, event) => total + event.constructor.encode(event).finish().length,
    0,
  );
  return [
    ...(earlier ? await runsOf(client, workflowId, earlier) : []),
    { events: history.events.length, bytes },
  ];
}

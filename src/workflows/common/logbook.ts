/**
 * A workflow's side of the log. Rows leave by a sink, so they add nothing to its history. The task
 * waits a moment for them, so a worker that is lost has either written them or left its task to another.
 */
import { proxySinks, workflowInfo, type WorkflowInterceptors } from '@temporalio/workflow';
import { readOrigin } from '../../domain/contract/messages.js';
import { calledBy, UNKNOWN_ORIGIN, type Origin } from '../../domain/log/origin.js';
import type { LogSinks, LogRow } from '../../domain/log/rows.js';

const { log } = proxySinks<LogSinks>();

let unconfirmed: LogRow[] = [];
let canceller = UNKNOWN_ORIGIN;

export function writeLog(rows: LogRow[] = []): void {
  if (unconfirmed.length + rows.length > 0) log.write([...unconfirmed, ...rows]);
  unconfirmed = [];
}

/** For a task that a Stow may be waiting on. They are given again with the next rows that are written. */
export function postLog(rows: LogRow[]): void {
  if (rows.length > 0) log.post(rows);
  unconfirmed.push(...rows);
}

/** Of this workflow. A client that is not dishflow's can give only a name. */
export function ownOrigin(caller?: unknown): Origin {
  const origin = readOrigin(workflowInfo().memo?.origin) ?? UNKNOWN_ORIGIN;
  return calledBy(origin, typeof caller === 'string' ? caller.slice(0, 200) : undefined);
}

export const cancelledBy = (): Origin => canceller;

function originIn(reason: string): Origin | undefined {
  try {
    return readOrigin(JSON.parse(reason));
  } catch {
    return undefined;
  }
}

export const interceptors = (): WorkflowInterceptors => ({
  internals: [
    {
      // A cancellation has no argument, and the SDK does not pass its reason on.
      activate(input, next) {
        for (const { cancelWorkflow } of input.activation.jobs ?? [])
          if (cancelWorkflow) canceller = originIn(cancelWorkflow.reason ?? '') ?? canceller;
        next(input);
      },
    },
  ],
  outbound: [
    {
      continueAsNew(input, next) {
        writeLog();
        return next(input);
      },
    },
  ],
});

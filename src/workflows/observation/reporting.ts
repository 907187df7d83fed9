/** How observations and campaigns show their reports, and end with them. */
import {
  ApplicationFailure,
  CancellationScope,
  CancelledFailure,
  defineQuery,
  getExternalWorkflowHandle,
  log,
  setCurrentDetails,
  setHandler,
  upsertMemo,
  workflowInfo,
} from '@temporalio/workflow';
import { Ledger } from '../../domain/observation/ledger.js';
import type { Summary } from '../../domain/observation/orders.js';
import type {
  CampaignReport,
  CutShort,
  Ending,
  ObservationReport,
} from '../../domain/observation/report.js';
import { escapeMarkdown } from '../../domain/common/text.js';
import { ownOrigin } from '../common/logbook.js';
import { endedBy, outcomeOf } from '../common/outcome.js';

type Report = ObservationReport | CampaignReport;

export function publish(report: () => Report, description: string): void {
  setHandler(defineQuery<Report>('report'), report, { description });
}

/** From the request, as a plan that is refused was ordered all the same. */
export function noteSubmission(report: Report, request: unknown, book: Pick<Ledger, 'note'>): void {
  const { caller, plan } = Object(request) as { caller?: unknown; plan?: { name?: unknown } };
  const name = typeof plan?.name === 'string' ? plan.name : report.id;
  const order = { origin: ownOrigin(caller), at: Date.parse(report.submittedAt) };
  report.caller ??= order.origin.caller;
  book.note('order', 'order', `Run the ${report.kind} ${name}`, order);
}

export function showProgress({ progress }: Pick<Report, 'progress'>): void {
  setCurrentDetails(
    progress
      .slice(-12)
      .map(({ message }) => `- ${escapeMarkdown(message)}`)
      .join('\n'),
  );
}

export function cutShortBy(error: unknown): CutShort {
  const { status, reason } = outcomeOf(error);
  return {
    status: status === 'ABORTED' ? 'ABORTED' : 'FAILED',
    reason: endedBy(error, 'InputError') ? `bad input: ${reason}` : reason,
  };
}

export async function tellCampaign({
  id,
  status,
  reason,
  scans,
  dishes,
}: ObservationReport): Promise<void> {
  const { parent } = workflowInfo();
  if (!parent) return;
  const undone = scans.findIndex(
    (scan) => scan.status !== 'COMPLETED' && scan.status !== 'SKIPPED',
  );
  const summary: Summary = {
    id,
    reason,
    status: status as Ending,
    scansDone: undone < 0 ? scans.length : undone,
    dishes: dishes.map(({ dish, onSourceSeconds, status: own, reason: why, time }) => [
      dish,
      onSourceSeconds,
      own === 'ABORTED' && status !== 'DEGRADED' ? null : why,
      time,
    ]),
  };
  // A campaign that has ended has no need to know.
  await getExternalWorkflowHandle(parent.workflowId)
    .signal('ended', summary)
    .catch(() => undefined);
}

/** A failure carries the report, so that it can be read with no worker. */
export function conclude<Kept extends Report>(report: Kept, book: Pick<Ledger, 'note'>): Kept {
  const { kind, id, status, reason } = report;
  const message = `The ${kind} ${status === 'FAILED' ? 'failed' : `was ${status.toLowerCase()}`}${reason ? `: ${reason}` : ''}`;
  showProgress(report);
  book.note('outcome', 'outcome', `The ${kind} ended ${status}${reason ? `: ${reason}` : ''}`);
  log.info(message, { [kind]: id, status });
  if (status === 'COMPLETED' || status === 'DEGRADED') return report;
  if (!CancellationScope.current().consideredCancelled)
    throw ApplicationFailure.nonRetryable(message, status, report);
  // A cancellation has no room for details.
  upsertMemo({ report });
  throw new CancelledFailure(message);
}

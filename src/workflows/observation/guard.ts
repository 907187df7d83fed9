/**
 * An observation that is terminated sends its dishes no last order. But Temporal cancels this child
 * of it, so nothing has to poll. Each run of an observation has a guard of its own.
 */
import {
  CancellationScope,
  defineSignal,
  setHandler,
  sleep,
  workflowInfo,
} from '@temporalio/workflow';
import { readRoster } from '../../domain/contract/messages.js';
import { ending } from '../common/outcome.js';
import { watching } from '../common/steps.js';

/** By then an observation that has continued as new has started its next guard. */
const HANDOVER_MS = 3000;

export async function ObservationGuard(first: unknown): Promise<void> {
  const { parent } = workflowInfo();
  if (!parent) throw ending('InputError', 'Only an Observation can start an ObservationGuard');
  let roster = readRoster(first) ?? {};
  setHandler(
    defineSignal<[unknown]>('roster'),
    (message) => void (roster = readRoster(message) ?? roster),
    {
      description: "From the observation: its dishes' workflows",
    },
  );
  await CancellationScope.current().cancelRequested.catch(() => undefined);

  await CancellationScope.nonCancellable(async () => {
    const dismiss = (): Promise<boolean> =>
      watching('Dismiss the dishes, if the observation has ended').dismissDishes(
        parent.workflowId,
        roster,
      );
    if (Object.keys(roster).length === 0 || (await dismiss())) return;
    await sleep(HANDOVER_MS, { summary: 'Until the next guard is there' });
    await dismiss();
  });
}

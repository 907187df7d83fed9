import {
  CancellationScope,
  condition,
  continueAsNew,
  defineSignal,
  proxyActivities,
  setHandler,
  upsertMemo,
} from '@temporalio/workflow';
import type { Activities } from '../../activities/index.js';
import { readIds } from '../../domain/contract/messages.js';
import { HEARTBEAT_TIMEOUT_MS } from '../../domain/contract/names.js';
import { historyIsLong } from '../common/checkpoint.js';

const { keepDishes } = proxyActivities<Activities>({
  summary: 'See that each motion has an owner',
  startToCloseTimeout: '30m',
  heartbeatTimeout: HEARTBEAT_TIMEOUT_MS,
  retry: { initialInterval: '100ms', maximumInterval: '2s' },
});

/** One for each task queue. It knows nothing that the arbiters do not, so it can be started afresh at any time. */
export function Keeper(): Promise<void> {
  const calls: Record<string, number> = {};
  let [count, isLooking] = [0, false];
  setHandler(
    defineSignal<[unknown]>('wake'),
    (message) => {
      count++;
      for (const dish of readIds(message) ?? []) calls[dish] = Date.now();
      // An activity cannot be signalled, but it can read this.
      if (isLooking) upsertMemo({ calls: { ...calls } });
    },
    { description: 'Look at these dishes now' },
  );

  return CancellationScope.nonCancellable(async () => {
    do {
      const before = count;
      isLooking = true;
      const idleMs = await keepDishes().catch(() => HEARTBEAT_TIMEOUT_MS);
      isLooking = false;
      const isWoken = (): boolean => count !== before;
      if (idleMs === null) await condition(isWoken);
      else if (idleMs > 0) await condition(isWoken, idleMs, { summary: 'Until the next look' });
    } while (!historyIsLong());
    await continueAsNew<typeof Keeper>();
  });
}

import {
  allHandlersFinished,
  CancellationScope,
  condition,
  continueAsNew,
  defineSignal,
  defineUpdate,
  setHandler,
  upsertMemo,
  workflowInfo,
} from '@temporalio/workflow';
import { readMaintenanceNotice, readStowOrder } from '../../domain/contract/messages.js';
import {
  afterNotice,
  FRESH_ORDER_MS,
  originOf,
  overlap,
  withOrder,
  type Spared,
  type StowOrder,
  type StowOrders,
} from '../../domain/guards/array-stow.js';
import { handedOn, historyIsLong } from '../common/checkpoint.js';
import { postLog, writeLog } from '../common/logbook.js';
import { ending, outcomeOf } from '../common/outcome.js';
import { sending, watching } from '../common/steps.js';

/**
 * One for each task queue: it stows all of the queue's dishes as one act. It knows which may be in
 * maintenance, so that it need ask no arbiter first. Those are left to their own SetStowMode.
 */
export function ArrayStow(carried?: Spared): Promise<void> {
  return CancellationScope.nonCancellable(async () => {
    const ready = Promise.resolve(
      handedOn(carried) ?? watching('Which dishes are in maintenance?').findInMaintenance(),
    ).then((found) => (spared = found));
    let spared: Spared = {};
    const underWay = new Map<StowOrder, Promise<unknown>>();

    setHandler(
      defineSignal<[unknown]>('maintenance'),
      async (message) => {
        const notice = readMaintenanceNotice(message);
        await ready;
        if (notice) spared = afterNotice(spared, notice);
      },
      { description: 'A dish is entering or leaving maintenance' },
    );
    setHandler(
      defineUpdate<string[], [unknown]>('stow'),
      (message) => {
        const order = readStowOrder(message);
        if (!order) throw ending('InputError', 'The message is malformed');
        const origin = originOf(order);
        const text = `Stow ${order.dishes ? `${order.dishes.length} dishes` : 'every dish'} as one act`;
        const entry = { id: order.id, at: order.at, run: order.id, dishes: order.dishes };
        // Gathered commands have an order each, and the wind has its hold.
        if (order.by === 'stow' && !order.commands)
          postLog([{ ...entry, kind: 'order', origin, text }]);
        // On record before any controller is called, so that no earlier command takes authority back.
        const orders = workflowInfo().memo?.orders as StowOrders | undefined;
        const isFresh = Math.abs(Date.now() - order.at) < FRESH_ORDER_MS;
        const at = isFresh ? Date.now() : 0;
        if (isFresh) upsertMemo({ orders: withOrder(orders ?? {}, { ...order, at }) });
        // One at a time for a dish, or the second would take authority during the horn of the first.
        const earlier = [...underWay].flatMap(([other, done]) =>
          overlap(order, other) ? done : [],
        );
        const stowing = Promise.all([ready, ...earlier]).then(() =>
          CancellationScope.nonCancellable(() =>
            sending('Stow every dish').stowArray({ ...order, at }, Object.keys(spared)),
          ),
        );
        const done = stowing.catch(outcomeOf).then(() => {
          underWay.delete(order);
          writeLog();
        });
        underWay.set(order, done);
        return stowing;
      },
      { description: 'Stow every dish that is not in maintenance' },
    );

    await ready;
    await condition(() => historyIsLong() && allHandlersFinished());
    await continueAsNew<typeof ArrayStow>(spared);
  });
}

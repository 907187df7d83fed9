/** Carries word between an observation and its dishes' workflows, at less cost to their histories. */
import pLimit from 'p-limit';
import type { BatchRecord, Handover } from '../../domain/observation/batch.js';
import {
  orderFor,
  type Ended,
  type News,
  type Roster,
  type SubarrayOrder,
} from '../../domain/observation/orders.js';
import { describeIfAny, signalIfRunning, type Service } from '../../temporal/service.js';
import { attempt } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';

const SENT_AT_ONCE = 20;

async function eachOf<Item>(items: Item[], send: (item: Item) => Promise<unknown>): Promise<void> {
  const some = pLimit(SENT_AT_ONCE);
  await Promise.all(items.map((item) => some(send, item)));
}

export async function endedAmong(service: Service, ids: string[]): Promise<Ended> {
  const ended: Ended = {};
  await eachOf(ids, async (id) => {
    const status = (await describeIfAny(service, id))?.status.name;
    if (status !== 'RUNNING') ended[id] = status === 'COMPLETED' ? 'completed' : 'lost';
  });
  return ended;
}

export function messageActivities({ service }: Dependencies) {
  return {
    sendOrder: (
      roster: Roster,
      order: SubarrayOrder,
      handovers: Record<string, Handover> = {},
    ): Promise<Ended> =>
      attempt(service, null, async () => {
        const unheard: string[] = [];
        await eachOf(Object.entries(roster), async ([id, dish]) => {
          const own = { ...orderFor(dish, order), handover: handovers[dish] };
          if (!(await signalIfRunning(service, id, 'order', own))) unheard.push(id);
        });
        return endedAmong(service, unheard);
      }),

    sendRecords: (records: Record<string, BatchRecord>): Promise<void> =>
      attempt(service, null, async () => {
        await eachOf(Object.entries(records), ([id, record]) =>
          signalIfRunning(service, id, 'batched', record),
        );
      }),

    /**
     * A local step's result overtakes the signals that came while it ran, and one of those may be
     * the last word of a workflow that it found ended. So only an ordinary activity reports an end.
     */
    findEnded: (workflowIds: string[]): Promise<Ended> =>
      attempt(service, null, async ({ isLocal }) => {
        const ended = await endedAmong(service, workflowIds);
        if (isLocal && Object.keys(ended).length > 0)
          throw new Error('an end is reported by the next step');
        return ended;
      }),

    /** False if the observation has ended. */
    tellObservation: (id: string, news: News): Promise<boolean> =>
      attempt(service, null, () => signalIfRunning(service, id, 'news', news)),
  };
}

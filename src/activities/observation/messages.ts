/** Carries word between an observation and its dishes' workflows, at less cost to their histories. */
import pLimit from 'p-limit';
import {
  orderFor,
  type News,
  type Roster,
  type SubarrayOrder,
} from '../../domain/observation/orders.js';
import { signalIfRunning } from '../../temporal/service.js';
import { attempt } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';

const SENT_AT_ONCE = 20;

export function messageActivities({ service }: Dependencies) {
  async function sendOrder(roster: Roster, order: SubarrayOrder): Promise<string[]> {
    const some = pLimit(SENT_AT_ONCE);
    const sendTo = async ([id, dish]: [string, string]): Promise<string[]> =>
      (await signalIfRunning(service, id, 'order', orderFor(dish, order))) ? [] : [id];
    return (await Promise.all(Object.entries(roster).map((entry) => some(sendTo, entry)))).flat();
  }

  return {
    /** Returns the workflows that had ended. */
    sendOrder: (roster: Roster, order: SubarrayOrder): Promise<string[]> =>
      attempt(service, null, () => sendOrder(roster, order)),

    /** False if the observation has ended. */
    tellObservation: (id: string, news: News): Promise<boolean> =>
      attempt(service, null, () => signalIfRunning(service, id, 'news', news)),
  };
}

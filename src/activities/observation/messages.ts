/** Carries word between an observation and its dishes' workflows, at less cost to their histories. */
import { WorkflowNotFoundError } from '@temporalio/client';
import pLimit from 'p-limit';
import {
  FINISH,
  orderFor,
  type News,
  type Roster,
  type SubarrayOrder,
} from '../../domain/observation/orders.js';
import { ArbiterLink } from '../../temporal/arbiter-link.js';
import { isRunning } from '../../temporal/service.js';
import { attempt } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';

const SENT_AT_ONCE = 20;

export function messageActivities({ service }: Dependencies) {
  /** False if the workflow has ended. */
  const signal = (id: string, name: string, message: unknown): Promise<boolean> =>
    service.client.workflow
      .getHandle(id)
      .signal(name, message)
      .then(
        () => true,
        (error: unknown) => {
          if (error instanceof WorkflowNotFoundError) return false;
          throw error;
        },
      );

  async function sendOrder(roster: Roster, order: SubarrayOrder): Promise<string[]> {
    const some = pLimit(SENT_AT_ONCE);
    const sendTo = async ([id, dish]: [string, string]): Promise<string[]> =>
      (await signal(id, 'order', orderFor(dish, order))) ? [] : [id];
    return (await Promise.all(Object.entries(roster).map((entry) => some(sendTo, entry)))).flat();
  }

  /** Each arbiter then stops what its dish's workflow left moving. */
  async function abandonDishes(roster: Roster): Promise<void> {
    for (const [id, dish] of Object.entries(roster))
      await new ArbiterLink(service, dish).abandon(id);
  }

  return {
    /** Returns the workflows that had ended. */
    sendOrder: (roster: Roster, order: SubarrayOrder): Promise<string[]> =>
      attempt(service, null, () => sendOrder(roster, order)),

    /** False if the observation has ended. */
    tellObservation: (id: string, news: News): Promise<boolean> =>
      attempt(service, null, () => signal(id, 'news', news)),

    abandonDishes: (roster: Roster): Promise<void> =>
      attempt(service, null, () => abandonDishes(roster)),

    /** Sends the dishes to their end mode, unless the observation is still running. */
    dismissDishes: (observation: string, roster: Roster): Promise<boolean> =>
      attempt(service, null, async () => {
        if (await isRunning(service, observation)) return false;
        const ended = await sendOrder(roster, FINISH);
        await abandonDishes(Object.fromEntries(ended.map((id) => [id, roster[id] ?? ''])));
        return true;
      }),
  };
}

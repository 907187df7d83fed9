/**
 * A restored Temporal has forgotten every order since its backup, Stows and cancellations too. So all
 * the work that it remembers is ended, and every dish is held until an operator has looked at it.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { WorkflowNotFoundError } from '@temporalio/client';
import pLimit from 'p-limit';
import { COMMAND_NAMES } from '../domain/command/table.js';
import { queuesOf, type Site } from '../domain/site.js';
import { ArbiterLink } from '../temporal/arbiter-link.js';
import { isRunning } from '../temporal/service.js';
import { explained, type ClientService } from './errors.js';
import { noteOrder } from './log.js';
import { Schedules } from './schedules.js';

export interface Restoration {
  ended: { id: string; type: string }[];
  held: string[];
  /** As they were at the backup. None can move a dish that is held. */
  schedules: string[];
}

/** All but the arbiters. Workers start the guards again. */
const STALE = new Set<string>([
  ...COMMAND_NAMES,
  'FollowTrack',
  'Observation',
  'ObservationDish',
  'ObservationGuard',
  'Campaign',
  'Watchdog',
  'WindGuard',
  'ArrayStow',
]);
const REASON = 'Temporal was restored from a backup, so what was ordered since then is not known';
const AT_ONCE = 8;
/** Temporal's lists run behind, and more so while it works through a backup's tasks. */
const LIST_LAG_MS = 3000;

export function afterRestore(base: ClientService, site: Site): Promise<Restoration> {
  const service = { ...base, queues: queuesOf(site) };
  const { workflow } = service.client;
  const some = pLimit(AT_ONCE);
  const ended = new Map<string, string>();

  async function end(id: string, type: string): Promise<void> {
    if (ended.has(id) || !(await isRunning(service, id))) return;
    ended.set(id, type);
    await workflow
      .getHandle(id)
      .terminate(REASON)
      .catch((error: unknown) => {
        if (!(error instanceof WorkflowNotFoundError)) throw error;
      });
  }

  async function hold(dish: string): Promise<void> {
    const arbiter = new ArbiterLink(service, dish);
    // An older hold would not stand against what was submitted after it.
    await arbiter.clearLocalHold();
    await arbiter.report({ sighting: { at: Date.now(), person: REASON } });
  }

  async function work(): Promise<Restoration> {
    const held = Object.keys(site.dishes);
    await noteOrder(service, 'End all work and hold every dish, as Temporal was restored');
    await Promise.all(held.map((dish) => some(hold, dish)));
    for (let [before, passes] = [-1, 0]; passes < 2 || before !== ended.size; passes++) {
      before = ended.size;
      await sleep(LIST_LAG_MS);
      const endings = [];
      for await (const { workflowId, type } of workflow.list({
        query: "ExecutionStatus = 'Running'",
      }))
        if (STALE.has(type)) endings.push([workflowId, type] as const);
      await Promise.all(endings.map(([id, type]) => some(end, id, type)));
    }
    const schedules = (await new Schedules(service).list()).map(({ id }) => id);
    return { ended: [...ended].map(([id, type]) => ({ id, type })), held, schedules };
  }
  return explained(service, work());
}

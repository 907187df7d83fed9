/** The batch that takes an observation's dishes before their workflows have started. It moves nothing. */
import { Context } from '@temporalio/activity';
import { DsAuthority } from '../../devices/ds/authority.js';
import { dsState, isAtRest } from '../../devices/ds/state.js';
import { isVacated, personAt, type DsState } from '../../domain/dish/state.js';
import type { Claim } from '../../domain/dish/ticket.js';
import { PREPARED_FROM, type Taken } from '../../domain/observation/batch.js';
import { within } from '../../opcua/deadline.js';
import { ArbiterLink } from '../../temporal/arbiter-link.js';
import { viewDish } from '../command/planning.js';
import { attempt } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';
import { arrayStowSince, sessionsOf } from '../dish/sessions.js';
import { together } from './together.js';

interface Part {
  dish: string;
  ticket: Claim;
  /** Filled in as it goes, so that it is true of a dish that stops answering. */
  taken: Taken;
}

/** Each waits for its arbiter, behind the others. */
const GRACE_MS = { least: 1500, perDish: 25 };

const READING_MS = 1500;

const promptly = <Value>(reading: Promise<Value>): Promise<Value> =>
  within(READING_MS, reading, () => new Error());

/** Anything else may begin a hold or end one, which is for the dish's own workflow. */
const isIdle = (ds: DsState): boolean =>
  ds.operatingMode !== 'STOW' && !ds.stowing && !personAt(ds);

export function takingActivities(dependencies: Dependencies) {
  const { service, devices, keeper } = dependencies;

  async function take({ dish, ticket, taken }: Part, permit: () => Promise<void>): Promise<void> {
    const { DS } = devices.of(dish);
    const first = await promptly(DS.read());
    if (!isAtRest(first) || !isIdle(dsState(first))) return;
    await permit();
    taken.mayHold = true;
    const answer = await new ArbiterLink(service, dish).claim(ticket);
    if (answer.verdict !== 'granted') return void (taken.mayHold = false);

    const { memory, holdsAuthority, session } = answer;
    const { ds, mode } = await promptly(viewDish(dependencies, dish, memory));
    const isAsLeft = isIdle(ds) && !(holdsAuthority && isVacated(ds));
    if (!isAsLeft || !PREPARED_FROM.includes(mode) || (await arrayStowSince(service, dish, ticket)))
      return;
    const authority = new DsAuthority(DS, sessionsOf(service, dish, ticket), session);
    if (session.sessionId === null) await permit().then(() => authority.take(first));
    const { sessionId, takenAt } = authority.session;
    const { ignoreSpf, ignoreSpfrx } = memory.settings;
    taken.ignored = { ignoreSpf, ignoreSpfrx };
    if (sessionId !== null) taken.session = { sessionId, takenAt };
  }

  return {
    /** By dish. If it is cancelled, it returns what it has. It must not be retried. */
    takeDishes: (tickets: Record<string, Claim>): Promise<Record<string, Taken>> =>
      attempt(service, null, async (current) => {
        const parts = Object.entries(tickets).map(([dish, ticket]) => ({
          dish,
          ticket,
          taken: {},
        }));
        const graceMs = GRACE_MS.least + GRACE_MS.perDish * parts.length;
        const limits = { graceMs, signal: Context.current().cancellationSignal };
        const { permit } = current.slice(0);
        // Whatever went wrong, the dish's own workflow will meet it, and report it.
        await together(parts, limits, (part, stop) =>
          take(part, () => permit().then(() => stop.throwIfAborted())).catch(() => undefined),
        );
        // Nothing moves before the keeper has been told.
        await keeper.wake(...Object.keys(tickets));
        return Object.fromEntries(parts.map(({ dish, taken }) => [dish, taken]));
      }),
  };
}

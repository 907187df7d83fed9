/** Replays an arbiter of 0.1.0. At the first thing that happens after its history, today's takes over. */
import {
  allHandlersFinished,
  ApplicationFailure,
  condition,
  continueAsNew,
  defineQuery,
  patched,
  setHandler,
  upsertMemo,
  workflowInfo,
} from '@temporalio/workflow';
import * as read from '../../domain/contract/messages.js';
import { dishOfArbiter } from '../../domain/contract/names.js';
import {
  Arbiter,
  type ArbiterState,
  type Release,
  type Ticket,
} from '../../domain/release-0.1/arbiter.js';
import { localFirst } from '../common/steps.js';
import { listenFor, type Messages } from '../dish/messages.js';
import { HOLDS_PATCH } from './index.js';
import { Outbox } from '../dish/outbox.js';

const MOST_EVENTS = 600;
const CHECK_BLOCKERS_EVERY = '2s';

type Handler = [
  check: (raw: unknown) => unknown,
  handle: (arbiter: Arbiter, raw: never) => unknown,
];

/** Today's checks pass the same messages, but drop fields that 0.1.0 needs, so each is used as it came. */
const release: Handler = [
  read.readRelease,
  (arbiter, message: Release) => arbiter.release(message),
];
const HANDLERS: Partial<Record<string, Handler>> = {
  enqueue: [read.readTicket, (arbiter, ticket: Ticket) => arbiter.enqueue(ticket)],
  claim: [read.readClaim, (arbiter, ticket: Required<Ticket>) => arbiter.claim(ticket, Date.now())],
  session: [
    read.readSession,
    (arbiter, { id, replacement }: { id: string; replacement?: number }) =>
      arbiter.session(id, replacement),
  ],
  amend: [read.readReport, (arbiter, { id, changes = {} }: Release) => arbiter.amend(id, changes)],
  abandon: [read.readId, (arbiter, id: string) => arbiter.abandon(id)],
  release,
  commit: release,
};

export async function Dish(
  earlier: ArbiterState | undefined,
  successor: () => Messages,
): Promise<ArbiterState | null> {
  const { workflowId, runId } = workflowInfo();
  const outbox = new Outbox();
  const recovered = earlier
    ? Promise.resolve(earlier)
    : (localFirst('Recover state').recoverArbiter(
        dishOfArbiter(workflowId),
        runId,
      ) as Promise<never>);
  const ready = recovered.then((state: ArbiterState | null) => state && new Arbiter(state, outbox));
  let hasHandedOver = false;
  const handsOver = (): boolean => (hasHandedOver ||= patched(HOLDS_PATCH));

  let state: ArbiterState | null = null;
  void ready.then((arbiter) => (state = arbiter?.state ?? null));
  setHandler(defineQuery<ArbiterState | null>('state'), () => state);
  for (const [name, message] of Object.entries(successor())) {
    const [check, handleAsBefore] = HANDLERS[name] ?? [];
    const handle = async (raw: unknown): Promise<unknown> => {
      const arbiter = await ready;
      if (handsOver()) return message.handle(raw);
      if (!arbiter || !handleAsBefore || check?.(raw) === undefined)
        throw ApplicationFailure.nonRetryable('The message was refused');
      const answer = handleAsBefore(arbiter, raw as never);
      publish(arbiter.state);
      return answer;
    };
    listenFor(name, { ...message, handle });
  }

  const arbiter = await ready;
  if (!arbiter || handsOver()) return arbiter?.state ?? null;
  publish(arbiter.state);
  arbiter.callNext();

  const historyIsLong = (): boolean =>
    workflowInfo().historyLength > MOST_EVENTS || workflowInfo().continueAsNewSuggested;
  while (!historyIsLong()) {
    await condition(() => arbiter.blockers.length > 0 || historyIsLong() || hasHandedOver);
    if (handsOver()) return arbiter.state;
    const unblocked = await condition(
      () => arbiter.blockers.length === 0 || hasHandedOver,
      CHECK_BLOCKERS_EVERY,
      {
        summary: 'Check on the running command',
      },
    );
    if (handsOver()) return arbiter.state;
    if (unblocked) continue;
    const ended = await localFirst('Is it still running?').findEnded(arbiter.blockers);
    if (handsOver()) return arbiter.state;
    for (const id of ended) arbiter.abandon(id);
    publish(arbiter.state);
  }
  await condition(() => (allHandlersFinished() && outbox.isEmpty) || hasHandedOver);
  return handsOver() ? arbiter.state : continueAsNew(arbiter.state);
}

function publish({ memory, reservation }: ArbiterState): void {
  const dish = { memory, reservation };
  const canonical = (value: unknown): string => JSON.stringify(value ?? null);
  if (canonical(dish) !== canonical(workflowInfo().memo?.dish))
    upsertMemo({ dish: JSON.parse(canonical(dish)) as unknown });
}

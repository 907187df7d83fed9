/** One per dish: its queue, its authority and its settings. The rules are in `Arbiter`. */
import {
  allHandlersFinished,
  ApplicationFailure,
  CancellationScope,
  condition,
  continueAsNew,
  defineQuery,
  defineSignal,
  defineUpdate,
  log,
  setCurrentDetails,
  setHandler,
  upsertMemo,
  workflowInfo,
} from '@temporalio/workflow';
import { Arbiter, type ArbiterState } from '../../domain/dish/arbiter.js';
import { arbiterId, dishOfArbiter } from '../../domain/contract/names.js';
import {
  readAmendment,
  readClaim,
  readId,
  readRelease,
  readSession,
  readTicket,
  readTime,
} from '../../domain/contract/messages.js';
import { escapeMarkdown } from '../../domain/common/text.js';
import { handedOn } from '../common/history.js';
import { Outbox } from './outbox.js';
import { localFirst } from '../common/steps.js';

/** A worker that takes over must replay this much before the next command can start. */
const MOST_EVENTS = 600;
const CHECK_BLOCKERS_EVERY = '2s';

/** Cancelling it is ignored: a dish must not lose its queue or its settings to a stray click. */
export function Dish(carried?: ArbiterState): Promise<void> {
  const { workflowId, runId } = workflowInfo();
  const dish = dishOfArbiter(workflowId);
  return CancellationScope.nonCancellable(async () => {
    if (workflowId !== arbiterId(dish))
      throw ApplicationFailure.nonRetryable('The id of a Dish workflow is "dish:" and its name');
    const outbox = new Outbox();
    const earlier = handedOn(carried);
    const recovered = earlier
      ? Promise.resolve(earlier)
      : localFirst('Recover state').recoverArbiter(dish, runId);
    const ready = recovered.then((state) => state && new Arbiter(state, outbox));
    wireMessages(ready);

    const arbiter = await ready;
    if (!arbiter) return condition(allHandlersFinished);
    publish(arbiter.state);
    arbiter.callNext();

    const historyIsLong = (): boolean =>
      workflowInfo().historyLength > MOST_EVENTS || workflowInfo().continueAsNewSuggested;
    while (!historyIsLong()) {
      await condition(() => arbiter.blockers.length > 0 || historyIsLong());
      const unblocked = await condition(() => arbiter.blockers.length === 0, CHECK_BLOCKERS_EVERY, {
        summary: 'Check on the running command',
      });
      if (unblocked) continue;
      for (const id of await localFirst('Is it still running?').findEnded(arbiter.blockers))
        arbiter.abandon(id);
      publish(arbiter.state);
    }
    await condition(() => allHandlersFinished() && outbox.isEmpty);
    return continueAsNew<typeof Dish>(arbiter.state);
  });
}

function wireMessages(ready: Promise<Arbiter | null>): void {
  let state: ArbiterState | null = null;
  void ready.then((arbiter) => (state = arbiter?.state ?? null));
  setHandler(defineQuery<ArbiterState | null>('state'), () => state, {
    description: 'The queue, reservation, authority and settings',
  });

  /** Messages wait for the state in the order in which they came. */
  const handler =
    <Message, Answer>(
      read: (raw: unknown) => Message | undefined,
      handle: (arbiter: Arbiter, message: Message) => Answer,
    ) =>
    async (raw: unknown): Promise<Answer> => {
      const message = read(raw);
      const arbiter = await ready;
      if (message === undefined)
        throw ApplicationFailure.nonRetryable('The message is malformed', 'InputError');
      if (!arbiter)
        throw ApplicationFailure.nonRetryable("The dish is not in this worker's site file");
      const answer = handle(arbiter, message);
      publish(arbiter.state);
      return answer;
    };
  const onUpdate = (
    name: string,
    description: string,
    handle: (raw: unknown) => Promise<unknown>,
  ): void => setHandler(defineUpdate<unknown, [unknown]>(name), handle, { description });
  const onSignal = (
    name: string,
    description: string,
    handle: (raw: unknown) => Promise<unknown>,
  ): void =>
    setHandler(
      defineSignal<[unknown]>(name),
      async (raw) => {
        await handle(raw).catch((error: unknown) => {
          if (!(error instanceof ApplicationFailure)) throw error;
          log.warn(`Ignored a signal "${name}": ${error.message}`);
        });
      },
      { description },
    );

  const release = handler(readRelease, (arbiter, message) => arbiter.release(message));
  onSignal(
    'enqueue',
    'Take a place in line',
    handler(readTicket, (arbiter, ticket) => arbiter.enqueue(ticket)),
  );
  onUpdate(
    'claim',
    'Ask for the dish',
    handler(readClaim, (arbiter, ticket) => arbiter.claim(ticket, Date.now())),
  );
  onUpdate(
    'session',
    'Read or replace the SessionID',
    handler(readSession, (arbiter, { id, replacement, takenAt }) =>
      arbiter.session(id, replacement, takenAt),
    ),
  );
  onSignal(
    'amend',
    'Keep changes, without giving the dish back',
    handler(readAmendment, (arbiter, { id, changes = {} }) => arbiter.amend(id, changes)),
  );
  onSignal(
    'foundStowed',
    'The dish was found stowed at this time',
    handler(readTime, (arbiter, at) => arbiter.foundStowed(at)),
  );
  onSignal('release', 'Give the dish back', release);
  onUpdate('commit', 'Give the dish back, and wait until the changes are kept', release);
  onSignal(
    'abandon',
    'Forget a workflow that has ended',
    handler(readId, (arbiter, id) => arbiter.abandon(id)),
  );
}

/** Shows the state in the web UI, and in the memo, which outlives a termination. */
function publish({ memory, reservation, queue, stows }: ArbiterState): void {
  const dish = { memory, reservation };
  const canonical = (value: unknown): string => JSON.stringify(value ?? null);
  if (canonical(dish) !== canonical(workflowInfo().memo?.dish))
    upsertMemo({ dish: JSON.parse(canonical(dish)) as unknown });
  const lines = [
    ...(memory.maintenance ? ['In MAINTENANCE'] : []),
    ...(reservation ? [`Reserved by ${reservation.reserves?.holder ?? reservation.id}`] : []),
    ...[...stows, ...queue].slice(0, 10).map(({ command, id }) => `${command} ${id}`),
  ];
  setCurrentDetails(lines.map((line) => `- ${escapeMarkdown(line)}`).join('\n') || 'Idle');
}

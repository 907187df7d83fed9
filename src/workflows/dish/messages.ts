/** The messages that an arbiter takes. */
import {
  ApplicationFailure,
  defineQuery,
  defineSignal,
  defineUpdate,
  log,
  setHandler,
} from '@temporalio/workflow';
import * as read from '../../domain/contract/messages.js';
import type { Arbiter } from '../../domain/dish/arbiter.js';
import type { ArbiterState } from '../../domain/dish/arbiter-state.js';

export interface Message {
  /** An update is answered, and a signal is not. */
  kind: 'signal' | 'update';
  description: string;
  handle: (raw: unknown) => Promise<unknown>;
}

export type Messages = Record<string, Message>;

/** Each waits for the arbiter, in the order in which they came. */
export function arbiterMessages(
  ready: Promise<Arbiter | null>,
  afterwards: (arbiter: Arbiter) => void,
): Messages {
  const message = <Content>(
    kind: Message['kind'],
    description: string,
    check: (raw: unknown) => Content | undefined,
    handle: (arbiter: Arbiter, content: Content) => unknown,
  ): Message => ({
    kind,
    description,
    async handle(raw) {
      const content = check(raw);
      const arbiter = await ready;
      if (content === undefined)
        throw ApplicationFailure.nonRetryable('The message is malformed', 'InputError');
      if (!arbiter)
        throw ApplicationFailure.nonRetryable("The dish is not in this worker's site file");
      const answer = handle(arbiter, content);
      afterwards(arbiter);
      return answer;
    },
  });
  const release = message('signal', 'Give the dish back', read.readRelease, (arbiter, content) =>
    arbiter.release(content),
  );
  const report = message('signal', 'What was seen or done', read.readReport, (arbiter, content) =>
    arbiter.report(content),
  );
  return {
    enqueue: message('signal', 'Take a place in line', read.readTicket, (arbiter, ticket) =>
      arbiter.enqueue(ticket, Date.now()),
    ),
    claim: message('update', 'Ask for the dish', read.readClaim, (arbiter, ticket) =>
      arbiter.claim(ticket, Date.now()),
    ),
    session: message(
      'update',
      'Read or replace the SessionID',
      read.readSession,
      (arbiter, { id, replacement, takenAt }) =>
        arbiter.session(
          id,
          replacement === undefined ? undefined : { sessionId: replacement, takenAt },
        ),
    ),
    report,
    amend: report,
    release,
    commit: {
      ...release,
      kind: 'update',
      description: 'Give the dish back, and wait until the changes are kept',
    },
    abandon: message('signal', 'Forget a workflow that has ended', read.readId, (arbiter, id) =>
      arbiter.abandon(id),
    ),
    directStow: message(
      'signal',
      'The dish is being stowed without Temporal',
      read.readDirectStow,
      (arbiter, { at, failure }) => arbiter.directStow(Math.min(at, Date.now()), failure),
    ),
    clearLocalHold: message(
      'signal',
      'An operator has added the dish to an observation',
      () => true,
      (arbiter) => arbiter.clearLocalHold(),
    ),
  };
}

export function listen(messages: Messages, ready: Promise<Arbiter | null>): void {
  let state: ArbiterState | null = null;
  void ready.then((arbiter) => (state = arbiter?.state ?? null));
  setHandler(defineQuery<ArbiterState | null>('state'), () => state, {
    description: 'The holds, queue, reservation, authority and settings',
  });
  for (const [name, message] of Object.entries(messages)) listenFor(name, message);
}

export function listenFor(name: string, { kind, description, handle }: Message): void {
  if (kind === 'update')
    return setHandler(defineUpdate<unknown, [unknown]>(name), handle, { description });
  // A signal has nobody to tell.
  const handleQuietly = async (raw: unknown): Promise<void> => {
    await handle(raw).catch((error: unknown) => {
      if (!(error instanceof ApplicationFailure)) throw error;
      log.warn(`Ignored a signal "${name}": ${error.message}`);
    });
  };
  setHandler(defineSignal<[unknown]>(name), handleQuietly, { description });
}

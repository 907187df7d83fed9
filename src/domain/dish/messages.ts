/** The messages that an arbiter takes. */
import * as read from '../contract/messages.js';
import type { Arbiter } from './arbiter.js';

export interface Message {
  /** An update is answered, and a signal is not. */
  kind: 'signal' | 'update';
  description: string;
  /** Undefined if it is malformed. */
  read: (raw: unknown) => ((arbiter: Arbiter, now: number) => unknown) | undefined;
}

const message = <Content>(
  kind: Message['kind'],
  description: string,
  check: (raw: unknown) => Content | undefined,
  handle: (arbiter: Arbiter, content: Content, now: number) => unknown,
): Message => ({
  kind,
  description,
  read(raw) {
    const content = check(raw);
    return content === undefined ? undefined : (arbiter, now) => handle(arbiter, content, now);
  },
});

const release = message('signal', 'Give the dish back', read.readRelease, (arbiter, content) =>
  arbiter.release(content),
);

export const ARBITER_MESSAGES: Record<string, Message> = {
  enqueue: message('signal', 'Take a place in line', read.readTicket, (arbiter, ticket, now) =>
    arbiter.enqueue(ticket, now),
  ),
  claim: message('update', 'Ask for the dish', read.readClaim, (arbiter, ticket, now) =>
    arbiter.claim(ticket, now),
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
  report: message('signal', 'What was seen or done', read.readReport, (arbiter, content, now) =>
    arbiter.report(content, now),
  ),
  release,
  commit: {
    ...release,
    kind: 'update',
    description: 'Give the dish back, and wait until the changes are kept',
  },
  abandon: message('signal', 'Forget a workflow that has ended', read.readId, (arbiter, id, now) =>
    arbiter.abandon(id, now),
  ),
  evict: message(
    'update',
    'From the keeper: the same, with why',
    read.readEviction,
    (arbiter, { id, reason, isWithdrawn }, now) => arbiter.abandon(id, now, reason, isWithdrawn),
  ),
  keeperTurn: message(
    'update',
    'From the keeper: ask for the dish',
    read.readKeeperTurn,
    (arbiter, { generation, stows }, now) => arbiter.keeperTurn(generation, stows, now),
  ),
  keeperFound: message(
    'update',
    'From the keeper: what it found or did',
    read.readFinding,
    (arbiter, finding, now) => arbiter.keeperFound(finding, now),
  ),
  directStow: message(
    'signal',
    'The dish is being stowed without Temporal',
    read.readDirectStow,
    (arbiter, { at, failure }, now) => arbiter.directStow(Math.min(at, now), now, failure),
  ),
  clearLocalHold: message(
    'signal',
    'An operator has added the dish to an observation',
    () => true,
    (arbiter) => arbiter.giveBack(),
  ),
};

export const messageNamed = (name: string): Message | undefined =>
  Object.hasOwn(ARBITER_MESSAGES, name) ? ARBITER_MESSAGES[name] : undefined;

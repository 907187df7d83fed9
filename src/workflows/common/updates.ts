/** The orders that running work takes from people. Each goes in the log, with who gave it. */
import {
  CancellationScope,
  currentUpdateInfo,
  defineUpdate,
  setHandler,
  workflowInfo,
} from '@temporalio/workflow';
import { readOrigin } from '../../domain/contract/messages.js';
import { byWhom, UNKNOWN_ORIGIN, type Origin } from '../../domain/log/origin.js';
import { saveCheckpoint } from './checkpoint.js';
import { cancelledBy } from './logbook.js';
import { causeOf } from './steps.js';

/** Where a run keeps what it was told: in its own progress, and in the log. */
export interface OrderBook {
  say(message: string): void;
  note(kind: 'order', key: string, text: string, more: { origin: Origin; at: number }): void;
}

export interface Update {
  message: unknown;
  /** Unix milliseconds, from a client that gives one. */
  latestStart: unknown;
  origin: Origin;
}

/** `apply` says what it did. `title` names an order that it refused. */
export function onUpdate(
  book: OrderBook,
  name: string,
  description: string,
  apply: (order: Update) => string | Promise<string>,
  title: (message: unknown) => string = () => name,
): void {
  const handle = async (message: unknown, latestStart: unknown, given: unknown) => {
    const [origin, at] = [readOrigin(given) ?? UNKNOWN_ORIGIN, Date.now()];
    const key = `order ${currentUpdateInfo()?.id ?? ''}`;
    try {
      const done = await apply({ message, latestStart, origin });
      book.say(done + byWhom(origin));
      book.note('order', key, done, { origin, at });
      saveCheckpoint();
      return done;
    } catch (error) {
      const why = causeOf(error)?.message;
      if (why) book.note('order', key, `Refused to ${title(message)}: ${why}`, { origin, at });
      throw error;
    }
  };
  setHandler(defineUpdate<string, [unknown, unknown, unknown]>(name), handle, { description });
}

const root = CancellationScope.current();

export function onCancel(book: OrderBook): void {
  root.cancelRequested.catch(() => {
    // A campaign cancels what it withdraws, and has the order in its own entry.
    const isAnonymous = cancelledBy() === UNKNOWN_ORIGIN;
    if (isAnonymous && workflowInfo().parent) return;
    if (!isAnonymous) book.say(`Asked to cancel${byWhom(cancelledBy())}`);
    book.note('order', 'cancel', 'Cancel', { origin: cancelledBy(), at: Date.now() });
  });
}

/** Wires an arbiter to its messages. */
import {
  ApplicationFailure,
  defineQuery,
  defineSignal,
  defineUpdate,
  log,
  setHandler,
} from '@temporalio/workflow';
import type { Arbiter } from '../../domain/dish/arbiter.js';
import type { ArbiterState } from '../../domain/dish/arbiter-state.js';
import { ARBITER_MESSAGES } from '../../domain/dish/messages.js';

/** Each waits for the arbiter, in the order in which they came. */
export function listen(
  ready: Promise<Arbiter | null>,
  afterwards: (arbiter: Arbiter) => void,
): void {
  let state: ArbiterState | null = null;
  void ready.then((arbiter) => (state = arbiter?.state ?? null));
  setHandler(defineQuery<ArbiterState | null>('state'), () => state, {
    description: 'The holds, queue, reservation, authority and settings',
  });

  for (const [name, { kind, description, read }] of Object.entries(ARBITER_MESSAGES)) {
    const handle = async (raw: unknown): Promise<unknown> => {
      const [act, arbiter] = [read(raw), await ready];
      if (!act) throw ApplicationFailure.nonRetryable('The message is malformed', 'InputError');
      if (!arbiter)
        throw ApplicationFailure.nonRetryable("The dish is not in this worker's site file");
      const answer = act(arbiter, Date.now());
      afterwards(arbiter);
      return answer;
    };
    // A signal has nobody to tell.
    const handleQuietly = async (raw: unknown): Promise<void> => {
      await handle(raw).catch((error: unknown) => {
        if (!(error instanceof ApplicationFailure)) throw error;
        log.warn(`Ignored a signal "${name}": ${error.message}`);
      });
    };
    if (kind === 'update')
      setHandler(defineUpdate<unknown, [unknown]>(name), handle, { description });
    else setHandler(defineSignal<[unknown]>(name), handleQuietly, { description });
  }
}

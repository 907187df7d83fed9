/** An arbiter's checkpoint is the state that its run began with, and the messages that it has had since. */
import { Arbiter } from '../dish/arbiter.js';
import { wholeMemo, type ArbiterMemo } from '../dish/arbiter-memo.js';
import type { ArbiterState } from '../dish/arbiter-state.js';
import { messageNamed } from '../dish/messages.js';
import { FORMAT, type Checkpoint } from './checkpoint.js';
import { catchUp } from './format-2/arbiter.js';
import { lastOf, messagesIn, type JournalEvent } from './journal.js';

/** The run itself has told its line already. */
const SILENT = { callToClaim() {}, interrupt() {}, dismiss() {}, summon() {} };

export function arbiterAfter(
  { state, unheard = [] }: Checkpoint<ArbiterState> & { state: ArbiterState },
  events: JournalEvent[],
): Checkpoint<ArbiterState> {
  const arbiter = new Arbiter(state, SILENT);
  const hear = (name: string, raw: unknown, at: number): unknown =>
    messageNamed(name)?.read(raw)?.(arbiter, at);
  const heard = events.filter(({ isUnheard }) => !isUnheard);
  const [first] = heard;
  if (first) for (const [name, raw] of unheard) hear(name, raw, first.at);
  for (const event of heard) {
    const { what, args, at } = event;
    const [kind, name = ''] = what.split(' ');
    if (kind === 'signal' || kind === 'update') hear(name, args[0], at);
    catchUp(arbiter, event);
  }
  // What it published is what stood, even if a rule has changed since.
  const published = lastOf(heard, 'memo dish')?.result as Partial<ArbiterMemo> | undefined;
  if (published?.holds) {
    const { memory, holds, alarms } = wholeMemo(published);
    Object.assign(state, { memory, alarms, standing: { ...state.standing, holds } });
  }
  const left = messagesIn(events.filter(({ isUnheard }) => isUnheard));
  return { format: FORMAT, state, unheard: [...(first ? [] : unheard), ...left] };
}

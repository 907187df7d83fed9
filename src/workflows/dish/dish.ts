/** One per dish: its holds, its line, its authority and its settings. The rules are in `Arbiter`. */
import {
  allHandlersFinished,
  ApplicationFailure,
  CancellationScope,
  condition,
  continueAsNew,
  setCurrentDetails,
  upsertMemo,
  workflowInfo,
} from '@temporalio/workflow';
import { FORMAT } from '../../domain/checkpoint/checkpoint.js';
import { escapeMarkdown } from '../../domain/common/text.js';
import { arbiterId, dishOfArbiter } from '../../domain/contract/names.js';
import type { ArbiterMemo } from '../../domain/dish/arbiter-memo.js';
import { Arbiter } from '../../domain/dish/arbiter.js';
import type { ArbiterState } from '../../domain/dish/arbiter-state.js';
import { changesBetween } from '../../domain/dish/changes.js';
import { describeHold, HOLD_KINDS, stands } from '../../domain/dish/holds.js';
import { messageNamed } from '../../domain/dish/messages.js';
import { isUrgent } from '../../domain/dish/ticket.js';
import { historyIsLong, restore, takeUnheard } from '../common/checkpoint.js';
import { postLog, writeLog } from '../common/logbook.js';
import { listen } from './messages.js';
import { Outbox } from './outbox.js';

/** A worker that takes over must replay this much before the next command can start. */
const MOST_EVENTS = 600;

/** Cancelling it is ignored: a dish must not lose its holds or its settings to a stray click. */
export function Dish(checkpoint?: unknown): Promise<void> {
  const { workflowId } = workflowInfo();
  const dish = dishOfArbiter(workflowId);
  return CancellationScope.nonCancellable(async () => {
    if (workflowId !== arbiterId(dish))
      throw ApplicationFailure.nonRetryable('The id of a Dish workflow is "dish:" and its name');
    const outbox = new Outbox(dish);
    const ready = restore<ArbiterState>(checkpoint, 'unless handed').then((state) => {
      if (!state) return null;
      const arbiter = new Arbiter(state, outbox);
      for (const [name, raw] of takeUnheard()) messageNamed(name)?.read(raw)?.(arbiter, Date.now());
      return arbiter;
    });
    listen(ready, publish);

    const arbiter = await ready;
    if (!arbiter) return condition(allHandlersFinished);
    arbiter.callNext();
    publish(arbiter);
    await condition(() => historyIsLong(MOST_EVENTS));
    await condition(() => allHandlersFinished() && outbox.isEmpty);
    return continueAsNew<typeof Dish>({ format: FORMAT, state: arbiter.state });
  });
}

let entries = 0;

/** Shows the state in the web UI, in the log, and in the memo, which outlives a termination. */
function publish({ memo, state }: Arbiter): void {
  const { reservation, queue, stows, alarms, motion } = state;
  const { holds } = state.standing;
  const { workflowId, runId, memo: { dish: before } = {} } = workflowInfo();
  const { rows, raisedAt } = changesBetween(
    dishOfArbiter(workflowId),
    before as Partial<ArbiterMemo> | undefined,
    memo,
    Date.now(),
  );
  // Nothing that makes a dish safe waits for the store.
  const mayWait = stows.length === 0 && !queue.some(isUrgent);
  (mayWait ? writeLog : postLog)(rows.map((row) => ({ ...row, id: `${runId} ${++entries}` })));
  const dish = JSON.stringify({ ...memo, raisedAt });
  if (dish !== JSON.stringify(before)) upsertMemo({ dish: JSON.parse(dish) as unknown });

  const lines = [
    ...[alarms.stow, alarms.stop].flatMap((alarm) => (alarm ? `ALARM: ${alarm}` : [])),
    ...HOLD_KINDS.flatMap((kind) => {
      const hold = holds[kind];
      return stands(hold) ? `HOLD: ${describeHold(kind, hold)}` : [];
    }),
    ...(motion ? [`May be moving, for ${motion.turn ?? motion.table ?? 'no owner'}`] : []),
    ...(reservation ? [`Reserved by ${reservation.reserves?.holder ?? reservation.id}`] : []),
    ...[...stows, ...queue].slice(0, 10).map(({ command, id }) => `${command} ${id}`),
  ];
  setCurrentDetails(lines.map((line) => `- ${escapeMarkdown(line)}`).join('\n') || 'Idle');
}

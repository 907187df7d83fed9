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
import { Arbiter } from '../../domain/dish/arbiter.js';
import type { ArbiterState } from '../../domain/dish/arbiter-state.js';
import { describeHold, HOLD_KINDS, stands } from '../../domain/dish/holds.js';
import { messageNamed } from '../../domain/dish/messages.js';
import { ARBITER } from '../../domain/dish/ticket.js';
import { historyIsLong, restore, takeUnheard } from '../common/checkpoint.js';
import { outcomeOf } from '../common/outcome.js';
import { localFirst } from '../common/steps.js';
import { listen } from './messages.js';
import { Outbox } from './outbox.js';
import { bringToRest } from './rest.js';

/** A worker that takes over must replay this much before the next command can start. */
const MOST_EVENTS = 600;

/** Cancelling it is ignored: a dish must not lose its holds or its settings to a stray click. */
export function Dish(checkpoint?: unknown): Promise<void> {
  const { workflowId } = workflowInfo();
  const dish = dishOfArbiter(workflowId);
  return CancellationScope.nonCancellable(async () => {
    if (workflowId !== arbiterId(dish))
      throw ApplicationFailure.nonRetryable('The id of a Dish workflow is "dish:" and its name');
    const outbox = new Outbox();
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
    for (publish(arbiter); arbiter.mustStopAxes || !historyIsLong(MOST_EVENTS); publish(arbiter)) {
      await condition(() => arbiter.mustStopAxes || !!arbiter.watch || historyIsLong(MOST_EVENTS));
      await (arbiter.mustStopAxes ? stopAxes(dish, arbiter) : checkOnWorkflows(arbiter));
    }
    await condition(() => allHandlersFinished() && outbox.isEmpty);
    return continueAsNew<typeof Dish>({ format: FORMAT, state: arbiter.state });
  });
}

/** For a holder that was terminated, or a stow that failed after it had cleared the line. */
async function stopAxes(dish: string, arbiter: Arbiter): Promise<void> {
  const { session, inDoubt } = arbiter.state;
  const scope = new CancellationScope();
  void condition(() => !arbiter.mustStopAxes).then(() => scope.cancel());
  await scope
    .run(() => bringToRest({ dish, holder: ARBITER, session, inDoubt }))
    .then((rest) => arbiter.stoppedAxes(rest), outcomeOf);
}

async function checkOnWorkflows(arbiter: Arbiter): Promise<void> {
  const everyMs = arbiter.watch?.everyMs;
  if (everyMs === undefined) return;
  const hasChanged = (): boolean =>
    arbiter.mustStopAxes || arbiter.watch?.everyMs !== everyMs || historyIsLong(MOST_EVENTS);
  if (await condition(hasChanged, everyMs, { summary: 'Check on the running command' })) return;
  for (const id of await localFirst('Is it still running?').findEnded(arbiter.watch?.ids ?? []))
    arbiter.abandon(id);
}

/** Shows the state in the web UI, and in the memo, which outlives a termination. */
function publish({ memory, state }: Arbiter): void {
  const { reservation, queue, stows, alarms } = state;
  const { holds } = state.standing;
  const dish = { memory, reservation, holds, alarms };
  const canonical = (value: unknown): string => JSON.stringify(value ?? null);
  if (canonical(dish) !== canonical(workflowInfo().memo?.dish))
    upsertMemo({ dish: JSON.parse(canonical(dish)) as unknown });
  const lines = [
    ...[alarms.stow, alarms.stop].flatMap((alarm) => (alarm ? `ALARM: ${alarm}` : [])),
    ...HOLD_KINDS.flatMap((kind) => {
      const hold = holds[kind];
      return stands(hold) ? `HOLD: ${describeHold(kind, hold)}` : [];
    }),
    ...(reservation ? [`Reserved by ${reservation.reserves?.holder ?? reservation.id}`] : []),
    ...[...stows, ...queue].slice(0, 10).map(({ command, id }) => `${command} ${id}`),
  ];
  setCurrentDetails(lines.map((line) => `- ${escapeMarkdown(line)}`).join('\n') || 'Idle');
}

/** Finds the checkpoint from which a run's work goes on, whichever release it began under. */
import { wholeMemo, type ArbiterMemo } from '../dish/arbiter-memo.js';
import { freshArbiterState, type ArbiterState } from '../dish/arbiter-state.js';
import { FRESH_STANDING } from '../dish/holds.js';
import { arbiterAfter } from './arbiter.js';
import { FORMAT, isCurrent, type Checkpoint, type StoredCheckpoint } from './checkpoint.js';
import * as arbiter1 from './format-1/arbiter.js';
import * as observation1 from './format-1/observation.js';
import * as work1 from './format-1/work.js';
import { withMotion } from './format-2/arbiter.js';
import { observationOf } from './format-2/observation.js';
import { campaignOf, commandOf, dishOf, trackOf } from './format-2/work.js';
import { isOutdated, lastOf, messagesIn, partsOf, type Journal } from './journal.js';
import type { TrackState } from './states.js';

export interface Archive {
  /** Of another run with the same id. Undefined once Temporal has forgotten it. */
  journalOf(runId: string): Promise<Journal | undefined>;
  fetch(stored: StoredCheckpoint): Promise<Checkpoint>;
  /** The arbiter that was terminated before this one began. */
  predecessorOf?(journal: Journal): Promise<Journal | undefined>;
}

const KEPT = ['checkpoint', 'done keepCheckpoint', 'done findCheckpoint'];
/** Steps whose results could not be had again. */
const UNREPEATABLE = ['loadPoints', 'watchDishes'];

export async function checkpointOf(journal: Journal, archive: Archive): Promise<Checkpoint> {
  if (journal.type === 'Dish') return arbiterOf(journal, archive);
  const { events } = journal;
  const isCancelled = !!lastOf(events, 'cancel');
  if (isOutdated(journal)) return { ...fromEarlierFormat(journal), cancelled: isCancelled };

  const last = lastOf(events, ...KEPT);
  const kept = last?.result as Checkpoint | StoredCheckpoint | undefined;
  const {
    state,
    unheard = [],
    cancelled,
  } = await (!kept ? startOf(journal, archive) : 'stored' in kept ? archive.fetch(kept) : kept);
  // A run that has only just found its checkpoint has yet to read its first signals.
  const from = last && last.what !== 'done findCheckpoint' ? events.indexOf(last) + 1 : 0;
  return {
    format: FORMAT,
    state,
    unheard: [...unheard, ...messagesIn(events.slice(from), ...UNREPEATABLE)],
    cancelled: isCancelled || cancelled,
  };
}

async function startOf(journal: Journal, archive: Archive): Promise<Checkpoint> {
  const { baseRunId, handed } = journal;
  if (!baseRunId && !handed) return { format: FORMAT };
  if (!baseRunId) return isCurrent(handed) ? handed : fromEarlierFormat({ ...journal, events: [] });
  const base = await archive.journalOf(baseRunId);
  // Work that had ended is not begun again by a reset.
  if (!base) return { format: FORMAT, cancelled: true };
  const checkpoint = await checkpointOf(base, archive);
  return base.wasReset ? checkpoint : { ...checkpoint, cancelled: true };
}

/** By its data, as a worker of 0.2.0 went on with what 0.1.0 had begun, in the same steps. */
function stateOf(journal: Journal): unknown {
  const { type, request, handed, events } = journal;
  if (type === 'Campaign') return campaignOf(journal);
  if (type === 'ObservationDish')
    return 'stowedSince' in Object(request) ? work1.dishOf(journal) : dishOf(journal);
  if (type === 'Observation') {
    const isFormat1 = 'controls' in Object(handed) || lastOf(events, 'done checkObservation');
    return observationOf(isFormat1 ? observation1.asFormat2(journal) : journal);
  }
  const { following } = partsOf<TrackState>(handed);
  const isFormat1 = following ? 'tally' in following : !lastOf(events, 'patch holds');
  return (type === 'FollowTrack' ? trackOf : commandOf)(
    isFormat1 ? work1.asFormat2(journal) : journal,
  );
}

function fromEarlierFormat(old: Journal): Checkpoint {
  // Quotes within text are escaped, so this finds keys alone.
  const journal = JSON.parse(
    JSON.stringify(old).replaceAll('"stints":', '"intervals":'),
  ) as Journal;
  const state = stateOf(journal);
  // An interruption is final, so it is heard again. With no state, nothing has been heard.
  const signals = journal.events.filter(
    ({ what, isUnheard }) => !state || isUnheard || what === 'signal interrupt',
  );
  return { format: FORMAT, state, unheard: messagesIn(signals) };
}

/** With no state, the dish has never had an arbiter. */
async function arbiterOf(journal: Journal, archive: Archive): Promise<Checkpoint<ArbiterState>> {
  const { handed, events, memo, baseRunId } = journal;
  const found = lastOf(events, 'done findCheckpoint', 'done recoverArbiter')?.result;
  const began = found ?? (baseRunId ? undefined : handed);
  if (began) {
    const { state, unheard } = (isCurrent(began) ? began : { state: began }) as Checkpoint<
      ArbiterState | arbiter1.OldArbiter
    >;
    if (!state) return { format: FORMAT };
    if (!('standing' in state)) return arbiterAfter(...arbiter1.arbiterOf(state, events));
    const whole = isCurrent(began) ? state : withMotion(state);
    return arbiterAfter({ format: FORMAT, state: whole, unheard }, events);
  }
  const last = await (baseRunId ? archive.journalOf(baseRunId) : archive.predecessorOf?.(journal));
  const { state, unheard = [] } =
    (last && (await arbiterOf(last, archive).catch(unlessGarbled))) ?? {};
  // Stows wait for this. So where the last run is forgotten or garbled, its memo has all but the line.
  const shown = memo.dish ? stateShownBy(wholeMemo(memo.dish)) : undefined;
  return { format: FORMAT, state: state ?? shown, unheard: [...unheard, ...messagesIn(events)] };
}

/** Whoever had the dish is no longer in its line, and so no longer owns its motion. */
function stateShownBy(memo: ArbiterMemo): ArbiterState {
  const { memory, holds, lastAbort, stowDue, alarms, session, generation, motion } = memo;
  const fresh = freshArbiterState(memory, { ...FRESH_STANDING, holds, lastAbort, stowDue });
  const left = motion?.turn ? { since: motion.since, mustStop: true as const } : motion;
  return { ...fresh, alarms, session, inDoubt: true, generation: generation + 1, motion: left };
}

function unlessGarbled(error: unknown): undefined {
  if (!(error instanceof TypeError)) throw error;
  return undefined;
}

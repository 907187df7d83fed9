/** Puts the journal of a command, a track or an observation's dish of release 0.1.0 in the words of 0.2.0. */
import { taiFromUnix } from '../../common/time.js';
import { FINISH, type DishTerms, type Order } from '../../observation/orders.js';
import { loadAheadSeconds } from '../../observation/programme.js';
import { causeByReason } from '../../pointing/account.js';
import type { Flag } from '../../pointing/record.js';
import { NO_ERRORS } from '../../pointing/sample-runs.js';
import type { TrackInterval } from '../../pointing/intervals.js';
import { openTrackAccount } from '../../pointing/track-account.js';
import type { Course } from '../../track/course.js';
import type { Look } from '../../track/feeding.js';
import type { Following } from '../../track/following.js';
import type { LegPath, ScanPath } from '../../track/path.js';
import type { Gap, TrackRecord } from '../../track/track-record.js';
import { freshRecord } from '../beginnings.js';
import { trackOf } from '../format-2/work.js';
import { partsOf, type Journal, type JournalEvent } from '../journal.js';
import type { ObservationDishState, TrackState } from '../states.js';
import { ticketOf } from './arbiter.js';

export type OldOrder = {
  step: number;
  scan?: { course: Course };
  start?: number;
  finish?: boolean;
};
export type OldTerms = Omit<DishTerms, 'order' | 'lead'> & {
  since: number;
  stowedSince: number;
  lead?: number;
  order: OldOrder;
};
type OldResult = Look & { verdict: object; state: string; to: number; path: ScanPath };

export const flagsOf = (dish: string, scan: number, gaps: Gap[] = []): Flag[] =>
  gaps.map(({ from, to, reason }) => ({
    dish,
    scan,
    from,
    until: to,
    reason,
    cause: causeByReason(reason),
  }));

/** The times between a scan's gaps. */
export function intervalsOf(
  { start, end }: { start: number; end: number },
  gaps: Gap[],
): TrackInterval[] {
  const tai = (iso: string): number => taiFromUnix(Date.parse(iso) / 1000);
  return [start, ...gaps.map(({ to }) => tai(to))].map((from, index) => {
    const gap = gaps[index];
    const ending = gap && { reason: gap.reason, intact: true };
    return { from, until: gap ? tai(gap.from) : end, onSourceAt: from, ending };
  });
}

export function asFormat2(journal: Journal): Journal {
  const { id, dish, command } = freshRecord(journal, journal.request);
  const ticket = ticketOf({ id, command, submittedAt: journal.startedAt });
  const { record, following, turn } = partsOf<TrackState>(journal.handed);
  let start = following?.path.start ?? 0;

  const translate = (event: JournalEvent): JournalEvent[] => {
    const [kind = '', name = ''] = event.what.split(' ');
    const job = partsOf<{ subCommand: object }>(event.args[0]);
    const old = Object(event.result) as OldResult;
    const as = (step: string, result = event.result, args = event.args): JournalEvent[] => [
      { ...event, what: `${kind} ${step}`, result, args },
    ];
    const stages = old.state === 'done' ? [] : [[job.subCommand]];
    if (name === 'fixPath') start = old.path.start;
    if (name === 'takeTurn') return as('admitCommand', { ticket });
    if (name === 'planCommand') return as('ruleOnCommand', { ruling: old.verdict });
    if (name === 'loadTrack') return as('loadPoints', { ...partsOf(event.args[1]), ...old });
    if (name === 'runStages') return as('runPlan');
    if (name === 'releaseTurn') return as('releaseDish');
    // A track's only sub-command was its Stop.
    if (job.subCommand && start > 0) return old.state === 'done' ? as('stopAxes') : [];
    if (job.subCommand)
      return as('runPlan', { ...old, stages }, [{ ...job, stages: [[job.subCommand]] }]);
    if (event.what !== 'done lookAtTrack') return [event];
    // It took no samples, so each look stands for one.
    const run = [old.clock, old.clock, old.onSource ? 'on' : old.tracking ? 'off' : 'stopped'];
    const watched = { runs: { [dish]: [run] }, errors: NO_ERRORS };
    const look = { ...old, upcomingAt: Math.max(start, old.clock) };
    return [...as('watchDishes', watched), ...as(name, look)];
  };
  const track = record && following && withAccount(following, record);
  const known = { ...turn, ticket: undefined, hasSetMoving: !!track };
  const handed = record && { record, turn: known, ...track };
  return { ...journal, handed, events: journal.events.flatMap(translate) };
}

/** Its tally had accounted for the time up to its last look. */
function withAccount(old: Following & { tally?: { upTo: number } }, record: TrackRecord) {
  const { tally: { upTo } = { upTo: 0 }, ...following } = old;
  const { onSourceSeconds = 0, gapSeconds = 0, gaps = [], onSource } = record;
  const intervals = intervalsOf(old.path, gaps);
  const recording = {
    ...openTrackAccount(old.path as ScanPath),
    account: { last: [upTo, upTo, onSource ? 'on' : 'off'], runs: [], intervals },
    result: { onSourceSeconds, gapSeconds, gaps, pointingError: null },
    unsaved: flagsOf(record.dish, 1, gaps),
  };
  return { following: { ...following, intervals }, recording };
}

/** One that has not begun its scan stops, and its observation then makes the rest of the scan afresh. */
export function dishOf(journal: Journal): ObservationDishState {
  const { since, stowedSince, order: first, ...rest } = journal.request as OldTerms;
  const { progress } = partsOf<{ progress: { order: OldOrder; current?: OldOrder } }>(
    journal.handed,
  );
  let [latest, followed] = [progress?.order ?? first, progress?.current?.step];
  for (const { what, args } of journal.events) {
    const { step = -1, state } = partsOf<OldOrder & { state: string }>(args[0]);
    if (what === 'signal order' && step >= latest.step) latest = args[0] as OldOrder;
    if (what === 'done fixPath' && latest.start) followed = latest.step;
    if (what === 'sent news' && state === 'scanned') followed = undefined;
  }
  const { record, turn, following } = trackOf(asFormat2(journal));
  const [leg, path] = [latest.step, following?.path as LegPath | undefined];
  const next: Order =
    path && followed === leg ? { kind: 'follow', leg, label: '', path } : { kind: 'halt', leg };
  const times = { orderedAt: stowedSince, wantedFrom: since };
  const terms = { ...rest, ...times, loadAhead: loadAheadSeconds({}) };
  const order = latest.finish ? FINISH : next;
  return { terms, progress: { order, leg, isCarriedOut: false }, record, turn, following };
}

/** Release 0.1.0 made each scan by itself. In the words of 0.2.0, each is a leg of one scan. */
import { taiFromUnix } from '../../common/time.js';
import { ARRAY_CENTRE } from '../../limits.js';
import type { Programme } from '../../observation/programme.js';
import { drivesOf } from '../../site.js';
import type { TrackResult } from '../../track/track-record.js';
import type { OldMember } from '../format-2/observation.js';
import { partsOf, type Journal, type JournalEvent } from '../journal.js';
import type { ObservationState, Interventions } from '../states.js';
import { flagsOf, intervalsOf, type OldOrder, type OldTerms } from './work.js';

interface OldState extends Pick<ObservationState, 'programme' | 'report'> {
  subarray: { step: number; members: (OldTerms & { part?: string; parts: number })[] };
  controls: Interventions;
  booked: boolean;
}

/** Each scan had its own receiver settings. */
function programmeOf(old: Programme): Programme {
  const texts = [...new Set(old.scans.map(({ tuning }) => JSON.stringify(tuning)))];
  const placeOf = (tuning: unknown): number => texts.indexOf(JSON.stringify(tuning));
  const scans = old.scans.map((scan) => ({ ...scan, tuning: placeOf(scan.tuning) }));
  return { ...old, scans, tunings: JSON.parse(`[${texts.join()}]`) as Programme['tunings'] };
}

function stateOf({ programme, report, subarray, controls, booked }: OldState): ObservationState {
  const members = subarray.members.map(({ dish, since, stowedSince, part, parts }) => {
    const times = { orderedAt: stowedSince, wantedFrom: since };
    return {
      dish,
      ...times,
      tries: parts,
      isRunning: !!part,
      phase: 'waiting',
    } satisfies OldMember;
  });
  const unsaved = report.dishes.flatMap(({ dish, scans }) =>
    scans.flatMap((cell, index) => flagsOf(dish, index + 1, cell?.gaps)),
  );
  return {
    programme: programmeOf(programme),
    report,
    subarray: { members, leavers: {}, leg: subarray.step, isAtWork: false, isBooked: booked },
    interventions: controls,
    // Its report listed only some of the gaps.
    recorder: { unsaved, hasLostFlags: report.dishes.some(({ reason }) => reason !== null) },
    accountedTo: 0,
  };
}

export function asFormat2(journal: Journal): Journal {
  let [scan, leg] = [{ step: 0, start: 0, end: 0 }, 0];
  const translate = (event: JournalEvent): JournalEvent[] => {
    const { what, to = '', at } = event;
    const as = (what: string, args: unknown[], result?: unknown) =>
      ({ what, args, result, to, at }) as JournalEvent;
    const message = Object(event.args[0]) as OldOrder &
      OldTerms & { state: string; result?: TrackResult };
    const { reason, until } = partsOf<{ reason: string; until: number }>(event.result);
    // It took a scan as made from 2 s before its end.
    const closing = { ...as('memo scanIds', []), at: at + 2000 };
    if (what === 'done checkObservation')
      return [as('done admitObservation', [], programmeOf(event.result as Programme))];
    if (what === 'done checkWind') return [closing];
    if (what === 'done checkScan' && reason && !until)
      return [as('done planLeg', [], { skipped: [{ reason }] })];
    if (what === 'child ObservationDish')
      return [as(what, [{ ...message, order: { kind: 'prepare', leg: message.order.step } }])];
    if (what === 'signal news' && message.step && message.state !== 'on-source') {
      const account = message.step === scan.step ? message.result : undefined;
      const { onSourceSeconds = 0, gapSeconds = 0 } = account ?? {};
      const seen = [scan.start, scan.start + onSourceSeconds + gapSeconds, 'on'];
      const state = message.state === 'left' ? 'left' : 'halted';
      const intervals = account && intervalsOf(scan, account.gaps);
      return [
        as('done watchDishes', [], { runs: account ? { [message.dish]: [seen] } : {} }),
        as(what, [{ ...message, leg, state, intervals }]),
      ];
    }
    if (what !== 'sent order') return [event];
    const [dish = '', { start, finish }] = [to.slice(journal.id.length).split(':')[1], message];
    const giving = (order: object) => as('call sendOrder', [{ [to]: dish }, { ...order, leg }]);
    const isMade = taiFromUnix(closing.at / 1000) >= scan.end;
    if (finish) return [...(isMade ? [closing] : []), giving({ kind: 'finish' })];
    leg = message.step;
    if (!start || !message.scan) return [giving({ kind: message.scan ? 'prepare' : 'halt' })];
    // Each dish has its own path already, so this one need only say when and what.
    const { course } = message.scan;
    scan = { step: leg, start, end: start + course.duration };
    const path = { ...scan, ...('table' in course ? course : { course, location: ARRAY_CENTRE }) };
    const news = { dish, from: to, leg, state: 'following', intervals: intervalsOf(scan, []) };
    const order = { kind: 'follow', path: { ...scan, scans: [{ path }], drives: drivesOf() } };
    return [giving(order), as('signal news', [news])];
  };
  const handed = journal.handed && stateOf(journal.handed as OldState);
  return { ...journal, handed, events: journal.events.flatMap(translate) };
}

/** Release 0.1.0 made each scan by itself. In the words of 0.2.0, each is a leg of one scan. */
import { taiFromUnix } from '../../common/time.js';
import { ARRAY_CENTRE } from '../../limits.js';
import type { Programme } from '../../observation/programme.js';
import { SIGHTS } from '../../pointing/sights.js';
import { drivesOf } from '../../site.js';
import type { Course } from '../../track/course.js';
import type { TrackResult } from '../../track/track-record.js';
import { partsOf, type Journal, type JournalEvent } from '../journal.js';
import type { ObservationState, Wishes } from '../states.js';
import { flagsOf, type OldOrder, type OldTerms } from './work.js';

type OldNews = { dish: string; step: number; state: string; result?: TrackResult };
interface OldState extends Pick<ObservationState, 'programme' | 'report'> {
  subarray: { step: number; members: (OldTerms & { part?: string; parts: number })[] };
  controls: Wishes;
  booked: boolean;
}

/** Each scan had its own receiver settings. */
function programmeOf(old: Programme): Programme {
  const texts = [...new Set(old.scans.map(({ tuning }) => JSON.stringify(tuning)))];
  const scans = old.scans.map((scan) => ({
    ...scan,
    tuning: texts.indexOf(JSON.stringify(scan.tuning)),
  }));
  return { ...old, scans, tunings: JSON.parse(`[${texts.join()}]`) as Programme['tunings'] };
}

function stateOf({ programme, report, subarray, controls, booked }: OldState): ObservationState {
  const members = subarray.members.map(({ dish, since, stowedSince: orderedAt, part, parts }) => ({
    dish,
    orderedAt,
    wantedFrom: since,
    tries: parts,
    isRunning: !!part,
  }));
  const unsaved = report.dishes.flatMap(({ dish, scans }) =>
    scans.flatMap((cell, index) => flagsOf(dish, index + 1, cell?.gaps)),
  );
  return {
    programme: programmeOf(programme),
    report,
    subarray: { members, leavers: {}, leg: subarray.step, isAtWork: false, isBooked: booked },
    wishes: controls,
    // Its report listed only some of the gaps.
    recorder: { unsaved, hasLostFlags: report.dishes.some(({ reason }) => reason !== null) },
    accountedTo: 0,
  };
}

/** What samples would have shown, of a scan that a dish gave this account of. */
function runsIn({ onSourceSeconds, gapSeconds, gaps }: TrackResult, start: number): unknown[] {
  const [edges, tai] = [[start], (iso: string): number => taiFromUnix(Date.parse(iso) / 1000)];
  for (const { from, to } of gaps) edges.push(tai(from), tai(to));
  edges.push(start + onSourceSeconds + gapSeconds);
  const sightOf = (why?: string) =>
    Object.entries(SIGHTS).find(([, reason]) => reason === why)?.[0];
  const runs = edges
    .slice(1)
    .map((until, index) => [
      edges[index],
      until,
      index % 2 ? (sightOf(gaps[index >> 1]?.reason) ?? 'off') : 'on',
    ]);
  return runs.filter(([from = 0, until = 0]) => from < until);
}

export function asFormat2(journal: Journal): Journal {
  let scan = { step: 0, start: 0, end: 0 };
  const translate = (event: JournalEvent): JournalEvent[] => {
    const {
      what,
      args: [message],
      result,
      to = '',
      at,
    } = event;
    const as = (what: string, args: unknown[], result?: unknown): JournalEvent => ({
      ...event,
      what,
      args,
      result,
      isUnheard: false,
    });
    // It took a scan as made from 2 s before its end.
    const closing = { ...as('memo scanIds', []), at: at + 2000 };
    const { reason, until } = partsOf<{ reason: string; until: number }>(result);
    if (what === 'done checkObservation')
      return [as('done admitObservation', [], programmeOf(result as Programme))];
    if (what === 'done checkWind') return [closing];
    if (what === 'done checkScan' && reason && !until)
      return [as('done planLeg', [], { skipped: [{ reason }] })];
    if (what === 'child ObservationDish')
      return [
        as(what, [
          {
            ...(message as OldTerms),
            order: { kind: 'prepare', leg: (message as OldTerms).order.step },
          },
        ]),
      ];

    const news = message as OldNews;
    if (what === 'signal news' && partsOf<OldNews>(message).step && news.state !== 'on-source') {
      const runs = news.result && news.step === scan.step ? runsIn(news.result, scan.start) : [];
      const word = { ...news, leg: news.step, state: news.state === 'left' ? 'left' : 'halted' };
      return [as('done watchDishes', [], { runs: { [news.dish]: runs } }), as(what, [word])];
    }
    if (what !== 'sent order') return [event];
    const { step: leg, start, finish, scan: given } = message as OldOrder;
    const dish = to.slice(journal.id.length).split(':')[1] ?? '';
    const giving = (order: object) => as('call sendOrder', [{ [to]: dish }, { ...order, leg }]);
    const isMade = taiFromUnix(closing.at / 1000) >= scan.end;
    if (finish) return [...(isMade ? [closing] : []), giving({ kind: 'finish' })];
    if (!start) return [giving({ kind: given ? 'prepare' : 'halt' })];
    // Each dish has its own path already, so this one need only say when and what.
    const { course } = given as { course: Course };
    scan = { step: leg, start, end: start + course.duration };
    const path = { ...scan, ...('table' in course ? course : { course, location: ARRAY_CENTRE }) };
    const stints = [{ from: start, until: scan.end, onSourceAt: start }];
    return [
      giving({ kind: 'follow', path: { ...scan, scans: [{ path }], drives: drivesOf() } }),
      as('signal news', [{ dish, from: to, leg, state: 'following', stints }]),
    ];
  };
  const handed = journal.handed && stateOf(journal.handed as OldState);
  return { ...journal, handed, events: journal.events.flatMap(translate) };
}

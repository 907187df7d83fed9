/** An observation against time: what was planned, what happened, and where dishes were off source. */
import type { VNode } from 'preact';
import { formatDuration } from '../domain/common/durations.js';
import type { ObservationReport, ScanReport } from '../domain/observation/report.js';
import type { Flag } from '../domain/pointing/record.js';
import { part, useNow, usePolled } from './api.js';
import { Lane, rangeOf, TimeScale, type Block } from './chart.js';
import { clock } from './parts.js';

const MOST_DISH_LANES = 12;

function blockOf(
  { scan, name }: ScanReport,
  from: number,
  to: number,
  look: string,
  how: string,
): Block {
  const title = `Scan ${scan} (${name}), ${how}, from ${clock(new Date(from).toISOString())}`;
  return { from, to, look, title, label: `${scan}. ${name}` };
}

/** The time before each scan, in which the dishes are set up and moved. */
function withMoves(scans: Block[], start: number): Block[] {
  const ordered = [...scans].sort((a, b) => a.from - b.from);
  const moves = ordered.map(({ from: to }, index) => {
    const from = ordered[index - 1]?.to ?? start;
    return {
      from,
      to,
      look: 'move',
      title: `Moving or waiting for ${formatDuration((to - from) / 1000)}`,
    };
  });
  return [...moves.filter(({ from, to }) => to > from), ...ordered];
}

const planned = (scan: ScanReport): Block[] => {
  const from = Date.parse(scan.plannedStart ?? '');
  return from ? [blockOf(scan, from, from + 1000 * scan.seconds, 'planned', 'planned')] : [];
};

function actual(scan: ScanReport, now: number): Block[] {
  const { interruptions = [], start, end, status } = scan;
  const cut = interruptions.map((each) =>
    blockOf(scan, Date.parse(each.start), Date.parse(each.end), 'doubtful', 'cut short'),
  );
  if (!start || !end || interruptions.some((each) => each.end === end)) return cut;
  const [from, to] = [Date.parse(start), Date.parse(end)];
  const toCome =
    status !== 'COMPLETED' && to > now ? [blockOf(scan, from, to, 'planned', 'loaded')] : [];
  const made = from < now ? [blockOf(scan, from, Math.min(to, now), 'good', status)] : [];
  return [...cut, ...toCome, ...made];
}

const flagged = ({ dish, from, until, reason, unwatched }: Flag): Block => ({
  from: Date.parse(from),
  to: Date.parse(until),
  look: unwatched ? 'unwatched' : 'bad',
  title: `${dish} from ${clock(from)} to ${clock(until)}: ${reason}`,
  label: reason,
});

export function TimeAxis({ report }: { report: ObservationReport }): VNode | null {
  const ticking = useNow();
  const { data: flags = [] } = usePolled<Flag[]>(`observations/${part(report.id)}/flags`, 10_000);
  const now = report.endedAt ? Date.parse(report.endedAt) : ticking;
  const start = Date.parse(report.submittedAt);
  const made = report.scans.flatMap((scan) => actual(scan, now));
  const byDish = new Map<string, Block[]>();
  const stopped = (report.stoppages ?? []).map(({ from, until, reason }) => ({
    from: Date.parse(from),
    to: until ? Date.parse(until) : now,
    look: 'doubtful',
    title: `From ${clock(from)}: ${reason}`,
    label: reason,
  }));
  for (const flag of flags.filter(({ stoppage }) => !stoppage)) {
    const lane = byDish.has(flag.dish) || byDish.size < MOST_DISH_LANES ? flag.dish : 'Others';
    byDish.set(lane, [...(byDish.get(lane) ?? []).slice(-500), flagged(flag)]);
  }
  const lanes: [string, Block[]][] = [
    ['Planned', withMoves(report.scans.flatMap(planned), start)],
    ['Actual', withMoves(made, start)],
    ...(stopped.length > 0 ? [['Stopped', stopped] as [string, Block[]]] : []),
    ...byDish,
  ];
  const axis = rangeOf([start, now, ...lanes.flatMap(([, blocks]) => blocks.map(({ to }) => to))]);
  return (
    <section class="time-axis" aria-label="Time axis">
      <span>UTC</span>
      <TimeScale axis={axis} />
      {lanes.map(([name, blocks]) => (
        <>
          <span>{name}</span>
          <Lane blocks={blocks} axis={axis} now={report.endedAt ? undefined : now} />
        </>
      ))}
      <span />
      <p class="legend">
        Grey is moving or waiting, an outline is still to come, and the white line is now. A dish
        has a row when it has gaps.
      </p>
    </section>
  );
}

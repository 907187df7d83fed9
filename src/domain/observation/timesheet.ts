/**
 * Gives every second of each dish in an observation one cause. What is known is kept in layers, each
 * of which hides those below it, until it is entered in the report. Times are Unix milliseconds.
 */
import { clamp, rounded } from '../common/numbers.js';
import type { TimeRow } from '../log/rows.js';
import { NEWS_MS } from '../pointing/account.js';
import { timeRows } from '../time/rows.js';
import * as time from '../time/spans.js';
import { clipped, FOR_EVER, painted, type Cause, type Span } from '../time/spans.js';
import { brief, type ObservationReport, type Stoppage } from './report.js';

/** From the lowest. The report's stoppages lie between `tasks` and `troubles`. */
interface Layers {
  tasks: Span[];
  /** From when it is taken out of the observation, until it is back in place. */
  troubles: Span[];
  scans: Span[];
}

export interface TimesheetState {
  /** All before this has been entered. */
  until: number;
  /** The lowest layer, which all the dishes share. */
  together: Span[];
  dishes: Record<string, Layers>;
}

const MOST_STOPPAGES = 50;

const endOpen = (layer: Span[], at: number): Span[] => clipped(layer, 0, at);
const spanOf = ({ from, until, cause }: Stoppage): Span => [
  Date.parse(from),
  until ? Date.parse(until) : FOR_EVER,
  cause,
];

export class Timesheet {
  constructor(
    private readonly state: TimesheetState,
    private readonly report: ObservationReport,
  ) {}

  /** With no cause, the dish goes back to doing what they all do. */
  beginTask(dish: string, cause: Cause | undefined, now: number): void {
    const layers = this.layersOf(dish);
    const [, until, doing] = layers.tasks.at(-1) ?? [];
    if (until === FOR_EVER && doing === cause) return;
    layers.tasks = endOpen(layers.tasks, now);
    if (cause) layers.tasks.push([now, FOR_EVER, cause]);
  }

  /** Its set-up ended with this slew. */
  arrive(dish: string, [from, until]: [number, number]): void {
    const layers = this.layersOf(dish);
    layers.tasks = painted(endOpen(layers.tasks, until), [[from, until, 'slew']]);
  }

  /** With no cause, its trouble is over. */
  beginTrouble(dish: string, cause: Cause | undefined, now: number): void {
    const layers = this.layersOf(dish);
    layers.troubles = endOpen(layers.troubles, now);
    if (cause) layers.troubles.push([now, FOR_EVER, cause]);
  }

  /** From `from` on, the dishes will all do this. */
  plan(from: number, spans: Span[] = []): void {
    this.state.together = [...endOpen(this.state.together, from), ...spans];
  }

  see(dish: string, spans: Span[]): void {
    this.layersOf(dish).scans.push(...spans);
  }

  /** One that stands already is dated back, if need be. */
  beginStoppage(cause: Stoppage['cause'], at: number, reason: string): void {
    const stoppages = (this.report.stoppages ??= []);
    const open = stoppages.find((each) => each.cause === cause && !each.until);
    const from = new Date(Math.max(at, this.state.until)).toISOString();
    if (!open) stoppages.push({ cause, from, reason: brief(reason) });
    else if (from < open.from) open.from = from;
    stoppages.splice(0, stoppages.length - MOST_STOPPAGES);
  }

  /** All of them, with no cause. */
  endStoppage(cause: Stoppage['cause'] | undefined, now: number): void {
    for (const stoppage of this.report.stoppages ?? [])
      if (stoppage.cause === (cause ?? stoppage.cause))
        stoppage.until ??= new Date(now).toISOString();
  }

  /** Why a dish was off source in this time, if anything is known to have taken it off. */
  causeOfLoss(dish: string, from: number, until: number): Cause | undefined {
    const winds = this.stoppages.filter(([, , cause]) => cause === 'wind');
    const near = [...this.layersOf(dish).troubles, ...winds].filter(
      ([start, end]) => start - NEWS_MS < until && from < end,
    );
    return (near.findLast(([start]) => start <= from) ?? near[0])?.[2];
  }

  /** Enters the time up to `until`, and returns it for the log. */
  enter(until: number): TimeRow[] {
    const { state, report, stoppages } = this;
    if (until <= state.until) return [];
    const whole = painted([[state.until, until, 'waiting']], state.together);
    const before = (state.until - Date.parse(report.submittedAt)) / 1000;
    const byDish = report.dishes.map((row): [string, Span[]] => {
      const layers = this.layersOf(row.dish);
      const { tasks, troubles, scans } = layers;
      const spans = [tasks, stoppages, troubles, scans].reduce((a, b) => painted(a, b), whole);
      const earlier = row.time ?? earlierTime(before, row, clipped(scans, state.until, FOR_EVER));
      row.time = time.sumOf([earlier, time.timeIn(spans)]);
      for (const name of ['tasks', 'troubles', 'scans'] as const)
        layers[name] = clipped(layers[name], until, FOR_EVER);
      return [row.dish, spans];
    });
    Object.assign(state, { until, together: clipped(state.together, until, FOR_EVER) });
    this.sumUp();
    return timeRows(report.id, byDish);
  }

  /** A scan is to be begun again, so what was observed of it is lost to whatever cut it short. */
  strikeOut(seconds: Map<string, number>, from: number, until: number): TimeRow[] {
    const [, , cause = 'fault'] = this.stoppages.find(([, end]) => end >= until) ?? [];
    for (const { dish, time: own } of this.report.dishes) {
      const lost = clamp(seconds.get(dish) ?? 0, 0, own?.onSource ?? 0);
      if (!own) continue;
      own.onSource = rounded(own.onSource - lost);
      own[cause] = rounded(own[cause] + lost);
    }
    this.sumUp();
    const spans: Span[] = [[from, until, cause]];
    return timeRows(
      this.report.id,
      [...seconds.keys()].map((dish) => [dish, spans]),
    ).map((row) => ({ ...row, isStruckOut: true }));
  }

  /** The time between two legs, if a stoppage is in it. What is left over was spent in getting back. */
  stoppagesIn(from: number, until: number): (Pick<Stoppage, 'reason'> & { span: Span })[] {
    const all = this.report.stoppages ?? [];
    const spans = painted([[from, until, 'slew']], this.stoppages);
    const reasonFor = ([start, , cause]: Span): string =>
      all.findLast((each) => each.cause === cause && Date.parse(each.from) <= start)?.reason ??
      'the dish was on its way back to the source';
    return spans.some(([, , cause]) => cause !== 'slew')
      ? spans.map((span) => ({ span, reason: reasonFor(span) }))
      : [];
  }

  private get stoppages(): Span[] {
    return (this.report.stoppages ?? []).map(spanOf);
  }

  private sumUp(): void {
    this.report.time = time.meanOf(this.report.dishes.flatMap((row) => row.time ?? []));
  }

  private layersOf(dish: string): Layers {
    return (this.state.dishes[dish] ??= { tasks: [], troubles: [], scans: [] });
  }
}

/** For a dish that was added, and for the part that an earlier release ran. */
function earlierTime(
  seconds: number,
  { onSourceSeconds }: { onSourceSeconds: number },
  unentered: Span[],
): time.TimeByCause {
  const onSource = clamp(onSourceSeconds - time.timeIn(unentered).onSource, 0, seconds);
  return time.madeUpTo({ ...time.noTime(), onSource: rounded(onSource) }, seconds, 'waiting');
}

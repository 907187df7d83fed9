/** Where the dishes' time went, over a night or a month. */
import { CAUSES, type Cause, type Span, type TimeByCause } from './spans.js';

export interface DishTime {
  time: TimeByCause;
  /** The part of `waiting` in which no track or observation wanted the dish. */
  idleSeconds: number;
}

/** Its own figures are the mean over its dishes. */
export interface TimeReport extends DishTime {
  from: string;
  until: string;
  seconds: number;
  dishes: ({ dish: string } & DishTime)[];
  /** Where the log admits that something is missing. */
  warnings: string[];
}

/** The same in equal steps, to be drawn. */
export interface Night extends TimeReport {
  /** By dish: a digit for each step, which is a place in `causes`. */
  steps: Record<string, string>;
  causes: readonly Cause[];
  /** The highest of each step that has a reading, in m/s. */
  wind: { step: number; mean: number; gust: number }[];
}

export const NIGHT_STEPS = 480;
const LOSSES = CAUSES.indexOf('pause');

/** One dish's time, in equal steps. */
export class Steps {
  private readonly times = Array.from({ length: NIGHT_STEPS }, () => CAUSES.map(() => 0));

  constructor(
    private readonly start: number,
    private readonly end: number,
  ) {}

  add(spans: Span[]): void {
    const { start, end } = this;
    const stepMs = (end - start) / NIGHT_STEPS;
    for (const [from, until, cause] of spans) {
      const place = CAUSES.indexOf(cause);
      for (let step = Math.floor((from - start) / stepMs); start + step * stepMs < until; step++) {
        const [edge, times] = [start + step * stepMs, this.times[step] ?? []];
        times[place] = (times[place] ?? 0) + Math.min(until, edge + stepMs) - Math.max(from, edge);
      }
    }
  }

  /** A step shows its longest loss, however short, so that none is hidden. With none, it shows its longest cause. */
  get digits(): string {
    const shown = (times: number[]): number => {
      const first = times.slice(LOSSES).some((time) => time > 0) ? LOSSES : 0;
      return times.indexOf(Math.max(...times.slice(first)), first);
    };
    return this.times.map(shown).join('');
  }
}

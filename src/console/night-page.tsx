/** A picture of the night: a row for each dish, coloured by cause, below the wind. */
import type { VNode } from 'preact';
import { CAUSE_NAMES } from '../domain/time/spans.js';
import { NIGHT_STEPS, type Night } from '../domain/time/time-report.js';
import { usePolled } from './api.js';
import { TimeBar } from './causes.js';
import { TimeScale } from './chart.js';
import { clock, Fresh } from './parts.js';
import { usePeriod } from './period.js';

const EVERY_MS = 20_000;
const LEAST_WIND = 15;
/** With more dishes than this, the rows are thin, and only every tenth is named. */
const MOST_NAMED = 40;

function Wind({ wind }: Night): VNode {
  const most = Math.ceil(Math.max(LEAST_WIND, ...wind.map(({ gust }) => gust)));
  const bars = (speed: 'mean' | 'gust'): string =>
    wind.map((each) => `M${each.step} ${most}h1v${-each[speed]}h-1z`).join('');
  return (
    <>
      <span>
        Wind
        <br />0 to {most} m/s
      </span>
      <svg
        class="wind-plot"
        role="img"
        aria-label={`The wind, up to ${most} m/s`}
        viewBox={`0 0 ${NIGHT_STEPS} ${most}`}
        preserveAspectRatio="none"
      >
        <path class="gust" d={bars('gust')} />
        <path d={bars('mean')} />
      </svg>
    </>
  );
}

function Row({ night, dish }: { night: Night; dish: string }): VNode {
  const stepMs = (1000 * night.seconds) / NIGHT_STEPS;
  const timeOf = (step: number): string =>
    clock(new Date(Date.parse(night.from) + step * stepMs).toISOString());
  return (
    <a class="steps" href={`#/dishes/${dish}`} aria-label={dish}>
      {[...(night.steps[dish] ?? '').matchAll(/(.)\1*/g)].map(({ 0: run, 1: digit, index }) => {
        const cause = night.causes[Number(digit)] ?? 'waiting';
        const title = `${dish}: ${CAUSE_NAMES[cause]}, from about ${timeOf(index)} to ${timeOf(index + run.length)}`;
        return <i class={`cause ${cause}`} style={{ flexGrow: run.length }} title={title} />;
      })}
    </a>
  );
}

function Picture({ query }: { query: string }): VNode {
  return (
    <Fresh live={usePolled<Night>(`night?${query}`, EVERY_MS)} seconds={60}>
      {(night) => {
        const isDense = night.dishes.length > MOST_NAMED;
        return (
          <>
            {night.warnings.map((warning) => (
              <p class="doubtful">▲ {warning}</p>
            ))}
            <TimeBar time={night.time} />
            <section class={isDense ? 'night dense' : 'night'} aria-label="The night">
              <span>UTC</span>
              <TimeScale axis={[Date.parse(night.from), Date.parse(night.until)]} />
              {night.wind.length > 0 && <Wind {...night} />}
              {night.dishes.map(({ dish }, index) => (
                <>
                  <small>{isDense && index % 10 !== 0 ? '' : dish}</small>
                  <Row night={night} dish={dish} />
                </>
              ))}
            </section>
            <p class="legend">
              The figures are the mean over the dishes. The wind's pale bars are its gusts. A loss
              is drawn however short it was. The last five minutes may not have been entered yet.
            </p>
          </>
        );
      }}
    </Fresh>
  );
}

export function NightPage(): VNode {
  const [query, period] = usePeriod();
  return (
    <>
      <div class="row">
        <h1>Where the time went</h1> {period}
      </div>
      <Picture key={query.toString()} query={query.toString()} />
    </>
  );
}

/** How time by cause is drawn. Each cause has a colour, and each loss a pattern too. */
import type { VNode } from 'preact';
import { formatDuration } from '../domain/common/durations.js';
import { CAUSE_NAMES, CAUSES, wholeOf, type TimeByCause } from '../domain/time/spans.js';

export function TimeBar({ time }: { time: TimeByCause }): VNode {
  const causes = CAUSES.filter((cause) => time[cause] > 0);
  return (
    <section aria-label="Time by cause">
      <div class="shares">
        {causes.map((cause) => (
          <i class={`cause ${cause}`} style={{ flexGrow: time[cause] / wholeOf(time) }} />
        ))}
      </div>
      <p class="legend">
        {causes.map((cause) => (
          <span class="count">
            <i class={`cause ${cause}`} /> {CAUSE_NAMES[cause]} {formatDuration(time[cause])}
          </span>
        ))}
      </p>
    </section>
  );
}

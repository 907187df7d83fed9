import type { VNode } from 'preact';
import { ELEVATION } from '../domain/limits.js';
import type { PlannedRun } from '../domain/observation/dry-run.js';
import { Frame, numberTicks, rangeOf, timeTicks } from './chart.js';

const MOST_LABELS = 24;

/** Each scan of a dry run, as its target's elevation against time. */
export function Elevations({ observations }: { observations: PlannedRun[] }): VNode {
  const scans = observations.flatMap((run) => run.scans);
  const times = rangeOf(
    observations.flatMap(({ start, end }) => [Date.parse(start), Date.parse(end)]),
  );
  return (
    <Frame
      title={`Elevation against UTC. The dashed line is the ${ELEVATION.min}° limit.`}
      size={[900, 180]}
      x={{ range: times, ticks: timeTicks(times) }}
      y={{ range: [0, 90], ticks: numberTicks([0, 90], '°') }}
    >
      {(place) => (
        <>
          <polyline
            class="limit"
            points={times.map((time) => place(time, ELEVATION.min).join()).join(' ')}
          />
          {scans.map(({ name, start, end, elevations }) => {
            const [from, to] = [Date.parse(start), Date.parse(end)];
            const points = elevations.map((elevation, step) =>
              place(from + ((to - from) * step) / (elevations.length - 1), Math.max(0, elevation)),
            );
            const [left = 0, top = 0] = points.at(-1) ?? [];
            return (
              <g>
                <title>{name}</title>
                <polyline class="scan" points={points.join(' ')} />
                {scans.length <= MOST_LABELS && (
                  <text x={left} y={top - 7} text-anchor="end">
                    {name}
                  </text>
                )}
              </g>
            );
          })}
        </>
      )}
    </Frame>
  );
}

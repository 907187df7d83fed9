/** Charts that are drawn as SVG: time axes, and lines in a frame. */
import type { ComponentChildren, VNode } from 'preact';
import { clock } from './parts.js';

export type Range = [from: number, to: number];

const shareOf = (value: number, [from, to]: Range): number => (value - from) / (to - from || 1);
const percent = (share: number): string => `${(100 * share).toFixed(3)}%`;

export const rangeOf = (values: number[]): Range => [
  values.reduce((a, b) => Math.min(a, b), Infinity),
  values.reduce((a, b) => Math.max(a, b), -Infinity),
];

const SECOND_STEPS = [
  1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600, 86_400,
];

function ticksIn([from, to]: Range, steps: number[], most: number): number[] {
  const step = steps.find((each) => (to - from) / each <= most) ?? (to - from) / most;
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, n) => (first + n) * step);
}

export const timeTicks = (range: Range): [number, string][] =>
  ticksIn(
    range,
    SECOND_STEPS.map((seconds) => 1000 * seconds),
    8,
  ).map((time) => [time, clock(new Date(time).toISOString())]);

export function numberTicks(range: Range, unit: string): [number, string][] {
  const power = 10 ** Math.floor(Math.log10((range[1] - range[0]) / 6));
  const steps = [1, 2, 5, 10].map((factor) => factor * power);
  return ticksIn(range, steps, 6).map((value) => [value, `${Number(value.toPrecision(6))}${unit}`]);
}

export interface Block {
  /** Unix milliseconds. */
  from: number;
  to: number;
  /** A CSS class. */
  look: string;
  title: string;
  label?: string;
}

/** One row of blocks on an axis of time. */
export function Lane({ blocks, axis, now }: { blocks: Block[]; axis: Range; now?: number }): VNode {
  return (
    <svg
      class="bars"
      role="img"
      aria-label={blocks
        .slice(0, 20)
        .map(({ title }) => title)
        .join(', ')}
    >
      {blocks.map(({ from, to, look, title, label }) => {
        const [left, width] = [shareOf(from, axis), shareOf(to, axis) - shareOf(from, axis)];
        return (
          <svg x={percent(Math.min(0.998, left))} width={percent(Math.max(0.002, width))}>
            <title>{title}</title>
            <rect class={look} width="100%" height="100%" />
            {label && width > 0.012 && (
              <text class={look} x="4" y="55%">
                {label}
              </text>
            )}
          </svg>
        );
      })}
      {now !== undefined && (
        <line
          class="now"
          x1={percent(shareOf(now, axis))}
          x2={percent(shareOf(now, axis))}
          y2="100%"
        />
      )}
    </svg>
  );
}

export const TimeScale = ({ axis }: { axis: Range }): VNode => (
  <svg class="scale" aria-hidden="true">
    {timeTicks(axis).map(([time, label]) => (
      <svg x={percent(shareOf(time, axis))} overflow="visible">
        <line y1="14" y2="20" />
        {shareOf(time, axis) < 0.94 && <text y="11">{label}</text>}
      </svg>
    ))}
  </svg>
);

interface FrameProps {
  title: string;
  size: [width: number, height: number];
  x: { range: Range; ticks: [number, string][] };
  y: { range: Range; ticks: [number, string][] };
  /** Given a function from values to the picture's own coordinates. */
  children: (place: (x: number, y: number) => [number, number]) => ComponentChildren;
}

const MARGIN = { left: 56, right: 28, top: 14, bottom: 22 };

export function Frame({ title, size: [width, height], x, y, children }: FrameProps): VNode {
  const place = (across: number, up: number): [number, number] => [
    MARGIN.left + width * shareOf(across, x.range),
    MARGIN.top + height * (1 - shareOf(up, y.range)),
  ];
  const [whole, tall] = [MARGIN.left + width + MARGIN.right, MARGIN.top + height + MARGIN.bottom];
  return (
    <figure class="chart" style={{ maxWidth: whole + 12 }}>
      <figcaption>{title}</figcaption>
      <svg viewBox={`0 0 ${whole} ${tall}`} role="img" aria-label={title}>
        {x.ticks.map(([value, label]) => (
          <g transform={`translate(${place(value, 0)[0]} ${MARGIN.top})`}>
            <line y2={height} />
            <text y={height + 16} text-anchor="middle">
              {label}
            </text>
          </g>
        ))}
        {y.ticks.map(([value, label]) => (
          <g transform={`translate(${MARGIN.left} ${place(0, value)[1]})`}>
            <line x2={width} />
            <text x="-6" y="4" text-anchor="end">
              {label}
            </text>
          </g>
        ))}
        {children(place)}
      </svg>
    </figure>
  );
}

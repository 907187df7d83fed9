import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';

const HEIGHT = 170;
/** The second line is dashed, so the two differ by more than colour. */
const LINES = [
  { stroke: '#6cb6ff', width: 2 },
  { stroke: '#f0b850', width: 2, dash: [6, 6] },
];
const AXIS = { stroke: '#aab4c0', grid: { stroke: '#2a323c', width: 1 } };

/** `data` is Unix seconds, and then one column for each of `lines`. */
export function Plot({
  title,
  lines,
  data,
}: {
  title: string;
  lines: string[];
  data: uPlot.AlignedData;
}): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>();
  useEffect(() => {
    const element = holder.current;
    if (!element) return undefined;
    const utc = (seconds: number): string => new Date(seconds * 1000).toISOString().slice(11, 19);
    plot.current = new uPlot(
      {
        width: element.clientWidth,
        height: HEIGHT,
        cursor: { show: false },
        legend: { show: false },
        series: [
          {},
          ...lines.map((label, index) => ({ label, points: { show: false }, ...LINES[index] })),
        ],
        axes: [
          { ...AXIS, space: 80, values: (_plot, ticks) => ticks.map(utc) },
          { ...AXIS, size: 84 },
        ],
      },
      data,
      element,
    );
    const resizing = new ResizeObserver(() =>
      plot.current?.setSize({ width: element.clientWidth, height: HEIGHT }),
    );
    resizing.observe(element);
    return () => {
      resizing.disconnect();
      plot.current?.destroy();
    };
  }, []);
  useEffect(() => plot.current?.setData(data), [data]);
  const latest = lines
    .map(
      (line, index) =>
        `${index === 0 ? '━' : '┅'} ${line} ${data[index + 1]?.at(-1)?.toFixed(3) ?? '?'}`,
    )
    .join('  ');
  return (
    <figure>
      <figcaption>
        <b>{title}</b> {latest}
      </figcaption>
      <div ref={holder} />
    </figure>
  );
}

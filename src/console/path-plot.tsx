/** Where one dish pointed during one scan, around its target. */
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { ARCSEC_PER_DEGREE, RADIANS_PER_DEGREE } from '../domain/limits.js';
import type { ObservationReport, ScanReport } from '../domain/observation/report.js';
import type { PointingSample } from '../domain/pointing/record.js';
import { part, usePolled } from './api.js';
import { Frame, numberTicks, rangeOf, type Range } from './chart.js';

const MOST_SAMPLES = 3000;
const LEAST_REACH_ARCSEC = 5;

/** A table has no target, so its samples are shown around their middle. */
function offsetsOf(samples: PointingSample[]): [number, number][] {
  const middle = (axis: 'azimuth' | 'elevation'): number =>
    rangeOf(samples.map((sample) => sample[axis])).reduce((a, b) => a + b) / 2;
  const [across, up] = [middle('azimuth'), middle('elevation')];
  return samples.map(({ fromTarget, azimuth, elevation }) =>
    fromTarget
      ? [fromTarget.crossElevation, fromTarget.elevation]
      : [
          (azimuth - across) * Math.cos(elevation * RADIANS_PER_DEGREE) * ARCSEC_PER_DEGREE,
          (elevation - up) * ARCSEC_PER_DEGREE,
        ],
  );
}

function Path({ id, dish, scan }: { id: string; dish: string; scan: ScanReport }): VNode {
  const { start = '', end = '', seconds } = scan;
  const query = new URLSearchParams({ format: 'json', dishes: dish, from: start, until: end });
  if (seconds > MOST_SAMPLES / 10) query.set('every', String(seconds / MOST_SAMPLES));
  const { data = [], problem } = usePolled<PointingSample[]>(
    `observations/${part(id)}/pointing?${query.toString()}`,
    10_000,
  );
  const samples = data.filter((sample) => sample.scan === scan.scan);
  if (samples.length === 0)
    return <p>{problem ?? 'No samples of this scan have been stored yet.'}</p>;
  const offsets = offsetsOf(samples);
  const reach = 1.1 * Math.max(LEAST_REACH_ARCSEC, ...offsets.flat().map(Math.abs));
  const axis = { range: [-reach, reach] as Range, ticks: numberTicks([-reach, reach], '″') };
  const centre = samples[0]?.fromTarget ? 'the target' : 'its middle';
  return (
    <Frame
      title={`${dish} around ${centre}: cross-elevation, elevation`}
      size={[300, 300]}
      x={axis}
      y={axis}
    >
      {(place) => (
        <>
          <polyline points={offsets.map((offset) => place(...offset).join()).join(' ')} />
          {offsets.map(
            (offset, index) =>
              !samples[index]?.onSource && (
                <circle class="bad" r="2" transform={`translate(${place(...offset).join()})`} />
              ),
          )}
          <path class="target" d="M-6 0H6M0 -6V6" transform={`translate(${place(0, 0).join()})`} />
        </>
      )}
    </Frame>
  );
}

export function PathPlot({ report }: { report: ObservationReport }): VNode | null {
  const [chosen, choose] = useState<{ dish?: string; scan?: number }>({});
  const begun = report.scans.filter(
    ({ start, end }) => end && Date.parse(start ?? '') < Date.now(),
  );
  const scan = begun.find((each) => each.scan === chosen.scan) ?? begun.at(-1);
  const dish =
    chosen.dish ?? (report.dishes.find(({ reason }) => !reason) ?? report.dishes[0])?.dish;
  if (!scan || !dish) return null;
  return (
    <section>
      <p class="row">
        <label>
          Path of{' '}
          <select
            value={dish}
            onChange={({ currentTarget }) => choose({ ...chosen, dish: currentTarget.value })}
          >
            {report.dishes.map((row) => (
              <option>{row.dish}</option>
            ))}
          </select>
        </label>
        <label>
          in scan{' '}
          <select
            value={scan.scan}
            onChange={({ currentTarget }) =>
              choose({ ...chosen, scan: Number(currentTarget.value) })
            }
          >
            {begun.map((each) => (
              <option>{each.scan}</option>
            ))}
          </select>
        </label>
      </p>
      <Path key={`${dish} ${scan.scan}`} id={report.id} dish={dish} scan={scan} />
    </section>
  );
}

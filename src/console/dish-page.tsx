import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { DishStatus } from '../domain/dish/status.js';
import { pointingErrorArcsec, TABLE } from '../domain/limits.js';
import type { PointingSample } from '../domain/pointing/record.js';
import { pointsHeld } from '../domain/track/ring.js';
import { unixFromTai } from '../domain/common/time.js';
import type { Pointing } from '../domain/vocabulary.js';
import { call, part, useSnapshots } from './api.js';
import { CommandForm } from './command-form.js';
import { Commands } from './commands.js';
import { motionRemarks } from '../domain/dish/motion-remarks.js';
import { Holds } from './holds.js';
import { Fresh, TemporalLink, Word } from './parts.js';
import { Plot } from './plot.js';

/** Five minutes, at two a second. */
const SAMPLES_KEPT = 600;

type Pair = [achieved: Pointing, desired: Pointing];

const pairOf = ({
  tai,
  azimuth,
  elevation,
  desiredAzimuth,
  desiredElevation,
}: PointingSample): Pair => [
  [tai, azimuth, elevation],
  [tai, desiredAzimuth ?? azimuth, desiredElevation ?? elevation],
];

function Plots({
  status: { dish, achievedPointing, desiredPointing },
}: {
  status: DishStatus;
}): VNode {
  const [samples, setSamples] = useState<Pair[]>([]);
  useEffect(() => {
    const prepend = (recorded: PointingSample[]): void =>
      setSamples((live) => [
        ...recorded.filter(({ tai }) => tai < (live[0]?.[0][0] ?? Infinity)).map(pairOf),
        ...live,
      ]);
    // With no record, the plots start from now.
    call<PointingSample[]>('GET', `dishes/${part(dish)}/pointing`).then(prepend, () => undefined);
  }, [dish]);
  useEffect(() => {
    if (!achievedPointing || !desiredPointing) return;
    setSamples((earlier) => [
      ...earlier.filter(([[time]]) => time < achievedPointing[0]).slice(-SAMPLES_KEPT),
      [achievedPointing, desiredPointing],
    ]);
  }, [achievedPointing]);
  const times = samples.map(([[time]]) => unixFromTai(time));
  const along = (axis: 1 | 2): [number[], number[], number[]] => [
    times,
    samples.map(([achieved]) => achieved[axis]),
    samples.map(([, desired]) => desired[axis]),
  ];
  const azEl = ([, azimuth, elevation]: Pointing) => ({ azimuth, elevation });
  return (
    <div class="plots">
      <Plot title="Azimuth °" lines={['achieved', 'desired']} data={along(1)} />
      <Plot title="Elevation °" lines={['achieved', 'desired']} data={along(2)} />
      <Plot
        title="Difference ″"
        lines={['on the sky']}
        data={[
          times,
          samples.map(([achieved, desired]) => pointingErrorArcsec(azEl(achieved), azEl(desired))),
        ]}
      />
    </div>
  );
}

function Facts({ status }: { status: DishStatus }): VNode {
  const held = status.trackTable ? pointsHeld(status.trackTable) : 0;
  const facts = {
    Mode: <Word is={status.dishMode} />,
    Pointing: <Word is={status.pointingState} />,
    Band: status.configuredBand,
    Health: (
      <>
        <Word is={status.healthState} /> {status.healthReasons.join('; ')}
      </>
    ),
    ...Object.fromEntries(
      Object.entries(status.devices).map(([device, { connection, operatingMode }]) => [
        device,
        <Word is={operatingMode ?? connection} />,
      ]),
    ),
    Authority: status.authority ?? '?',
    Buffer: (
      <>
        <meter aria-label="Track buffer" max={TABLE.capacity} value={held} /> {held} points
      </>
    ),
    Motion: motionRemarks(status).join('; ') || 'none that dishflow began',
    'Reserved by': status.reservedBy ?? 'nobody',
    Scan: status.scanID ?? 'none',
  };
  return (
    <dl class="facts">
      {Object.entries(facts).map(([name, value]) => (
        <div>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function DishPage({ dish }: { dish: string }): VNode {
  const live = useSnapshots<DishStatus>(`dishes/${part(dish)}/events`);
  return (
    <>
      <h1>
        {dish} <TemporalLink query={`Dish="${dish.toUpperCase()}"`} />
      </h1>
      <Fresh live={live}>
        {(status) => (
          <>
            <Facts status={status} />
            <Holds status={status} />
            <Plots status={status} />
          </>
        )}
      </Fresh>
      <CommandForm dish={dish} />
      <Commands dish={dish} />
    </>
  );
}

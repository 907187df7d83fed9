import type { VNode } from 'preact';
import type { DishStatus } from '../domain/dish/status.js';
import { ELEVATION, RADIANS_PER_DEGREE } from '../domain/limits.js';
import type { DishMode, HealthState, PointingState } from '../domain/vocabulary.js';
import { useSnapshots } from './api.js';
import { Fresh, toneOf, Word } from './parts.js';

const MODES: Record<DishMode, string> = {
  STARTUP: 'BOOT',
  STANDBY_LP: 'LP',
  STANDBY_FP: 'FP',
  MAINTENANCE: 'MAINT',
  STOW: 'STOW',
  CONFIG: 'CONF',
  OPERATE: 'OPER',
  UNKNOWN: '?',
};
const MOTIONS: Record<PointingState, [mark: string, words: string]> = {
  TRACK: ['●', 'on source'],
  SLEW: ['➔', 'moving'],
  READY: ['○', 'at rest'],
  UNKNOWN: ['?', 'motion not known'],
};
const HEALTH: Record<HealthState, string> = { OK: '', DEGRADED: '▲', FAILED: '✕', UNKNOWN: '?' };
const MOST_TROUBLES = 12;
const MOST_NAMED = 8;

/** A stow shows on the tile, and the wind has a line of its own. */
const troublesOf = ({ holds, healthReasons, safeToApproach }: DishStatus): string[] => [
  ...(safeToApproach === false ? ['NOT YET SAFE to approach'] : []),
  ...holds.flatMap(({ kind }) =>
    kind === 'local' || kind === 'maintenance' ? `${kind} hold` : [],
  ),
  ...healthReasons,
];

/** The rarest come first, so that a warning which every dish has hides none. */
function Troubles({ dishes }: { dishes: DishStatus[] }): VNode {
  const byTrouble = new Map<string, string[]>();
  for (const status of dishes)
    for (const trouble of troublesOf(status))
      byTrouble.set(trouble, [...(byTrouble.get(trouble) ?? []), status.dish]);
  const all = [...byTrouble].sort(([, a], [, b]) => a.length - b.length);
  return (
    <ul class="troubles">
      {all.slice(0, MOST_TROUBLES).map(([trouble, names]) => (
        <li>
          {trouble}:{' '}
          {names.slice(0, MOST_NAMED).map((dish) => (
            <>
              <a href={`#/dishes/${dish}`}>{dish}</a>{' '}
            </>
          ))}
          {names.length > MOST_NAMED && `and ${names.length - MOST_NAMED} more`}
        </li>
      ))}
      {all.length > MOST_TROUBLES && <li>and {all.length - MOST_TROUBLES} more kinds</li>}
    </ul>
  );
}

/** Motion is the fill and the mark on the right, health the mark beside it, and a hold is a letter. */
function Tile({ status }: { status: DishStatus }): VNode {
  const { dish, dishMode, configuredBand, healthState, pointingState, holds, alarms } = status;
  const [mark, motion] = MOTIONS[pointingState];
  const held = holds.map(({ kind }) => `, ${kind} hold`).join('');
  const label = `${dish}: ${dishMode}, band ${configuredBand}, health ${healthState}, ${motion}${held}${alarms.length > 0 ? ', ALARM' : ''}`;
  const [hold] = holds;
  return (
    <a
      class={`tile ${pointingState} ${alarms.length > 0 ? 'alarmed' : ''}`}
      href={`#/dishes/${dish}`}
      aria-label={label}
      title={label}
    >
      <b>{dish}</b>
      <span>{mark}</span>
      <span>
        {MODES[dishMode]} {dishMode !== 'MAINTENANCE' && /^B(.+)/.exec(configuredBand)?.[1]}
      </span>
      <span>
        {hold && <kbd>{hold.kind[0]?.toUpperCase()}</kbd>}
        <span class={`health ${toneOf(healthState)}`}>{HEALTH[healthState]}</span>
      </span>
    </a>
  );
}

/** North is up and east is right, as on a map, with the zenith in the middle. */
function SkyPlot({ dishes }: { dishes: DishStatus[] }): VNode {
  const place = (azimuth: number, elevation: number) => ({
    x: (90 - elevation) * Math.sin(azimuth * RADIANS_PER_DEGREE),
    y: -(90 - elevation) * Math.cos(azimuth * RADIANS_PER_DEGREE),
  });
  return (
    <svg
      class="sky"
      viewBox="-104 -104 208 208"
      role="img"
      aria-label="Where the dishes point on the sky"
    >
      {[0, 30, 60].map((elevation) => (
        <>
          <circle r={90 - elevation} />
          <text x={9} y={elevation - 84}>
            {elevation}°
          </text>
        </>
      ))}
      <circle class="limit" r={90 - ELEVATION.min} />
      <path d="M-90 0H90M0 -90V90" />
      {['N', 'E', 'S', 'W'].map((name, quarter) => (
        <text {...place(90 * quarter, -8)}>{name}</text>
      ))}
      {dishes.map(({ dish, achievedPointing: at, pointingState }) => {
        const { x, y } = place(at?.[1] ?? 0, at?.[2] ?? 0);
        return (
          at && (
            <circle class={pointingState === 'TRACK' ? 'dish on' : 'dish'} cx={x} cy={y} r={3}>
              <title>{dish}</title>
            </circle>
          )
        );
      })}
    </svg>
  );
}

export function ArrayPage(): VNode {
  const live = useSnapshots<{ dishes: DishStatus[]; everySeconds: number; notice?: string }>(
    'events',
  );
  return (
    <Fresh live={live} seconds={8 + 3 * (live.data?.everySeconds ?? 3)}>
      {({ dishes, notice }) => {
        const modes = Object.keys(MODES).map(
          (mode) => [mode, dishes.filter(({ dishMode }) => dishMode === mode).length] as const,
        );
        const wind = dishes[0]?.wind;
        return (
          <>
            {notice && (
              <p role="alert" class="banner">
                ⚠ {notice}
              </p>
            )}
            <h1>
              {dishes.length} dishes,{' '}
              {dishes.filter(({ pointingState }) => pointingState === 'TRACK').length} on source
            </h1>
            <div class="array">
              <div>
                <div class="tiles">
                  {dishes.map((status) => (
                    <Tile key={status.dish} status={status} />
                  ))}
                </div>
                <p class="legend">
                  Motion: ● on source, ➔ moving, ○ at rest. Health: ▲ degraded, ✕ failed. Holds:{' '}
                  <kbd>M</kbd> maintenance, <kbd>L</kbd> local, <kbd>S</kbd> stow, <kbd>W</kbd>{' '}
                  wind. A thick border is an alarm. LP and FP are standby at low and full power, and
                  the figure is the band.
                </p>
              </div>
              <aside>
                <SkyPlot dishes={dishes} />
                <p>
                  {modes.map(
                    ([mode, count]) =>
                      count > 0 && (
                        <span class="count">
                          {count} <Word is={mode} />
                        </span>
                      ),
                  )}
                </p>
                {wind && (
                  <p>
                    Wind <Word is={wind.state} />: mean {wind.mean ?? '?'}, gust {wind.gust ?? '?'}{' '}
                    m/s. {wind.hold}
                  </p>
                )}
                <Troubles dishes={dishes} />
              </aside>
            </div>
          </>
        );
      }}
    </Fresh>
  );
}

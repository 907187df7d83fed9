import type { VNode } from 'preact';
import type { DishStatus } from '../domain/dish/status.js';
import { ELEVATION, RADIANS_PER_DEGREE } from '../domain/limits.js';
import type { DishMode, HealthState, PointingState } from '../domain/vocabulary.js';
import { useSnapshots } from './api.js';
import { Alarms } from './holds.js';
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
const POINTING: Record<PointingState, string> = { TRACK: '●', SLEW: '➔', READY: '○', UNKNOWN: '' };
const HEALTH: Record<HealthState, string> = { OK: '', DEGRADED: '▲', FAILED: '✕', UNKNOWN: '?' };
const MOST_TROUBLES = 30;

/** A stow shows on the tile, and the wind has a line of its own. */
const troublesOf = ({ holds, healthReasons, safeToApproach }: DishStatus): string[] => [
  ...(safeToApproach === false ? ['NOT YET SAFE to approach'] : []),
  ...holds.flatMap(({ kind }) =>
    kind === 'local' || kind === 'maintenance' ? `${kind} hold` : [],
  ),
  ...healthReasons,
];

function Tile({ status }: { status: DishStatus }): VNode {
  const { dish, dishMode, configuredBand, healthState, pointingState } = status;
  const tone =
    healthState !== 'OK'
      ? toneOf(healthState)
      : dishMode === 'OPERATE'
        ? toneOf(pointingState)
        : toneOf(dishMode);
  const label = `${dish}: ${dishMode}, band ${configuredBand}, health ${healthState}, ${pointingState === 'TRACK' ? 'on source' : pointingState}`;
  return (
    <a class={`tile ${tone}`} href={`#/dishes/${dish}`} aria-label={label} title={label}>
      <b>{dish}</b>
      <span>{HEALTH[healthState] || POINTING[pointingState]}</span>
      <span>{MODES[dishMode]}</span>
      <span>{configuredBand.startsWith('B') ? configuredBand : '–'}</span>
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
        const troubled = dishes.filter((status) => troublesOf(status).length > 0);
        const wind = dishes[0]?.wind;
        return (
          <>
            {notice && (
              <p role="alert" class="banner">
                ⚠ {notice}
              </p>
            )}
            <Alarms dishes={dishes} />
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
                  ● on source · ➔ moving · ○ at rest · ▲ degraded · ✕ failed · LP, FP standby at low
                  or full power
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
                <ul class="troubles">
                  {troubled.slice(0, MOST_TROUBLES).map((status) => (
                    <li>
                      <a href={`#/dishes/${status.dish}`}>{status.dish}</a>{' '}
                      {troublesOf(status).join('; ')}
                    </li>
                  ))}
                  {troubled.length > MOST_TROUBLES && (
                    <li>and {troubled.length - MOST_TROUBLES} more</li>
                  )}
                </ul>
              </aside>
            </div>
          </>
        );
      }}
    </Fresh>
  );
}

/** The wind rules, over a summary of the samples that is small enough to hand between workers. */
import type { WindSite } from '../site.js';

export type WindLimits = Pick<
  WindSite,
  'meanLimit' | 'gustLimit' | 'calmSeconds' | 'staleSeconds' | 'frozenSeconds' | 'onStale'
>;

export interface WindStatus {
  /** CALMING: under the limits again, but not yet for long enough. */
  state: 'CALM' | 'HIGH' | 'CALMING' | 'STALE';
  /** Why dishes are kept in stow; null when they are free. */
  hold: string | null;
  /** The 10-minute mean and the 3-second gust, in m/s. */
  mean: number | null;
  gust: number | null;
  /** When the sensor was last read. */
  sampledAt: string | null;
  /** Why it has not been read since. */
  problem?: string;
}

/** Times are Unix milliseconds. */
export interface WindWindow {
  buckets: [start: number, sum: number, count: number][];
  recent: [time: number, speed: number][];
  /** When the watch began, or last resumed after a gap of its own. */
  watchedSince: number;
  /** Since when the speed has read the same. */
  steadySince?: number;
  /** The last moment over a limit, or without data where that stows the dishes. */
  exceeded?: Excess;
}

export interface Excess {
  at: number;
  reason: string;
}

const MEAN_MS = 600_000;
const BUCKET_MS = 30_000;
const GUST_MS = 3000;

export function emptyWindow(now: number): WindWindow {
  return { buckets: [], recent: [], watchedSince: now };
}

/** Why a speed is no sample, at a site whose sensor can freeze. */
export function frozenAt(
  { recent, steadySince }: WindWindow,
  time: number,
  speed: number,
  { frozenSeconds = Infinity }: WindLimits,
): string | false {
  const seconds = speed === recent.at(-1)?.[1] ? (time - (steadySince ?? time)) / 1000 : 0;
  return seconds > frozenSeconds && `the sensor has read ${speed} m/s for ${Math.round(seconds)} s`;
}

export function withSample(
  window: WindWindow,
  time: number,
  speed: number,
  limits: WindLimits,
): WindWindow {
  const start = time - (time % BUCKET_MS);
  const [, sum, count] = window.buckets.find(([from]) => from === start) ?? [start, 0, 0];
  const next: WindWindow = {
    ...window,
    steadySince: speed === window.recent.at(-1)?.[1] ? (window.steadySince ?? time) : time,
    buckets: [
      ...window.buckets.filter(([from]) => from !== start && from > time - MEAN_MS),
      [start, sum + speed, count + 1],
    ],
    recent: [...window.recent.filter(([at]) => at > time - GUST_MS), [time, speed]],
  };
  const reason = excess(next, limits);
  if (reason) return { ...next, exceeded: { at: time, reason } };
  // Calm must be seen: after a gap in the data, the wait starts again.
  const gap = time - (window.recent.at(-1)?.[0] ?? time) > limits.staleSeconds * 1000;
  const { exceeded } = window;
  if (gap && exceeded && isHeld(window, limits))
    return { ...next, exceeded: { ...exceeded, at: time - 1 } };
  const silence = time - Math.max(window.recent.at(-1)?.[0] ?? 0, window.watchedSince);
  const wasHeldAsStale = limits.onStale === 'stow' && silence > limits.staleSeconds * 1000;
  return wasHeldAsStale
    ? { ...next, exceeded: { at: time - 1, reason: 'the wind data was stale' } }
    : next;
}

/** Whether, at the last sample, the wind had yet to stay down for long enough. */
function isHeld({ exceeded, recent }: WindWindow, { calmSeconds }: WindLimits): boolean {
  return (
    exceeded !== undefined &&
    (recent.at(-1)?.[0] ?? 0) - exceeded.at < Math.max(1, calmSeconds * 1000)
  );
}

/** With less than ten minutes of samples, the mean is of those that there are. */
function speeds({ buckets, recent }: WindWindow): { mean: number; gust: number } | undefined {
  if (recent.length === 0) return undefined;
  const total = (values: number[]): number => values.reduce((a, b) => a + b, 0);
  return {
    mean: total(buckets.map(([, sum]) => sum)) / total(buckets.map(([, , count]) => count)),
    gust: total(recent.map(([, speed]) => speed)) / recent.length,
  };
}

function excess(window: WindWindow, { meanLimit, gustLimit }: WindLimits): string | false {
  const { mean = 0, gust = 0 } = speeds(window) ?? {};
  if (gust > gustLimit)
    return `the wind gusted to ${gust.toFixed(1)} m/s, over the limit of ${gustLimit}`;
  return (
    mean > meanLimit &&
    `the mean wind reached ${mean.toFixed(1)} m/s, over the limit of ${meanLimit}`
  );
}

/** Undefined while a watch that has just begun waits for its first sample. */
export function windStatus(
  window: WindWindow,
  now: number,
  limits: WindLimits,
): WindStatus | undefined {
  const sampledAt = window.recent.at(-1)?.[0];
  const { mean, gust } = speeds(window) ?? {};
  const figures = {
    mean: mean === undefined ? null : Number(mean.toFixed(2)),
    gust: gust === undefined ? null : Number(gust.toFixed(2)),
    sampledAt: sampledAt === undefined ? null : new Date(sampledAt).toISOString(),
  };
  const { exceeded } = window;
  const high = exceeded !== undefined && exceeded.at === sampledAt;
  const hold = (calm: string): string | null => (exceeded ? `${exceeded.reason}; ${calm}` : null);

  if (now - Math.max(sampledAt ?? 0, window.watchedSince) > limits.staleSeconds * 1000) {
    // Silence is no proof of calm, so a hold outlasts it under either policy.
    const held = isHeld(window, limits);
    const stale = `there has been no wind data for over ${limits.staleSeconds} s`;
    return {
      state: 'STALE',
      hold: held ? hold(stale) : limits.onStale === 'stow' ? stale : null,
      ...figures,
    };
  }
  if (sampledAt === undefined || sampledAt < window.watchedSince) return undefined;
  if (high)
    return {
      state: 'HIGH',
      hold: hold(`it must stay down for ${limits.calmSeconds} s`),
      ...figures,
    };
  const calmAt = (exceeded?.at ?? -Infinity) + limits.calmSeconds * 1000;
  if (sampledAt >= calmAt) return { state: 'CALM', hold: null, ...figures };
  return {
    state: 'CALMING',
    hold: hold(`it must stay down until ${new Date(calmAt).toISOString()}`),
    ...figures,
  };
}

/** The guard reports at least this often while a worker runs it. */
export const WIND_REPORT_MS = 20_000;

/** All that a wind guard knows. It is kept in the guard's memo, where any reader can see it. */
export interface WindReport {
  status: WindStatus;
  window: WindWindow;
  reportedAt: number;
  /** When its hold began. */
  heldSince?: number;
}

export const GUARD_SILENT = 'the wind guard has not reported';

/** What a guard's last report means now. `onStale` is for a silent sensor; a silent guard is never calm. */
export function currentWind(
  report: WindReport | undefined,
  now: number,
  limits: WindLimits,
): WindStatus {
  if (
    report &&
    now - report.reportedAt <= WIND_REPORT_MS + Math.max(limits.staleSeconds, 10) * 1000
  )
    return report.status;
  const problem = GUARD_SILENT;
  const { hold = null, mean = null, gust = null, sampledAt = null } = report?.status ?? {};
  return {
    state: 'STALE',
    hold: hold ?? problem,
    mean,
    gust,
    sampledAt,
    problem,
  };
}

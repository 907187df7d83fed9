/** The controller's part in a long track: one look, and one load. */
import type { TrackOptions } from '../domain/commands/plan.js';
import { ControllerRestarted } from '../domain/errors.js';
import { pointingErrorArcsec } from '../domain/limits.js';
import type { DsModel } from '../domain/models/ds.js';
import { lastPoint, pointAt, type FlatTable } from '../domain/track-points.js';
import {
  isEmpty,
  reachedIndex,
  type Feed,
  type Load,
  type Look,
} from '../domain/tracking/feeding.js';
import { firstAfter, type Path, type Points } from '../domain/tracking/path.js';
import { driving } from './ds-driver.js';
import { dsState, isPointing, isTracking, type DsReading } from './ds-state.js';
import { extendTable, startTrack } from './ds-steps.js';
import type { Procedure } from './procedure.js';

/** A dish that waits this near its first point will be on source when the track begins. */
const WAITING_ARCSEC = 36;

/** Throws if the dish is stowed, locked or in a person's hands. */
function mustBeFree(now: DsReading): void {
  const { guard, obstacle } = driving([]);
  guard?.(now, { step: 0 });
  obstacle?.(now);
}

export function lookAt(now: DsReading, path: Path, points: Points, feed: Feed): Look {
  mustBeFree(now);
  const state = dsState(now);
  const { clock, tracking, table } = state;
  const [, azimuth, elevation] = pointAt(points.slice(0, 1), 0);
  const waiting =
    clock < path.start && pointingErrorArcsec(state, { azimuth, elevation }) < WAITING_ARCSEC;
  const timeAt = (index: number): number => (isEmpty(feed) ? clock : points.timeAt(index));
  return {
    clock,
    tracking,
    table,
    drivesOn: isPointing(now),
    onSource: tracking && (waiting || now.get('onSource')),
    errorArcsec: pointingErrorArcsec(state, {
      azimuth: now.get('desiredAzimuth'),
      elevation: now.get('desiredElevation'),
    }),
    offsets: {
      crossElevation: now.find('offsetCrossElevation') ?? 0,
      elevation: now.find('offsetElevation') ?? 0,
    },
    upcoming: firstAfter(points, path.count, clock),
    reached: timeAt(reachedIndex(feed, table)),
    loadedUntil: timeAt(feed.next - 1),
  };
}

/** `lastTime` is that of the controller's last point once the load has landed. */
export function loading(
  table: FlatTable,
  { endIndex, start }: Load,
  options: TrackOptions,
  lastTime = lastPoint(table)[0],
): Procedure<DsModel> {
  const hasBegun = (now: DsReading): boolean => isTracking(now) || now.get('clock') >= lastTime;
  const starting = startTrack(options).map((step) =>
    step.fenced ? { ...step, holds: hasBegun } : step,
  );
  return {
    steps: [...extendTable(table, endIndex), ...(start ? starting : [])],
    restarted: driving([]).restarted,
    guard: (now) => {
      mustBeFree(now);
      if (!isPointing(now) && now.get('endIndex') === 0)
        throw new ControllerRestarted('the controller restarted');
    },
  };
}

/** The controller's part in a long track: one look, and one load. */
import type { TrackOptions } from '../../domain/command/plan.js';
import { ControllerRestarted, PersonAtDish } from '../../domain/common/errors.js';
import { pointingErrorArcsec, TABLE } from '../../domain/limits.js';
import type { DsModel } from '../../domain/models/ds.js';
import { mayBeEmpty } from '../../domain/track/ring.js';
import { pointAt } from '../../domain/track/points.js';
import { isEmpty, type FedPoints, type Load, type Look } from '../../domain/track/feeding.js';
import { firstAfter, type Path, type Points } from '../../domain/track/path.js';
import { ringPosition } from '../../domain/track/ring-position.js';
import { driving } from './driver.js';
import {
  errorArcsec,
  isOnSource,
  isPointing,
  isTracking,
  offsetsOf,
  positionOf,
  stateIs,
  type DsReading,
} from './state.js';
import { setThreshold, startTrack } from './steps.js';
import { extendTable, pointsShown } from './table.js';
import type { Procedure, Step } from '../procedure/step.js';

/** A dish that waits this near its first point will be on source when the track begins. */
const NEAR_ARCSEC = 36;
/** A ring that is fuller than its indices say refuses an Append, until it has used more points. */
const APPEND_TRIES = 5;
/** Seconds before the start by which a load makes way for a look, so that the start is accounted for. */
const LOOK_BEFORE_START = 3;

/** Throws if the dish is stowed, locked or in a person's hands. */
function mustBeFree(now: DsReading): void {
  const { guard, obstacle } = driving([]);
  guard?.(now, { step: 0 });
  obstacle?.(now);
}

/** An interlock switches the drives off too, but leaves the table, the power and our authority. */
export function hasRestarted(now: DsReading): boolean {
  const endIndex = now.find('endIndex');
  const [lowPower, vacant] = [
    now.find('lowPower') === true,
    now.find('authority') === 'NoAuthority',
  ];
  if (isPointing(now)) return false;
  return endIndex === undefined ? lowPower && vacant : mayBeEmpty(endIndex) && (lowPower || vacant);
}

/** The controller as feeding needs to know it, with its habits taken out. */
export function lookAt(
  now: DsReading,
  path: Path,
  points: Points,
  feed: FedPoints,
  loadAhead = Infinity,
): Look {
  mustBeFree(now);
  const restarted = hasRestarted(now);
  if (!restarted && !isPointing(now))
    throw new PersonAtDish('the drives were switched off from outside dishflow');

  const clock = now.get('clock');
  const offsets = offsetsOf(now);
  const isNear = (index: number): boolean => {
    const [, azimuth, elevation] = pointAt(points.slice(index, index + 1), 0);
    const position = positionOf(now);
    const reach = NEAR_ARCSEC + Math.hypot(offsets.crossElevation, offsets.elevation);
    return !!position && pointingErrorArcsec(position, { azimuth, elevation }) < reach;
  };
  const upcoming = firstAfter(points, path.count, clock);
  const timeAt = (index: number): number =>
    isEmpty(feed) ? clock : points.timeAt(Math.min(index, path.count - 1));
  const { table, short, reached, missing, endsEarly } = ringPosition(feed, {
    currentIndex: now.find('currentIndex'),
    endIndex: now.find('endIndex'),
    upcoming,
    consuming: isTracking(now),
    isAtLastPoint: () => isNear(feed.next - 1),
  });

  // Some controllers show the approach as Slew, and the wait for the first point as Standstill.
  const beforeFirstPoint = upcoming <= feed.first;
  const onItsWay = stateIs('Slew')(now) || (stateIs('Standstill')(now) && beforeFirstPoint);
  const tracking = isTracking(now) || (!isEmpty(feed) && !restarted && (onItsWay || endsEarly));
  // One point more than is needed, for the controller's spline to lean on.
  const horizon = firstAfter(points, path.count, Math.max(clock, path.start) + loadAhead) + 2;
  const hasEnough =
    loadAhead < Infinity && tracking && timeAt(feed.next - 1) - clock > loadAhead / 2;
  return {
    clock,
    tracking,
    table: restarted ? { currentIndex: 0, endIndex: 0 } : table,
    short,
    missing: missing.map(([from, to]) => [timeAt(from), timeAt(to)]),
    drivesOn: !restarted,
    onSource: tracking && (upcoming === 0 ? isNear(0) : isTracking(now) && isOnSource(now)),
    errorArcsec: errorArcsec(now),
    offsets,
    upcoming,
    upcomingAt: points.timeAt(Math.min(upcoming, path.count - 1)),
    wanted: hasEnough ? feed.next : Math.min(path.count, horizon),
    reached: timeAt(reached),
    loadedUntil: timeAt(feed.next - 1),
  };
}

/** A load may end before its last block. Once the procedure is done, `loadedTo` says where. */
export function loading(
  points: Points,
  { from, to, endIndex, start }: Load,
  options: TrackOptions,
): Procedure<DsModel> & { loadedTo(): number } {
  const firstTime = endIndex === 0 ? points.timeAt(from) : 0;
  let loadedTo = to;
  const blocks = extendTable(points.slice(from, to), endIndex).map((step, block): Step<DsModel> => {
    const sent = block * TABLE.block;
    const isWanted = (now: DsReading): Promise<boolean> => {
      // After a block that came up short, the next look must be able to tell which one it was.
      const isExact = (pointsShown(now, endIndex) ?? sent) === sent;
      const untilStart = firstTime - now.get('clock');
      if (!isExact || (untilStart > 0 && untilStart < LOOK_BEFORE_START))
        loadedTo = Math.min(loadedTo, from + sent);
      return Promise.resolve(from + sent < loadedTo);
    };
    return { ...step, tries: APPEND_TRIES, ...(block > 0 && { isWanted }) };
  });
  const begin = {
    ...startTrack({ ...options, firstTime }),
    holds: (now: DsReading) => isTracking(now) || now.get('clock') >= points.timeAt(to - 1),
  };
  return {
    steps: [
      ...blocks.slice(0, 1),
      ...(start ? [setThreshold(options), begin] : []),
      ...blocks.slice(1),
    ],
    restarted: driving([]).restarted,
    guard: (now) => {
      mustBeFree(now);
      if (hasRestarted(now)) throw new ControllerRestarted('the controller restarted');
    },
    loadedTo: () => loadedTo,
  };
}

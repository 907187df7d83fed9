/** Commands that load the controller's track table, and follow it. */
import type { z } from 'zod';
import type { DishSettings, LoadedTable } from '../dish/memory.js';
import { LONGEST_TRAVEL_SECONDS, SPACING_SLACK, TABLE } from '../limits.js';
import { lastPoint, pointAt, pointCount, tableWarnings } from '../track/points.js';
import { freeSlots, indexAfter, mayBeEmpty } from '../track/ring.js';
import { spliced, withLoad } from '../track/splice.js';
import { DEVICES } from '../vocabulary.js';
import * as inputs from './inputs.js';
import { ds, stopAxes, stopOwnMotion, type CommandPlan, type TrackOptions } from './plan.js';
import { unlessReady } from './pointing.js';
import { OUTSIDE_MAINTENANCE, row, type DishView } from './row.js';

type TableInput = z.output<typeof inputs.trackTable>;

export const trackOptions = ({
  interpolation,
  onSourceThreshold,
  onSourcePeriod,
}: DishSettings): TrackOptions => ({
  interpolation,
  onSourceThreshold,
  onSourcePeriod,
});

/** Unknown when the controller's table is not the one that we loaded last. */
const lastLoad = ({ table, ds: structure }: DishView): LoadedTable | undefined =>
  table && table.endIndex === (structure.table ?? table).endIndex ? table : undefined;

/** 0 for an empty table, whatever the controller shows for one. */
function endIndexOf(dish: DishView): number {
  const { endIndex = 0 } = dish.ds.table ?? dish.table ?? {};
  return mayBeEmpty(endIndex) && !lastLoad(dish) && !dish.ds.tracking ? 0 : endIndex;
}

/** By the structure alone, as the dish is in CONFIG while a band change runs beside the load. */
const isTrackWanted = (dish: DishView): boolean =>
  dish.trackWanted && dish.ds.operatingMode === 'POINT';

/** Some controllers do not show Track until the first point. */
const isFollowing = (dish: DishView): boolean =>
  dish.ds.tracking || (isTrackWanted(dish) && (lastLoad(dish)?.lastTime ?? 0) > dish.ds.clock);

export const overlaps = (dish: DishView, table: number[]): boolean =>
  pointAt(table, 0)[0] - (lastLoad(dish)?.lastTime ?? -Infinity) < TABLE.spacing - SPACING_SLACK;

/** What the controller is to be sent. It cannot take points back, so an overlap means a new table. */
function loadFor(
  dish: DishView,
  { mode, table, replace }: TableInput,
): Pick<TableInput, 'mode' | 'table'> {
  const ahead = replace && mode === 'APPEND' && overlaps(dish, table) && dish.load?.pointsAhead;
  return ahead ? spliced(ahead, table) : { mode, table };
}

function refuseTable(dish: DishView, input: TableInput): string | false {
  const { mode, table } = loadFor(dish, input);
  const isAdded = mode === 'APPEND' && dish.ds.table && endIndexOf(dish) > 0;
  const free = isAdded && dish.ds.table ? freeSlots(dish.ds.table) : TABLE.capacity;
  if (pointCount(table) > free) {
    return `${pointCount(table)} points do not fit, as the controller has room for ${free}; send fewer, or use dishflow track`;
  }
  if (mode !== 'APPEND') {
    return (
      dish.ds.tracking &&
      !input.replace &&
      `${mode} would replace the table being tracked; APPEND, run TrackStop first, or give "replace": true`
    );
  }
  const overlap = `the first point must come 50 ms or more after the last one loaded, at TAI ${lastLoad(dish)?.lastTime ?? 0}`;
  const remedy = input.replace
    ? ', as the points before it are no longer known; load a NEW table'
    : '';
  return overlaps(dish, table) && overlap + remedy;
}

/** Loading takes a moment, which should not earn a warning for a table built just far enough ahead. */
const LEAD_ALLOWANCE = 1;

function leadWarnings({ ds: { clock }, lead: needed }: DishView, table: number[]): string[] {
  const lead = pointAt(table, 0)[0] - clock;
  if (lastPoint(table)[0] <= clock) return ["every point is in the past by the controller's clock"];
  if (lead > 366 * 86_400)
    return [
      'the first point is over a year ahead; times must be TAI since the SKA epoch, not Unix',
    ];
  if (lead >= needed - LEAD_ALLOWANCE) return [];
  return [`the first point is ${lead.toFixed(1)} s ahead, and should be ${needed} s or more`];
}

function planTable(dish: DishView, input: TableInput): CommandPlan {
  const { mode, table } = loadFor(dish, input);
  if (mode === 'APPEND' && table.length === 0)
    return { stages: [], remark: 'these points are loaded already' };
  const endIndex = mode === 'APPEND' ? endIndexOf(dish) : 0;
  const load = [ds('TrackLoadTable', { mode, table, endIndex })];
  const goesOn = input.replace && isFollowing(dish);
  // A controller may refuse a new table in mid-track, or jump to it.
  const stop = goesOn && mode !== 'APPEND' ? [stopAxes] : [];
  if (mode === 'RESET')
    return { stages: [stop, load], changes: { table: null, trackWanted: false } };

  const [[firstTime], [lastTime]] = [pointAt(table, 0), lastPoint(table)];
  const kept = input.mode === 'APPEND' && endIndexOf(dish) > 0 ? (lastLoad(dish) ?? {}) : undefined;
  const loaded = {
    endIndex: indexAfter(endIndex, pointCount(table)),
    firstTime,
    lastTime,
    ...(dish.load && withLoad(kept, dish.load.id, input.table, dish.ds.clock)),
  };
  // Decided after the points have landed, when the table can no longer run out: no race.
  const wanted = goesOn || (input.resume && isTrackWanted(dish));
  const resumes = wanted && lastTime > dish.ds.clock;
  const resume = ds('ResumeTrack', { ...trackOptions(dish.settings), firstTime });
  return {
    stages: [stop, load, resumes ? [resume] : []],
    changes: { table: loaded, trackWanted: resumes || (mode === 'APPEND' && dish.trackWanted) },
    notes: [
      ...[...leadWarnings(dish, input.table), ...tableWarnings(table)].map(
        (note) => `Warning: ${note}`,
      ),
      ...stop.map(() => 'The dish stops for a moment, while its table is replaced'),
    ],
    ...((input.resume || goesOn) &&
      !resumes && { remark: 'not resumed, as there is no track to resume' }),
  };
}

export const TABLE_COMMANDS = {
  TrackLoadTable: row({
    can: ['resume'],
    work: 'table load',
    beside: ['mode change', 'band change', 'slew'],
    summary: "Load points into the controller's track table, or empty it",
    input: inputs.trackTable,
    reads: ['DS'],
    allowedIn: OUTSIDE_MAINTENANCE,
    moves: ({ resume, replace }, dish) => resume || (replace && (!dish || isFollowing(dish))),
    refuse: refuseTable,
    plan: planTable,
  }),

  Track: row({
    can: ['drive'],
    work: 'track start',
    summary: 'Follow the loaded table; complete once on source',
    input: inputs.track,
    reads: DEVICES,
    allowedIn: ['OPERATE'],
    moves: true,
    already: (dish) =>
      dish.mode === 'OPERATE' && dish.ds.pointingState === 'TRACK' && 'already tracking',
    refuse: (dish) => {
      if (dish.ds.tracking) return false;
      if (endIndexOf(dish) === 0) return 'the track table is empty; run TrackLoadTable first';
      const expired = (lastLoad(dish)?.lastTime ?? Infinity) <= dish.ds.clock;
      return (
        unlessReady(dish) ||
        (expired && 'the track table has no point in the future; load more first')
      );
    },
    plan: (dish, { until }) => {
      const options = { ...trackOptions(dish.settings), firstTime: dish.table?.firstTime };
      const start =
        until === 'accepted'
          ? ds('ResumeTrack', options)
          : ds('Track', options, ['pointingState', 'TRACK']);
      return {
        stages: [[start]],
        undo: stopOwnMotion,
        travelSeconds: LONGEST_TRAVEL_SECONDS,
        changes: { trackWanted: true },
      };
    },
  }),
};

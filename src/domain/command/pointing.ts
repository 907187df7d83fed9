/** Commands that point the dish. */
import type { z } from 'zod';
import type { DishSettings, LoadedTable } from '../dish/memory.js';
import { LONGEST_TRAVEL_SECONDS, SPACING_SLACK, TABLE, travelSeconds } from '../limits.js';
import { freeSlots, indexAfter, mayBeEmpty } from '../track/ring.js';
import { lastPoint, pointAt, pointCount, tableWarnings } from '../track/points.js';
import { DEVICES } from '../vocabulary.js';
import * as inputs from './inputs.js';
import { ds, stopAxes, stopOwnMotion, type TrackOptions } from './plan.js';
import { OUTSIDE_MAINTENANCE, row, type DishView } from './row.js';

type TableInput = z.output<typeof inputs.trackTable>;

export const trackOptions = ({ interpolation, onSourceThreshold }: DishSettings): TrackOptions => ({
  interpolation,
  onSourceThreshold,
});

export const unlessReady = ({ ds: { pointingState } }: DishView): string | false =>
  pointingState !== 'READY' &&
  `pointingState is ${pointingState}, not READY; wait, or run TrackStop`;

/** Unknown when the controller's table is not the one that we loaded last. */
const lastLoad = ({ table, ds: structure }: DishView): LoadedTable | undefined =>
  table && table.endIndex === (structure.table ?? table).endIndex ? table : undefined;

/** 0 for an empty table, whatever the controller shows for one. */
function endIndexOf(dish: DishView): number {
  const { endIndex = 0 } = dish.ds.table ?? dish.table ?? {};
  return mayBeEmpty(endIndex) && !lastLoad(dish) && !dish.ds.tracking ? 0 : endIndex;
}

function refuseTable(dish: DishView, { mode, table }: TableInput): string | false {
  if (mode !== 'APPEND') {
    return (
      dish.ds.tracking &&
      `${mode} would replace the table being tracked; APPEND, or run TrackStop first`
    );
  }
  const free = dish.ds.table && endIndexOf(dish) > 0 ? freeSlots(dish.ds.table) : TABLE.capacity;
  if (pointCount(table) > free) {
    return `${pointCount(table)} points do not fit, as the controller has room for ${free}; send fewer, or use dishflow track`;
  }
  const last = lastLoad(dish)?.lastTime ?? -Infinity;
  return (
    pointAt(table, 0)[0] - last < TABLE.spacing - SPACING_SLACK &&
    `the first point must come 50 ms or more after the last one loaded, at TAI ${last}`
  );
}

/** Loading takes a moment, which should not earn a warning for a table built 5 s ahead. */
const LEAD_ALLOWANCE = 1;

function leadWarnings({ ds: { clock } }: DishView, table: number[]): string[] {
  const lead = pointAt(table, 0)[0] - clock;
  if (lastPoint(table)[0] <= clock) return ["every point is in the past by the controller's clock"];
  if (lead > 366 * 86_400)
    return [
      'the first point is over a year ahead; times must be TAI since the SKA epoch, not Unix',
    ];
  if (lead >= TABLE.lead - LEAD_ALLOWANCE) return [];
  return [`the first point is ${lead.toFixed(1)} s ahead, and should be ${TABLE.lead} s or more`];
}

export const POINTING_COMMANDS = {
  Slew: row({
    summary: 'Move to an azimuth and elevation',
    input: inputs.position,
    reads: DEVICES,
    allowedIn: ['OPERATE'],
    moves: true,
    refuse: unlessReady,
    plan: (dish, target) => ({
      stages: [[ds('Slew', target, ['pointingState', 'READY'])]],
      undo: stopOwnMotion,
      travelSeconds: travelSeconds(dish.ds, target),
      changes: { trackWanted: false },
    }),
  }),

  TrackLoadTable: row({
    summary: "Load points into the controller's track table, or empty it",
    input: inputs.trackTable,
    reads: ['DS'],
    allowedIn: OUTSIDE_MAINTENANCE,
    moves: ({ resume }) => resume,
    refuse: refuseTable,
    plan: (dish, { mode, table, resume }) => {
      const endIndex = mode === 'APPEND' ? endIndexOf(dish) : 0;
      const load = ds('TrackLoadTable', { mode, table, endIndex });
      if (mode === 'RESET')
        return { stages: [[load]], changes: { table: null, trackWanted: false } };
      const [[firstTime], [lastTime]] = [pointAt(table, 0), lastPoint(table)];
      const loaded = { endIndex: indexAfter(endIndex, pointCount(table)), firstTime, lastTime };
      const resuming = ds('ResumeTrack', { ...trackOptions(dish.settings), firstTime });
      // Decided after the points have landed, when the table can no longer run out: no race.
      const resumes =
        resume && dish.trackWanted && dish.mode === 'OPERATE' && lastTime > dish.ds.clock;
      return {
        stages: [[load], resumes ? [resuming] : []],
        changes: { table: loaded, trackWanted: mode === 'APPEND' && dish.trackWanted },
        notes: [...leadWarnings(dish, table), ...tableWarnings(table)].map(
          (note) => `Warning: ${note}`,
        ),
        ...(resume && !resumes && { remark: 'not resumed, as there is no track to resume' }),
      };
    },
  }),

  Track: row({
    summary: 'Follow the loaded table; complete once on source',
    input: inputs.nothing,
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
    plan: (dish) => {
      const options = { ...trackOptions(dish.settings), firstTime: dish.table?.firstTime };
      return {
        stages: [[ds('Track', options, ['pointingState', 'TRACK'])]],
        undo: stopOwnMotion,
        travelSeconds: LONGEST_TRAVEL_SECONDS,
        changes: { trackWanted: true },
      };
    },
  }),

  TrackStop: row({
    summary: 'Stop tracking or slewing',
    input: inputs.nothing,
    // The axes can be stopped whatever has become of the receivers.
    reads: ['DS'],
    stops: true,
    allowedIn: ['OPERATE', 'CONFIG', 'UNKNOWN'],
    plan: () => ({ stages: [[stopAxes]], changes: { trackWanted: false } }),
  }),

  TrackLoadStaticOff: row({
    summary: 'Offset every track, in arcseconds, until changed',
    input: inputs.staticOffsets,
    reads: ['DS'],
    allowedIn: OUTSIDE_MAINTENANCE,
    plan: (_dish, offsets) => ({ stages: [[ds('TrackLoadStaticOff', offsets)]] }),
  }),

  Scan: row({
    summary: 'Set scanID',
    input: inputs.scan,
    reads: DEVICES,
    allowedIn: ['OPERATE'],
    plan: (_dish, { scanId }) => ({ stages: [], changes: { scanId: String(scanId) } }),
  }),

  EndScan: row({
    summary: 'Clear scanID',
    input: inputs.nothing,
    reads: DEVICES,
    allowedIn: ['OPERATE'],
    plan: () => ({ stages: [], changes: { scanId: null } }),
  }),
};

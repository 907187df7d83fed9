/** Loading the controller's ring. Its end index may be late or short, so an accepted call is believed. */
import type { SubCommandArguments } from '../../domain/command/plan.js';
import { TABLE } from '../../domain/limits.js';
import type { DsModel } from '../../domain/models/ds.js';
import { distance, mayBeEmpty } from '../../domain/track/ring.js';
import { pointAt, pointCount, type FlatTable } from '../../domain/track/points.js';
import type { DsReading } from './state.js';
import { STATUS_LAG_MS, type Action, type Cursor, type Step } from '../procedure/step.js';

type DsStep = Step<DsModel>;
type TableLoad = SubCommandArguments['DS']['TrackLoadTable'];

const INDEX_PATIENCE_MS = STATUS_LAG_MS + 1000;
/** An index that was behind before the load may catch up by this much during it. */
const CATCHING_UP = TABLE.block / 10;

function loadBlock(
  mode: 'New' | 'Append' | 'Reset',
  table: FlatTable,
  first: number,
  count: number,
): Action<DsModel> {
  // The controller takes arrays of exactly one block, padded with zeros.
  const column = (field: 0 | 1 | 2): number[] =>
    Array.from({ length: TABLE.block }, (_, index) =>
      index < count ? pointAt(table, first + index)[field] : 0,
    );
  return {
    call: 'TrackLoadTable',
    args: {
      LoadMode: mode,
      SequenceLength: count,
      TaiOffset: column(0),
      Azimuth: column(1),
      Elevation: column(2),
    },
  };
}

const resetTable: DsStep = {
  send: () => loadBlock('Reset', [], 0, 0),
  holds: (now) => now.find('endIndex') === 0,
  awaits: (now) => mayBeEmpty(now.find('endIndex') ?? 0),
  patienceMs: INDEX_PATIENCE_MS,
};

/** How many points the controller shows past `endIndex`, where 0 is a new table. */
export function pointsShown(now: DsReading, endIndex: number): number | undefined {
  const shown = now.find('endIndex');
  return shown === undefined || endIndex === 0 ? shown : distance(endIndex, shown);
}

/** Adds points to a table whose end index reads `endIndex`, or makes a new one if that is 0. */
export function extendTable(table: FlatTable, endIndex: number): DsStep[] {
  const total = pointCount(table);
  return Array.from({ length: Math.ceil(total / TABLE.block) }, (_, block) => {
    const first = block * TABLE.block;
    const count = Math.min(TABLE.block, total - first);
    const isNew = endIndex === 0 && block === 0;
    const shown = (now: DsReading): number | undefined => pointsShown(now, endIndex);
    const isOurs = (points: number): boolean => points <= total + CATCHING_UP;

    const objection = (now: DsReading, { repeated }: Cursor): string | false => {
      const points = shown(now);
      if (points !== undefined && (!isOurs(points) || (block > 0 && points <= 1)))
        return `the controller's table ends at index ${now.get('endIndex')}, so it was changed or lost; load a NEW one`;
      // After blocks that came up short, a small one could be hidden in the difference.
      const isAmbiguous = points === undefined || (count < TABLE.block && points !== first);
      return (
        Boolean(repeated && isAmbiguous) &&
        'a reply was lost, and the end index does not show whether its points landed; load a NEW table'
      );
    };
    return {
      send: () => loadBlock(isNew ? 'New' : 'Append', table, first, count),
      landed: (now) => {
        const points = shown(now) ?? 0;
        return isOurs(points) && points > (isNew ? 1 : first);
      },
      refuse: isNew ? undefined : objection,
      awaits: (now) => (shown(now) ?? first + count) === first + count,
      patienceMs: INDEX_PATIENCE_MS,
      fenced: true,
    };
  });
}

export function loadTable({ mode, table, endIndex }: TableLoad): DsStep[] {
  if (mode === 'RESET') return [resetTable];
  if (mode === 'APPEND') return extendTable(table, endIndex);
  // An old table would pass for this one, so New is sent again on a retry.
  return extendTable(table, 0).map((step, block) =>
    block === 0 ? { ...step, landed: undefined } : step,
  );
}

export function shortfallWarning({ table, endIndex }: TableLoad, now: DsReading): string | false {
  const missing = pointCount(table) - (pointsShown(now, endIndex) ?? Infinity);
  return (
    missing > 0 &&
    `the controller accepted ${pointCount(table)} points, and its end index is ${missing} short, so it may have dropped that many`
  );
}

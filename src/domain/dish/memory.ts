/** What the devices cannot tell us about a dish. Its arbiter keeps this. */
import type { Interpolation, PointingCoefficient } from '../models/ds.js';
import type { Band } from '../vocabulary.js';

export interface DishSettings {
  ignoreSpf: boolean;
  ignoreSpfrx: boolean;
  ignoreB5dc?: boolean;
  powerLimitKw: number;
  interpolation: Interpolation;
  /** Arcseconds; null leaves the controller's own. */
  onSourceThreshold: number | null;
  /** Seconds for which it must be within that. It is sent with the threshold. */
  onSourcePeriod?: number;
  /** Seconds that a command may take, not counting travel. */
  timeLimit: number;
}

export type PointingModel = Record<PointingCoefficient, number>;

/** The controller reports indices but no times, so the last load is remembered. */
export interface LoadedTable {
  endIndex: number;
  firstTime?: number;
  lastTime: number;
  /** The latest commands whose points are in the table, and the times of those points. */
  loads?: { id: string; from: number; until: number }[];
  /** `loads` has every point from this time on. */
  knownFrom?: number;
}

export interface DishMemory {
  settings: DishSettings;
  pointingModels: Partial<Record<Band, PointingModel>>;
  maintenance: boolean;
  scanId: string | null;
  table: LoadedTable | null;
  /** Track was commanded, and nothing has stopped it since. The table may have run out. */
  trackWanted: boolean;
}

export type MemoryChanges = Partial<Omit<DishMemory, 'settings' | 'pointingModels'>> & {
  /** Null removes a band's. */
  pointingModels?: Partial<Record<Band, PointingModel | null>>;
  settings?: Partial<DishSettings>;
};

export const FRESH_MEMORY: DishMemory = {
  settings: {
    ignoreSpf: false,
    ignoreSpfrx: false,
    powerLimitKw: 10,
    interpolation: 'Spline',
    onSourceThreshold: null,
    timeLimit: 120,
  },
  pointingModels: {},
  maintenance: false,
  scanId: null,
  table: null,
  trackWanted: false,
};

export function amended(memory: DishMemory, changes: MemoryChanges): DishMemory {
  return {
    ...memory,
    ...changes,
    settings: { ...memory.settings, ...changes.settings },
    pointingModels: Object.fromEntries(
      Object.entries({ ...memory.pointingModels, ...changes.pointingModels }).filter(
        ([, model]) => model,
      ),
    ),
  };
}

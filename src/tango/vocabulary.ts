/** The observatory's Tango names, and the order of its labels. */
import { BANDS } from '../domain/vocabulary.js';
import type { AttributeShape } from './device-server.js';

/** Dish.LMC 3; 10, but for what the pointing notebook needs of 3; and 10. */
export type Release = 'old' | 'new' | '10';

const DEVICE_FAMILIES = {
  dish: 'dish-manager',
  ds: 'ds-manager',
  spf: 'simulator-spfc',
  spfrx: 'simulator-spfrx',
  b5dc: 'b5dc-manager',
};

export const deviceName = (kind: keyof typeof DEVICE_FAMILIES, dish: string): string =>
  `mid-dish/${DEVICE_FAMILIES[kind]}/${dish}`;

export const LABELS = {
  DishMode: [
    'STARTUP',
    'SHUTDOWN',
    'STANDBY_LP',
    'STANDBY_FP',
    'MAINTENANCE',
    'STOW',
    'CONFIG',
    'OPERATE',
    'UNKNOWN',
  ],
  PointingState: ['READY', 'SLEW', 'TRACK', 'SCAN', 'UNKNOWN'],
  PowerState: ['UPS', 'LOW', 'FULL'],
  HealthState: ['OK', 'DEGRADED', 'FAILED', 'UNKNOWN'],
  Capability: [
    'UNAVAILABLE',
    'STANDBY',
    'CONFIGURING',
    'OPERATE_DEGRADED',
    'OPERATE_FULL',
    'UNKNOWN',
  ],
  LoadMode: ['NEW', 'APPEND', 'RESET'],
  Interpolation: ['NEWTON', 'SPLINE'],
  Connection: ['DISABLED', 'NOT_ESTABLISHED', 'ESTABLISHED'],
  Authority: ['NO_AUTHORITY', 'LMC', 'HHP', 'EGUI'],
  Control: ['LOCKED', 'MANUAL_CONTROL', 'ENGINEERING_CONTROL', 'REMOTE_CONTROL', 'NO_AUTHORITY'],
  TaskStatus: [
    'STAGING',
    'QUEUED',
    'IN_PROGRESS',
    'ABORTED',
    'NOT_FOUND',
    'COMPLETED',
    'REJECTED',
    'FAILED',
  ],
  AdminMode: ['ONLINE', 'OFFLINE', 'ENGINEERING', 'NOT_FITTED', 'RESERVED'],
  SpfHealth: ['UNKNOWN', 'NORMAL', 'DEGRADED', 'FAILED'],
  SpfFocus: ['UNKNOWN', ...BANDS],
} as const;

export const bandLabels = (release: Release): string[] => [
  'NONE',
  ...BANDS,
  ...(release === 'old' ? [] : ['B6']),
  'UNKNOWN',
];

export const enumeration = (labels: readonly string[]): AttributeShape => ({
  type: 'DevEnum',
  labels,
});

const SHAPES: Partial<Record<string, AttributeShape>> = {
  Boolean: { type: 'DevBoolean' },
  Double: { type: 'DevDouble' },
  UInt16: { type: 'DevLong64' },
  'UInt32[]': { type: 'DevULong', size: 3 },
};

/** A variable of one of our models, as a Tango attribute. */
export const shapeOf = (type: string, enums: Partial<Record<string, object>>): AttributeShape =>
  SHAPES[type] ?? enumeration(Object.keys(enums[type] ?? {}));

/** The Tango attribute behind a receiver's variable has the last name in its path. */
export const attributeOf = ({ path }: { path: string }): string =>
  path.slice(path.lastIndexOf('.') + 1);

/** Variables that the gateway makes, as no device has them. */
export const MADE_BY_GATEWAY = ['configurationId', 'lastRefusal'];

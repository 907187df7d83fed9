/** The DS manager's attributes: some from the dish's status, and the rest from its controller's variables. */
import type { DishStatus } from '../../domain/dish/status.js';
import { BANDS } from '../../domain/vocabulary.js';
import type { ControllerVariable } from '../../monitor/index.js';
import type { AttributeShape } from '../device-server.js';
import { enumeration, LABELS, type Release } from '../vocabulary.js';
import { attributesFor, type Attribute } from './attributes.js';

const AS_IN_DISH_MANAGER =
  /^(pointingState|achieved(Pointing|TargetLock)|desiredPointing..|configureTargetLock|trackInterpolationMode|trackTable\w+Index|actStaticOffset\w+|band\w+PointingModelParams|dsc(CmdAuth|CtrlState|PowerLimitKw)|adminMode|lastCommandInvoked|versionId|buildState)$/;

/** Of each, the labels; then our names for which they have another. */
type Labelling = [labels: string[], others: Partial<Record<string, string>>];

const OLD_MODES: Labelling = [
  ['UNKNOWN', 'STARTUP', 'STANDBY_LP', 'STANDBY_FP', 'MAINTENANCE', 'STOW', 'ESTOP', 'POINT'],
  {},
];
const MODES: Labelling = [
  ['UNKNOWN', 'STARTUP', 'STANDBY', 'STOW', 'LOCKED', 'POINT'],
  { STANDBY_LP: 'STANDBY', STANDBY_FP: 'STANDBY', ESTOP: 'LOCKED' },
];
const OLD_POSITIONS: Labelling = [
  ['UNKNOWN', 'B1', 'B2', 'B3', 'B4', 'B5', 'MOVING', 'ERROR'],
  { B5a: 'B5', B5b: 'B5' },
];
const POSITIONS: Labelling = [['OPTICAL', ...BANDS, 'B6', 'MOVING', 'UNKNOWN', 'ERROR'], {}];
const POWER: Labelling = [
  ['OFF', 'UPS', 'FULL_POWER', 'LOW_POWER', 'UNKNOWN'],
  { FULL: 'FULL_POWER', LOW: 'LOW_POWER' },
];

const labelled = (
  [labels, others]: Labelling,
  ours: (status: DishStatus) => string | null,
): Attribute => ({
  ...enumeration(labels),
  read({ status }) {
    const name = (status.devices.DS.connection === 'CONNECTED' && ours(status)) || 'UNKNOWN';
    return others[name] ?? (labels.includes(name) ? name : 'UNKNOWN');
  },
});

export function dsAttributesFor(release: Release): Record<string, Attribute> {
  const all = attributesFor(release);
  const attributes: Record<string, Attribute> = {
    ...Object.fromEntries(Object.entries(all).filter(([name]) => AS_IN_DISH_MANAGER.test(name))),
    ...(all.dsConnectionState && { connectionState: all.dsConnectionState }),
    healthState: { ...enumeration(LABELS.HealthState), read: (news) => news.structureHealth },
    // The pointing notebook compares this with release 3's numbers.
    operatingMode: labelled(
      release === '10' ? MODES : OLD_MODES,
      ({ devices }) => devices.DS.operatingMode,
    ),
    indexerPosition: labelled(
      release === 'old' ? OLD_POSITIONS : POSITIONS,
      (status) => status.indexerPosition,
    ),
    powerState: labelled(POWER, (status) => status.powerState),
  };
  for (const [name, attribute] of Object.entries(attributes))
    attributes[name] = { ...attribute, writable: false, kept: 'by dishflow' };
  return attributes;
}

/** What the observatory leaves off the front of some names. */
const LEFT_OFF =
  /^(Management_ErrorStatus_|Pointing_(?=TiltmeterParameters_)|Pointing_Status_(?=CurrentPointing$)|Management_Status_(?=DscState$))/;

/** Its browse path, and for some a shorter name too. */
export function namesOf({ path }: ControllerVariable): string[] {
  const name = path.join('_').replaceAll(']', '').replace(/\W/g, '_');
  return [...new Set([name, name.replace(LEFT_OFF, '')])];
}

const TYPES = {
  boolean: 'DevBoolean',
  integer: 'DevLong64',
  real: 'DevDouble',
  text: 'DevString',
} as const;
const MOST_ITEMS = 10_000;

export function variableShape({ kind, isArray, members }: ControllerVariable): AttributeShape {
  const labels = [...members].sort((a, b) => a[1] - b[1]);
  // Tango numbers an enumeration from 0, with no gap.
  const fits = !isArray && labels.length > 0 && labels.every(([, value], index) => value === index);
  return {
    ...(fits ? enumeration(labels.map(([label]) => label)) : { type: TYPES[kind] }),
    ...(isArray && { size: MOST_ITEMS }),
    kept: 'by dishflow',
  };
}

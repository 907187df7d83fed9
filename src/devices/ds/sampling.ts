/** The few values that the pointing record needs, read many times a second. */
import { personInCharge } from '../../domain/dish/state.js';
import type { DsModel } from '../../domain/models/ds.js';
import type { Sample } from '../../domain/pointing/record.js';
import type { SampleKind } from '../../domain/pointing/sample-runs.js';
import type { Device } from '../../opcua/device.js';
import { ClockReading } from './clock.js';
import {
  isLocked,
  isOnSource,
  isPointing,
  isStowed,
  isTracking,
  offsetsOf,
  stateIs,
  type DsReading,
} from './state.js';
import { hasRestarted } from './track-feed.js';

const VARIABLES = [
  'clock',
  'azimuth',
  'elevation',
  'desiredAzimuth',
  'desiredElevation',
  'state',
  'onSource',
  'onSourceThreshold',
  'offsetCrossElevation',
  'offsetElevation',
  'authority',
  'lowPower',
  'currentIndex',
  'endIndex',
] as const;

export interface SampleReading {
  sample: Sample;
  kind: SampleKind;
  /** Who holds authority, and where the table ends. Another client that steps in changes this. */
  control: string;
}

function kindOf(now: DsReading): SampleKind {
  if (isTracking(now)) return isOnSource(now) ? 'on' : 'off';
  if (isLocked(now)) return 'locked';
  if (personInCharge(now.find('authority'))) return 'person';
  if (isStowed(now)) return 'stowed';
  if (!isPointing(now)) return hasRestarted(now) ? 'restarted' : 'drives-off';
  if (stateIs('Slew', 'Jog')(now)) return 'slewing';
  const [current, end] = [now.find('currentIndex'), now.find('endIndex') ?? 0];
  return end > 1 && current === end ? 'table-end' : 'stopped';
}

/** Throws unless the controller gives its clock, its position and its state. */
export async function readSample(
  DS: Device<DsModel>,
  clockOffset?: number,
): Promise<SampleReading> {
  const now = await DS.read(VARIABLES);
  now.get('state');
  const hasStepped = new ClockReading(now).stepFrom(clockOffset);
  const kind = hasStepped ? 'clock' : kindOf(now);
  const sample = {
    tai: now.get('clock'),
    azimuth: now.get('azimuth'),
    elevation: now.get('elevation'),
    desiredAzimuth: now.find('desiredAzimuth') ?? NaN,
    desiredElevation: now.find('desiredElevation') ?? NaN,
    onSource: kind === 'on',
    staticOffsets: offsetsOf(now),
  };
  return { sample, kind, control: [now.find('authority'), now.find('endIndex')].join() };
}

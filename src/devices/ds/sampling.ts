/** The few values that the pointing record needs, read many times a second. */
import { personInCharge } from '../../domain/dish/state.js';
import type { DsModel } from '../../domain/models/ds.js';
import type { Sample } from '../../domain/pointing/record.js';
import type { Sight } from '../../domain/pointing/sights.js';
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

export interface Glimpse {
  sample: Sample;
  sight: Sight;
  /** Who holds authority, and where the table ends. Another client that steps in changes this. */
  custody: string;
}

function sightOf(now: DsReading): Sight {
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
export async function glimpse(DS: Device<DsModel>, clockOffset?: number): Promise<Glimpse> {
  const askedAt = Date.now();
  const now = await DS.read(VARIABLES);
  now.get('state');
  const hasStepped = new ClockReading(now.get('clock'), askedAt).stepFrom(clockOffset);
  const sight = hasStepped ? 'clock' : sightOf(now);
  const sample = {
    tai: now.get('clock'),
    azimuth: now.get('azimuth'),
    elevation: now.get('elevation'),
    desiredAzimuth: now.find('desiredAzimuth') ?? NaN,
    desiredElevation: now.find('desiredElevation') ?? NaN,
    onSource: sight === 'on',
    staticOffsets: offsetsOf(now),
  };
  return { sample, sight, custody: [now.find('authority'), now.find('endIndex')].join() };
}

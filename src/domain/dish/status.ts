import type { HoldKind } from './holds.js';
import type { DishSettings } from './memory.js';
import type { Authority } from '../models/ds.js';
import type { ReceiverReadings } from '../models/receivers.js';
import type { RingIndices } from '../track/ring.js';
import type {
  Band,
  Capability,
  ConfiguredBand,
  MainDevice,
  DishMode,
  HealthState,
  IndexerPosition,
  Pointing,
  PointingState,
  PowerState,
} from '../vocabulary.js';
import type { WindStatus } from '../guards/wind.js';

export interface DeviceStatus {
  /** INCOMPATIBLE: it answers, but refuses us or lacks something that the driver needs. */
  connection: 'CONNECTED' | 'UNREACHABLE' | 'INCOMPATIBLE' | 'IGNORED';
  operatingMode: string | null;
}

export interface HoldStatus {
  kind: HoldKind;
  /** Null for the wind, and where it is not known. */
  since: string | null;
  reason: string;
  /** What ends it. */
  ends: string;
}

export type AlarmKind = 'stow' | 'stop' | 'wind';

export interface DishStatus {
  dish: string;
  dishMode: DishMode;
  pointingState: PointingState;
  configuredBand: ConfiguredBand;
  powerState: PowerState;
  healthState: HealthState;
  healthReasons: string[];
  achievedPointing: Pointing | null;
  desiredPointing: Pointing | null;
  capabilities: Record<Band, Capability>;
  devices: Record<MainDevice, DeviceStatus> & { B5DC?: DeviceStatus };
  authority: Authority | null;
  indexerPosition: IndexerPosition;
  trackTable: RingIndices | null;
  staticOffsets: { crossElevation: number; elevation: number } | null;
  kValue: number | null;
  receivers: ReceiverReadings;
  scanID: string | null;
  settings: DishSettings;
  /** The bands that have a stored pointing model. */
  pointingModels: Band[];
  /** The workflow that has reserved the dish. */
  reservedBy: string | null;
  /** Null once the dish has been seen at rest. `owner` is the id of the work that answers for it, if any does. */
  motion: { owner: string | null; since: string | null } | null;
  /** Null unless the maintenance hold stands. */
  safeToApproach: boolean | null;
  holds: HoldStatus[];
  alarms: string[];
  /** In the same order. */
  alarmKinds: AlarmKind[];
  /** Null where the site has no wind sensor. */
  wind: WindStatus | null;
}

/** Reads a dish's status. A device that fails is reported as such, and never fails the read. */
import { holdStatus } from '../domain/dish/hold-status.js';
import { withHold, type Standing } from '../domain/dish/holds.js';
import { FRESH_MEMORY, type DishMemory } from '../domain/dish/memory.js';
import type { Motion } from '../domain/dish/motion.js';
import type { Alarms } from '../domain/dish/ticket.js';
import {
  capability,
  configuredBand,
  dishMode,
  healthState,
  personAt,
  powerState,
  type Parts,
} from '../domain/dish/state.js';
import type { DeviceStatus, DishStatus } from '../domain/dish/status.js';
import { DeviceUnreachable, InterfaceMissing, messageOf } from '../domain/common/errors.js';
import { DS_MODEL } from '../domain/models/ds.js';
import { someOf } from '../domain/common/text.js';
import {
  BANDS,
  ALL_DEVICES,
  type AzEl,
  type HealthState,
  type Pointing,
} from '../domain/vocabulary.js';
import type { WindStatus } from '../domain/guards/wind.js';
import { inUse, type DishDevices } from './dish-devices.js';
import { desiredOf, dsState, isLocked, positionOf, type DsReading } from './ds/state.js';
import { within } from '../opcua/deadline.js';
import type { Flag } from '../opcua/device.js';
import type { Reading } from '../opcua/reading.js';
import type { B5dcModel } from '../domain/models/receivers.js';
import { readingsOf, spfrxState, spfState } from './receiver-drivers.js';

/** What the devices do not know. */
export interface StatusContext {
  memory: DishMemory;
  reservedBy: string | null;
  holds: Standing['holds'];
  alarms: Alarms;
  motion: Motion | null;
  wind: WindStatus | null;
  /** Records a local hold, where there is a Temporal to record it in. */
  sawPerson?: (person: string) => Promise<void>;
}

export const NO_CONTEXT: StatusContext = {
  memory: FRESH_MEMORY,
  reservedBy: null,
  holds: {},
  alarms: {},
  motion: null,
  wind: null,
};

interface Health {
  health: HealthState;
  reasons: string[];
}

interface Report<State> extends Health {
  connection: DeviceStatus['connection'];
  state: State | null;
}

const STATUS_PATIENCE_MS = Number(process.env.DISHFLOW_STATUS_PATIENCE) * 1000 || 1500;

/** The reads of many dishes share one process. */
export const patienceFor = (dishes: number): number => STATUS_PATIENCE_MS + 25 * dishes;

/** Raised in normal work: torque is off in standby, and the horn sounds at every TakeAuth. */
const ROUTINE_FLAG = /^(STO_.*|InterlockClearable|waHornOn|waSafe2ApproachLight)$/;

export const readDishStatus = async (...asked: Parameters<typeof readDish>): Promise<DishStatus> =>
  (await readDish(...asked)).status;

export async function readDish(
  dish: string,
  all: DishDevices,
  { memory, reservedBy, holds, alarms, motion, wind, sawPerson }: StatusContext,
  patienceMs = STATUS_PATIENCE_MS,
): Promise<{ status: DishStatus; structureHealth: HealthState }> {
  const { DS, SPF, SPFRx, B5DC } = inUse(all, memory.settings);
  const [ds, spf, spfrx, b5dc] = await Promise.all([
    report(patienceMs, async () => {
      const [now, flags] = await Promise.all([DS.read(), DS.flags()]);
      return { state: Object.assign(dsState(now), { now }), ...structureHealth(now, flags) };
    }),
    SPF && report(patienceMs, async () => receiverReport(await SPF.read(), spfState)),
    SPFRx && report(patienceMs, async () => receiverReport(await SPFRx.read(), spfrxState)),
    B5DC && report(patienceMs, async () => downConverterReport(await B5DC.read())),
  ]);

  // Without its down-converter, a dish has lost only one band.
  const converter = b5dc?.health === 'FAILED' ? { ...b5dc, health: 'DEGRADED' as const } : b5dc;
  const reports = { DS: ds, SPF: spf, SPFRx: spfrx, B5DC: converter };
  const parts: Parts = { ds: ds.state, spf: spf?.state, spfrx: spfrx?.state };
  const mode = dishMode(parts, memory.maintenance);
  const person = ds.state && personAt(ds.state);
  const kept = { holds, outOfStowAt: 0 };
  const seen = person ? withHold(kept, 'local', { since: Date.now(), reason: person }) : kept;
  if (person && seen !== kept) await sawPerson?.(person);
  const { pointingState, indexerPosition, stowing, unstowing } = ds.state ?? {};
  const isMoving =
    !!ds.state &&
    (pointingState !== 'READY' || indexerPosition === 'MOVING' || stowing || unstowing);
  const deviceStatus = (part?: Report<{ operatingMode: string | null }>): DeviceStatus => ({
    connection: part?.connection ?? 'IGNORED',
    operatingMode: part?.state?.operatingMode ?? null,
  });
  const status: DishStatus = {
    dish,
    dishMode: mode,
    pointingState: ds.state?.pointingState ?? 'UNKNOWN',
    configuredBand: configuredBand(parts),
    powerState: powerState(parts),
    healthState: healthState(ALL_DEVICES.flatMap((device) => reports[device]?.health ?? [])),
    healthReasons: ALL_DEVICES.flatMap(
      (device) => reports[device]?.reasons.map((reason) => `${device}: ${reason}`) ?? [],
    ),
    ...pointingOf(ds.state?.now),
    capabilities: Object.fromEntries(
      BANDS.map((band) => [band, capability(band, parts, mode)]),
    ) as DishStatus['capabilities'],
    devices: {
      DS: deviceStatus(ds),
      SPF: deviceStatus(spf),
      SPFRx: deviceStatus(spfrx),
      ...(all.B5DC && { B5DC: deviceStatus(b5dc) }),
    },
    authority: ds.state?.authority ?? null,
    indexerPosition: ds.state?.indexerPosition ?? 'UNKNOWN',
    trackTable: ds.state?.table ?? null,
    kValue: spfrx?.state?.kValue ?? null,
    receivers: { ...spf?.state?.readings, ...spfrx?.state?.readings, ...b5dc?.state?.readings },
    scanID: memory.scanId,
    settings: memory.settings,
    pointingModels: BANDS.filter((band) => band in memory.pointingModels),
    reservedBy,
    ...holdStatus({ holds: seen.holds, alarms, motion }, wind?.hold, isMoving),
    wind,
  };
  return { status, structureHealth: ds.health };
}

async function report<State>(
  patienceMs: number,
  read: () => Promise<Health & { state: State }>,
): Promise<Report<State>> {
  try {
    // The first failure may only show that an idle connection has died.
    const reading = read().catch(read);
    const late = (): Error =>
      new DeviceUnreachable(`no reply in ${(patienceMs / 1000).toFixed(1)} s`);
    return { connection: 'CONNECTED', ...(await within(patienceMs, reading, late)) };
  } catch (error) {
    const unreachable = error instanceof DeviceUnreachable && !(error instanceof InterfaceMissing);
    return {
      connection: unreachable ? 'UNREACHABLE' : 'INCOMPATIBLE',
      state: null,
      health: 'FAILED',
      reasons: [`${unreachable ? 'unreachable, ' : ''}${messageOf(error)}`],
    };
  }
}

interface Finding {
  reason: string;
  health: HealthState;
}

const degraded = (reason: string): Finding => ({ reason, health: 'DEGRADED' });

const summed = (findings: Finding[]): Health => ({
  health: healthState(findings.map(({ health }) => health)),
  reasons: findings.map(({ reason }) => reason),
});

function structureHealth(now: DsReading, flags: Flag[]): Health {
  const severities: Partial<Record<string, HealthState>> = DS_MODEL.flagFolders;
  const findings = flags
    .filter(({ name, raised }) => raised && !ROUTINE_FLAG.test(name))
    .map(({ folder, name }): Finding => {
      const health = name === 'AutoStowActive' ? 'DEGRADED' : (severities[folder] ?? 'UNKNOWN');
      return { reason: name, health };
    });
  if (isLocked(now)) findings.push({ reason: 'locked by an interlock', health: 'FAILED' });
  const unknown = flags.filter(({ raised }) => raised === undefined).map(({ name }) => name);
  if (unknown.length > 0) findings.push(degraded(`no value for ${someOf(unknown)}`));
  return summed([...findings, ...now.unknowns.map(degraded)]);
}

function receiverReport<
  Now extends { find(name: 'healthState'): HealthState | undefined; unknowns: string[] },
  State extends { operatingMode: string },
>(now: Now, stateOf: (now: Now) => State): Health & { state: State } {
  const state = stateOf(now);
  const health = now.find('healthState') ?? 'OK';
  const findings: Finding[] = [];
  if (state.operatingMode === 'ERROR')
    findings.push({ reason: 'operatingMode is ERROR', health: 'FAILED' });
  else if (health !== 'OK') findings.push({ reason: `reports healthState ${health}`, health });
  return { state, ...summed([...findings, ...now.unknowns.map(degraded)]) };
}

function downConverterReport(now: Reading<B5dcModel>) {
  const lock = now.find('rfcmPllLock');
  const reasons = lock?.startsWith('NOT_LOCKED') ? [`its oscillator is ${lock}`] : [];
  return {
    state: { operatingMode: null, readings: readingsOf('b5dc', now) },
    ...summed([...reasons, ...now.unknowns].map(degraded)),
  };
}

export function pointingOf(
  now?: DsReading,
): Pick<DishStatus, 'achievedPointing' | 'desiredPointing' | 'staticOffsets'> {
  if (!now) return { achievedPointing: null, desiredPointing: null, staticOffsets: null };
  const clock = now.find('clock');
  const timed = (place?: AzEl): Pointing | null =>
    clock === undefined || !place ? null : [clock, place.azimuth, place.elevation];
  const [across, up] = [now.find('offsetCrossElevation'), now.find('offsetElevation')];
  return {
    achievedPointing: timed(positionOf(now)),
    desiredPointing: timed(desiredOf(now)),
    staticOffsets:
      across === undefined || up === undefined ? null : { crossElevation: across, elevation: up },
  };
}

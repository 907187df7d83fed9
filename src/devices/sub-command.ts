/** Runs one slice of a sub-command on its device. */
import type { SubCommand } from '../domain/command/plan.js';
import { personInCharge } from '../domain/dish/state.js';
import { DeviceRefusal } from '../domain/common/errors.js';
import { naming, type DishDevices } from './dish-devices.js';
import { DsAuthority, type Session, type SessionStore } from './ds/authority.js';
import { DS_PROCEDURES, rankOf } from './ds/driver.js';
import { isStowed, operatingMode } from './ds/state.js';
import { advance, type Advance, type Slice } from './procedure/runner.js';
import { SPF_PROCEDURES, SPFRX_PROCEDURES } from './receiver-drivers.js';
import { isOnItsWayToStow } from './ds/silent-stow.js';
import type { Cursor } from './procedure/step.js';

/** What a command knows of the structure, carried from each step to the next. */
export interface StructureKnowledge extends Session {
  stowed: boolean;
}

export interface SubCommandJob {
  id: string;
  subCommand: SubCommand;
  cursor: Cursor;
  structure: StructureKnowledge;
}

export interface SliceResult extends Pick<Advance<never>, 'state' | 'cursor'> {
  structure?: StructureKnowledge;
  warning?: string;
}

/** What a sub-command may ask of whoever runs it. */
export interface Runner {
  slice: Slice;
  sessions: SessionStore;
  /** Whether a dish that reads as stowed, with nobody in charge, is sure to stay so. */
  staysStowed?: () => Promise<boolean>;
}

export function runSlice(
  devices: DishDevices,
  job: SubCommandJob,
  runner: Runner,
): Promise<SliceResult> {
  return naming(job.subCommand.device, dispatch(devices, job, runner));
}

/**
 * Takes a new SessionID, so that no call still on its way to the controller can take effect. The
 * axes are told to stop first, as they would otherwise run on through the horn.
 */
export async function fence({ DS }: DishDevices, sessions: SessionStore): Promise<number | null> {
  const authority = new DsAuthority(DS, sessions, await sessions.load(), 'stop');
  const now = await naming('DS', DS.readWhatItGives());
  if (authority.session.sessionId === null || personInCharge(now.find('authority'))) return null;
  if (!isStowed(now) && !(await isOnItsWayToStow(DS, now))) {
    const answer = await DS.call('Stop', { Axis: 'AzEl', ...authority.credentials });
    // If this call of ours is refused, so are the others.
    if (answer?.response === 'NoCmdAuth' && !authority.hornMayBeSounding) return null;
  }
  await authority.take(now);
  return authority.session.sessionId;
}

async function dispatch(
  { DS, SPF, SPFRx }: DishDevices,
  { id, subCommand, cursor: from, structure }: SubCommandJob,
  { slice, sessions, staysStowed }: Runner,
): Promise<SliceResult> {
  // The plan was checked against these tables when it was made, and has been JSON since.
  const args = subCommand.args as never;
  const entryOf = <Table extends object>(table: Table): Table[keyof Table] =>
    table[subCommand.command as keyof Table];

  if (subCommand.device === 'DS') {
    const authority = new DsAuthority(DS, sessions, structure, rankOf(subCommand));
    const procedure = entryOf(DS_PROCEDURES)(args, {
      stowExpected: structure.stowed,
      staysStowed: async () => authority.session.sessionId === null && !!(await staysStowed?.()),
    });
    const { state, cursor, last } = await advance(DS, procedure, from, slice, authority);
    const isDone = state === 'done';
    const stowed = isDone ? operatingMode(last) === 'STOW' : structure.stowed;
    const warning = (isDone && procedure.warning?.(last)) || undefined;
    return { state, cursor, warning, structure: { ...authority.session, stowed } };
  }
  const advanced =
    subCommand.device === 'SPF'
      ? SPF && (await advance(SPF, entryOf(SPF_PROCEDURES)(args), from, slice))
      : SPFRx && (await advance(SPFRx, entryOf(SPFRX_PROCEDURES)(args, id), from, slice));
  if (!advanced)
    throw new DeviceRefusal(`this worker's site file has no ${subCommand.device} for the dish`);
  return { state: advanced.state, cursor: advanced.cursor };
}

/** Runs one slice of a sub-command on its device. */
import type { SubCommand } from '../domain/commands/plan.js';
import { DeviceRefusal } from '../domain/errors.js';
import { naming, type DishDevices } from './dish-devices.js';
import { DsAuthority, type SessionStore } from './ds-authority.js';
import { DS_PROCEDURES } from './ds-driver.js';
import { isStowed } from './ds-state.js';
import { advance, type Cursor, type Slice } from './procedure.js';
import { SPF_PROCEDURES, SPFRX_PROCEDURES } from './receiver-drivers.js';

/** What a command knows of the structure, carried from each step to the next. */
export interface StructureKnowledge {
  sessionId: number | null;
  stowed: boolean;
}

export interface SubCommandJob {
  id: string;
  subCommand: SubCommand;
  cursor: Cursor;
  structure: StructureKnowledge;
}

export interface SliceResult {
  state: 'done' | 'waiting' | 'due';
  cursor: Cursor;
  structure?: StructureKnowledge;
}

export function runSlice(
  devices: DishDevices,
  job: SubCommandJob,
  slice: Slice,
  sessions: SessionStore,
): Promise<SliceResult> {
  return naming(job.subCommand.device, dispatch(devices, job, slice, sessions));
}

/** Takes a new SessionID, so that no call still on its way to the controller can take effect. */
export async function fence({ DS }: DishDevices, sessions: SessionStore): Promise<number | null> {
  const now = await naming('DS', DS.read());
  // If we do not hold authority, our calls are refused already.
  if (now.get('authority') !== 'LMC') return null;
  const authority = new DsAuthority(DS, sessions, null);
  await authority.isOpen(now, true);
  return authority.sessionId;
}

async function dispatch(
  { DS, SPF, SPFRx }: DishDevices,
  { id, subCommand, cursor: from, structure }: SubCommandJob,
  slice: Slice,
  sessions: SessionStore,
): Promise<SliceResult> {
  // The plan was checked against these tables when it was made, and has been JSON since.
  const args = subCommand.args as never;
  const entryOf = <Table extends object>(table: Table): Table[keyof Table] =>
    table[subCommand.command as keyof Table];

  if (subCommand.device === 'DS') {
    const authority = new DsAuthority(DS, sessions, structure.sessionId);
    const procedure = entryOf(DS_PROCEDURES)(args, structure.stowed);
    const { state, cursor, last } = await advance(DS, procedure, from, slice, authority);
    const stowed = state === 'done' ? isStowed(last) : structure.stowed;
    return { state, cursor, structure: { sessionId: authority.sessionId, stowed } };
  }
  const advanced =
    subCommand.device === 'SPF'
      ? SPF && (await advance(SPF, entryOf(SPF_PROCEDURES)(args), from, slice))
      : SPFRx && (await advance(SPFRx, entryOf(SPFRX_PROCEDURES)(args, id), from, slice));
  if (!advanced)
    throw new DeviceRefusal(`this worker's site file has no ${subCommand.device} for the dish`);
  return { state: advanced.state, cursor: advanced.cursor };
}

/** Runs one slice of a sub-command on its device. */
import type { SubCommand } from '../domain/command/plan.js';
import { DeviceRefusal } from '../domain/common/errors.js';
import type { HeldSession } from '../domain/dish/ticket.js';
import { naming, type DishDevices } from './dish-devices.js';
import { DsAuthority, type Rank, type SessionStore } from './ds/authority.js';
import { DS_PROCEDURES, rankOf } from './ds/driver.js';
import { isAtRest, isPinned, operatingMode, type DsReading } from './ds/state.js';
import { advance, type Advance, type Slice } from './procedure/runner.js';
import { B5DC_PROCEDURES, SPF_PROCEDURES, SPFRX_PROCEDURES } from './receiver-drivers.js';
import type { Cursor } from './procedure/step.js';

/** What a command knows of the structure, carried from each step to the next. */
export interface StructureKnowledge extends HeldSession {
  stowed: boolean;
  /** It was read at rest, after a call that ends any motion, and has not been moved since. */
  atRest?: boolean;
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

/** What one try leaves for the next, about a dish that it is taking out of stow. */
export interface Traces {
  /** It was seen out of stow, so any stow since is a new one. */
  leftStow?: boolean;
  /** TakeAuth was sent and not answered, so the client that holds authority may be us. */
  takingAuthority?: boolean;
}

/** What a sub-command may ask of whoever runs it. */
export interface Runner {
  slice: Slice;
  sessions: SessionStore;
  /** Whether a dish that reads as stowed, with nobody in charge, is sure to stay so. */
  staysStowed?: () => Promise<boolean>;
  traces?: { readonly kept: Traces; leave(traces: Traces): void };
  /** If not the sub-command's own. */
  rank?: Rank;
}

const POLL_MS = 500;

export function runSlice(
  devices: DishDevices,
  job: SubCommandJob,
  runner: Runner,
): Promise<SliceResult> {
  return naming(job.subCommand.device, dispatch(devices, job, runner));
}

async function dispatch(
  { DS, SPF, SPFRx, B5DC }: DishDevices,
  { id, subCommand, cursor: from, structure }: SubCommandJob,
  { slice, sessions, staysStowed, traces, rank }: Runner,
): Promise<SliceResult> {
  // The plan was checked against these tables when it was made, and has been JSON since.
  const args = subCommand.args as never;
  const entryOf = <Table extends object>(table: Table): Table[keyof Table] =>
    table[subCommand.command as keyof Table];

  if (subCommand.device === 'DS') {
    const save: SessionStore['save'] = async (session) => {
      await sessions.save(session);
      traces?.leave({ takingAuthority: false });
    };
    const authority = new DsAuthority(
      DS,
      { ...sessions, save },
      structure,
      rank ?? rankOf(subCommand),
    );
    let stowed = structure.stowed && !traces?.kept.leftStow;
    const procedure = entryOf(DS_PROCEDURES)(args, {
      get stowExpected() {
        return stowed;
      },
      staysStowed: async () => authority.session.sessionId === null && !!(await staysStowed?.()),
    });
    const see = (now: DsReading): void => {
      if (!stowed || ['STOW', 'STARTUP', 'UNKNOWN'].includes(operatingMode(now))) return;
      stowed = false;
      traces?.leave({ leftStow: true });
    };
    // While a reply is lost, the dish could leave stow and be stowed again unseen.
    const polling = stowed
      ? setInterval(() => void DS.read().then(see, () => undefined), POLL_MS)
      : undefined;
    const guard = (now: DsReading, cursor: Cursor): void => {
      procedure.guard?.(now, cursor);
      see(now);
      polling?.refresh();
    };
    const outbid = (now: DsReading, cursor: Cursor): void => {
      if (!traces?.kept.takingAuthority) procedure.outbid?.(now, cursor);
      traces?.leave({ takingAuthority: true });
    };
    const { state, cursor, last } = await advance(
      DS,
      { ...procedure, guard, outbid },
      from,
      slice,
      authority,
    ).finally(() => clearInterval(polling));
    const isDone = state === 'done';
    if (isDone) stowed = operatingMode(last) === 'STOW';
    const warning = (isDone && procedure.warning?.(last)) || undefined;
    const { session } = authority;
    const hasEnded = procedure.endsMotion ? !!session.inForce : !!structure.atRest;
    const isLeftAlone =
      procedure.endsMotion ?? procedure.steps.every(({ moves }) => moves !== 'axes');
    const atRest = isDone && isAtRest(last) && (isPinned(last) || (hasEnded && isLeftAlone));
    return { state, cursor, warning, structure: { ...session, stowed, atRest } };
  }
  const advanced = await {
    SPF: () => SPF && advance(SPF, entryOf(SPF_PROCEDURES)(args), from, slice),
    SPFRx: () => SPFRx && advance(SPFRx, entryOf(SPFRX_PROCEDURES)(args, id), from, slice),
    B5DC: () => B5DC && advance(B5DC, entryOf(B5DC_PROCEDURES)(args), from, slice),
  }[subCommand.device]();
  if (!advanced)
    throw new DeviceRefusal(`this worker's site file has no ${subCommand.device} for the dish`);
  return { state: advanced.state, cursor: advanced.cursor };
}

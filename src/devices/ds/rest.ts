/** Brings the axes to rest, when whatever set them moving has ended. */
import { stopOwnMotion } from '../../domain/command/plan.js';
import {
  DeviceUnreachable,
  DishStowed,
  PersonAtDish,
  TurnLost,
} from '../../domain/common/errors.js';
import type { HeldSession, Rest } from '../../domain/dish/ticket.js';
import { naming, type DishDevices } from '../dish-devices.js';
import { runSlice, type Runner } from '../sub-command.js';
import { DsAuthority } from './authority.js';
import { isAtRest, mayAwaitPoints } from './state.js';

export interface RestOptions {
  session: HeldSession;
  /** An earlier call may still be on its way. */
  inDoubt: boolean;
  /** Take authority, if the session is no longer in force and the dish may be moving. */
  mayTake: boolean;
}

/** Stop goes with the SessionID in hand, as the axes would run on through the horn of a new one. */
export async function comeToRest(
  devices: DishDevices,
  { session: given, inDoubt, mayTake }: RestOptions,
  runner: Runner,
): Promise<Rest> {
  const { DS } = devices;
  let session: HeldSession & { atRest?: boolean } = given;
  const stop = async (rank: Runner['rank'], until: 'sent' | 'at rest'): Promise<void> => {
    const job = {
      id: 'rest',
      subCommand: stopOwnMotion,
      cursor: { step: 0 },
      structure: { ...session, stowed: false },
    };
    const slice =
      until === 'sent' ? { ...runner.slice, pause: () => Promise.resolve(false) } : runner.slice;
    const { state, structure = job.structure } = await runSlice(devices, job, {
      ...runner,
      slice,
      rank,
    });
    session = structure;
    if (state !== 'done' && until === 'at rest')
      throw new DeviceUnreachable('the axes are still moving');
  };

  try {
    const now = await naming('DS', DS.readWhatItGives());
    const rank = mayTake && (!isAtRest(now) || mayAwaitPoints(now)) ? 'stop' : 'clean-up';
    if (inDoubt) {
      session = { ...session, inForce: undefined };
      await stop(rank, 'sent');
    }
    // If the controller refuses this SessionID, it refuses the earlier calls too.
    if (inDoubt && session.inForce) {
      const authority = new DsAuthority(DS, runner.sessions, session, 'stop');
      await authority.take(now);
      session = authority.session;
    }
    await stop(rank, 'at rest');
    return { session, atRest: session.atRest };
  } catch (error) {
    if (error instanceof DishStowed) return { session, remark: 'the dish is stowed or stowing' };
    if (error instanceof PersonAtDish || error instanceof TurnLost)
      return { session, remark: error.message };
    throw error;
  }
}

/** The least that stows a dish: TakeAuth and Stow, with nothing read. For a whole array at once. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Session } from '../../domain/dish/ticket.js';
import type { DsModel } from '../../domain/models/ds.js';
import { isAccepted } from '../../domain/models/model.js';
import type { Device } from '../../opcua/device.js';
import { HORN_MS } from './authority.js';

/** A worker that was frozen for longer than this between two calls sends no more. */
const AWAKE_MS = 3000;

export interface StowAtOnce {
  session: Session;
  /** The controller took the first Stow that it was sent. */
  isUnderWay: boolean;
  /** Resolves once Stow is no longer refused for the horn. */
  sent: Promise<unknown>;
}

/**
 * Undefined if authority was refused, as it is while a person holds it, or if `until` came first.
 * `checkLeave` throws if the dish may not be stowed, and is asked before each try. Whatever happens here, the dish's own SetStowMode follows and finds out.
 */
export async function stowAtOnce(
  DS: Device<DsModel>,
  until: number,
  checkLeave: () => Promise<void>,
  againMs: number,
): Promise<StowAtOnce | undefined> {
  await checkLeave();
  const askedAt = Date.now();
  const taken = await DS.call(
    'TakeAuth',
    { User: 'LMC', UserId: 'dishflow' },
    { timeoutMs: HORN_MS, onlyIf: () => Date.now() < until },
  );
  if (!taken || !isAccepted(taken.response)) return undefined;
  const session = { sessionId: Number(taken.outputs.SessionID), takenAt: Date.now() };

  const stow = async (since: number): Promise<string> => {
    const onlyIf = (): boolean =>
      Date.now() < Math.min(since + AWAKE_MS, session.takenAt + HORN_MS);
    const args = { StowAction: true, SessionID: session.sessionId };
    const answer = await DS.call('Stow', args, { onlyIf }).catch(() => undefined);
    return answer?.response ?? '';
  };
  const outlastHorn = async (response: string): Promise<void> => {
    while (response === 'NoCmdAuth') {
      const since = Date.now();
      await sleep(againMs);
      response = await checkLeave().then(
        () => stow(since),
        () => '',
      );
    }
  };
  // A controller may answer only once its horn is over.
  if (session.takenAt - askedAt > againMs) await checkLeave();
  const first = await stow(session.takenAt);
  return { session, isUnderWay: isAccepted(first), sent: outlastHorn(first) };
}

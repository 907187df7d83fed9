/** The steps that talk to one device. Each is safe to repeat, on any worker. */
import { UNSHARED, type Session, type SessionStore } from '../../devices/ds/authority.js';
import {
  fence,
  runSlice,
  type SliceResult,
  type SubCommandJob,
} from '../../devices/sub-command.js';
import type { Ticket } from '../../domain/dish/arbiter.js';
import { TurnLost } from '../../domain/common/errors.js';
import { ArbiterLink } from '../../temporal/arbiter-link.js';
import type { Service } from '../../temporal/service.js';
import { attempt, LONGEST_SLICE_MS } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';

export interface TurnJob {
  dish: string;
  /** The workflow that has the dish; null for Stow, which needs no leave. */
  holder: string | null;
  deadline: number | null;
}

/** A Stow's first slice carries its `notice` for the arbiter. */
export type SliceJob = SubCommandJob & TurnJob & { notice?: Ticket };
export type SliceOutcome = SliceResult & { spentMs: number };

/** A slice that sends is short, as cancelling waits for it. One that only reads is just dropped. */
const SENDING_SLICE_MS = 400;

export function sessionsOf(service: Service, { dish, holder }: TurnJob): SessionStore {
  if (holder === null) return UNSHARED;
  const ask = async (replacement?: number, takenAt?: number): Promise<Session> => {
    const arbiter = new ArbiterLink(service, dish);
    const { interruption, ...session } = await arbiter.session(holder, replacement, takenAt);
    if (interruption) throw new TurnLost(interruption.reason);
    return session;
  };
  return {
    load: () => ask(),
    save: async ({ sessionId, takenAt }) => void (await ask(sessionId, takenAt)),
  };
}

export function subCommandActivities({ service, devices }: Dependencies) {
  const slice = (job: SliceJob, sends: boolean): Promise<SliceOutcome> =>
    attempt(service, job.deadline, async (current) => {
      const arbiter = new ArbiterLink(service, job.dish);
      // The notice travels while authority is being taken, and is on record before that is used.
      const noticed = job.notice && arbiter.enqueue(job.notice);
      noticed?.catch(() => undefined);
      const result = await runSlice(
        devices.of(job.dish),
        { ...job, cursor: current.cursorFrom(job.cursor) },
        {
          slice: sends
            ? current.slice(SENDING_SLICE_MS)
            : { ...current.slice(LONGEST_SLICE_MS), permit: undefined },
          sessions: noticed ? { ...UNSHARED, save: () => noticed } : sessionsOf(service, job),
          // No command can unstow a dish in maintenance, and its crew are spared the horn.
          staysStowed: async () => (await arbiter.read()).memory.maintenance,
        },
      ).finally(() => noticed);
      return { ...result, spentMs: Date.now() - current.startedAt };
    });

  return {
    runSubCommand: (job: SliceJob): Promise<SliceOutcome> => slice(job, true),
    awaitSubCommand: (job: SliceJob): Promise<SliceOutcome> => slice(job, false),
    fenceOffCalls: (job: TurnJob): Promise<number | null> =>
      attempt(service, job.deadline, () => fence(devices.of(job.dish), sessionsOf(service, job))),
  };
}

/** The steps that talk to one device. Each is safe to repeat, on any worker. */
import { UNSHARED, type SessionStore } from '../devices/ds-authority.js';
import { fence, runSlice, type SliceResult, type SubCommandJob } from '../devices/sub-command.js';
import type { Ticket } from '../domain/arbitration.js';
import { TurnLost } from '../domain/errors.js';
import { ArbiterLink } from '../temporal/arbiter-link.js';
import type { Service } from '../temporal/service.js';
import { attempt } from './attempt.js';
import type { Dependencies } from './dependencies.js';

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
export const WATCHING_SLICE_MS = 20_000;

export function sessionsOf(service: Service, { dish, holder }: TurnJob): SessionStore {
  if (holder === null) return UNSHARED;
  const ask = async (replacement?: number): Promise<number | null> => {
    const { interruption, sessionId } = await new ArbiterLink(service, dish).session(
      holder,
      replacement,
    );
    if (interruption) throw new TurnLost(interruption.reason);
    return sessionId;
  };
  return { load: () => ask(), save: async (sessionId) => void (await ask(sessionId)) };
}

export function subCommandActivities({ service, devices }: Dependencies) {
  const slice = (job: SliceJob, sends: boolean): Promise<SliceOutcome> =>
    attempt(service, job.deadline, async (current) => {
      const cursor = current.cursorFrom(job.cursor);
      // The notice travels while authority is being taken, and is on record before that is used.
      const noticed = job.notice && new ArbiterLink(service, job.dish).enqueue(job.notice);
      noticed?.catch(() => undefined);
      const result = await runSlice(
        devices.of(job.dish),
        { ...job, cursor },
        {
          permit: sends ? () => current.permit() : undefined,
          confess: () => current.confess(),
          pause: () => current.pause(sends ? SENDING_SLICE_MS : WATCHING_SLICE_MS),
        },
        noticed ? { ...UNSHARED, save: () => noticed } : sessionsOf(service, job),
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

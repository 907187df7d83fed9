/** Stowing and stopping never give up by themselves. While they are not getting through, there is an alarm. */
import { comeToRest } from '../../devices/ds/rest.js';
import type { Runner } from '../../devices/sub-command.js';
import { STOW_TRAVEL_SECONDS } from '../../domain/command/modes.js';
import { CallRefused, DeviceUnreachable, messageOf } from '../../domain/common/errors.js';
import { requestOf, type Alarms, type Session } from '../../domain/dish/ticket.js';
import { ArbiterLink } from '../../temporal/arbiter-link.js';
import type { Attempt } from '../common/attempt.js';
import type { Dependencies } from '../common/dependencies.js';
import { checkLeave } from '../dish/leave.js';
import type { TurnJob } from '../dish/sessions.js';

/** The whole way up, two horns, and the pins. */
const OVERDUE_MS = (STOW_TRAVEL_SECONDS + 90) * 1000;
const STOP_MS = 5000;

async function raise(
  { service }: Dependencies,
  { dish, ticket }: TurnJob,
  kind: keyof Alarms,
  reason: string,
): Promise<void> {
  const arbiter = new ArbiterLink(service, dish);
  // Only once, as each report adds to the arbiter's history.
  if (!(await arbiter.memo()).alarms[kind]?.startsWith(reason.slice(0, reason.indexOf(':'))))
    await arbiter.report({ id: ticket.id, alarms: { [kind]: reason } });
}

export async function keepStopping<Result>(
  dependencies: Dependencies,
  current: Attempt,
  job: TurnJob,
  work: Promise<Result>,
): Promise<Result> {
  try {
    return await work;
  } catch (error) {
    const reason = `${job.ticket.command} ${job.ticket.id} is not getting through: ${messageOf(error)}`;
    if (error instanceof DeviceUnreachable && current.isRetry)
      await raise(dependencies, job, 'stop', reason);
    throw error;
  }
}

export async function keepStowing<Result>(
  dependencies: Dependencies,
  current: Attempt,
  job: TurnJob & { structure: Session },
  work: (adapt: (runner: Runner) => Runner) => Promise<Result>,
): Promise<Result> {
  const { dish, ticket, structure } = job;
  const arbiter = new ArbiterLink(dependencies.service, dish);
  const alarm = (why: string): Promise<void> =>
    raise(dependencies, job, 'stow', `a stow is not getting through: ${why}`);

  let resting: Runner | undefined;
  const adapt = (runner: Runner): Runner => {
    const { sessions } = runner;
    resting = { sessions, slice: current.slice(Date.now() - current.startedAt + STOP_MS) };
    // It has only just been given the dish, so it need not wait for the arbiter again.
    const hurried: Runner['sessions'] = {
      load: () => (structure.sessionId === null ? Promise.resolve(structure) : sessions.load()),
      // If this is lost, a retry only sounds the horn again.
      save: (session) =>
        Promise.resolve(void arbiter.report({ id: ticket.id, session }).catch(() => undefined)),
    };
    return { ...runner, sessions: current.isLocal ? hurried : sessions };
  };

  try {
    // One that is waiting for its dish sends nothing, and must still end once its reason has gone.
    if (current.isRetry) await checkLeave(dependencies, dish, requestOf(ticket), 'stow');
    const result = await work(adapt);
    if (Date.now() - ticket.submittedAt > OVERDUE_MS) await alarm('the pins are not in yet');
    return result;
  } catch (error) {
    const isRefused = error instanceof CallRefused;
    if (isRefused || (error instanceof DeviceUnreachable && current.isRetry))
      await alarm(messageOf(error));
    if (!isRefused) throw error;
    // Whatever it pre-empted must not go on moving meanwhile.
    const options = { session: structure, inDoubt: false, mayTake: false };
    if (resting)
      await comeToRest(dependencies.devices.of(dish), options, resting).catch(() => undefined);
    throw new DeviceUnreachable(error.message);
  }
}

/** Getting a turn on a dish, and giving it back. */
import { comeToRest } from '../../devices/ds/rest.js';
import { isPinned } from '../../devices/ds/state.js';
import { checkRequest, COMMAND_NAMES, commandNamed } from '../../domain/command/table.js';
import { InputError } from '../../domain/common/errors.js';
import type { Interruption } from '../../domain/contract/names.js';
import {
  ARBITER,
  automaticKind,
  requestOf,
  type Claim,
  type ClaimAnswer,
  type Release,
  type Report,
  type Rest,
  type Session,
} from '../../domain/dish/ticket.js';
import { ResultCode } from '../../domain/vocabulary.js';
import { ArbiterLink, runningHolder } from '../../temporal/arbiter-link.js';
import { ArrayLink } from '../../temporal/array-link.js';
import { endedAmong } from '../../temporal/service.js';
import { hasWindDropped, WIND_DROPPED } from '../command/persistence.js';
import { attempt, LONGEST_SLICE_MS } from '../common/attempt.js';
import { mustServe, type Dependencies } from '../common/dependencies.js';
import { glanceAt } from './glance.js';
import { arrayStowSince, sessionsOf } from './sessions.js';

export interface Admission {
  dish: string;
  ticket: Claim;
  timeLimit?: number;
  answer: ClaimAnswer;
}

export interface ReleaseJob {
  dish: string;
  ticket: Claim;
  release: Release;
  /** Until the arbiter has kept it, or has said why not. */
  waits: boolean;
}

export interface RestJob {
  dish: string;
  /** The workflow that has the dish, or the arbiter itself. */
  holder: string;
  session: Session;
  inDoubt: boolean;
  deadline: number;
}

const GLANCE_MS = 1500;
/** No stow can have been ordered and finished in less. */
const JUST_SUBMITTED_MS = 500;

export function turnActivities(dependencies: Dependencies) {
  const { service, devices } = dependencies;
  const arbiterOf = (dish: string): ArbiterLink => new ArbiterLink(service, dish);
  const array = new ArrayLink(service);

  async function claim(dish: string, ticket: Claim): Promise<ClaimAnswer> {
    if (await hasWindDropped(dependencies, ticket))
      return { verdict: 'interrupted', interruption: { by: 'abort', reason: WIND_DROPPED } };
    // A dish's own record of an array's stow may be held up, and another stow end meanwhile.
    const isOld = Date.now() - requestOf(ticket).submittedAt > JUST_SUBMITTED_MS;
    const [answer, interruption] = await Promise.all([
      arbiterOf(dish).claim(ticket),
      isOld ? arrayStowSince(service, dish, ticket) : undefined,
    ]);
    if (answer.verdict === 'granted' && interruption)
      return { verdict: 'interrupted', interruption };
    if (answer.verdict === 'refused' && ticket.automatic && (await isSeenPinned(dish))) {
      const reason = `the dish is stowed already, and was left alone: ${answer.refusal.reason}`;
      return { verdict: 'done', outcome: { status: 'COMPLETED', code: ResultCode.OK, reason } };
    }
    if (
      answer.verdict !== 'reserved' ||
      (await runningHolder(service, answer.reservation, answer.holder))
    )
      return answer;
    await arbiterOf(dish).abandon(answer.reservation);
    return claim(dish, ticket);
  }

  const isSeenPinned = (dish: string): Promise<boolean> =>
    glanceAt(dependencies, dish, GLANCE_MS).then((now) => !!now && isPinned(now));

  return {
    /** Checks a request, which may come from any Temporal client, and asks for the dish. */
    admitCommand: (given: Claim, request: unknown): Promise<Admission> =>
      attempt(service, null, async () => {
        const command = commandNamed(given.command);
        if (!(COMMAND_NAMES as string[]).includes(given.command))
          throw new InputError(`The workflow type must be spelt ${command}`);
        const { dish, input, timeLimit } = checkRequest(command, request);
        mustServe(dependencies, dish);
        const ticket = { ...given, automatic: given.automatic ?? automaticKind(command, input) };
        if (command === 'SetMaintenanceMode')
          await array.tell({ dish, begins: true, at: ticket.submittedAt });
        return { dish, ticket, timeLimit, answer: await claim(dish, ticket) };
      }),

    claimDish: (dish: string, ticket: Claim): Promise<ClaimAnswer> =>
      attempt(service, null, () => claim(dish, ticket)),

    /** Says what took the dish, if anything had. */
    releaseDish: ({
      dish,
      ticket,
      release,
      waits,
    }: ReleaseJob): Promise<Interruption | undefined> =>
      attempt(service, null, async () => {
        const arbiter = arbiterOf(dish);
        if (!waits) return arbiter.release(release).then(() => undefined);
        const isDone = (release.outcome?.status ?? 'COMPLETED') === 'COMPLETED';
        // What looked like a stranger's doing may have been our own stow of the array.
        const overtaken = isDone ? undefined : await arrayStowSince(service, dish, ticket);
        const mayEndMaintenance = isDone && requestOf(ticket).kind === 'named stow';
        if (mayEndMaintenance && (await arbiter.read()).memory.maintenance)
          await array.tell({ dish, begins: false, at: ticket.submittedAt });
        const met = overtaken ? undefined : release.met;
        return (await arbiter.commit({ ...release, met })) ?? overtaken;
      }),

    reportToArbiter: (dish: string, report: Report): Promise<void> =>
      attempt(service, null, () => arbiterOf(dish).report(report)),

    stopAxes: ({ dish, holder, session, inDoubt, deadline }: RestJob): Promise<Rest> =>
      attempt(service, deadline, (current) =>
        comeToRest(
          devices.of(dish),
          { session, inDoubt, mayTake: holder === ARBITER },
          { slice: current.slice(LONGEST_SLICE_MS), sessions: sessionsOf(service, dish, holder) },
        ),
      ),

    /**
     * A local step's result overtakes the signals that came while it ran, and one of those may be
     * the last word of a workflow that it found ended. So only an ordinary activity reports an end.
     */
    findEnded: (workflowIds: string[]): Promise<string[]> =>
      attempt(service, null, async ({ isLocal }) => {
        const ended = await endedAmong(service, workflowIds);
        if (isLocal && ended.length > 0) throw new Error('an end is reported by the next step');
        return ended;
      }),
  };
}

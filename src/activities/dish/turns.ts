/** Getting a turn on a dish, and giving it back. */
import { comeToRest } from '../../devices/ds/rest.js';
import { isPinned } from '../../devices/ds/state.js';
import { runSlice } from '../../devices/sub-command.js';
import { can } from '../../domain/command/abilities.js';
import { stopOwnMotion } from '../../domain/command/plan.js';
import { checkRequest, COMMAND_NAMES, commandNamed } from '../../domain/command/table.js';
import { InputError } from '../../domain/common/errors.js';
import type { Interruption } from '../../domain/contract/names.js';
import {
  automaticKind,
  drivesAxes,
  isUrgent,
  requestOf,
  type Claim,
  type ClaimAnswer,
  type Release,
  type Rest,
  type Session,
} from '../../domain/dish/ticket.js';
import { ResultCode } from '../../domain/vocabulary.js';
import { within } from '../../opcua/deadline.js';
import { ArbiterLink } from '../../temporal/arbiter-link.js';
import { ArrayLink } from '../../temporal/array-link.js';
import { attempt, LONGEST_SLICE_MS, type Attempt } from '../common/attempt.js';
import { mustServe, type Dependencies } from '../common/dependencies.js';
import { Owners } from '../keeper/owners.js';
import { hasWindDropped, WIND_DROPPED } from './leave.js';
import { readIfPrompt } from './prompt-reading.js';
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
  /** The workflow that has the dish. */
  holder: string;
  session: Session;
  inDoubt: boolean;
  deadline: number;
}

const READING_MS = 1500;
const STOP_MS = 2000;
/** No stow can have been ordered and finished in less. */
const JUST_SUBMITTED_MS = 500;

export function turnActivities(dependencies: Dependencies) {
  const { service, devices, keeper } = dependencies;
  const arbiterOf = (dish: string): ArbiterLink => new ArbiterLink(service, dish);
  const array = new ArrayLink(service);

  async function claim(dish: string, ticket: Claim, current: Attempt): Promise<ClaimAnswer> {
    // The arbiter may be on a task queue that has no worker.
    if (!current.isLocal) keeper.wakeSoon(dish);
    // Temporal takes ten updates to an arbiter at once, and a backlog must leave room for a Stow's.
    current.backsOff = !isUrgent(ticket);
    const answer = await ask(dish, ticket);
    const isKept = answer.verdict === 'queued' || (answer.verdict === 'granted' && answer.mayMove);
    // Nothing moves before the keeper has been told, but nothing that makes a dish safe waits for that.
    if (isKept && isUrgent(ticket)) keeper.wakeSoon(dish);
    else if (isKept) await keeper.wake(dish);
    return answer;
  }

  async function ask(dish: string, ticket: Claim): Promise<ClaimAnswer> {
    if (await hasWindDropped(dependencies, requestOf(ticket)))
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
    if (answer.verdict !== 'reserved') return answer;
    // The keeper may not look again for a long time.
    const { reservation } = await arbiterOf(dish).memo();
    const isFree = !reservation || (await new Owners(dependencies).makeWay(dish, reservation));
    return isFree ? ask(dish, ticket) : answer;
  }

  const isSeenPinned = (dish: string): Promise<boolean> =>
    readIfPrompt(dependencies, dish, READING_MS).then((now) => !!now && isPinned(now));

  async function giveBack({
    dish,
    ticket,
    release,
    waits,
  }: ReleaseJob): Promise<Interruption | undefined> {
    const arbiter = arbiterOf(dish);
    if (!waits) return arbiter.release(release).then(() => undefined);
    const isDone = (release.outcome?.status ?? 'COMPLETED') === 'COMPLETED';
    // What looked like a stranger's doing may have been our own stow of the array.
    const overtaken = isDone ? undefined : await arrayStowSince(service, dish, ticket);
    const mayEndMaintenance = isDone && requestOf(ticket).kind === 'named stow';
    if (mayEndMaintenance && (await arbiter.memo()).memory.maintenance)
      await array.tell({ dish, begins: false, at: ticket.submittedAt });
    const met = overtaken ? undefined : release.met;
    return (await arbiter.commit({ ...release, met })) ?? overtaken;
  }

  return {
    /** Checks a request, which may come from any Temporal client, and asks for the dish. */
    admitCommand: (given: Claim, request: unknown): Promise<Admission> =>
      attempt(service, null, async (current) => {
        const command = commandNamed(given.command);
        if (!(COMMAND_NAMES as string[]).includes(given.command))
          throw new InputError(`The workflow type must be spelt ${command}`);
        const { dish, input, timeLimit } = checkRequest(command, request);
        mustServe(dependencies, dish);
        const ticket = { ...given, automatic: given.automatic ?? automaticKind(command, input) };
        if (can(ticket, 'lock out'))
          await array.tell({ dish, begins: true, at: ticket.submittedAt });
        return { dish, ticket, timeLimit, answer: await claim(dish, ticket, current) };
      }),

    claimDish: (dish: string, ticket: Claim): Promise<ClaimAnswer> =>
      attempt(service, null, (current) => claim(dish, ticket, current)),

    /** Says what took the dish, if anything had. */
    releaseDish: (job: ReleaseJob): Promise<Interruption | undefined> =>
      attempt(service, null, async () => {
        const word = await giveBack(job);
        if (drivesAxes(job.ticket) || isUrgent(job.ticket)) keeper.wakeSoon(job.dish);
        return word;
      }),

    stopAxes: ({ dish, holder, session, inDoubt, deadline }: RestJob): Promise<Rest> =>
      attempt(service, deadline, (current) =>
        comeToRest(
          devices.of(dish),
          { session, inDoubt, mayTake: false },
          { slice: current.slice(LONGEST_SLICE_MS), sessions: sessionsOf(service, dish, holder) },
        ),
      ),

    /** One try, with no wait for the axes. The keeper makes up for a failure. */
    sendStop: (dish: string, holder: string, session: Session): Promise<boolean> =>
      attempt(service, Date.now() + STOP_MS, (current) => {
        const runner = { slice: current.slice(0), sessions: sessionsOf(service, dish, holder) };
        const structure = { ...session, stowed: false };
        const job = { id: 'stop', subCommand: stopOwnMotion, cursor: { step: 0 }, structure };
        return within(STOP_MS, runSlice(devices.of(dish), job, runner), () => new Error()).then(
          (sent) => !!sent.structure?.inForce,
          () => false,
        );
      }),
  };
}

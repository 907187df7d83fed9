import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { CommandRequest } from '../domain/command/record.js';
import { DishflowError, IdTaken, messageOf } from '../domain/common/errors.js';
import { workflowKey } from '../domain/common/names.js';
import { validate } from '../domain/common/validate.js';
import { calledBy } from '../domain/log/origin.js';
import { registerSearchAttributes } from '../temporal/search-attributes.js';
import { describeIfAny, firstArgument, grpcErrorIn } from '../temporal/service.js';
import { submitCommand } from '../temporal/submission.js';
import { explained, type ClientService } from './errors.js';

/** The caller's key, or a readable id such as `SKA001-Slew-20270131T220000-9f2c1a`. */
export function chooseId(key: string | undefined, ...about: string[]): string {
  if (key !== undefined) return validate(workflowKey, key, 'The id');
  const time = new Date().toISOString().replace(/[-:]|\..*/g, '');
  return [...about, time, randomBytes(3).toString('hex')].join('-');
}

/** A production server takes about 2 s to see a new search attribute. */
const SEEN_WITHIN_MS = 20_000;

/** On a namespace that no worker has seen yet, the search attributes are still to be made. */
export async function withSearchAttributes<T>(
  service: ClientService,
  start: () => Promise<T>,
): Promise<T> {
  const giveUpAt = Date.now() + SEEN_WITHIN_MS;
  const insist = (isRegistered: boolean): Promise<T> =>
    start().catch(async (error: unknown) => {
      const reason = grpcErrorIn(error)?.details ?? messageOf(error);
      if (!/search attribute/i.test(reason)) throw error;
      if (Date.now() > giveUpAt)
        throw new DishflowError(
          `Temporal has not taken up dishflow's search attributes (${reason}); check that each is a Keyword`,
        );
      await (isRegistered ? sleep(250) : registerSearchAttributes(service.client));
      return insist(true);
    });
  return explained(service, insist(false));
}

/** Starts a command once. `essence` is what must match for a second submission to be the same one. */
export async function submitOnce(
  service: ClientService,
  submission: { id: string; command: string; request: CommandRequest },
  essence: (request: unknown) => unknown,
): Promise<void> {
  const { id, command, request } = submission;
  const origin = calledBy(service.origin, request.caller);
  if (await withSearchAttributes(service, () => submitCommand(service, { ...submission, origin })))
    return;
  await refuseUnlessSame(service, id, command, request, essence);
}

export async function refuseUnlessSame(
  service: ClientService,
  id: string,
  workflowType: string,
  request: unknown,
  essence: (request: unknown) => unknown,
): Promise<void> {
  const [earlier, earlierRequest] = await explained(
    service,
    Promise.all([describeIfAny(service, id), firstArgument(service, id)]),
  );
  const asStored = (value: unknown): unknown => JSON.parse(JSON.stringify(essence(value)));
  const sameInput = (): boolean => {
    try {
      return isDeepStrictEqual(asStored(earlierRequest), asStored(request));
    } catch {
      return false;
    }
  };
  if (earlier?.type === workflowType && sameInput()) return;
  const use =
    earlier?.type === workflowType
      ? `${workflowType} with different input`
      : (earlier?.type ?? 'another workflow');
  throw new IdTaken(`The id "${id}" is already used by ${use}; choose another id`);
}

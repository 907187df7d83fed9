import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { CommandRequest } from '../domain/command/record.js';
import { IdTaken, messageOf } from '../domain/common/errors.js';
import { workflowKey } from '../domain/common/names.js';
import { validate } from '../domain/common/validate.js';
import { registerSearchAttributes } from '../temporal/search-attributes.js';
import { describeIfAny, firstArgument } from '../temporal/service.js';
import { submitCommand } from '../temporal/submission.js';
import { explained, grpcErrorIn, type ClientService } from './errors.js';

/** The caller's key, or a readable id such as `SKA001-Slew-20270131T220000-9f2c1a`. */
export function chooseId(key: string | undefined, ...about: string[]): string {
  if (key !== undefined) return validate(workflowKey, key, 'The id');
  const time = new Date().toISOString().replace(/[-:]|\..*/g, '');
  return [...about, time, randomBytes(3).toString('hex')].join('-');
}

/** On a namespace that no worker has seen yet, the search attributes are still to be made. */
export async function withSearchAttributes<T>(
  service: ClientService,
  start: () => Promise<T>,
): Promise<T> {
  const retried = start().catch(async (error: unknown) => {
    if (!/search attribute/i.test(grpcErrorIn(error)?.details ?? messageOf(error))) throw error;
    await registerSearchAttributes(service.client);
    return start();
  });
  return explained(service, retried);
}

/** Starts a command once. `essence` is what must match for a second submission to be the same one. */
export async function submitOnce(
  service: ClientService,
  submission: { id: string; command: string; request: CommandRequest },
  essence: (request: unknown) => unknown,
): Promise<void> {
  const { id, command, request } = submission;
  if (await withSearchAttributes(service, () => submitCommand(service, submission))) return;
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

/** What keeps a dish from moving, and what needs a person. */
import type { VNode } from 'preact';
import type { CommandRecord } from '../domain/command/record.js';
import type { DishStatus } from '../domain/dish/status.js';
import { call, part } from './api.js';
import { Action, clock } from './parts.js';

const MOST_ALARMS = 5;

export function Alarms({ dishes }: { dishes: DishStatus[] }): VNode {
  const all = dishes.flatMap(({ dish, alarms }) => alarms.map((reason) => ({ dish, reason })));
  return (
    <>
      {all.slice(0, MOST_ALARMS).map(({ dish, reason }) => (
        <p role="alert" class="banner">
          ⚠ ALARM on <a href={`#/dishes/${dish}`}>{dish}</a>: {reason}
        </p>
      ))}
      {all.length > MOST_ALARMS && (
        <p role="alert" class="banner">
          ⚠ and {all.length - MOST_ALARMS} more alarms
        </p>
      )}
    </>
  );
}

export function Holds({ status: { dish, holds } }: { status: DishStatus }): VNode {
  const clear = async (): Promise<string> =>
    `Queued as ${(await call<Pick<CommandRecord, 'id'>>('POST', `dishes/${part(dish)}/commands/ClearLocalHold`, '{}')).id}`;
  return (
    <ul class="troubles" aria-label="Holds">
      {holds.map(({ kind, since, reason, ends }) => (
        <li key={kind}>
          <b>{kind} hold</b>
          {since && ` since ${clock(since)}`}: {reason}. It ends with {ends}.{' '}
          {kind === 'local' && (
            <Action
              label="Clear"
              confirm={`Has everyone left ${dish}? Observations may then move it.`}
              run={clear}
            />
          )}
        </li>
      ))}
    </ul>
  );
}

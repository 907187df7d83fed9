/** What keeps a dish from moving. */
import type { VNode } from 'preact';
import type { DishStatus } from '../domain/dish/status.js';
import { Action } from './action.js';
import { clock } from './parts.js';
import { command } from './results.js';

export function Holds({ status: { dish, holds } }: { status: DishStatus }): VNode {
  return (
    <ul class="troubles" aria-label="Holds">
      {holds.map(({ kind, since, reason, ends }) => (
        <li key={`${kind} ${since ?? ''}`}>
          <b>{kind} hold</b>
          {since && ` since ${clock(since)}`}: {reason}. It ends with {ends}.{' '}
          {kind === 'local' && (
            <Action
              label="Clear"
              confirm={`Has everyone left ${dish}? Observations may then move it.`}
              run={command(dish, 'ClearLocalHold')}
            />
          )}
        </li>
      ))}
    </ul>
  );
}

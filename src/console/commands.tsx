/** A dish's queue and past commands. */
import type { VNode } from 'preact';
import type { CommandRecord } from '../domain/command/record.js';
import { Action } from './action.js';
import { call, part, useNow, usePolled } from './api.js';
import { Lane } from './chart.js';
import { clock, Fresh, Progress, Table, TemporalLink, toneOf, Word } from './parts.js';

function Command({ record }: { record: CommandRecord }): VNode {
  const {
    id,
    command,
    status,
    result,
    retrying,
    caller,
    submittedAt,
    endedAt,
    subCommands,
    progress,
  } = record;
  const now = useNow();
  const axis: [number, number] = [Date.parse(submittedAt), endedAt ? Date.parse(endedAt) : now];
  const rows = subCommands.map((sub) => [
    `${sub.device} ${sub.command}`,
    <Word is={sub.status} />,
    <Lane
      axis={axis}
      blocks={[
        {
          from: Date.parse(sub.startedAt),
          to: sub.endedAt ? Date.parse(sub.endedAt) : now,
          look: toneOf(sub.status),
          title: `${sub.status} from ${clock(sub.startedAt)}`,
        },
      ]}
    />,
    `${(((sub.endedAt ? Date.parse(sub.endedAt) : now) - Date.parse(sub.startedAt)) / 1000).toFixed(2)} s`,
    sub.reason,
  ]);
  return (
    <details>
      <summary>
        <time>{clock(submittedAt)}</time> <b>{command}</b> <Word is={status} />{' '}
        {retrying ? `Retrying: ${retrying}` : (result?.[1] ?? progress.at(-1)?.message)}
      </summary>
      <p class="row">
        <span>
          {id}
          {caller && `, for ${caller}`}
        </span>{' '}
        <TemporalLink id={id} />
        {!result && (
          <Action
            label="Cancel"
            run={async () =>
              (await call<{ done: string }>('POST', `commands/${part(id)}/cancel`)).done
            }
          />
        )}
      </p>
      {rows.length > 0 && (
        <Table
          headings={['Sub-command', 'Status', 'From submission to the end', 'Took', '']}
          rows={rows}
        />
      )}
      <Progress entries={progress} />
    </details>
  );
}

export function Commands({ dish }: { dish: string }): VNode {
  const list = (records: CommandRecord[], empty: string): VNode =>
    records.length > 0 ? (
      <div>
        {records.map((record) => (
          <Command key={record.id} record={record} />
        ))}
      </div>
    ) : (
      <p>{empty}</p>
    );
  return (
    <Fresh
      live={usePolled<{ items: CommandRecord[] }>(`dishes/${part(dish)}/commands?limit=25`)}
      seconds={15}
    >
      {({ items }) => (
        <>
          <h2>Queue</h2>
          {list(
            items
              .filter(({ result }) => !result)
              .sort((a, b) => a.submittedAt.localeCompare(b.submittedAt)),
            'Nothing is running or waiting.',
          )}
          <h2>Earlier</h2>
          {list(
            items.filter(({ result }) => result),
            'No commands yet.',
          )}
        </>
      )}
    </Fresh>
  );
}

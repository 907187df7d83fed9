/** The lists of observations and campaigns. */
import type { VNode } from 'preact';
import { part, usePolled } from './api.js';
import { clock, Fresh, Table } from './parts.js';

function Listing({ title, collection }: { title: string; collection: string }): VNode {
  const live = usePolled<{
    items: { id: string; name: string; running: boolean; startedAt: string }[];
  }>(`${collection}?limit=50`);
  return (
    <section>
      <h1>{title}</h1>
      <Fresh live={live} seconds={10}>
        {({ items }) =>
          items.length === 0 ? (
            <p>None yet.</p>
          ) : (
            <Table
              headings={['Name', 'State', 'Submitted (UTC)', 'Id']}
              rows={items.map(({ id, name, running, startedAt }) => [
                <a href={`#/${collection}/${part(id)}`}>{name}</a>,
                running ? '● running' : 'ended',
                `${startedAt.slice(0, 10)} ${clock(startedAt)}`,
                id,
              ])}
            />
          )
        }
      </Fresh>
    </section>
  );
}

export const RunsPage = (): VNode => (
  <>
    <Listing title="Observations" collection="observations" />
    <Listing title="Campaigns" collection="campaigns" />
  </>
);

/** Observations and campaigns. */
import type { VNode } from 'preact';
import type {
  CampaignReport,
  DishReport,
  ObservationReport,
  ScanReport,
} from '../domain/observation/report.js';
import { call, part, useNow, usePolled, useSnapshots } from './api.js';
import { Action, Bars, clock, Fresh, Progress, Table, TemporalLink, Word } from './parts.js';

const act = (path: string) => async (): Promise<string> =>
  (await call<{ done: string }>('POST', path)).done;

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

function Heading({
  report: { kind, id, name, status, reason, caller },
}: {
  report: ObservationReport | CampaignReport;
}): VNode {
  return (
    <>
      <h1>
        {name} <Word is={status} />{' '}
        <TemporalLink
          query={`${kind === 'campaign' ? 'Campaign' : 'Observation'}=${JSON.stringify(id)}`}
        />
      </h1>
      <p>
        {id}
        {caller && `, for ${caller}`}
        {reason && `: ${reason}`}
      </p>
    </>
  );
}

function Cell({ dish, scan }: { dish: DishReport; scan: ScanReport }): VNode {
  const cell = dish.scans[scan.scan - 1];
  if (cell?.reason)
    return (
      <span class={cell.onSourceSeconds > 0 ? 'doubtful' : 'bad'} title={cell.reason}>
        {cell.onSourceSeconds > 0 ? '▲' : '✕'} {cell.onSourceSeconds.toFixed(1)} s
      </span>
    );
  if (scan.status === 'PREPARING' || scan.status === 'TRACKING') return <Word is={dish.status} />;
  return cell ? <span class="good">✓ {cell.onSourceSeconds.toFixed(1)} s</span> : <>–</>;
}

const dropOuts = ({ scans, reason }: DishReport): string =>
  [...new Set([...scans.flatMap((cell) => cell?.reason ?? []), ...(reason ? [reason] : [])])].join(
    '; ',
  );

export function ObservationPage({ id }: { id: string }): VNode {
  const path = `observations/${part(id)}`;
  return (
    <Fresh live={useSnapshots<ObservationReport>(`${path}/events`)}>
      {(report) => (
        <>
          <Heading report={report} />
          {!report.endedAt && (
            <p class="row">
              <Action
                label="Pause"
                disabled={report.status === 'PAUSED'}
                run={act(`${path}/pause`)}
              />
              <Action
                label="Resume"
                disabled={report.status !== 'PAUSED'}
                run={act(`${path}/resume`)}
              />
              <Action
                label="Skip scan"
                confirm="Skip the present scan?"
                run={act(`${path}/skip`)}
              />
              <Action
                label="Cancel"
                confirm={`Cancel ${report.name}?`}
                run={act(`${path}/cancel`)}
              />
            </p>
          )}
          <Table
            headings={[
              'Dish',
              'Status',
              ...report.scans.map((scan) => (
                <>
                  {scan.scan}. {scan.name}
                  <br />
                  band {scan.band}, {scan.seconds} s<br />
                  <Word is={scan.status} />
                </>
              )),
              'Why it lost time',
              '',
            ]}
            rows={report.dishes.map((dish) => [
              <a href={`#/dishes/${dish.dish}`}>{dish.dish}</a>,
              <Word is={dish.status} />,
              ...report.scans.map((scan) => <Cell dish={dish} scan={scan} />),
              dropOuts(dish),
              <TemporalLink query={`Dish="${dish.dish}" AND Observation=${JSON.stringify(id)}`} />,
            ])}
          />
          <h2>Progress</h2>
          <Progress entries={report.progress} />
        </>
      )}
    </Fresh>
  );
}

export function CampaignPage({ id }: { id: string }): VNode {
  const path = `campaigns/${part(id)}`;
  const now = useNow();
  return (
    <Fresh live={useSnapshots<CampaignReport>(`${path}/events`)}>
      {(report) => (
        <>
          <Heading report={report} />
          {!report.endedAt && (
            <p>
              <Action
                label="Cancel"
                confirm={`Cancel ${report.name}, and its running observations?`}
                run={act(`${path}/cancel`)}
              />
            </p>
          )}
          <Table
            headings={[
              'Observation',
              'Status',
              'Priority',
              `${clock(report.submittedAt)} to ${report.endedAt ? clock(report.endedAt) : 'now'} UTC`,
              'Runs',
              'Why',
            ]}
            rows={report.observations.map(({ name, status, priority, urgent, runs, reason }) => [
              name,
              <Word is={status} />,
              urgent ? 'urgent' : priority,
              <Bars
                axis={[
                  Date.parse(report.submittedAt),
                  report.endedAt ? Date.parse(report.endedAt) : now,
                ]}
                spans={runs.map((run) => ({
                  from: run.start,
                  to: run.end,
                  status: run.status ?? 'RUNNING',
                }))}
              />,
              runs.map((run) => (
                <a class="count" href={`#/observations/${part(run.id)}`}>
                  {clock(run.start)} {run.status ?? 'RUNNING'}
                </a>
              )),
              reason,
            ])}
          />
          <h2>Progress</h2>
          <Progress entries={report.progress} />
        </>
      )}
    </Fresh>
  );
}

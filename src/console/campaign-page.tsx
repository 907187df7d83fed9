import type { VNode } from 'preact';
import { expectedRuns } from '../domain/campaign/expected-runs.js';
import type { CampaignReport, EntryReport } from '../domain/observation/report.js';
import { Action } from './action.js';
import { part, useNow, useSnapshots } from './api.js';
import { Lane, rangeOf, TimeScale, type Block } from './chart.js';
import { clock, Fresh, Progress, Table, toneOf, Word } from './parts.js';
import { act, Heading } from './run-parts.js';

const timeOf = (milliseconds: number): string => clock(new Date(milliseconds).toISOString());

function Agenda({ report }: { report: CampaignReport }): VNode {
  const ticking = useNow();
  const now = report.endedAt ? Date.parse(report.endedAt) : ticking;
  const expected = expectedRuns(report.observations, now);
  const axis = rangeOf([Date.parse(report.submittedAt), now, ...[...expected.values()].flat()]);
  const blocksOf = ({ name, runs }: EntryReport): Block[] => {
    const [from, to] = expected.get(name) ?? [];
    const made = runs.map(({ start, end, status = 'RUNNING' as const }) => ({
      from: Date.parse(start),
      to: end ? Date.parse(end) : now,
      look: toneOf(status),
      title: `${status} from ${clock(start)}`,
    }));
    return from && to
      ? [...made, { from, to, look: 'planned', title: `Expected until ${timeOf(to)}` }]
      : made;
  };
  return (
    <Table
      headings={[
        'Observation',
        'Status',
        'Priority',
        <TimeScale axis={axis} />,
        'Runs (UTC)',
        'Why',
      ]}
      rows={report.observations.map((entry) => [
        entry.name,
        <Word is={entry.status} />,
        entry.urgent ? 'urgent' : entry.priority,
        <Lane axis={axis} blocks={blocksOf(entry)} now={report.endedAt ? undefined : now} />,
        <>
          {entry.runs.map((run) => (
            <a class="count" href={`#/observations/${part(run.id)}`}>
              {clock(run.start)} {run.status ?? 'RUNNING'}
            </a>
          ))}
          {entry.status === 'WAITING' &&
            `to come, from about ${timeOf(expected.get(entry.name)?.[0] ?? now)}`}
        </>,
        entry.reason,
      ])}
    />
  );
}

export function CampaignPage({ id }: { id: string }): VNode {
  const path = `campaigns/${part(id)}`;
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
          <Agenda report={report} />
          <h2>Progress</h2>
          <Progress entries={report.progress} />
        </>
      )}
    </Fresh>
  );
}
